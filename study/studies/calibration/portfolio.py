"""Weighted bridges under common limits: what a set of limits costs them, and what their optima need."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from study.base.errors import InputError
from study.base.units import LENGTH, quantity
from study.inputs.bridge_tables import Objective
from study.structure.responses import kind_of
from study.studies.bridge.conditions import least_limits
from study.studies.bridge.optimize import Plan, plan
from study.studies.calibration.file import WeightedGrid
from study.studies.sweep.cells import Cell
from study.studies.sweep.exchange import Exchange
from study.studies.sweep.file import Grid, Place
from study.studies.sweep.grid_search import read_cells, search_grid

Limits = tuple[float, ...]  # m, one for each calibrated kind of member; inf where there is none
NEAR_TIE = 0.003  # of a cost: whole searches do not tell smaller differences apart
STEP_DIGITS = 3  # the limits that we choose are whole millimetres


def rounded_up(lengths: Iterable[float]) -> Limits:
    return tuple(math.ceil(length * 10**STEP_DIGITS) / 10**STEP_DIGITS for length in lengths)


def finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


@dataclass(eq=False)
class WeightedBridge:
    name: str
    weight: float
    kinds: Sequence[str]
    grid: Grid
    plans: dict[Place, Plan]
    cells: dict[Limits, Cell] = field(default_factory=dict)

    @classmethod
    def read(cls, given: WeightedGrid, kinds: Sequence[str]) -> "WeightedBridge":
        grid = given.grid
        bridge = cls(given.name, given.weight, kinds, grid, read_cells(grid))
        free = bridge.plan((math.inf,) * len(kinds)).problem.bridge
        for name in (path for way in free.directions for path in free.displacement_limits(way)):
            support, dot, kind = name.rpartition(".")
            if kind in kinds:
                raise InputError(
                    f"{grid.source.name}: {support}{dot}limits.{kind}: a support's or a direction's own "
                    "would hide the limit that is calibrated"
                )
        return bridge

    @property
    def objective(self) -> Objective:
        return next(iter(self.plans.values())).problem.objective

    def plan(self, limits: Limits) -> Plan:
        settings = {
            f"limits.{k}": v if v < math.inf else None for k, v in zip(self.kinds, limits, strict=True)
        }
        return plan(self.grid.source_at(next(iter(self.plans))).changed(settings))

    def search_grid(self, exchange: Exchange, thorough: bool, label: str) -> None:
        for place, cell in search_grid(self.grid, self.plans, exchange, thorough, label).items():
            given = self.grid.source_at(place).document["limits"]
            self.cells[tuple(quantity(given[kind], LENGTH) for kind in self.kinds)] = cell

    def cost(self, limits: Limits) -> float:
        return self.cells[limits].cost

    def needs(self, limits: Limits) -> list[float]:
        """The least limit of each kind that its optimum meets, in any variant and any demand without one."""
        cell = self.cells[limits]
        assert cell.best
        least = least_limits(cell.problem, cell.best.peaks)
        return [
            max((value for response, value in least.items() if kind_of(response) == kind), default=0.0)
            for kind in self.kinds
        ]


@dataclass(frozen=True)
class Portfolio:
    bridges: list[WeightedBridge]
    exchange: Exchange

    @property
    def explored(self) -> list[Limits]:
        return [each for each in self.bridges[0].cells if all(each in b.cells for b in self.bridges)]

    @property
    def verified(self) -> list[Limits]:
        """Those that have had the whole search of `study optimize`, for every bridge."""
        return [each for each in self.explored if self.optimize_cost(each) is not None]

    def cost(self, limits: Limits) -> float:
        """The weighted mean of the bridges' costs; inf if one of them has no design."""
        return self._mean([bridge.cost(limits) for bridge in self.bridges])

    def optimize_cost(self, limits: Limits) -> float | None:
        """Likewise, had no search learnt from another."""
        costs = [cost for b in self.bridges if (cost := b.cells[limits].optimize_cost) is not None]
        return self._mean(costs) if len(costs) == len(self.bridges) else None

    def _mean(self, costs: list[float]) -> float:
        weights = sum(bridge.weight for bridge in self.bridges)
        return sum(bridge.weight / weights * cost for bridge, cost in zip(self.bridges, costs, strict=True))

    def needs(self, limits: Limits) -> Limits:
        return tuple(max(peaks) for peaks in zip(*(b.needs(limits) for b in self.bridges), strict=True))

    def explore(self, sets: Iterable[Limits], stage: str, whole: bool = False) -> None:
        """Optimise under each set of limits: by one short population, after the whole search if asked.

        It begins at the best design so far within the limits, and at cheaper optima outside them.
        """
        wanted = [(bridge, limits) for limits in dict.fromkeys(sets) for bridge in self.bridges]
        new = [(bridge, limits) for bridge, limits in wanted if limits not in bridge.cells]
        added = self.exchange.add(bridge.plan(limits) for bridge, limits in new)
        for (bridge, limits), cell in zip(new, added, strict=True):
            cell.neighbours += [other for other in bridge.cells.values() if other.cost < cell.cost]
            bridge.cells[limits] = cell
        if whole:
            self.exchange.search_wholly([bridge.cells[limits] for bridge, limits in wanted], stage)
        self.exchange.follow_up(added, stage, quickly=True)

    def verify(self, sets: Sequence[Limits], stage: str) -> None:
        """Give each set the whole search of `study optimize`."""
        self.explore(sets, stage, whole=True)
