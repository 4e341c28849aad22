"""The chance that a task is uploaded before its deadline."""

import math

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.schema import Config
from raise_cli.model.channel import rate_bps

#: Uploads of up to this many cells are enumerated.
EXACT_CELLS = 12
#: Longer ones round each cell's loss up to a multiple of the spare bits divided by this.
LATTICE = 2**16


def spectral_need(config: Config) -> float:
    """The time average of ln(1 + SNR) that an upload needs. Infinite when computing leaves no time."""
    if config.upload_s <= 0:
        return math.inf
    return config.task.bits * math.log(2) / (config.radio.bandwidth_hz * config.upload_s)


def completion_probability(config: Config, snr: Floats, share: Floats, cell_los: Floats, server_los: float) -> float:
    """Equation 7 of docs/model.md, for one link. `snr` is that of each cell with both hops in line of sight."""
    radio = config.radio
    seconds = share * max(config.upload_s, 0)

    def given(server_factor: float) -> float:
        clear_bits = seconds * rate_bps(snr * server_factor, radio.bandwidth_hz)
        blocked_bits = seconds * rate_bps(snr * server_factor * radio.nlos_factor, radio.bandwidth_hz)
        spare_bits = clear_bits.sum() - config.task.bits
        if spare_bits < 0:
            return 0.0
        method = chance_by_enumeration if len(snr) <= EXACT_CELLS else chance_on_lattice
        return method(clear_bits - blocked_bits, cell_los, spare_bits)

    if_clear, if_blocked = given(1), given(radio.nlos_factor)
    return if_blocked + server_los * (if_clear - if_blocked)


def least_array_gain(config: Config, snr: Floats, share: Floats, cell_los: Floats, server_los: float) -> float:
    """q, the least part of the panel's gain with which a link stays feasible. Infinite if all of it is too little."""

    def feasible(gain: float) -> bool:
        probability = completion_probability(config, gain * snr, share, cell_los, server_los)
        return probability >= config.task.min_completion_probability

    if not feasible(1):
        return math.inf
    low, high = 1e-100, 1.0
    while high > low * (1 + 1e-9):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if feasible(middle) else (middle, high)
    return high


def chance_by_enumeration(losses: Floats, los: Floats, spare: float) -> float:
    """The chance that the blocked cells lose no more than `spare`, summed over every pattern of blockage."""
    blocked = (np.arange(2 ** len(losses))[:, None] >> np.arange(len(losses))) & 1
    chances = np.where(blocked, 1 - los, los).prod(axis=1)
    return float(chances[blocked @ losses <= spare].sum() / chances.sum())


def chance_on_lattice(losses: Floats, los: Floats, spare: float) -> float:
    """The same chance with each loss rounded up, by convolution.

    It is never too high, and never below the true chance with `spare` cut by the fraction len(losses) / LATTICE.
    """
    steps = np.ceil(np.minimum(losses / max(spare, 1e-300), 2) * LATTICE).astype(int)
    at_most = np.ones(LATTICE + 1)  # entry i: the chance that the cells so far lose at most i steps
    for step, clear in zip(steps, los, strict=True):
        at_most = clear * at_most + (1 - clear) * np.concatenate([np.zeros(step), at_most])[: LATTICE + 1]
    return float(at_most[LATTICE])
