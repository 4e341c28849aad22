"""Recordings in other units, layouts and clocks."""

import gzip
import math
import re
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

from raise_cli import InputError, load_config, load_traffic, write_trace
from raise_cli.arrays import turn
from raise_cli.cli.init import init
from raise_cli.survey.template import config_text
from raise_cli.traffic.read.formats import recorded
from raise_cli.traffic.trace import select_rows
from tests.drives import CARS, FOOT, assert_drives, drive, table_of
from tests.helpers import read, trace_of

PLAIN = "time,id,x,y,speed,angle"


def plain(car, **changes):
    values = {"time": car.t, "id": car.id, "x": car.x, "y": car.y, "speed": car.speed, "angle": car.heading}
    return (values | changes).values()


def east(car):
    return (90 - car.heading) % 360


#: A header, a row for a car, and words of the note that says what was found.
UNITS = {
    "km/h": (PLAIN, lambda car: plain(car, speed=3.6 * car.speed), "speeds are in km/h"),
    "mph": (PLAIN, lambda car: plain(car, speed=car.speed / 0.44704), "speeds are in mph"),
    "knots": (PLAIN, lambda car: plain(car, speed=car.speed * 1.94384), "speeds are in knots"),
    "ft/s": (PLAIN, lambda car: plain(car, speed=car.speed / FOOT), "speeds are in ft/s"),
    "feet": (PLAIN, lambda car: plain(car, x=car.x / FOOT, y=car.y / FOOT), "lengths are in ft"),
    "feet and mph": (
        PLAIN,
        lambda car: plain(car, x=car.x / FOOT, y=car.y / FOOT, speed=car.speed / 0.44704),
        "lengths are in ft, speeds are in mph",
    ),
    "feet by the widths": (
        "time,id,x,y,length,width",
        lambda car: (car.t, car.id, *(value / FOOT for value in (car.x, car.y, car.length, car.width))),
        "lengths are in ft",
    ),
    "feet in the titles": (
        "time,id,x_ft,y_ft,speed",
        lambda car: (car.t, car.id, car.x / FOOT, car.y / FOOT, car.speed / FOOT),
        "speeds are in ft/s",
    ),
    "frames": (PLAIN, lambda car: plain(car, time=car.frame), "frames at 10 Hz"),
    "frames and km/h": (
        "frame,id,x,y,speed,angle",
        lambda car: plain(car, time=car.frame, speed=3.6 * car.speed),
        "frames at 10 Hz, speeds are in km/h",
    ),
    "frames and velocities": (
        "step,id,x,y,vx,vy",
        lambda car: (car.frame, car.id, car.x, car.y, car.vx, car.vy),
        "frames at 10 Hz",
    ),
    "ms": (PLAIN, lambda car: plain(car, time=100 * car.frame), "times are in ms"),
    "ms without speeds": ("time,id,x,y", lambda car: (100 * car.frame, car.id, car.x, car.y), "times are in ms"),
    "ns": (PLAIN, lambda car: plain(car, time=10**8 * car.frame), "times are in ns"),
    "Unix ms": (PLAIN, lambda car: plain(car, time=17 * 10**11 + 100 * car.frame), "times are in ms"),
    "Unix us": (PLAIN, lambda car: plain(car, time=17 * 10**14 + 10**5 * car.frame), "times are in us"),
    "Unix ns": (PLAIN, lambda car: plain(car, time=17 * 10**17 + 10**8 * car.frame), "times are in ns"),
    "radians": (PLAIN, lambda car: plain(car, angle=math.radians(car.heading)), "radians clockwise from north"),
    "from east": (PLAIN, lambda car: plain(car, angle=east(car)), "run anticlockwise from east"),
    "radians from east": (
        PLAIN,
        lambda car: plain(car, angle=math.atan2(car.vy, car.vx)),
        "radians anticlockwise from east",
    ),
}


@pytest.mark.parametrize("kind", UNITS)
def test_units_that_the_motion_singles_out_are_taken_and_said(kind, caplog):
    header, row, words = UNITS[kind]
    assert_drives(read(table_of(header, row)))
    assert words in caplog.text


def test_usual_units_need_no_word_even_on_a_roundabout(caplog):
    rows = [(t, "a", 300 + 12 * math.sin(t / 2), 12 * math.cos(t / 2), 6, 90 + math.degrees(t / 2)) for t in range(40)]
    trace = read("\n".join([PLAIN, *(",".join(map(str, row)) for row in rows)]), {"traffic.instances": 40})
    assert (set(trace.speed_mps), caplog.text) == ({6}, "")


def test_noise_in_the_positions_does_not_change_the_unit():
    noise = np.random.default_rng(0).normal
    text = table_of(
        "time,id,x,y,speed",
        lambda car: (car.t, car.id, noise(car.x, 2.5), noise(car.y, 2.5), 3.6 * car.speed),
        drive(np.arange(60.0)),
    )
    assert set(read(text).speed_mps.round(6)) == {car["speed"] for car in CARS}


@pytest.mark.parametrize(("factor", "noise_m"), [(3.6, 0), (1 / 0.44704, 0), (1, 2)])
def test_a_queue_is_read_like_flowing_traffic(factor, noise_m):
    noise = np.random.default_rng(0).normal
    rows = (
        f"{t},{car},{noise(300 + 9 * car + 0.9 * t, noise_m)},{noise(0, noise_m)},{0.9 * factor},90\n"
        for t, car in np.ndindex(60, 4)
    )
    trace = read(f"{PLAIN}\n{''.join(rows)}")
    assert (set(trace.speed_mps.round(6)), set(trace.heading_deg)) == ({0.9}, {90})


@pytest.mark.parametrize(("speed_mps", "noise_m"), [(1.5, 0), (5, 2)])
def test_milliseconds_are_found_without_speeds_in_slow_or_noisy_traffic(speed_mps, noise_m):
    noise = np.random.default_rng(0).normal
    rows = (
        f"{1000 * t},{car},{noise(300 + speed_mps * t, noise_m)},{noise(car, noise_m)}\n"
        for t, car in np.ndindex(60, 4)
    )
    assert read(f"time,id,x,y\n{''.join(rows)}").time_s[:3].tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("rate_hz", "length", "speed"), [(4, 1, 1), (8, 1, 1), (10, FOOT, 0.44704), (25, FOOT, 0.44704)]
)
def test_frames_are_not_explained_by_an_odd_mix_of_units(rate_hz, length, speed):
    def row(car):
        return car.frame, car.id, car.x / length, car.y / length, car.speed / speed

    assert_drives(read(table_of("frame,id,x,y,speed", row, drive(np.arange(30) / rate_hz))))


def test_a_frame_rate_that_nearly_fits_does_not_beat_one_that_fits_exactly():
    text = table_of(
        "frame,id,x,y,speed",
        lambda car: (car.frame, car.id, car.x / FOOT, car.y / FOOT, car.speed / 0.44704),
        drive(np.arange(60) / 30),
    )
    with pytest.raises(
        InputError, match=r"frame_rate_hz=20, or traffic\.frame_rate_hz=30 with traffic\.length_unit=ft"
    ):
        read(text)


@pytest.mark.parametrize(("step_m", "heading_deg", "pool"), [(2, 90, 1), (7.2, 0, 1), (0.001, 90, 1), (7.2, 90, 3)])
def test_our_own_xml_is_read_back_as_it_was_whatever_its_motion(step_m, heading_deg, pool):
    trace = trace_of(*([(step_m * step, 0, 7.2, heading_deg)] for step in range(12)))
    trace = replace(trace, vehicle_id=np.arange(12) % pool)
    write_trace(trace, "ours.xml")
    assert read(Path("ours.xml").read_bytes()).sha256 == trace.sha256


@pytest.mark.parametrize("form", ["xml", "csv"])
def test_the_segments_of_a_mesoscopic_run_are_not_blamed_on_units(form, caplog):
    states = [(t, 300 + 100 * (t // 8)) for t in range(40)]
    vehicle = '<timestep time="{}"><vehicle id="a" x="{}" y="0" speed="12.5" angle="90" edge="e"/></timestep>'
    texts = {
        "xml": f"<fcd-export>{''.join(vehicle.format(*state) for state in states)}</fcd-export>",
        "csv": f"{PLAIN},lane,edge\n" + "".join(f"{t},a,{x},0,12.5,90,,e\n" for t, x in states),
    }
    assert set(read(texts[form]).speed_mps) == {12.5}
    assert "--meso-interpolate-pos" in caplog.text
    assert "speed_unit" not in caplog.text


def test_parked_vehicles_do_not_hide_the_units_of_those_that_move():
    noise = np.random.default_rng(0).normal
    text = table_of(PLAIN, lambda car: plain(car, speed=3.6 * car.speed, angle=east(car)), drive(np.arange(30.0)))
    for index, t in np.ndindex(40, 30):
        text += f"{t},p{index},{noise(900, 1)},{noise(0, 1)},{abs(noise(0, 0.3))},{9 * index}\n"
    trace = read(text)
    assert_drives(select_rows(trace, np.isin(trace.vehicle_id, [car["id"] for car in CARS])))


def test_radians_are_found_where_degrees_would_nearly_fit():
    north = [car for car in drive() if car.heading == 0]
    assert abs(turn(0, read(table_of(PLAIN, lambda car: plain(car, angle=1.571), north)).heading_deg)).max() < 0.02


#: A header, a row, words of the refusal, and the settings that decide.
IN_DOUBT = {
    "frames": ("frame,id,x,y", lambda car: (car.frame, car.id, car.x, car.y), "frame_rate_hz", {"frame_rate_hz": 10}),
    "timestep": (
        "timestep,id,x,y",
        lambda car: (car.frame, car.id, car.x, car.y),
        "may count frames. Set traffic.frame_rate_hz",
        {"frame_rate_hz": "10"},
    ),
    "cm/s": (PLAIN, lambda car: plain(car, speed=100 * car.speed), "traffic.speed_unit", {"speed_unit": "CM/S"}),
    "km": (
        PLAIN,
        lambda car: plain(car, x=1 + (car.x - 1000) / 1000, y=car.y / 1000),
        "traffic.length_unit",
        {"length_unit": "km"},
    ),
    "cm": (
        "time,id,x,y",
        lambda car: (car.t, car.id, 100 * car.x, 100 * car.y),
        "traffic.length_unit",
        {"length_unit": "cm"},
    ),
    "minutes": (PLAIN, lambda car: plain(car, time=car.t / 60), "traffic.time_unit", {"time_unit": "minutes"}),
    "angles": (PLAIN, lambda car: plain(car, angle=77), "traffic.angles=motion", {"angles": "motion"}),
    "titles": (
        "Zeit,Nr,Ost,Nord,Tempo (km/h)",
        lambda car: (car.t, car.id, car.x, car.y, 3.6 * car.speed),
        "traffic.columns.time=",
        {"columns": {"time": "zeit", "id": "Nr", "x": "Ost"}, "columns.y": "Nord", "columns.speed": "Tempo (km/h)"},
    ),
    "no header": (
        "",
        lambda car: (car.id, car.t, car.x, car.y),
        "number it in a file without a header",
        {"columns": {"id": 1, "time": 2, "x": 3, "y": 4}},
    ),
    "sizes in cm": (
        PLAIN + ",length,width",
        lambda car: (*plain(car), 450, 180),
        "would be 180 m wide",
        {"columns.width": ""},
    ),
}


@pytest.mark.parametrize("kind", IN_DOUBT)
def test_a_file_in_doubt_is_refused_and_the_setting_named_decides(kind):
    header, row, words, settings = IN_DOUBT[kind]
    with pytest.raises(InputError, match=re.escape(words)):
        read(table_of(header, row))
    assert_drives(read(table_of(header, row), {f"traffic.{key}": value for key, value in settings.items()}))


def rows_of(header, state, gap_s, cars=5, steps=30):
    rows = ((gap_s * step, car, *state(gap_s * step, car)) for step, car in np.ndindex(steps, cars))
    return table_of(header, tuple, list(rows))


def jitter(t, car, metres):
    return np.random.default_rng([t, car]).normal(0, metres, 2) + np.array([10 + 7 * car, 5])


def on_a_ring(t, car):
    return 300 + 12 * math.sin(t / 2 + car), 12 * math.cos(t / 2 + car), 6


#: Files in seconds, metres and compass degrees that look as if they were not.
AS_THEY_STAND = {
    "a jam with speeds": rows_of("time,id,x,y,speed", lambda t, car: (7 * car + t / 50, 2, 0.02), 100),
    "parked": rows_of("time,id,x,y", lambda t, car: jitter(t, car, 0.01).round(2), 30),
    "parked, to the micrometre": rows_of("time,id,x,y", lambda t, car: jitter(t, car, 0.01).round(6), 30),
    "one parked": rows_of("time,id,x,y", lambda t, car: jitter(t, car, 0.01).round(2), 30, cars=1),
    "parked, with noisy speeds": rows_of("time,id,x,y,speed", lambda t, car: (*jitter(t, car, 0.001), 0.6), 60),
    "parked, with angles": rows_of("time,id,x,y,angle", lambda t, car: (*jitter(t, car, 1), 90), 1),
    "reversing": rows_of("time,id,x,y,angle", lambda t, car: (300 + 3 * car, -t, 0), 1, steps=8),
    "a corner between two records": "time,id,x,y,angle\n0,a,300,0,0\n20,a,305,150,90\n",
}


@pytest.mark.parametrize("kind", AS_THEY_STAND)
def test_a_file_that_is_right_as_it_stands_is_not_converted(kind):
    trace = read(AS_THEY_STAND[kind])
    given = np.genfromtxt("trace.dat", delimiter=",", names=True)
    found = {"time": trace.time_s[trace.instance], "x": trace.x_m, "y": trace.y_m}
    found |= {"speed": trace.speed_mps, "angle": trace.heading_deg}
    for name in found.keys() & given.dtype.names:
        np.testing.assert_allclose(found[name], given[name])


#: Such files for which other units are plausible too, and the setting that decides.
EITHER_WAY = {
    "a jam": (rows_of("time,id,x,y", lambda t, car: (7 * car + t / 20, 2), 10), "time_unit", "s"),
    "a long jam": (rows_of("time,id,x,y", lambda t, car: (7 * car + t / 50, 2), 300), "time_unit", "s"),
    "a ring": (rows_of("time,id,x,y,speed", on_a_ring, 8), "speed_unit", "m/s"),
    "creeping": (rows_of("time_s,id,x,y", lambda t, car: (7 * car + t / 7000, 2), 30), "coordinates", "metres"),
}


@pytest.mark.parametrize("kind", EITHER_WAY)
def test_a_file_that_may_be_right_as_it_stands_is_refused_until_a_setting_decides(kind):
    text, key, value = EITHER_WAY[kind]
    with pytest.raises(InputError, match=f"traffic.{key}"):
        read(text)
    trace = read(text, {f"traffic.{key}": value})
    last = text.splitlines()[-1].split(",")
    assert (trace.time_s[-1], trace.x_m[-1]) == (float(last[0]), float(last[2]))


def test_degrees_without_speeds_are_found_where_metres_leave_the_vehicles_no_room():
    trace = read(rows_of("time,id,x,y", lambda t, car: (9 + car / 1000, 49 + t / 11120), 1))
    np.testing.assert_allclose(trace.speed_mps, 10, rtol=0.01)


def test_two_readings_that_fit_alike_are_both_named():
    text = table_of(PLAIN, lambda car: plain(car, speed=1.972 * car.speed), drive(np.arange(20.0)))
    with pytest.raises(InputError, match=r"traffic\.speed_unit=knots, or traffic\.frame_rate_hz=2"):
        read(text)


def test_speeds_that_a_setting_insists_on_are_kept_with_a_warning(caplog):
    text = table_of(PLAIN, lambda car: plain(car, speed=3.6 * car.speed))
    assert read(text, {"traffic.speed_unit": "m/s"}).speed_mps[0] == 36
    assert "speeds are 3.6 times" in caplog.text


def test_radians_that_no_motion_checks_are_refused():
    text = "time,x,y,speed,heading\n0,300,0,10,1.571\n0,320,0,10,-1.571\n"
    with pytest.raises(InputError, match=r"traffic\.angle_unit"):
        read(text)
    assert read(text, {"traffic.angle_unit": "rad"}).heading_deg.round().tolist() == [90, 270]


def test_metres_near_the_origin_are_not_degrees_when_times_are_microseconds():
    text = "time,id,x,y,speed\n" + "".join(f"{step * 10**5},a,{step},5,10\n" for step in range(20))
    trace = read(text)
    assert (trace.x_m[-1], trace.time_s[-1]) == (19, 1.9)


def test_a_vehicle_id_is_preferred_to_a_row_number():
    rows = iter(range(10**6))
    for title in ("vehicle_id", "Track ID"):
        assert_drives(read(table_of(f"id,{title},time,x,y", lambda car: (next(rows), car.id, car.t, car.x, car.y))))


def ngsim(car):
    feet = (value / FOOT for value in (car.x, car.y, car.x + 2e6, car.y + 6e5, car.length, car.width))
    kind = 3 if car.length > 7 else 2
    return car.id, car.frame, 30, 1113433135300 + 100 * car.frame, *feet, kind, car.speed / FOOT, 0, 1, 0, 0, 0, 0


def highd(car):
    corner = car.centre_x - car.length / 2, -car.centre_y - car.width / 2
    return car.frame + 1, car.id, *corner, car.length, car.width, car.vx, -car.vy, 0, 2


def ind(car):
    return 7, car.id, car.frame, car.frame, car.centre_x, car.centre_y, east(car), car.width, car.length, car.vx, car.vy


def argoverse_2(car):
    state = car.centre_x, car.centre_y, math.atan2(car.vy, car.vx), car.vx, car.vy
    return True, car.id, "bus" if car.length > 7 else "vehicle", 1, car.frame, *state, "0a0a", 3.15e17


NGSIM = (
    "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_length,v_Width,v_Class,v_Vel,"
    "v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway"
)
HIGHD = "frame,id,x,y,width,height,xVelocity,yVelocity,xAcceleration,laneId"
IND = "recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading,width,length,xVelocity,yVelocity"
ARGOVERSE_2 = (
    "observed,track_id,object_type,object_category,timestep,position_x,position_y,heading,velocity_x,velocity_y,"
    "scenario_id,start_timestamp"
)
AT_25_HZ = drive(np.arange(30) / 25)
SIZES = {"traffic.vehicle_sizes": {"vehicle": [4.5, 1.8, 1.6], "bus": [12, 2.5, 3]}}
DATASETS = {
    "NGSIM": (table_of(NGSIM, ngsim), {}),
    "NGSIM as text": ("   " + table_of("", ngsim).replace(",", "   ").replace("\n", " \n  "), {}),
    "NGSIM with repeated rows": (table_of(NGSIM, ngsim, 2 * drive()), {}),
    "highD": (table_of(HIGHD, highd, AT_25_HZ), {}),
    "inD": (table_of(IND, ind, AT_25_HZ) + "7,90,0,0,1000,0,0,0,0,1,0\n", {}),
    "inD at 10 Hz": (table_of(IND, ind), {}),
    "Argoverse 2": (table_of(ARGOVERSE_2, argoverse_2) + "True,9,static,0,0,1000,0,0,0,0,0a0a,0\n", SIZES),
    "INTERACTION": (
        table_of(
            "track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy,psi_rad,length,width",
            lambda car: (
                *(car.id, car.frame, 100 * car.frame, "car", car.centre_x, car.centre_y),
                *(car.vx, car.vy, math.atan2(car.vy, car.vx), car.length, car.width),
            ),
        ),
        {},
    ),
    "a tracker's boxes": (
        table_of("frame,id,x,y,length,width", lambda car: (car.frame, *highd(car)[1:6])),
        {"traffic.frame_rate_hz": 10, "traffic.position": "corner", "traffic.y_axis": "down"},
    ),
}


@pytest.mark.parametrize("kind", DATASETS)
def test_each_dataset_gives_the_front_bumpers_and_the_sizes(kind):
    trace = read(*DATASETS[kind])
    assert_drives(trace)
    sizes = np.column_stack([trace.length_m, trace.width_m, trace.height_m])[trace.instance == 0]
    np.testing.assert_allclose(sizes, [[4.5, 1.8, 1.6], [12, 2.5, 3], [4.5, 1.8, 1.6], [4.5, 1.8, 1.6]])


def test_argoverse_1_keeps_its_own_uneven_times():
    times_s = (np.arange(30) / 10 + np.random.default_rng(0).uniform(0, 0.03, 30)).round(6)
    times_s[0] = 0
    text = table_of(
        "TIMESTAMP,TRACK_ID,OBJECT_TYPE,X,Y,CITY_NAME",
        lambda car: (315969629 + car.t, car.id, "OTHERS", car.x, car.y, "PIT"),
        drive(times_s),
    )
    assert_drives(read(text))


def test_the_files_beside_a_drone_recording_give_classes_and_the_frame_rate():
    Path("07_tracksMeta.csv").write_text("sep=;\ntrackId;class\n1;car\n2.0;truck_bus\n3;pedestrian\n")
    Path("07_recordingMeta.csv").write_text("recordingId,frameRate\n7,10.0\n")
    text = table_of(IND.removesuffix(",xVelocity,yVelocity"), lambda car: ind(car)[:-2])
    trace = read(text, {"traffic.vehicle_sizes.truck_bus": [1, 1, 4]}, "07_tracks.csv")
    assert (trace.vehicle_id[:4].tolist(), trace.time_s[1]) == (["1", "2", "4", "1"], 0.1)
    assert (trace.length_m[1], trace.height_m[1]) == (12, 4)
    Path("07_tracksMeta.csv").write_text("trackId\n1\n")
    with pytest.raises(InputError, match="no CSV file with a column class"):
        read(text, name="07_tracks.csv")


def test_one_of_several_recordings_has_to_be_chosen():
    text = table_of(NGSIM + ",Location", lambda car: (*ngsim(car), "us-101"))
    text += table_of("", lambda car: (*ngsim(car._replace(x=0)), "i-80"))
    with pytest.raises(InputError, match=r'"us-101", "i-80"\. Choose one with traffic\.recording'):
        read(text)
    with pytest.raises(InputError, match='no recording "i-5"'):
        read(text, {"traffic.recording": "i-5"})
    assert_drives(read(text, {"traffic.recording": "US-101"}))


def test_ngsim_in_metres_is_not_shrunk():
    text = table_of(NGSIM, lambda car: [value * FOOT if 4 <= at < 12 else value for at, value in enumerate(ngsim(car))])
    with pytest.raises(InputError, match=r"traffic\.length_unit"):
        read(text)
    assert_drives(read(text, {"traffic.length_unit": "m"}))


def own_clocks(periods_s=(1, 1, 1, 1)):
    clocks = [np.arange(0.23 * index, 40, period_s).round(2) for index, period_s in enumerate(periods_s)]
    return [car for index, times_s in enumerate(clocks) for car in drive(times_s) if car.id == str(index + 1)]


@pytest.mark.parametrize("periods_s", [(1, 1, 1, 1), (0.1, 1, 2, 5), (10, 10, 10, 10)])
@pytest.mark.parametrize("width", [4, 6])
def test_vehicles_on_their_own_clocks_are_all_in_every_instance(periods_s, width, caplog):
    text = table_of(",".join(PLAIN.split(",")[:width]), lambda car: [*plain(car)][:width], own_clocks(periods_s))
    trace = read(text, {"traffic.warmup_s": 1, "traffic.interval_s": 3, "traffic.instances": 10})
    assert trace.time_s.tolist() == list(range(1, 31, 3))
    assert_drives(trace, start_s=0)
    assert "interpolated" in caplog.text


def test_a_long_gap_or_a_teleport_is_not_interpolated():
    cars = [car for car in own_clocks() if not (car.id == "2" and 10 < car.t < 20)]
    cars = [car._replace(x=car.x + 900) if car.id == "3" and car.t > 30 else car for car in cars]

    def missing(name, settings=None):
        trace = read(table_of(PLAIN, plain, cars), settings)
        return sorted(set(range(1, 40)) - set(trace.time_s[trace.instance[trace.vehicle_id == name]]))

    assert (missing("2"), missing("3")) == (list(range(10, 21)), [30])
    assert missing("2", {"traffic.max_gap_s": 11}) == []


def test_a_heading_is_interpolated_the_short_way_round():
    text = f"{PLAIN}\n0,a,300,0,10,350\n2,a,300,20,10,10\n1,b,300,0,0,0\n"
    trace = read(text, {"traffic.max_gap_s": 2})
    assert trace.heading_deg[trace.vehicle_id == "a"].tolist() == [350, 0, 10]


def test_very_rare_reports_are_interpolated_only_on_request():
    cars = [car._replace(t=100 * car.t) for car in own_clocks()]
    text = table_of("time_s,id,x,y", lambda car: (car.t, car.id, car.x, car.y), cars)
    with pytest.raises(InputError, match=r"traffic\.max_gap_s"):
        read(text)
    assert read(text, {"traffic.max_gap_s": 100, "traffic.warmup_s": 70}).vehicles == 4 * 500


@pytest.mark.parametrize("jump_m", [100, 5000])
def test_no_speed_or_heading_is_derived_across_a_teleport(jump_m):
    rows = [f"{t},a,{300 + 10 * t},{jump_m * (t > 4)}\n" for t in range(10)]
    trace = read("time,id,x,y\n" + "".join(rows))
    assert (set(trace.speed_mps), set(trace.heading_deg)) == ({10}, {90})


def test_no_speed_is_derived_across_the_time_that_a_teleport_takes():
    rows = [f"{t},a,{300 + 10 * t},{400 * (t > 4)}\n" for t in (*range(5), *range(20, 25))]
    assert set(read("time,id,x,y\n" + "".join(rows)).speed_mps) == {10}


def test_a_lone_teleport_gives_no_speed():
    assert read("time,id,x,y\n0,a,300,0\n1,a,900,0\n").speed_mps.tolist() == [0, 0]


@pytest.mark.parametrize("title", ["type", "object_type", "Class", "agent_type", "category"])
def test_rows_of_pedestrians_and_objects_are_left_out_and_counted(title, caplog):
    others = ["Pedestrian", "human.pedestrian.adult", "TYPE_SIGN", "static", "riderless_bicycle", "trafficCone"]
    types = {"1": "vehicle.construction", "2": "Truck", "3": "moped", "4": "cyclist"}
    text = table_of(f"{PLAIN},{title}", lambda car: (*plain(car), types[car.id]))
    text += "".join(f"0,o{index},300,0,0,0,{kind}\n" for index, kind in enumerate(others))
    assert_drives(read(text))
    assert "6 rows were left out" in caplog.text
    assert set(read(text, {"traffic.skip_types": ["truck", "*e*"]}).vehicle_id) == {"4", "o3"}


def test_types_give_sizes(caplog):
    vehicles = (("a", "Lorry@a"), ("b", "background"), ("c", "bus_7"))
    tags = "".join(f'<vehicle id="{name}" type="{kind}" x="300" y="0" speed="0" angle="0"/>' for name, kind in vehicles)
    sizes = {"lorry": [13, 2.6, 3], "bus*": [12, 2.5, 3.4], "tram": [30, 2.4, 3.3]}
    trace = read(f'<fcd-export><timestep time="0">{tags}</timestep></fcd-export>', {"traffic.vehicle_sizes": sizes})
    np.testing.assert_array_equal([trace.length_m, trace.height_m], [[13, np.nan, 12], [3, np.nan, 3.4]])
    assert 'no vehicle of the type "tram"' in caplog.text
    assert 'type "background" have no size' in caplog.text


def test_a_lone_height_is_no_size():
    assert read(table_of(PLAIN + ",height", lambda car: (*plain(car), 412))).height_m is None


SIZED = replace(
    trace_of([(300, 2, 10, 90), (310, 2, 0, 90)], [], [(5, 2, 1, 270)]),
    length_m=[13 / 3, np.nan, 12],
    width_m=[1.8, np.nan, 2.5],
    height_m=[1.5, np.nan, 3.4],
)


@pytest.mark.parametrize("name", ["t.csv", "t.parquet", "t.xml.gz"])
def test_sizes_are_written_and_read_back(name):
    write_trace(SIZED, name)
    assert read(Path(name).read_bytes()).sha256 == SIZED.sha256


def test_xml_with_sizes_has_only_the_attributes_of_sumo():
    write_trace(SIZED, "t.xml")
    attributes = {name for vehicle in ElementTree.parse("t.xml").iter("vehicle") for name in vehicle.attrib}
    assert attributes == {"id", "x", "y", "z", "angle", "type", "speed", "pos", "lane", "slope"}


def as_parquet(**changes):
    columns = {"time": range(6), "id": ["a"] * 6, "x": np.arange(6) * 12.8 - 60, "y": [-6.0] * 6} | changes
    parquet.write_table(pa.table(columns), "t.parquet")
    return Path("t.parquet").read_bytes()


@pytest.mark.parametrize(
    ("kind", "per_second"),
    [(pa.duration("ns"), 10**9), (pa.duration("s"), 1), (pa.timestamp("us", "CET"), 10**6), (pa.time32("ms"), 1000)],
)
def test_parquet_times_keep_their_unit(kind, per_second):
    trace = read(as_parquet(time=pa.array([second * per_second for second in range(6)], kind)))
    assert (trace.time_s.tolist(), trace.x_m[0]) == ([0, 1, 2, 3, 4, 5], -60)


@pytest.mark.parametrize(
    ("kind", "value", "name"),
    [(pa.binary(16), b"\xff\1" * 8, "ff01" * 8), (pa.binary(), "né".encode(), "né"), (pa.uuid(), bytes(16), "0" * 32)],
)
def test_parquet_ids_may_be_bytes(kind, value, name):
    assert set(read(as_parquet(id=pa.array([value] * 6, kind))).vehicle_id) == {name}


def test_a_parquet_column_of_lists_is_named():
    with pytest.raises(InputError, match='the column "x" has the type "list'):
        read(as_parquet(x=[[1.0, 2.0]] * 6))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('$node_(0) set X_ 10.0\n$ns_ at 0.0 "$node_(0) setdest 10.0 5.0 10.00"\n', "ns-2 mobility file. Give the FCD"),
        ('<?xml version="1.0"?>\n<gpx version="1.1"/>', "GPX"),
        ('[{"time": 0, "x": 1, "y": 2}]', "JSON"),
        ("id,time,x,y\na" + ",0,300,5" * 9 + "\n", "One row for a whole track"),
    ],
)
def test_a_layout_that_we_do_not_read_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize("records", [2, 2000])
def test_the_remedy_for_pneuma_works(records):
    track = "".join(f"{50 + 3.6e-6 * at:.7f}; 7.000000; 36.0; 0.0; 0.0; {0.04 * at:.2f}; " for at in range(records))
    text = f"track_id; type; traveled_d; avg_speed; lat; lon; speed; lon_acc; lat_acc; time\n1; Car; 9; 36; {track}\n"
    with pytest.raises(InputError, match="pNEUMA") as refusal:
        read(text, name="FILE")
    subprocess.run(str(refusal.value).partition("each time: ")[2], shell=True, check=True)
    trace = read(Path("rows.csv").read_text(), {"traffic.instances": 5000})
    assert (trace.vehicles, set(trace.speed_mps)) == (records, {10})


@pytest.mark.parametrize(
    "text", [DATASETS["highD"][0], DATASETS["NGSIM"][0], table_of(PLAIN, plain, own_clocks())], ids=len
)
def test_init_writes_a_config_that_reads_the_same_traffic(text):
    Path("t.csv.gz").write_bytes(gzip.compress(text.encode()))
    init(trace=Path("t.csv.gz"))
    trace = load_traffic(load_config("site.yaml"))
    assert trace.instances > 5
    assert set(trace.speed_mps.round(6)) <= {car["speed"] for car in CARS} and trace.vehicles


def test_a_timeline_follows_the_settings():
    Path("t.csv").write_text(table_of("n,id,x,y", lambda car: (car.frame, car.id, car.x, car.y)))
    traffic = load_config(None, {"traffic.columns.time": "n", "traffic.frame_rate_hz": 20}).traffic
    with recorded(Path("t.csv"), traffic) as file:
        assert file.timeline()[:3, 1].tolist() == [0, 0.05, 0.1]


def test_the_settings_survive_a_config_file():
    settings = {"columns.x": "Ost: m", "columns.z": "", "skip_types": "tram", "vehicle_sizes": {3: [12, 2.5, 3]}}
    config = load_config(None, {f"traffic.{key}": value for key, value in settings.items()})
    Path("site.yaml").write_text(config_text(config, Path()))
    assert {load_config("site.yaml").traffic} == {config.traffic}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"traffic.columns.tme": "t"}, 'Did you mean "time"'),
        ({"traffic.columns.speed": "v"}, 'no column "v"'),
        ({"traffic.vehicle_sizes.bus": [12, 2.5]}, "[length, width, height]"),
        ({"traffic.frame_rate_hz": 25, "traffic.time_unit": "s"}, "Keep one"),
        ({"traffic.recording": "a"}, "traffic.columns.recording"),
    ],
)
def test_a_wrong_setting_is_named(settings, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read(table_of(PLAIN, plain), settings)


@pytest.mark.parametrize("lines", [19, 21])
def test_a_header_is_sought_in_the_first_20_000_characters(lines):
    text = ("x," * 500 + "\n") * lines + table_of(PLAIN, plain)
    if lines < 20:
        assert_drives(read(text))
    else:
        with pytest.raises(InputError, match="has no column for time"):
            read(text)
