"""Drawing charts in the house style, and saving them."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

from raise_cli.errors import InputError
from raise_cli.feedback import progress
from raise_cli.io.files import check_unnamed, write_whole
from raise_cli.report.page import Chart

_STYLE: dict[Any, Any] = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "raise",
    "text.parse_math": False,  # a $ in a user's name stays a $
}
_MARK = "Drawn by raise-vec"
# Without dates, the same result gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": _MARK},
    "svg": {"Creator": _MARK, "Date": None},
    "pdf": {"Creator": _MARK, "CreationDate": None},
}
# Earlier releases set no mark. Theirs are Matplotlib's files, 4.8 or 8 inches wide, and undated or at 200 dpi.
_UNMARKED_PNG = rb"\x89PNG.{12}\0\0%b.{0,40}Matplotlib.{0,80}pHYs\0\0\x1e\xc2"
_UNMARKED = (
    rb'<\?xml.{0,250} width="(345\.6|576)pt".{0,400}StillImage"/>\s*<dc:format>.{0,100}Matplotlib',
    rb"%PDF(?!.*/CreationDate)(?=.*/MediaBox \[ 0 0 (345\.6|576) ).*/Creator \(Matplotlib",
    _UNMARKED_PNG % rb"\x03\xc0",
)
FORMATS = tuple(_METADATA)


def rendered(chart: Chart, formats: tuple[str, ...], dpi: int = 200) -> dict[str, bytes]:
    """The chart as a file of each format."""
    from matplotlib import style
    from matplotlib.figure import Figure

    files = {}
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((8.0, 4.0) if chart.wide else (4.8, 3.6), layout="constrained")
        chart.draw(figure)
        for kind in formats:
            file = io.BytesIO()
            figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])
            figure.set_layout_engine("none")  # the first layout serves the other formats
            files[kind] = file.getvalue()
    return files


def check_figure(path: Path) -> None:
    if path.suffix[1:].lower() not in FORMATS:
        raise InputError(f"{path}: the format is unknown. End the name in .png, .svg or .pdf.")


def check_replaceable(paths: list[Path]) -> None:
    """Refuse to replace any of these but figures that `save_figures` wrote."""

    def is_unmarked(content: bytes) -> bool:
        return any(re.match(pattern, content, re.DOTALL) for pattern in _UNMARKED)

    # Anyone may save a PNG 8 inches wide at 200 dpi, so one counts only among other figures of such a release.
    among_ours = any(is_unmarked(path.read_bytes()) for path in paths if path.is_file())

    def is_ours(content: bytes) -> bool:
        wide = among_ours and re.match(_UNMARKED_PNG % rb"\x06\x40", content, re.DOTALL)
        return _MARK.encode() in content or is_unmarked(content) or bool(wide)

    check_unnamed(paths, is_ours)


def save_figure(chart: Chart, path: Path) -> None:
    """Write a chart in the format that the name ends in."""
    kind = path.suffix[1:].lower()
    with write_whole(path) as file:
        file.write(rendered(chart, (kind,))[kind])


def save_figures(charts: list[Chart], folder: Path) -> dict[str, bytes]:
    """Write each chart in every format. Returns the SVGs by name, so that a page need not draw them again."""
    svgs = {}
    with progress("Drawing figures", len(charts)) as advance:
        for chart in charts:
            files = rendered(chart, FORMATS)
            for kind, content in files.items():
                with write_whole(folder / f"{chart.name}.{kind}") as file:
                    file.write(content)
            svgs[chart.name] = files["svg"]
            advance(1)
    return svgs
