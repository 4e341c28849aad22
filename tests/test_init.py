from pathlib import Path

import numpy as np
import pytest
import shapely
import yaml

from raise_cli import Config, InputError, load_config, load_traffic, place, write_trace
from raise_cli.buildings.town import load_town
from raise_cli.cli.init import init
from raise_cli.config.models import ignored_keys
from raise_cli.traffic.area import to_area_frame
from tests.helpers import STREET, run


def two_roads(geo=False):
    """A busy road heading 30 degrees through (5000, 2000), and a quiet one heading east through (5000, 3000)."""
    lines = ["time,id,x,y,z,speed,angle"]
    for name, y_m, heading_deg, gap_s in (("busy", 2000, 30, 2), ("quiet", 3000, 90, 10)):
        east, north = np.sin(np.radians(heading_deg)), np.cos(np.radians(heading_deg))
        for start in range(0, 100, gap_s):
            for step in range(30):
                x, y = 5000 + (10 * step - 150) * east, y_m + (10 * step - 150) * north
                x, y = (9 + x / 111_319, y / 110_574) if geo else (x, y)
                lines.append(f"{57600 + start + step},{name}{start},{x:.8f},{y:.8f},300,10,{heading_deg}")
    Path("my trace é.csv").write_text("\n".join(lines) + "\n")
    return "my trace é.csv"


def test_without_input_it_writes_the_defaults_with_comments_and_never_overwrites_unasked():
    run("init", "--out", "site.yaml", fresh=True)
    assert load_config("site.yaml") == Config()
    assert "# [fitted]" in Path("site.yaml").read_text()
    assert "--force" in run("init", "--set", "servers.count=6", "--out", "site.yaml", status=2).stderr
    assert load_config("site.yaml") == Config()
    run("init", "--set", "servers.count=6", "--out", "site.yaml", "--force")
    assert load_config("site.yaml").servers.count == 6


def test_it_finds_the_busiest_road_and_the_config_runs_from_anywhere(caplog):
    run("init", "--trace", two_roads(), "--out", "configs/site.yaml")
    assert "trace: ../my trace é.csv" in Path("configs/site.yaml").read_text()
    config = load_config("configs/site.yaml")
    assert config.area.heading_deg == 30
    assert to_area_frame(config.area, 5000, 2000)[1] == pytest.approx(0, abs=0.05)
    assert to_area_frame(config.area, config.ris.x_m, config.ris.y_m) == pytest.approx(
        (0, -config.servers.offset_m), abs=0.02
    )
    assert (config.ris.azimuth_deg, config.ris.altitude_min_m, config.servers.height_m) == (300, 300, 306)
    result = place(config, picture=False)
    assert result.best.throughput > 2
    assert result.warnings == []
    assert result.trace.instances > 100


@pytest.mark.parametrize(("geo", "at"), [(False, "5020,3004"), (True, "9.0451,0.02715")])
def test_at_picks_another_road(geo, at):
    run("init", "--trace", two_roads(geo), "--at", at)
    config = load_config("site.yaml")
    assert config.area.heading_deg == pytest.approx(90, abs=0.2)
    assert {name[:5] for name in load_traffic(config).vehicle_id} == {"quiet"}
    assert (
        "The nearest passes"
        in run("init", "--trace", "my trace é.csv", "--at", "9.5,1", "--out", "b.yaml", status=2).stderr
    )


def test_it_finds_the_papers_layout_on_the_papers_road(urban):
    write_trace(urban, "urban.csv")
    run("init", "--trace", "urban.csv")
    config = load_config("site.yaml")
    assert (config.area.heading_deg, config.area.width_m, config.area.length_m) == (90, 16, 200)
    assert (config.ris.y_m, config.ris.azimuth_deg, config.servers.offset_m) == (-12, 0, 12)


def test_it_proposes_the_example_streets_sites():
    run("init", "--sumo-config", STREET / "street.sumocfg", "--buildings", STREET / "street.poly.xml", "--at", "10,0")
    config, example = load_config("site.yaml"), load_config("street.yaml")
    assert (config.ris.sites, config.servers.positions_m, config.area) == (
        example.ris.sites,
        example.servers.positions_m,
        example.area,
    )

    town = load_town(config.buildings.file, config.buildings, config.area, None)
    assert all(
        shapely.distance(town.footprints, shapely.Point(at[:2])).min() >= 0.5 for at in config.servers.positions_m
    )
    for site in config.ris.sites:
        distances = shapely.distance(town.footprints, shapely.Point(site.x_m, site.y_m))
        assert site.azimuth_deg == (0 if site.y_m < 0 else 180)
        if site.name.startswith("facade"):
            assert (distances.min(), site.altitude_max_m) == (pytest.approx(0.3), town.tops_m[distances.argmin()])
        else:
            assert (distances.min() >= 0.5, site.altitude_max_m) == (True, 12)


@pytest.mark.parametrize(("model", "own_key"), [("paper", "radio.noise_dbm"), ("physical", "radio.noise_figure_db")])
def test_it_shows_only_the_keys_of_the_chosen_model(model, own_key):
    init(model=model)
    config, text = load_config("site.yaml"), Path("site.yaml").read_text()
    keys = {f"{section}.{name}" for section, values in yaml.safe_load(text).items() for name in values or ()}
    assert (config.radio.model, own_key in keys, keys & ignored_keys(config)) == (model, True, set())
    assert ("los_model" in text) == (model == "paper")


def test_the_physical_model_gets_its_radio_and_a_pole_on_the_local_ground(caplog):
    init(trace=Path(two_roads()), model="Physical")
    config = load_config("site.yaml")
    radio = config.radio
    assert (radio.frequency_ghz, radio.bandwidth_mhz, radio.transmit_power_dbm, radio.antenna_gain_db) == (
        28,
        100,
        23,
        25,
    )
    assert config.task.min_completion_probability == 0.9
    assert (config.ris.altitude_min_m, config.ris.altitude_max_m, config.servers.height_m) == (303, 312, 306)
    assert "--model physical" not in caplog.text
    init(trace=Path(two_roads()), force=True)
    assert "--model physical" in caplog.text


def test_the_users_own_values_win_over_the_models():
    Path("mine.yaml").write_text("radio: {frequency_ghz: 60}")
    init(model="physical", config=Path("mine.yaml"), settings=["radio.bandwidth_mhz=400", "ris.altitude_min_m=20"])
    config = load_config("site.yaml")
    assert (config.radio.frequency_ghz, config.radio.bandwidth_mhz, config.radio.transmit_power_dbm) == (60, 400, 23)
    assert (config.ris.altitude_min_m, config.ris.altitude_max_m) == (20, 90)
    with pytest.raises(InputError, match="Choose paper or physical"):
        init(model="real", force=True)


def test_init_reads_a_file_by_the_settings_that_describe_it():
    rows = (f"{frame},{car},{frame - 40 * car},2" for frame in range(600) for car in range(15))
    Path("t.csv").write_text("\n".join(["frame,id,x,y", *rows]))
    init(trace=Path("t.csv"), settings=["traffic.frame_rate_hz=10"])
    assert load_traffic(load_config("site.yaml")).speed_mps == pytest.approx(10)
