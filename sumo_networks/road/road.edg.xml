<?xml version="1.0" encoding="UTF-8"?>
<!-- Two lanes each way. A run sets width to a quarter of area.width_m, and speed to traffic.speed_max_kmh. -->
<edges>
    <edge id="eastbound" from="west" to="east" numLanes="2" width="4" speed="20"/>
    <edge id="westbound" from="east" to="west" numLanes="2" width="4" speed="20"/>
</edges>
