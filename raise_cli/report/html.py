"""A page as one HTML file that needs no network and runs no script."""

import base64
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from raise_cli.report.figures import rendered
from raise_cli.report.page import Chart, Page


def html(page: Page, svgs: dict[str, bytes]) -> str:
    """`svgs` holds the charts that are already drawn."""

    def source(chart: Chart) -> str:
        svg = svgs.get(chart.name) or rendered(chart, ("svg",))["svg"]
        return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("page.html.j2").render(page=page, source=source)
