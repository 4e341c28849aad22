"""Reading buildings from SUMO polygon files and GeoJSON."""
