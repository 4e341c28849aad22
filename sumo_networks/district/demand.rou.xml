<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up district, drawn by scripts/make_district.py. It holds no data from any real map. -->
<routes>
  <!-- Synthetic demand. Each probability is the share of that type. -->
  <vTypeDistribution id="mix">
    <vType id="car" probability="0.9016" vClass="passenger" length="5" width="2" height="1.6" />
    <vType id="truck" probability="0.08" vClass="truck" length="13" width="2.6" height="3" />
    <vType id="bus" probability="0.0184" vClass="bus" length="12" width="2.5" height="3.2" />
  </vTypeDistribution>
  <!-- The number in exp() is the volume, in trips a second. -->
  <flow id="v" type="mix" route="routes" begin="0" end="31536000" period="exp(0.722222)" departLane="best" departSpeed="max" />
</routes>
