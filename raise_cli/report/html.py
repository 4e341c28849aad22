"""A page as one HTML file that needs no network. Its policy lets only its own style and script run."""

import base64
import hashlib
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from raise_cli.report.figures import rendered
from raise_cli.report.maps.layout import Layout
from raise_cli.report.maps.payload import payload_of
from raise_cli.report.page import Chart, Page, Section

_FOLDER = Path(__file__).parent
_SCRIPTS = ("camera.js", "buildings.js", "names.js", "painter.js", "gestures.js", "map.js")
_STAND_IN_DPI = 110


class _Shown(NamedTuple):
    section: Section
    maps: list[tuple[Chart, Layout, dict[str, Any]]]
    charts: list[Chart]


def html(page: Page, svgs: dict[str, bytes]) -> str:
    """`svgs` holds the charts that are already drawn."""

    def source(chart: Chart) -> str:
        if chart.layout:  # seen only where scripts do not run, and far smaller than a town as SVG
            return f"data:image/png;base64,{_base64(rendered(chart, ('png',), _STAND_IN_DPI)['png'])}"
        return f"data:image/svg+xml;base64,{_base64(svgs.get(chart.name) or rendered(chart, ('svg',))['svg'])}"

    sections, style = _arranged(page.sections), _asset("page.css")
    script = "\n".join(['"use strict";', *map(_asset, _SCRIPTS)]) if any(shown.maps for shown in sections) else ""
    policy = f"default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src {_digest(style)}"
    if script:
        policy += f"; script-src {_digest(script)}"
    templates = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    template = templates.get_template("page.html.j2")
    return template.render(page=page, sections=sections, source=source, style=style, script=script, policy=policy)


def _arranged(sections: list[Section]) -> list[_Shown]:
    """A section that is a map is shown under the heading of the one before it, which gives the answer."""
    arranged: list[_Shown] = []
    for section in sections:
        if not (section.is_map and arranged):
            arranged.append(_Shown(section, [], [c for c in section.charts if c.on_page and not c.layout]))
        layouts = [(chart, chart.layout()) for chart in section.charts if chart.layout]
        arranged[-1].maps.extend((chart, layout, payload_of(layout)) for chart, layout in layouts)
    return arranged


def _asset(name: str) -> str:
    return (_FOLDER / "web" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{_base64(hashlib.sha256(text.encode()).digest())}'"


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
