<?xml version="1.0" encoding="UTF-8"?>
<additional>
    <poly id="terrace" type="building" color="0.8,0.7,0.6" fill="1" shape="-115,-30 -62,-30 -62,-14 -115,-14 -115,-30">
        <param key="building:levels" value="4"/>
    </poly>
    <poly id="hotel" type="building" color="0.8,0.7,0.6" fill="1" shape="-54,-38 -26,-38 -26,-15 -54,-15 -54,-38">
        <param key="height" value="34 m"/>
    </poly>
    <poly id="tower" type="building" color="0.8,0.7,0.6" fill="1" shape="-14,-56 16,-56 16,-32 -14,-32 -14,-56">
        <param key="height" value="64"/>
    </poly>
    <poly id="tower-annex" type="building" color="0.8,0.7,0.6" fill="1" shape="-14,-24 2,-24 2,-15 -14,-15 -14,-24">
        <param key="height" value="9,5"/>
    </poly>
    <poly id="offices" type="building" color="0.8,0.7,0.6" fill="1" shape="42,-14 42,-56 58,-56 58,-32 92,-32 92,-14 42,-14">
        <param key="building:levels" value="14"/>
    </poly>
    <poly id="depot" type="building" color="0.8,0.7,0.6" fill="1" shape="100,-36 135,-36 135,-16 100,-16 100,-36"/>
    <poly id="park" type="leisure.park" color="0.5,0.8,0.5" fill="1" shape="-120,12 -58,12 -58,55 -120,55 -120,12"/>
    <poly id="school" type="building" color="0.8,0.7,0.6" fill="1" shape="-48,17 -18,17 -18,40 -48,40 -48,17">
        <param key="building:levels" value="3"/>
    </poly>
    <poly id="shops" type="building" color="0.8,0.7,0.6" fill="1" shape="-10,11 18,11 18,34 -10,34 -10,11">
        <param key="height" value="8"/>
    </poly>
    <poly id="flats" type="building" color="0.8,0.7,0.6" fill="1" shape="43,16 74,16 74,36 43,36 43,16">
        <param key="building:levels" value="7"/>
    </poly>
    <poly id="hall" type="building" color="0.8,0.7,0.6" fill="1" shape="84,11 125,11 125,42 84,42 84,11"/>
</additional>
