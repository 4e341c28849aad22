"""The map of an HTML page, as a mouse, fingers and keys work it in Chromium."""

import io
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import shapely
from matplotlib.image import imread
from shapely.affinity import rotate

from raise_cli.cli.report import report
from raise_cli.model.links import KINDS
from raise_cli.report.maps import look
from tests.browser import Browser
from tests.helpers import DATA
from tests.towns import HOSTILE, crossing_plan, named_plan

MAP = "document.querySelector('figure.map').liveMap"
SHOWN = HOSTILE.partition("\u2028")[0]
SHIFT = 8
CENTRE_M = np.array([0, 45])  # of the roads and the items


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    crossing_plan().save(folder / "plan.json")
    report([folder / "plan.json"], [folder / "plan.html"])
    return folder / "plan.html"


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with closing(Browser(tmp_path_factory.mktemp("profile"))) as browser:
        yield browser


@pytest.fixture
def browser(chromium, page):
    chromium.open(page, 900, 800)
    yield chromium
    assert chromium.problems == []


def pixel_of(browser, x_m, y_m, z_m=0):
    """Where a point of the frame is in the window."""
    x_m, y_m = np.subtract((x_m, y_m), CENTRE_M)
    box = browser.value(f"{MAP}.canvas.getBoundingClientRect().toJSON()")
    return np.add(browser.value(f"{MAP}.camera.project({x_m}, {y_m}, {z_m})"), (box["x"], box["y"]))


def note(browser):
    return " ".join(browser.value("document.querySelector('.note:not([hidden])')?.innerText ?? ''").split())


def hover(browser, *point_m):
    browser.mouse("Moved", *pixel_of(browser, *point_m))
    return note(browser)


def colour_at(browser, *point_m):
    x, y = pixel_of(browser, *point_m).astype(int)
    shot = browser.screenshot(clip={"x": int(x), "y": int(y), "width": 1, "height": 1, "scale": 1})
    return f"#{bytes((imread(io.BytesIO(shot))[0, 0, :3] * 255).round().astype(np.uint8)).hex()}"


def span_px(browser):
    """From one end of the road to the other."""
    return pixel_of(browser, 100, 0) - pixel_of(browser, -100, 0)


def test_the_page_leads_with_the_answer_and_the_map_and_hovering_tells_of_each_thing(browser):
    words = browser.value("document.body.innerText")
    order = [
        words.index(part) for part in ("Install", "With the panel", "against cost", "Tag", "by cause", "Assumptions")
    ]
    assert order == sorted(order)
    assert "28 GHz" in words
    assert browser.value(f"{MAP}.canvas.getBoundingClientRect().bottom") < 800
    assert hover(browser, 10, -10).startswith(f"Panel P0 Site {SHOWN}")
    assert "Altitude 10 m Tilt 5° down Azimuth 315° from +y Server S1 Carries 17.00" in note(browser)
    assert hover(browser, -80, 9).startswith("Server S1 (new)")
    assert "20 tasks in all instances Served with the panel 18 (90%) Served without the panel 1 (5%)" in hover(
        browser, 0, 60
    )
    assert hover(browser, 30, 55).startswith(f"Building {SHOWN}")
    assert note(browser).endswith("Height 12 m")
    assert hover(browser, 55, 55) == ""  # the courtyard
    assert browser.value("document.querySelector('.credit').textContent").startswith(f"Map data -- {SHOWN}")
    assert browser.value("[document.scripts.length, document.querySelectorAll('[onerror]').length]") == [2, 0]


def test_the_switch_takes_the_panels_away_and_darkens_the_street_that_they_serve(browser):
    def darkness(*point_m):
        return -sum(bytes.fromhex(colour_at(browser, *point_m)[1:]))

    assert colour_at(browser, 10, -10) == look.SYMBOLS["panel"].fill
    assert colour_at(browser, 50, 0) == look.RAMP[-1]
    served = darkness(2.5, 63)
    browser.click("Without the panel")
    assert darkness(2.5, 63) > served + 250
    assert colour_at(browser, 50, 0) == look.RAMP[-1]
    assert colour_at(browser, 10, -10) == look.LAND
    assert "Panel" not in browser.value("document.querySelector('.legend').innerText") + hover(browser, 10, -10)


def test_the_mouse_moves_and_zooms_about_the_pointer(browser):
    home, span = pixel_of(browser, 0, 50), span_px(browser)
    assert span[0] > 0 == span[1]
    assert home[1] < pixel_of(browser, 0, 0)[1]
    browser.drag(home, home + np.array([40, -30]))
    assert pixel_of(browser, 0, 50) == pytest.approx(home + np.array([40, -30]), abs=1)
    held = pixel_of(browser, 50, 0)
    browser.mouse("Wheel", *held, deltaX=0, deltaY=-200)
    assert span_px(browser)[0] > 1.5 * span[0]
    assert pixel_of(browser, 50, 0) == pytest.approx(held, abs=1.5)
    browser.click("Show all")
    assert pixel_of(browser, 0, 50) == pytest.approx(home)
    browser.click("Zoom out")
    assert span_px(browser)[0] < 0.7 * span[0]


def test_in_3d_a_tower_rises_out_of_its_podium_from_every_side(browser):
    browser.click("3-D")
    browser.click("Zoom out")
    spans = set()
    for _ in range(3):
        assert hover(browser, -60, -30, 60) == "Building tower Height 60 m"
        assert hover(browser, -60, -30, 20) == "Building tower Height 60 m"  # its wall
        spans.add(tuple(span_px(browser)))
        browser.drag((400, 300), (460, 300))
    assert len(spans) == 3
    assert hover(browser, 10, -10, 8).startswith("Panel P0")
    browser.click("3-D")
    assert hover(browser, -82, -40) == "Building podium Height 6 m"


def test_the_keyboard_reaches_every_item(browser):
    browser.value(f"{MAP}.canvas.focus()")
    titles = []
    for key in "nnnp":
        browser.press(key)
        titles.append(note(browser).split()[1])
    assert titles == ["S0", "S1", "P0", "S1"]
    home, span = pixel_of(browser, 0, 0), span_px(browser)
    browser.press("ArrowLeft")
    assert pixel_of(browser, 0, 0)[0] > home[0]
    assert note(browser) == ""
    browser.press("+")
    assert span_px(browser)[0] > span[0]
    browser.press("3")
    span = span_px(browser)
    browser.press("ArrowLeft", modifiers=SHIFT)
    assert span_px(browser) != pytest.approx(span)


def legend(browser):
    return browser.value("document.querySelector('.legend').innerText").splitlines()


def test_a_selected_server_shows_how_its_signal_arrives_until_it_is_let_go(browser):
    whole, server = legend(browser), pixel_of(browser, -80, 9)
    browser.drag(server, server)
    browser.mouse("Moved", 1, 1)
    assert legend(browser)[:5] == ["By a panel", "In sight", "Reflected", "Round a corner", "Not reached"]
    for kind, place_m in {"reflected": (-44, -2), "corner": (2, 24), "panel": (2, 74), "none": (64, 2)}.items():
        assert colour_at(browser, *place_m) == look.PATHS[kind].shade
    assert "Signal of S1 Round a corner" in hover(browser, 0, 20)
    browser.click("Without the panel")
    assert "Signal of S1 Not reached" in hover(browser, 0, 70)
    browser.click("With the panel")
    browser.click("End the selection")
    assert legend(browser) == whole
    browser.value(f"{MAP}.canvas.focus()")
    browser.press("n")
    browser.press("ArrowLeft")
    assert "Signal of S0 Through or round buildings" in hover(browser, 60, 0)
    browser.press("Escape")
    assert legend(browser) == whole


def test_each_kind_of_path_has_a_shape_and_a_lightness_of_its_own():
    assert look.PATHS.keys() == set(KINDS)
    assert len({symbol.corners for symbol in look.PATHS.values()}) == len(KINDS)
    linear = (np.array([list(bytes.fromhex(symbol.shade[1:])) for symbol in look.PATHS.values()]) / 255) ** 2.2
    assert np.diff(np.cbrt(linear @ [0.21, 0.72, 0.07])).max() < -0.07


def test_a_plan_of_the_release_draws_and_has_no_signal_to_select(browser):
    report([DATA / "format-1" / "plan.json"], [Path("old.html")])
    browser.open("old.html")
    whole = legend(browser)
    browser.value(f"{MAP}.canvas.focus()")
    browser.press("n")
    assert note(browser).startswith("Server S0")
    assert legend(browser) == whole
    assert "Select a server" not in browser.value("document.body.innerText")


def test_the_ground_is_drawn_and_names_keep_apart_and_grow_in_number_with_the_zoom(browser):
    def names():
        placed = browser.value(f"{MAP}.painter.names")
        boxes = [
            rotate(shapely.box(x - one["halfPx"], y - 5.5, x + one["halfPx"], y + 5.5), one["angle"], use_radians=True)
            for one in placed
            for x, y in [one["place"]]
        ]
        assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())
        return {one["name"] for one in placed}

    named_plan().save("named.json")
    report([Path("named.json")], [Path("named.html")])
    browser.open("named.html", 900, 800)
    assert [colour_at(browser, *at_m) for at_m in ((-90, 95), (-85, 27), (50, 5), (50, 8))] == [
        *(look.ROAD, look.WATER, look.RAMP[-1], look.LAND)
    ]
    assert legend(browser)[-3:] == ["Road with no task", "Rails", "Water"]
    assert names() == {"Mill Lane", "Twin Lane", "$1 & <b>$", "خیابان ولیعصر", "中山路", "constructor"}
    assert f"Street {SHOWN}" in hover(browser, 10, -10)
    assert "/ 中山路 Mounted on facade" in note(browser)
    for _ in range(3):
        browser.click("Zoom in")
    assert "Short Passage" in names()
    browser.click("3-D")
    assert "constructor" in names()


def test_on_a_phone_the_page_fits_and_fingers_tap_and_pinch(browser, page):
    browser.open(page, 360, 740, phone=True)
    assert browser.value("[innerWidth, document.documentElement.scrollWidth]") == [360, 360]
    browser.touch([tuple(pixel_of(browser, 10, -10))])
    assert note(browser).startswith("Panel P0")
    box = browser.value("document.querySelector('.note').getBoundingClientRect().toJSON()")
    assert 0 <= box["left"] < box["right"] <= 360
    span, (x, y) = span_px(browser), pixel_of(browser, 0, 50)
    browser.touch([(x - 30, y), (x + 30, y)], [(x - 60, y), (x + 60, y)])
    assert span_px(browser) == pytest.approx(2 * span, rel=0.02)
    browser.click("Show all")
    for place_m in ((-80, 9), (0, 70)):
        browser.touch([tuple(pixel_of(browser, *place_m))])
    assert "Signal of S1 By a panel" in note(browser)
    assert browser.value("document.documentElement.scrollWidth") == 360


def test_without_scripts_the_figure_stands_in(browser, page):
    widths = "[...document.querySelectorAll('.map > img, .stage')].map(part => part.offsetWidth > 0)"
    assert browser.value(widths) == [False, True]
    browser.open(page, scripts=False)
    assert browser.value(widths) == [True, False]


def test_the_policy_stops_a_script_that_is_not_the_pages_own(browser, page):
    Path("changed.html").write_text(page.read_text().replace("</body>", "<script>document.title = 'run'</script>"))
    browser.open("changed.html")
    assert browser.value("document.title") != "run"
    assert "Content Security Policy" in browser.problems.pop()["entry"]["text"]


def test_the_road_darkens_steadily_so_that_hue_is_not_needed():
    linear = (np.array([list(bytes.fromhex(colour[1:])) for colour in look.RAMP]) / 255) ** 2.2
    for weights in ([0.21, 0.72, 0.07], [0, 0.9, 0.1], [0.35, 0.65, 0]):  # also with red unseen, or blue
        assert np.diff(np.cbrt(linear @ weights)).min() > 0.07
