"""Pole lists, and zones to keep out of."""

import gzip
import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

from raise_cli import InputError
from raise_cli.buildings.formats import read_drawing
from raise_cli.config.area import Area
from raise_cli.sites import pole_table
from raise_cli.sites.poles import read_poles
from raise_cli.sites.zones import read_zones
from raise_cli.traffic import geo
from tests.maps import FRAME, Osm, as_geojson, as_osm, as_polygons, box, degrees

AREA = Area(length_m=400, width_m=400)
AT_M = [(30.5, 60.25), (-90.5, 10.25)]
UTM = geo.anchored("EPSG:32632", 11, 49, AREA)


def saved(content):
    Path("list.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return Path("list.dat")


def poles_of(content, frame=FRAME):
    return read_poles(saved(content), AREA, frame)


def listed(header, row, frame=FRAME):
    """The two poles, each written by a template."""
    lines = [header]
    for number, (x, y) in enumerate(AT_M, 1):
        lon, lat = map(float, geo.unproject(frame, x, y))
        east, north = x - frame.offset_x_m, y - frame.offset_y_m
        lines.append(row.format(n=number, x=x, y=y, lon=lon, lat=lat, east=east, north=north))
    return "\n".join(lines) + "\n"


def points(positions, **members):
    features = [
        {"type": "Feature", "id": n, "properties": {"ref": f"00{n}"}, "geometry": {"type": "Point", "coordinates": at}}
        for n, at in enumerate(positions, 1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


PLAIN = listed("id,lon,lat", "00{n},{lon},{lat}")
MERCATOR = np.column_stack(pyproj.Proj("EPSG:3857")(*np.transpose(degrees(AT_M)))).tolist()
FORMS = {
    "latitude first": listed("OBJECTID,Pole ID,Latitude,Longitude", "{n},00{n},{lat},{lon}").encode("utf-8-sig"),
    "wrong titles": listed("id,lon,lat", "00{n},{lat},{lon}"),
    "degrees as x and y": listed("id,X,Y", "00{n},{lon},{lat}"),
    "swapped x and y": listed("id,X,Y", "00{n},{lat},{lon}"),
    "metres": listed("id,x,y", "00{n},{x},{y}"),
    "a foreign grid too": listed("id,x,y,lat,long", "00{n},1,{n},{lat},{lon}"),
    "wkt": listed("the_geom,asset_id", "POINT ({lon} {lat}),00{n}"),
    "socrata": listed("id,Location,Location 1", '00{n},Elm St,"1 Elm St\nTown, ST\n({lat}, {lon})"'),
    "opendatasoft": listed("geo_point_2d;id", "{lat}, {lon};00{n}"),
    "decimal commas": ("sep=;\nMäste\n\n" + PLAIN.replace(",", ";").replace(".", ",") + ";;\n").encode("cp1252"),
    "tabs": gzip.compress(PLAIN.replace(",", "\t").encode("utf-16"), mtime=0),
    "geojson": points(degrees(AT_M)),
    "geojson in metres": points(AT_M),
    "geojson with a crs": points(MERCATOR, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_poles(form):
    poles = poles_of(FORMS[form])
    assert poles.names == ["001", "002"]
    np.testing.assert_allclose(poles.at_m, AT_M, atol=1e-3)
    assert np.isnan(poles.heights_m).all()


def test_metres_may_be_the_projections_own_or_have_no_place_on_earth():
    np.testing.assert_allclose(poles_of(listed("Easting,Northing", "{east},{north}", UTM), UTM).at_m, AT_M)
    np.testing.assert_allclose(poles_of(FORMS["metres"], None).at_m, AT_M)
    assert poles_of("x_m,y_m\n11,49\n").at_m.tolist() == [[11, 49]]
    with pytest.raises(InputError, match=r"Set area\.lon_deg"):
        poles_of(FORMS["degrees as x and y"], None)


@pytest.mark.parametrize(
    ("title", "cells", "heights_m"),
    [
        ("Height", ["30 ft", "30'", "9,1 m", "29' 6\"", "850 cm", "8"], [9.144, 9.144, 9.1, 8.9916, 8.5, 8]),
        ("height_ft", ["30", "9 m", "", "0", "unknown", "-9999"], [9.144, 9, *[np.nan] * 4]),
        ("Höhe (m)", ["25", "7,5"], [25, 7.5]),
        ("Höhe (m)", ["59", "61", "63"], [np.nan] * 3),
        ("elevation", ["8"], [np.nan]),
        ("height above sea level", ["8"], [np.nan]),
        ("height;height_unit", ["30;FT", "8;m"], [9.144, 8]),
        ("Mounting height;Pole height", ["7;8"], [8]),
    ],
)
def test_heights(title, cells, heights_m):
    text = f"x_m;y_m;{title}\n" + "".join(f"5;{index};{cell}\n" for index, cell in enumerate(cells))
    np.testing.assert_allclose(poles_of(text).heights_m, heights_m)


def test_rows_are_skipped_counted_and_named(caplog):
    poles = poles_of("id,x,y\nA,10,5\nB,,\nC,0,0\nA,20,5\nA (2),30,5\n,299,5\nD,301,5\nTotal,60,25\n")
    assert poles.names == ["A", "A (3)", "A (2)", "row-6"]
    assert poles.at_m[:, 0].tolist() == [10, 20, 30, 299]
    for note in ("skipped 2 rows", "the first at line 3", "4 of 5 poles", "1 ids are repeats"):
        assert note in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("// exported\n" + points(AT_M), "other text before its GeoJSON"),
        ("id,lon,lat\n", "no pole with a position"),
        ("id,street\n1,Elm\n", "no columns for a position"),
        ("x,y\n11,49\n", 'could be degrees or .* "x_m"'),
        ("x,y\n13.4,52.5\n13.41,52.51\n", "around 13.4, 52.5, and the area around longitude 11.0000, latitude 49.0000"),
        (points([(13.4, 52.5)]), "none of its 1 poles"),
        ("x,y,height\n5,5,25\n50,5,30\n", 'feet or metres. Title it "height_ft"'),
        ("lon,lng,lat\n11,12,49\n", "could both be the lon"),
        ("lon,lat,lat\n11,12,49\n", "two columns have the title"),
        ("lon,lat\n11,0,49,0\n", "line 2: 4 fields"),
        ("lon,lat\n11,49x\n", 'line 2: coordinate is "49x"'),
        ('x,y,id\n5,5,"A\n50,5,B\n', "line 2: a quote opens here"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-6], "cut off"),
        (b"PK\3\4" + bytes(26) + b"[Content_Types].xml", "Save its sheet as CSV"),
        (b"PK\3\4" + bytes(96), "Unpack it"),
        (b"\0\0\x27\x0a" + bytes(96), "a shapefile.*ogr2ogr"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_list_that_cannot_be_used_is_an_error(content, message):
    with pytest.raises(InputError, match=message):
        poles_of(content)


def test_the_limit_on_lines_is_named(monkeypatch):
    monkeypatch.setattr(pole_table, "_ROWS", 2)
    with pytest.raises(InputError, match="over 2 lines"):
        poles_of(PLAIN)


def zones_of(content):
    return read_zones(saved(content), AREA, FRAME)


@pytest.mark.parametrize("written", [as_geojson, as_polygons, as_osm])
def test_every_polygon_is_a_zone(written):
    shapes = [(box(0, 0, 10, 10), {"building": "yes"}), (box(20, 0, 40, 10), {"leisure": "park"})]
    zones = zones_of(written([*shapes, (box(50, 0, 80, 10), {})]))
    assert shapely.area(zones) == pytest.approx([100, 200, 300], rel=0.01)


def test_a_zone_may_be_a_whole_town_with_a_hole():
    shell, hole, osm = box(-9000, -9000, 9000, 9000), box(-50, -50, 50, 50), Osm()
    osm.relation({"type": "multipolygon"}, ("way", osm.way(shell), "outer"), ("way", osm.way(hole), "inner"))
    osm.way([(0, 0), (9, 0), (9, 9), (0, 9)], {"highway": "primary"})
    for text in as_geojson([(shell, {}, hole)]), as_geojson([(degrees(shell), {}, degrees(hole))]), osm.text():
        (zone,) = zones_of(text)
        assert zone.hausdorff_distance(shapely.Polygon(shell, [hole])) < 0.02


def test_zones_that_are_missing_or_far_are_reported(caplog):
    for text in as_geojson([]), as_polygons([]), as_osm([]), points(AT_M):
        with pytest.raises(InputError, match="has no polygon"):
            zones_of(text)
    assert len(zones_of(as_osm([(box(5200, 0, 5300, 50), {})]))) == 1
    assert "the nearest zone is 5.0 km from the area" in caplog.text


@pytest.mark.parametrize(
    ("ring", "bbox", "bounds_deg"),
    [
        (degrees(box(0, 0, 9, 9)), [10, 48, 12, 50], (10, 48, 12, 50)),
        (degrees(box(0, 0, 9, 9)), [10, 48, 0, 12, 50, 99], (10, 48, 12, 50)),
        (degrees(box(0, 0, 9, 9)), [10, 48, "12", None], None),
        (box(0, 0, 9, 9), [0, 0, 9, 9], None),
    ],
)
def test_a_bbox_in_degrees_says_what_a_file_covers(ring, bbox, bounds_deg):
    assert read_drawing(saved(as_geojson([(ring, {})], bbox=bbox)), None).bounds_deg == bounds_deg
