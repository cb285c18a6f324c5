"""A power in every lane at once, to about 1e-8, by plain arithmetic and so the same on every processor."""

import math

from study.dynamics.lanes import Lanes, binary_exponent, mantissa, two_to_the

_LN2 = math.log(2)
_ROUNDER = 1.5 * 2**52  # adding it, and taking it away, rounds to a whole number


def power(base: Lanes, exponent: Lanes) -> Lanes:
    """For a positive base, and a result from 1e-300 to 1e300."""
    near_one = mantissa(base)
    s = (near_one - 1.0) / (near_one + 1.0)
    s2 = s * s
    s4 = s2 * s2
    atanh = s * ((1.0 + s2 * (1 / 3)) + s4 * ((1 / 5 + s2 * (1 / 7)) + s4 * (1 / 9)))
    log2 = exponent * (binary_exponent(base) + atanh * (2 / _LN2))
    whole = (log2 + _ROUNDER) - _ROUNDER
    x = (log2 - whole) * _LN2
    x2 = x * x
    low = (1.0 + x) + x2 * (1 / 2 + x * (1 / 6))
    high = (1 / 24 + x * (1 / 120)) + x2 * (1 / 720 + x * (1 / 5040))
    return (low + x2 * x2 * high) * two_to_the(whole)
