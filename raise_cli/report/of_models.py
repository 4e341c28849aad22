"""An answer under the three models of what lies behind buildings."""

from collections.abc import Callable

from raise_cli.report.page import Section, table_of
from raise_cli.stored.base import ModelScore

ROBUST = "these figures are means over the three models; loads and outcomes are those under radio.nlos_model"
_LEAST_GAIN = 0.0005  # a smaller one shows as 0.0 points
_NOTE = (
    "Behind a building, statistical has 3GPP's law, traced has paths by way of walls and round corners, and rough has "
    "those with 6 dB more lost at each bounce."
)


def whether_panels_pay(models: dict[str, ModelScore], advice: str = "") -> str:
    """They pay where they serve more than the same money does on servers. The advice is for models that disagree."""
    if not models:
        return ""
    paying = [model for model, score in models.items() if _pays(score)]
    if len(paying) in (0, len(models)):
        return f"Panels pay under {'all three' if paying else 'none of the three'} radio models."
    others = " or ".join(model for model in models if model not in paying)
    return (
        f"Panels pay under some of the three radio models: {' and '.join(paying)}, but not {others}. "
        f"So the purchase depends on the model{advice}."
    )


def models_section(models: dict[str, ModelScore], shown: Callable[[float], str], note: str = "") -> Section:
    def column(field: str) -> list[str]:
        return ["" if (value := getattr(score, field)) is None else shown(value) for score in models.values()]

    columns = {"Model": list(models), "This answer": column("throughput")}
    if any(score.without_panels != score.throughput for score in models.values()):
        columns["Without its panels"] = column("without_panels")
    if any(score.servers_alone != score.without_panels for score in models.values()):
        columns["Servers alone"] = column("servers_alone")
    columns["Another with panels"] = column("other_with_panels")
    title = "Under three radio models"
    return (
        Section(title, [f"{_NOTE} {note}".strip()], tables=[table_of(columns, ("Model",))])
        if models
        else Section(title)
    )


def _pays(score: ModelScore) -> bool:
    rival = max(score.without_panels, score.servers_alone or 0)
    return max(score.throughput, score.other_with_panels or 0) > rival * (1 + _LEAST_GAIN)
