<?xml version="1.0" encoding="UTF-8"?>
<routes>
    <flow id="west_east" from="from_west" to="to_east" end="1200" period="exp(0.2)" departLane="best" departSpeed="max"/>
    <flow id="east_west" from="from_east" to="to_west" end="1200" period="exp(0.18)" departLane="best" departSpeed="max"/>
    <flow id="west_south" from="from_west" to="to_south" end="1200" period="exp(0.03)" departLane="best" departSpeed="max"/>
    <flow id="east_north" from="from_east" to="to_north" end="1200" period="exp(0.03)" departLane="best" departSpeed="max"/>
    <flow id="south_north" from="from_south" to="to_north" end="1200" period="exp(0.04)" departLane="best" departSpeed="max"/>
    <flow id="north_south" from="from_north" to="to_south" end="1200" period="exp(0.04)" departLane="best" departSpeed="max"/>
    <flow id="south_east" from="from_south" to="to_east" end="1200" period="exp(0.02)" departLane="best" departSpeed="max"/>
    <flow id="north_west" from="from_north" to="to_west" end="1200" period="exp(0.02)" departLane="best" departSpeed="max"/>
</routes>
