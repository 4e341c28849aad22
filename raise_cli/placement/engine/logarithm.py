"""A logarithm that the compiler can inline and vectorise, which it cannot do with the C library's."""

import math

import numpy as np

from raise_cli.kernels.jit import helper

_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TWO_TO_52_BITS = int(np.float64(2.0**52).view(np.int64))


@helper
def log1p(x: float) -> float:
    """ln(1 + x) for x ≥ 0, to 1e-13 relative, from the series for 2·artanh(s)."""
    bits = np.float64(1 + x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)  # between √½ and √2
    s = (mantissa - 1 if exponent else x) / (mantissa + 1)
    t = s * s
    series = (
        1
        + t * (1 / 3 + t * (1 / 5 + t * (1 / 7)))
        + (t * t) * (t * t) * (1 / 9 + t * (1 / 11 + t * (1 / 13 + t * (1 / 15))))
    )
    return float((np.int64(exponent | _TWO_TO_52_BITS).view(np.float64) - 2.0**52) * math.log(2) + 2 * s * series)
