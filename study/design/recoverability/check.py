"""The recoverability check (figure 3): the ductility that a nomogram demands, against the structure's own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from study.base.errors import InputError
from study.design.recoverability.nomogram import Optimum


@dataclass(frozen=True)
class Reading:
    """`demand` is the ductility read, or a bound on it where the structure lies off the nomogram's curves."""

    passed: bool
    demand: float
    bound: Literal["at most", "more than"] | None
    required_khy: float | None  # the least that passes with the structure's ductility, if the curves cover it
    curves: dict[float, float]  # the nomogram's khy at the structure's period, by ductility
    cautions: tuple[str, ...]


def read_nomogram(points: Sequence[Optimum], period: float, khy: float, ductility: float) -> Reading:
    """Interpolated on logarithmic axes, in period and then between the curves; never extrapolated.

    The demand is the least ductility whose curve is at or below `khy`: a structure that has it is at least as
    strong and as ductile as a design of least cost.
    """
    weights = _period_weights(sorted({point.period for point in points}), period)
    near = [point for point in points if point.period in weights]
    ductilities = sorted({point.ductility for point in near})
    curve = [
        math.prod(point.khy ** weights[point.period] for point in near if point.ductility == each)
        for each in ductilities
    ]
    met = next((at for at, value in enumerate(curve) if value <= khy * (1 + 1e-12)), None)
    bound: Literal["at most", "more than"] | None = None
    if met is None:
        demand, bound, used = ductilities[-1], "more than", ductilities[-1:]
    elif met == 0:
        demand, bound, used = ductilities[0], "at most", ductilities[:1]
    else:
        used = ductilities[met - 1 : met + 1]
        demand = _between(khy, [curve[met], curve[met - 1]], used[::-1])
    passed = bound != "more than" and demand <= ductility * (1 + 1e-12)
    if (bound == "more than" and ductility > demand) or (bound == "at most" and not passed):
        raise InputError(
            f"at khy = {khy:.3g} the nomogram demands a ductility of {bound} {demand:g}, which does not tell "
            f"whether {ductility:.3g} is enough; add {ductility:.3g} to its ductilities and run it again "
            "(that computes no new analysis)"
        )
    covered = ductilities[0] <= ductility <= ductilities[-1]
    lower = [value for each, value in zip(ductilities, curve, strict=True) if each <= ductility]
    required = min([_between(ductility, ductilities, curve), *lower]) if covered else None
    cautions = _cautions([point for point in near if point.ductility in used], passed)
    return Reading(passed, demand, bound, required, dict(zip(ductilities, curve, strict=True)), cautions)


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


def _cautions(used: Sequence[Optimum], passed: bool) -> tuple[str, ...]:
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
    return tuple(cautions)
