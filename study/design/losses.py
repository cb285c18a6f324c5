"""One design's expected annual loss and rates of exceedance, from its peaks at a few levels of shaking.

Between those levels, each record's log peaks follow a cubic spline in the level's logarithm; straight lines
would give about 0.5% too little. Beyond the levels, a peak is in proportion to the level. Motion below the
curve's first point is harmless, and beyond its last it counts as that.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from study.base.arrays import Floats
from study.design.costs import damage, is_brittle, repair_factor
from study.motions.hazard.rates import RateCurve

COLLAPSE, CLOSURE = "collapse", "closure"
_CELLS_AN_OCTAVE = 32
_TINY = 1e-12


def present_value(years: float, discount_rate: float) -> float:
    """Of a loss of 1 a year, discounted continuously."""
    return -math.expm1(-discount_rate * years) / discount_rate if discount_rate else years


@dataclass(frozen=True)
class Exposed:
    """A member that can be damaged. It is as badly off as in its worse direction."""

    name: str
    cost: float  # of all that it stands for
    ways: Sequence[tuple[int, float, float]]  # its response's column; its yield and ultimate displacements
    can_collapse: bool


@dataclass(frozen=True)
class Consequences:
    collapse_loss: float  # times the initial cost
    cost_per_day: float = 0.0
    closure: tuple[tuple[float, float], ...] = ((0.0, 0.0),)  # days, by the worst member's damage

    def closure_cost(self, worst: Floats | float) -> Floats:
        damages, days = zip(*self.closure, strict=True)
        return self.cost_per_day * np.interp(worst, damages, days)


def covering(levels: Sequence[float], curve: RateCurve, least: int) -> slice:
    """Those that the curve needs, and at least so many."""
    first = int(np.clip(np.searchsorted(levels, curve.levels[0], side="right") - 1, 0, len(levels) - least))
    return slice(first, max(int(np.searchsorted(levels, curve.levels[-1])) + 1, first + least))


@dataclass(frozen=True, eq=False)
class Quadrature:
    """The curve cut into thin cells. The last has no width, and stands for all that lies beyond it."""

    curve: RateCurve
    levels: tuple[float, ...]  # those that are analysed, rising

    @cached_property
    def edges(self) -> Floats:
        low, high = self.curve.levels[0], self.curve.levels[-1]
        even = np.geomspace(low, high, math.ceil(_CELLS_AN_OCTAVE * math.log2(high / low)) + 1)
        inside = [level for level in self.levels if low < level < high]
        return np.append(np.unique([*even[1:-1], *inside, *self.curve.levels]), high)

    @cached_property
    def rates(self) -> Floats:
        """|dλ| of each cell."""
        return -np.diff(np.append(self.curve(self.edges[:-1]), 0.0))

    def _stencil(self, *, smooth: bool) -> tuple[Floats, Floats]:
        own = covering(self.levels, self.curve, 2)
        known, wanted, values = np.log(self.levels[own]), np.log(self.edges), np.eye(len(self.levels))[own]
        within = np.clip(wanted, known[0], known[-1])
        through = (
            scipy.interpolate.CubicSpline(known, values, bc_type="natural")
            if smooth
            else scipy.interpolate.make_interp_spline(known, values, 1)
        )
        return through(within), (wanted - within)[:, None]

    @cached_property
    def _smooth(self) -> tuple[Floats, Floats]:
        return self._stencil(smooth=True)

    def log_peaks(self, peaks: Floats, *, smooth: bool = True) -> Floats:
        """From (records, levels, responses) to (records, edges, responses)."""
        weights, beyond = self._smooth if smooth else self._stencil(smooth=False)
        return weights @ np.log(np.maximum(peaks, _TINY)) + beyond

    def share_over(self, margins: Floats) -> Floats:
        """Of each cell, where a margin that is given at the edges is zero or more."""
        left, right = margins[:, :-1], margins[:, 1:]
        span = np.maximum(np.abs(left - right), _TINY)
        return np.where(np.minimum(left, right) >= 0, 1.0, np.clip(np.maximum(left, right) / span, 0, 1))


@dataclass(frozen=True)
class Losses:
    """Each is (records, cells), a year: a record's own sum is what it would give if all were like it."""

    parts: dict[str, Floats]  # by member, then collapse and closure
    collapses: Floats

    @property
    def total(self) -> Floats:
        return sum(self.parts.values(), 0 * self.collapses)


def annual(each: Floats) -> float:
    return float(each.sum(axis=1).mean())


def annual_losses(
    quadrature: Quadrature,
    peaks: Floats,
    members: Sequence[Exposed],
    initial_cost: float,
    rules: Consequences,
) -> Losses:
    """`peaks` are (records, levels, responses). A collapse's loss takes the place of all repair."""
    logs = quadrature.log_peaks(peaks)
    margins = [
        logs[:, :, n] - math.log(ultimate) for m in members if m.can_collapse for n, _, ultimate in m.ways
    ]
    collapses = quadrature.share_over(np.max(margins, axis=0)) * quadrature.rates
    standing = quadrature.rates - collapses

    def while_standing(at_edges: Floats) -> Floats:
        return standing * (at_edges[:, :-1] + at_edges[:, 1:]) / 2

    damages = [_damage_before_collapse(member, logs) for member in members]
    parts = {
        m.name: m.cost * while_standing(repair_factor(own)) for m, own in zip(members, damages, strict=True)
    }
    parts[COLLAPSE] = rules.collapse_loss * initial_cost * collapses
    if rules.cost_per_day:
        closed = while_standing(rules.closure_cost(np.max(damages, axis=0)))
        parts[CLOSURE] = closed + rules.closure_cost(1.0) * collapses
    return Losses(parts, collapses)


def _damage_before_collapse(member: Exposed, log_peaks: Floats) -> Floats:
    """(records, edges). A brittle member has none, even in the cell in which it fails."""
    worst = np.zeros(log_peaks.shape[:2])
    for column, yielding, ultimate in member.ways:
        if not is_brittle(yielding, ultimate):
            worst = np.maximum(worst, damage(np.exp(log_peaks[:, :, column]), yielding, ultimate))
    return worst


def exceedances(quadrature: Quadrature, peaks: Floats, limit: float) -> Floats:
    """(records, cells), a year, from one response's peaks as (records, levels)."""
    # A force may be zero, or level at a strength, where a spline would overshoot.
    logs = quadrature.log_peaks(np.maximum(peaks, limit / 20)[:, :, None], smooth=False)[:, :, 0]
    return quadrature.share_over(logs - math.log(limit) - 1e-9) * quadrature.rates
