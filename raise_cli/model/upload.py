"""The chance that a task is uploaded before its deadline."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints

#: Uploads of up to this many cells are enumerated.
EXACT_CELLS = 12
#: Longer ones round each cell's loss up to a multiple of the spare bits divided by this.
LATTICE = 2**16
#: Shadowing is followed to this many standard deviations. Beyond them the probability is 0 or 1 in floating point.
DEEPEST_DRAW = 40.0

_GREATEST_EFFICIENCY = 600.0  # e^600 is beyond any link, and still a finite number
_NEWTON_STEPS = 100  # far more than the dozen that the worst path takes
_NAT_PER_DB = math.log(10) / 10


class Upload(NamedTuple):
    """What every task has to do."""

    bits: float
    seconds: float  # T; it may be negative
    bandwidth_hz: float
    probability: float  # the least completion probability of a feasible link

    @property
    def efficiency(self) -> float:
        """The time average of ln(1 + SNR) that it takes, in nat/s/Hz. Out of reach if computing leaves no time."""
        if self.seconds <= 0:
            return _GREATEST_EFFICIENCY
        return min(self.bits * math.log(2) / (self.bandwidth_hz * self.seconds), _GREATEST_EFFICIENCY)


class Path(NamedTuple):
    """One path through the panel. The arrays have an entry for each cell."""

    snr: Floats  # with both hops in line of sight, and no shadowing
    share: Floats
    cell_los: Floats
    server_los: float
    nlos_factor: float
    shadowing_db: float


def rate_bps(snr: Floats, bandwidth_hz: float) -> Floats:
    """Equation 5 of docs/model.md."""
    return bandwidth_hz * np.log1p(snr) / math.log(2)


def completion_probability(upload: Upload, path: Path) -> float:
    """Under shadowing if the path has any, and otherwise under random blockage."""
    if not path.shadowing_db:
        return _under_blockage(upload, path)
    with np.errstate(divide="ignore"):
        snr_db = 10 * np.log10(path.snr)
    return float(under_shadowing(upload, snr_db, path.shadowing_db, path.share, np.zeros(1, np.int64))[0])


def least_array_gain(upload: Upload, path: Path) -> float:
    """A link's need: the least part of the panel's gain with which it stays feasible. Infinite if all is too little."""

    def feasible(gain: float) -> bool:
        if path.shadowing_db:
            with np.errstate(divide="ignore"):
                snr_db = 10 * np.log10(gain * path.snr) - path.shadowing_db * wanted_draw(upload)
            return bool(finishes(upload, snr_db, path.share, np.zeros(1, np.int64))[0])
        return _under_blockage(upload, path._replace(snr=gain * path.snr)) >= upload.probability

    if not feasible(1):
        return math.inf
    low, high = 1e-100, 1.0
    while high > low * (1 + 1e-9):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if feasible(middle) else (middle, high)
    return high


def wanted_draw(upload: Upload) -> float:
    """The draw of the shadowing, in standard deviations, that a feasible path has to survive."""
    return NormalDist().inv_cdf(upload.probability) if upload.probability < 1 else DEEPEST_DRAW


def finishes(upload: Upload, snr_db: Floats, share: Floats, starts: Ints) -> Bools:
    """Whether each of some paths carries the task in time. Path i has the cells from `starts[i]` to the next start."""
    return np.add.reduceat(share * np.logaddexp(0, snr_db * _NAT_PER_DB), starts) >= upload.efficiency


def under_shadowing(upload: Upload, snr_db: Floats, sigma_db: Floats | float, share: Floats, starts: Ints) -> Floats:
    """Equation 13, for the same: Φ of the deepest draw at which the upload still finishes."""
    from scipy.special import expit, ndtr

    sizes, nats, spread = np.diff(starts, append=len(snr_db)), snr_db * _NAT_PER_DB, sigma_db * _NAT_PER_DB
    with np.errstate(divide="ignore", invalid="ignore"):
        # Newton's method, from where the strongest cell just suffices. What an upload carries is convex in the draw.
        draw = np.maximum.reduceat((nats - math.log(math.expm1(upload.efficiency))) / spread, starts)
        for _ in range(_NEWTON_STEPS):
            before = draw = np.clip(np.nan_to_num(draw, nan=DEEPEST_DRAW), -DEEPEST_DRAW, DEEPEST_DRAW)
            faded = nats - spread * np.repeat(draw, sizes)
            surplus = np.add.reduceat(share * np.logaddexp(0, faded), starts) - upload.efficiency
            draw = draw + surplus / np.add.reduceat(share * spread * expit(faded), starts)
            if not (abs(np.clip(draw, -DEEPEST_DRAW, DEEPEST_DRAW) - before) > 1e-7).any():  # the error is its square
                break
    return ndtr(np.nan_to_num(draw, nan=DEEPEST_DRAW))


def _under_blockage(upload: Upload, path: Path) -> float:
    """Equation 7."""
    seconds = path.share * max(upload.seconds, 0)

    def given(server_factor: float) -> float:
        clear_bits = seconds * rate_bps(path.snr * server_factor, upload.bandwidth_hz)
        blocked_bits = seconds * rate_bps(path.snr * server_factor * path.nlos_factor, upload.bandwidth_hz)
        spare_bits = clear_bits.sum() - upload.bits
        if spare_bits < 0:
            return 0.0
        method = chance_by_enumeration if len(seconds) <= EXACT_CELLS else chance_on_lattice
        return method(clear_bits - blocked_bits, path.cell_los, spare_bits)

    if_clear, if_blocked = given(1), given(path.nlos_factor)
    return if_blocked + path.server_los * (if_clear - if_blocked)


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
