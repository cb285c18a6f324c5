"""The recoverability check (figure 3): the ductility that a nomogram demands, against the structure's own."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np

from study.base.errors import InputError
from study.studies.nomogram.method import Optimum

Bound: TypeAlias = Literal["at most", "more than"]

_ROUNDING = 1 + 1e-12  # so that an optimum itself passes


@dataclass(frozen=True)
class Reading:
    """`demand` is the ductility read, or a bound on it where the structure lies off the nomogram's curves."""

    passed: bool
    demand: float
    bound: Bound | None
    required_khy: float | None  # the least that passes with the structure's ductility, if the curves cover it
    curves: dict[float, float]  # the nomogram's khy at the structure's period, by ductility
    cautions: tuple[str, ...]


def read_nomogram(points: Sequence[Optimum], period: float, khy: float, ductility: float) -> Reading:
    """Interpolated on logarithmic axes, in period and then between the curves; never extrapolated.

    A structure passes if it is on or above the curve of its own ductility.
    """
    weights = _period_weights(sorted({point.period for point in points}), period)
    near = [point for point in points if point.period in weights]
    ductilities = sorted({point.ductility for point in near})

    def curve_of(value: Callable[[Optimum], float]) -> list[float]:
        return [
            math.prod(value(point) ** weights[point.period] for point in near if point.ductility == each)
            for each in ductilities
        ]

    curve = curve_of(lambda point: point.khy)
    required = _between(ductility, ductilities, curve)  # beyond the curves, the nearest one's
    passed = required <= khy * _ROUNDING
    demand, bound, used = _demand(ductilities, curve, khy, ductility, passed)
    if ductility < ductilities[0] if passed else ductility > ductilities[-1]:
        raise InputError(
            f"at khy = {khy:.3g} the nomogram demands a ductility of {bound} {demand:g}, which does not tell "
            f"whether {ductility:.3g} is enough; add {ductility:.3g} to its ductilities and run it again "
            "(that computes no new analysis)"
        )

    used = {*used, *_around(ductilities, ductility)}
    cautions = _cautions([point for point in near if point.ductility in used], passed)
    if any(later > earlier for earlier, later in pairwise(curve)):
        cautions.append(
            "at this period a greater ductility asks for more strength, since the total cost has two minima; "
            "the reading follows the curve of the structure's own ductility"
        )
    low = _between(ductility, ductilities, curve_of(lambda point: point.scatter_low or point.khy))
    high = _between(ductility, ductilities, curve_of(lambda point: point.scatter_high or point.khy))
    if low <= khy * _ROUNDING < high:
        cautions.append(
            f"the verdict is within the scatter of the waves: other draws would ask for a khy from {low:.3g} "
            f"to {high:.3g}, and the structure has {khy:.3g}"
        )
    covered = ductilities[0] <= ductility <= ductilities[-1]
    curves = dict(zip(ductilities, curve, strict=True))
    return Reading(passed, demand, bound, required if covered else None, curves, tuple(cautions))


def _demand(
    ductilities: list[float], curve: list[float], khy: float, ductility: float, passed: bool
) -> tuple[float, Bound | None, set[float]]:
    """The ductility whose curve goes through `khy`, and those of the curves that it was read from.

    Curves may cross, as where it is cheapest to build weak and rebuild. So the search starts from the
    structure's own ductility: downwards if it passes, and upwards if it does not.
    """
    enough = [value <= khy * _ROUNDING for value in curve]
    if passed:
        short = [n for n, each in enumerate(ductilities) if each < ductility and not enough[n]]
        if not short:
            return ductilities[0], "at most", {ductilities[0]}
        pair = [short[-1] + 1, short[-1]]
    else:
        met = [n for n, each in enumerate(ductilities) if each > ductility and enough[n]]
        if not met:
            return ductilities[-1], "more than", {ductilities[-1]}
        pair = [met[0], met[0] - 1]
    between = [ductilities[n] for n in pair]
    return _between(khy, [curve[n] for n in pair], between), None, set(between)


def _around(ductilities: list[float], ductility: float) -> list[float]:
    """The nearest on each side."""
    below = [each for each in ductilities if each <= ductility]
    above = [each for each in ductilities if each >= ductility]
    return below[-1:] + above[:1]


def _between(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    return float(np.exp(np.interp(np.log(x), np.log(xs), np.log(ys))))


def _period_weights(periods: list[float], period: float) -> dict[float, float]:
    for each in periods:
        if math.isclose(each, period, rel_tol=1e-9):
            return {each: 1.0}
    if not periods[0] < period < periods[-1]:
        raise InputError(
            f"the period {period:.4g} s is outside the nomogram, which runs from {periods[0]:g} to "
            f"{periods[-1]:g} s; add periods that cover it and run the nomogram again"
        )
    above = int(np.searchsorted(periods, period))
    short, long = periods[above - 1], periods[above]
    fraction = math.log(period / short) / math.log(long / short)
    return {short: 1 - fraction, long: fraction}


def _cautions(used: Sequence[Optimum], passed: bool) -> list[str]:
    cautions = []
    for point in used:
        where = f"the optimum at {point.period:g} s and ductility {point.ductility:g} (khy = {point.khy:g})"
        if point.edge == "upper" and passed:
            raise InputError(
                f"{where} is on the upper edge of the nomogram's grid, so the true demand may be higher "
                "and a pass cannot be told; extend its khy upwards and run it again"
            )
        if point.edge:
            cautions.append(
                f"{where} is on the {point.edge} edge of the grid; the true one may lie beyond it"
            )
    outside = sorted({point.khy for point in used if point.extrapolated})
    if outside:
        values = ", ".join(f"{each:g}" for each in outside)
        cautions.append(
            f"the reading rests on optima (khy = {values}) outside the cost equations' fitted range"
        )
    return cautions
