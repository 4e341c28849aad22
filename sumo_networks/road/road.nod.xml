<?xml version="1.0" encoding="UTF-8"?>
<!-- The ends of the paper's road: 200 m, with an approach at each end. A run moves them to fit area.length_m. -->
<nodes>
    <node id="west" x="-150" y="0"/>
    <node id="east" x="150" y="0"/>
</nodes>
