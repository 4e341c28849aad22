"""Warnings about settings that no radio has, and about placements that should not be taken at their word."""

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Floats
from raise_cli.config.models import warn_of_ignored_keys
from raise_cli.config.radio import Radio
from raise_cli.config.schema import Config
from raise_cli.feedback import log
from raise_cli.model.placement import Box, Placement
from raise_cli.model.radio import Elements

_NEAR_BOUND = 0.005  # of the range
_MOST_BITS_PER_HZ = 7.4  # NR's highest modulation and coding
_ITS_BAND_GHZ = 5.85, 5.925
_ITS_SPECTRUM_MHZ, _ITS_RADIATED_DBM = 30, 33


def spectrum_mhz(capacities: ArrayLike, radio: Radio) -> float:
    """What the largest server uses when it is full: each task has a channel of its own."""
    return int(np.max(capacities, initial=0)) * radio.bandwidth_mhz


def warn_of_settings(config: Config) -> None:
    """Of those that the radio model ignores and, under the physical model, those that no radio has."""
    warn_of_ignored_keys(config)
    radio = config.radio
    if not radio.has_direct_links:
        return
    if config.upload_s > 0 and (rate := config.task.bits / config.upload_s / radio.bandwidth_hz) > _MOST_BITS_PER_HZ:
        log.warning(
            "An upload takes %.1f bit/s/Hz, and 5G NR carries about %g at most. Raise radio.bandwidth_mhz or "
            "task.deadline_s, or make the task smaller.",
            *(rate, _MOST_BITS_PER_HZ),
        )
    if not _ITS_BAND_GHZ[0] <= radio.frequency_ghz <= _ITS_BAND_GHZ[1]:
        return
    if (radiated_dbm := radio.transmit_power_dbm + radio.antenna_gain_db / 2) > _ITS_RADIATED_DBM:
        log.warning(
            "With half of the antenna gain, a vehicle radiates %g dBm, and the 5.9 GHz band allows %d in the US and "
            "Europe. Lower radio.transmit_power_dbm or radio.antenna_gain_db.",
            *(radiated_dbm, _ITS_RADIATED_DBM),
        )
    if (used_mhz := spectrum_mhz(config.servers.capacity, radio)) > _ITS_SPECTRUM_MHZ:
        log.warning(
            "A full server uses %g MHz, and the 5.9 GHz band has %d in the US. Lower servers.capacity or "
            "radio.bandwidth_mhz, or choose another radio.frequency_ghz.",
            *(used_mhz, _ITS_SPECTRUM_MHZ),
        )


def warn_of_bounds(box: Box, placement: Placement) -> None:
    for field, low, high, value in zip(Placement._fields, *box, placement, strict=True):
        name, unit = field.split("_")
        for end, bound in (("min", low), ("max", high)):
            natural = (name == "tilt" and abs(bound) == 90) or (name == "azimuth" and np.isclose(high - low, 360))
            if low < high and abs(value - bound) <= _NEAR_BOUND * (high - low) and not natural:
                log.warning(
                    "The best %s sits on its bound, %s_%s_%s = %g. A wider range may serve more.",
                    *(name, name, end, unit, bound),
                )


def warn_of_near_field(centre_m: tuple[float, float, float], elements: Elements, servers_m: Floats) -> None:
    """Of a server that is closer to the panel's centre than the panel is across."""
    distances_m = np.linalg.norm(servers_m - centre_m, axis=1)
    if distances_m.min() < elements.diagonal_m:
        log.warning(
            "Server %d is %.2f m from the centre of a panel that is %.1f m across. The model does not hold so close, "
            "and the two may not fit. Move the site or the server, or limit the altitudes.",
            *(distances_m.argmin(), distances_m.min(), elements.diagonal_m),
        )
