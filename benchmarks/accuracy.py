"""The panel laws against a measurement and a ray tracer, and the predictor against real profiles.

`python -m benchmarks.accuracy FILE` draws the measurement.
"""

import csv
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import LONG, Row
from raise_cli import load_config, place
from raise_cli.arrays import Floats
from raise_cli.config.radio import SPEED_OF_LIGHT_MPS
from raise_cli.model.hops import hop_gain
from raise_cli.model.radio import radio_model

# Tang et al. 2022, arXiv 2101.08607v2, figure 10, as digitised in github.com/Galabavamsi/sremu at 02547d4. Received dBm
# by the first hop's length and the angle of both, for second hops of 1 to 5 m. 27 GHz, 56 × 20 cells of 1.4 × 2.8 mm,
# an amplitude of 0.9, 20 dBm, and 24.0 dB from the antennas and cables.
SECOND_HOPS_M = np.arange(1, 5.1, 0.5)
MEASURED_DBM = {
    (1, 10): [-26.38, -29.18, -31.68, -33.68, -35.48, -36.58, -36.98, -38.28, -39.98],
    (2, 10): [-31.28, -34.68, -37.08, -38.68, -40.28, -42.38, -42.98, -44.98, -45.28],
    (1, 45): [-28.18, -31.98, -34.58, -35.68, -37.78, -39.08, -39.88, -40.88, -42.38],
    (2, 45): [-33.98, -37.78, -39.88, -42.48, -43.98, -45.28, -45.98, -46.78, -48.98],
}
_PANELS = {
    "physical": {"ris.width_m": 56 * 0.0014, "ris.height_m": 20 * 0.0028, "ris.loss_db": -20 * math.log10(0.9)},
    "paper": {
        "ris.rows": 20,
        "ris.columns": 56,
        "ris.element_size_wavelengths": math.sqrt(0.0014 * 0.0028) * 27e9 / SPEED_OF_LIGHT_MPS,
        "ris.reflection_amplitude": 0.9,
    },
}
_TRACED = Path(__file__).parents[1] / "tests/data/vectors/physical/sionna-0.19.2.csv"


def path_gain_db(settings: dict[str, Any], lengths_m: tuple[Any, Any], angles_deg: tuple[float, float]) -> Floats:
    """Through the panel. The link budget is set to 0 dB."""
    neutral = {"radio.transmit_power_dbm": -100, "radio.antenna_gain_db": 0, "radio.bandwidth_mhz": 10}
    config = load_config(None, neutral | {"radio.noise_figure_db": 4} | settings)
    radio = radio_model(config.radio, config.ris)
    one, two = map(hop_gain, [radio.law] * 2, lengths_m, np.cos(np.radians(angles_deg)))
    return 10 * np.log10(radio.snr_scale * one * two)


def predicted_dbm(model: str) -> Floats:
    """In the layout of MEASURED_DBM."""
    settings = {"radio.model": model, "radio.frequency_ghz": 27} | _PANELS[model]
    return 44 + np.array([path_gain_db(settings, (first, SECOND_HOPS_M), (at, at)) for first, at in MEASURED_DBM])


def rms_error_db(model: str) -> float:
    return math.sqrt(np.mean((predicted_dbm(model) - list(MEASURED_DBM.values())) ** 2))


def against_ray_tracer() -> tuple[Floats, np.ndarray]:
    """The physical law less Sionna's gain at each geometry, and whether both hops are from 4 m and up to 60°."""
    errors_db, usual = [], []
    for row in csv.DictReader(line for line in _TRACED.read_text().splitlines() if line[0] != "#"):
        lengths_m = float(row["d_tx_m"]), float(row["d_rx_m"])
        angles_deg = float(row["off_tx_deg"]), float(row["off_rx_deg"])
        panel = {
            "radio.model": "physical",
            "ris.width_m": row["side_m"],
            "ris.height_m": row["side_m"],
            "ris.loss_db": 0,
        }
        errors_db.append(path_gain_db(panel, lengths_m, angles_deg) - float(row["sionna_gain_db"]))
        usual.append(min(lengths_m) >= 4 and max(angles_deg) <= 60)
    return np.array(errors_db), np.array(usual)


def rows(folder: Path) -> Iterator[Row]:
    error_db = rms_error_db("physical")
    yield Row("The physical law against 36 measured points", f"{error_db:.2f} dB rms", "0.92", error_db < 0.925)
    yield Row("The paper's law, with its default exponent and element gain", f"{rms_error_db('paper'):.1f} dB rms")
    errors_db, usual = against_ray_tracer()
    low, high = errors_db[usual].min(), errors_db[usual].max()
    measure = f"The physical law against Sionna, {usual.sum()} geometries from 4 m and up to 60°"
    yield Row(measure, f"{low:+.2f} to {high:+.2f} dB", "-0.63 to +0.41", low > -0.635 and high < 0.415)
    yield Row(f"The same, all {len(usual)}", f"{errors_db.min():+.2f} to {errors_db.max():+.2f} dB")
    if not LONG:
        return

    designed = place(load_config("corner.yaml"), design_instances=500, picture=False).best.designed
    real, predicted = (
        total - designed.without_panel for total in (designed.shared_throughput, designed.predicted_throughput)
    )
    result = f"{real:.3f} against {predicted:.3f} predicted ({real / predicted - 1:+.1%})"
    yield Row(
        "What real profiles add at corner.yaml's best placement", result, "within 5%", abs(real / predicted - 1) <= 0.05
    )


def draw(path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 2.7), layout="constrained")
    panes, curves = figure.subplots(1, 4, sharey=True), {model: predicted_dbm(model) for model in _PANELS}
    for index, (axes, ((first_m, angle_deg), measured)) in enumerate(zip(panes, MEASURED_DBM.items(), strict=True)):
        axes.plot(SECOND_HOPS_M, measured, "ko", markersize=3.5, label="Measured", zorder=3)
        axes.plot(SECOND_HOPS_M, curves["physical"][index], color="#0072b2", label="Physical model")
        axes.plot(SECOND_HOPS_M, curves["paper"][index], "--", color="#d55e00", label="Paper's model")
        axes.set_title(f"First hop {first_m} m, {angle_deg}°", fontsize=10)
        axes.set_xlabel("Second hop (m)")
        axes.spines[["top", "right"]].set_visible(False)
    panes[0].set_ylabel("Received power (dBm)")
    panes[-1].legend(frameon=False, fontsize=8)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    draw(sys.argv[1])
