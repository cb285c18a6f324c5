"""The hazard cut into levels, each with the probability that the span's strongest motion falls to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.hazard.attenuation import Attenuation, Earthquake, Measure
from study.motions.hazard.curve import HazardCurve, shown
from study.motions.hazard.sources import Contribution, Source, contributions, exceedance

LEVEL_COUNT = 15
# 1,500 gal is the paper's (Sakai, Murono and Sawada); 300 cm/s is where J-SHIS's curves end.
TOP_LEVEL: dict[Measure, float] = {"pga": 15.0, "pgv": 3.0}


@dataclass(frozen=True)
class Level:
    """Waves of size `value` stand for all motion from `edge` to the next level's edge, or without end."""

    value: float  # m/s² or m/s
    edge: float
    edge_exceedance: float
    exceedance: float  # of the value itself
    probability: float
    contributions: tuple[Contribution, ...]


@dataclass(frozen=True)
class Hazard:
    """A site's hazard over `years`."""

    measure: Measure
    years: float
    levels: tuple[Level, ...]
    curve: tuple[tuple[float, float], ...]  # (level, probability of exceedance), for drawing

    @property
    def below(self) -> float:
        """The probability that nothing reaches the lowest level's edge, which is taken to do no damage."""
        return 1 - self.levels[0].edge_exceedance


@dataclass(frozen=True)
class Scenario:
    """An earthquake that shapes a share of the waves of a user's curve, at levels from `above` to `up_to`."""

    name: str
    earthquake: Earthquake
    share: float = 1.0
    above: float = 0.0
    up_to: float = math.inf


def default_levels(measure: Measure, curve: HazardCurve | None = None) -> tuple[float, ...]:
    """Equal steps, to the usual top or the curve's end. No probability moves them, so analyses are reused."""
    top = min(TOP_LEVEL[measure], curve.levels[-1] if curve else math.inf)
    bottom = curve.levels[0] if curve and curve.levels[0] > top / LEVEL_COUNT / 2 else None
    if bottom is None:
        values = top * np.arange(1, LEVEL_COUNT + 1) / LEVEL_COUNT
    elif bottom < top:
        values = bottom + (top - bottom) * (np.arange(LEVEL_COUNT) + 0.5) / (LEVEL_COUNT - 0.5)
    else:
        raise InputError(f"the hazard curve only begins at {shown(bottom, measure)}; check its unit")
    return tuple(float(f"{value:.12g}") for value in values)


def edges(values: Sequence[float]) -> Floats:
    """Each level's lower edge: halfway to the one below, and as far below the first (but not under half)."""
    value = np.asarray(values, dtype=np.float64)
    first = max(value[0] - (value[1] - value[0]) / 2, value[0] / 2) if len(value) > 1 else value[0] / 2
    return np.concatenate(([first], (value[:-1] + value[1:]) / 2))


def hazard_of_sources(
    sources: Sequence[Source], model: Attenuation, measure: Measure, values: Sequence[float], years: float
) -> Hazard:
    def probability(levels: Floats) -> Floats:
        return -np.expm1(-years * exceedance(sources, model, measure, levels).rates.sum(axis=0))

    drawn = np.geomspace(values[0] / 10, values[-1] * 1.5, 60)
    at_edges = probability(edges(values))
    if not at_edges[0] > 0:
        raise InputError(
            f"no source can reach {shown(edges(values)[0], measure)}, the lowest level's edge; "
            "check their places (longitude first), or give lower levels"
        )
    shares = contributions(sources, model, measure, values)
    levels = _levels(values, at_edges, probability(np.array(values)), shares)
    return Hazard(
        measure, years, levels, tuple(zip(drawn.tolist(), probability(drawn).tolist(), strict=True))
    )


def hazard_of_curve(
    curve: HazardCurve, scenarios: Sequence[Scenario], values: Sequence[float], years: float
) -> Hazard:
    try:
        at_values = curve.exceedance(values, years)
    except InputError as error:
        raise InputError(f"the level {error}; give levels within it") from None
    try:
        at_edges = curve.exceedance(edges(values), years)
    except InputError as error:
        raise InputError(
            f"the lowest level reaches down to its edge, and {error}; raise that level"
        ) from None
    shares = [_scenario_shares(scenarios, value, curve.measure) for value in values]
    drawn = zip(curve.levels, curve.exceedance(curve.levels, years).tolist(), strict=True)
    return Hazard(curve.measure, years, _levels(values, at_edges, at_values, shares), tuple(drawn))


def _scenario_shares(scenarios: Sequence[Scenario], value: float, measure: Measure) -> list[Contribution]:
    present = [each for each in scenarios if each.above < value <= each.up_to and each.share > 0]
    if not present:
        raise InputError(f"no earthquake is given to shape the waves at {shown(value, measure)}")
    total = sum(each.share for each in present)
    return [Contribution(each.name, each.share / total, each.earthquake) for each in present]


def _levels(
    values: Sequence[float], at_edges: Floats, at_values: Floats, shares: Sequence[Sequence[Contribution]]
) -> tuple[Level, ...]:
    # The top level has no upper edge, so it takes all the hazard beyond it.
    probabilities = np.maximum(at_edges - np.append(at_edges[1:], 0.0), 0.0)
    rows = np.column_stack((values, edges(values), at_edges, at_values, probabilities)).tolist()
    return tuple(
        Level(value, edge, at_edge, at_value, probability, tuple(share))
        for (value, edge, at_edge, at_value, probability), share in zip(rows, shares, strict=True)
    )
