"""exp and log as plain arithmetic, accurate to the last digits, for compiled loops.

A call into the C library keeps the compiler from working on several numbers at once, and numba
has vector versions only on Intel's processors, with a further package.
"""

import math

import numpy as np
from numba.extending import register_jitable

# Compiled into the loop that calls it, since any call would stop vector instructions.
inlined = register_jitable(error_model="numpy", forceinline=True)

# ln 2 in two parts, the first of which multiplies exactly by an exponent.
_LN2_HIGH = math.floor(math.log(2) * 2**32) / 2**32
_LN2_LOW = 1.9082149292705877e-10
# Added to a small number, this rounds it to an integer and leaves that in the lowest bits.
_ROUNDER = 1.5 * 2**52
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Smaller results would slow the products that they enter, and count for nothing.
_LARGEST_EXPONENT = 200.0


@inlined
def _power_and_rest(x: float) -> tuple[float, float]:
    """2^k and e^r − 1, where x = k·ln 2 + r."""
    x = min(max(x, -_LARGEST_EXPONENT), _LARGEST_EXPONENT)
    shifted = x * (1 / math.log(2)) + _ROUNDER
    k = shifted - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    # Taylor's series, in pairs so that the terms do not wait for each other.
    low = 1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))
    middle = 1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880))
    high = 1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600 + r * (1 / 6227020800))
    power = np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)
    return power, r + r2 * (low + r4 * middle + r4 * r4 * high)


@inlined
def exp(x: float) -> float:
    power, rest = _power_and_rest(x)
    return power + power * rest


@inlined
def expm1(x: float) -> float:
    power, rest = _power_and_rest(x)
    return (power - 1) + power * rest


@inlined
def log(x: float) -> float:
    """Of x ≥ 0; zero gives about −709. With x = 2^k·m, ln m is 2 artanh((m − 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF_BITS) >> 52
    m = np.int64(bits - (k << 52)).view(np.float64)
    s = (m - 1) / (m + 1)
    z = s * s
    z2 = z * z
    z4 = z2 * z2
    low = 1 / 3 + z * (1 / 5) + z2 * (1 / 7 + z * (1 / 9))
    middle = 1 / 11 + z * (1 / 13) + z2 * (1 / 15 + z * (1 / 17))
    series = low + z4 * middle + z4 * z4 * (1 / 19 + z * (1 / 21))
    exponent = np.int64(k + _ROUNDER_BITS).view(np.float64) - _ROUNDER
    return exponent * math.log(2) + 2 * (s + s * z * series)
