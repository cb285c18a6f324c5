"""The default method: the trade-off, the optimum for given weights, and what blocks when there is none."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from study.base.arrays import Floats, Ints
from study.studies.load_sharing import goals, method
from study.studies.load_sharing.bounding import Effort, explore
from study.studies.load_sharing.menus import Menu, menu_of
from study.studies.load_sharing.method import StaticModel, Weights, assess

MOST_REGIONS = 4000  # in one search; then it stops, and says how far from proved it is
_REGIONS_FOR_ANY = 400
# Of the objective. Thinned menus are no finer than the first; whole ones are searched to rounding.
THINNED_TOLERANCE, _WHOLE_TOLERANCE = 1e-5, 1e-11
_NEAR_ENOUGH = 1.005  # to the least excess, in the nearest design
# What a member fails on its own comes first, so that it takes the blame.
_ORDER_OF_BLAME = (method.STRESS, method.BUCKLING, method.STRENGTH, method.DISPLACEMENT, method.SHEAR_STRAIN)


@dataclass(frozen=True)
class Solution:
    design: Ints
    designs: int  # that were tried
    complete: bool  # the search ran to its end
    lower_bound: float | None = None  # on the objective


class Solver:
    """One model's menus and trade-off, which serve any weights."""

    def __init__(self, static: StaticModel) -> None:
        self.static = static
        self._menus: dict[int, tuple[bytes, Menu]] = {}

    def _explore(self, goal: goals.Goal, most_regions: int, leeway: Floats) -> Effort:
        static = replace(self.static, leeway=leeway)
        for n, own in enumerate(leeway):
            if n not in self._menus or self._menus[n][0] != own.tobytes():
                self._menus[n] = own.tobytes(), menu_of(static, n)
        return explore(static, [menu for _, menu in self._menus.values()], goal, most_regions)

    @cached_property
    def _traced(self) -> tuple[goals.TradeOff, Effort, bool]:
        front = goals.TradeOff(len(self.static.supports))
        effort = self._explore(front, MOST_REGIONS, self.static.leeway)
        return front, effort, any(menu.thinned for _, menu in self._menus.values())

    @property
    def thinned(self) -> bool:
        return self._traced[2]

    @property
    def trade_off(self) -> Ints:
        """Designs by rising khc and falling share error; none if no design is feasible."""
        return self._traced[0].distinct()

    def optimum(self, weights: Weights) -> Solution:
        front, tracing, thinned = self._traced
        if not len(front.designs):
            return self._nearest
        tolerance = THINNED_TOLERANCE if thinned else _WHOLE_TOLERANCE
        goal = goals.Optimum(weights, len(self.static.supports), tolerance)
        goal.offer(front.khc, front.squared_error, front.designs)
        effort = self._explore(goal, MOST_REGIONS, self.static.leeway)
        assert goal.design is not None
        proved = goal.objective - tolerance
        bound = proved if effort.open_rank is None else min(effort.open_rank, proved)
        return Solution(goal.design, tracing.designs + effort.designs, bound == proved, max(bound, 0.0))

    def within(self, share_error: float) -> Solution:
        """The trade-off's design of lowest khc within that rms error, or else its most accurate."""
        designs, (_, tracing, _) = self.trade_off, self._traced
        if not len(designs):
            return self._nearest
        close = assess(self.static, designs).squared_error <= len(self.static.supports) * share_error**2
        return Solution(
            designs[close.argmax() if close.any() else -1], tracing.designs, tracing.open_rank is None
        )

    def _any_design(self, leeway: Floats) -> Ints | None:
        goal = goals.AnyDesign()
        self._explore(goal, _REGIONS_FOR_ANY, leeway)
        return goal.design

    @cached_property
    def _nearest(self) -> Solution:
        """A design that breaks only constraints that cannot be met along with the rest, by the least.

        Constraints are put back one by one. Any that would leave no design stays out.
        """
        wanted = self.static.leeway
        leeway = np.full_like(wanted, math.inf)
        design = np.zeros((len(wanted), 2), dtype=np.int64)

        def impose(where: tuple, bound: Floats | float) -> bool:
            nonlocal design, leeway
            trial = leeway.copy()
            trial[where] = bound
            holds = assess(replace(self.static, leeway=trial), design[None]).feasible[0]
            found = design if holds else self._any_design(trial)
            if found is not None:
                design, leeway = found, trial
            return found is not None

        for constraint in _ORDER_OF_BLAME:
            if not impose((slice(None), constraint), wanted[:, constraint]):
                for support in range(len(wanted)):
                    impose((support, constraint), wanted[support, constraint])
        for constraint in _ORDER_OF_BLAME:
            if (blocked := leeway[:, constraint] > wanted[:, constraint]).any():
                low, high = 1.0, 1 + assess(self.static, design[None]).excess[0, :, constraint].max()
                impose((blocked, constraint), high)
                while high > _NEAR_ENOUGH * low:
                    middle = math.sqrt(low * high)
                    low, high = (low, middle) if impose((blocked, constraint), middle) else (middle, high)
        _, tracing, _ = self._traced
        return Solution(design, tracing.designs, tracing.open_rank is None)
