"""The one problem: a bridge's variables, models, responses, limits and costs, for every verb."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.evaluator import Analyses, Evaluator
from study.campaigns.loadings import Loading
from study.design.allowables import allowable
from study.design.costs import Costs, PricedMember, bridge_costs, cost_lines, yield_displacement
from study.inputs.bridge import Bridge, read_bridge
from study.inputs.builders import Builder
from study.inputs.designs import Designs, build_designs
from study.inputs.members import require_fixed
from study.inputs.source import Source
from study.inputs.values import Choices
from study.search.problem import Space
from study.store.keys import key_of
from study.structure.sections import Direction, naming
from study.studies import ADDED_KEYS
from study.studies.bridge import hashing


def response_name(direction: Direction, path: str) -> str:
    """Along the axis a response keeps its plain name: P1.pier, and transverse.P1.pier."""
    return path if direction == "longitudinal" else f"{direction}.{path}"


@dataclass(frozen=True)
class Shaken:
    by_record: Floats  # (designs, records, responses)
    peaks: Floats  # (designs, responses), combined; NaN for a design with a failed analysis
    analyses: list[Analyses]  # by direction


class BridgeProblem:
    """A point is the variables' values. While it `is_smooth`, it is a `study.search.problem.Problem`."""

    def __init__(self, source: Source, bridge: Bridge) -> None:
        self.source, self.bridge, self.builder = source, bridge, Builder(bridge)
        self.variables, self.objective, motions = bridge.variables, bridge.file.objective, bridge.file.motions
        self.combined_by = motions.combine if motions else "mean"
        self.loadings = (
            [self._loading(record, motions.dt) for record in bridge.suite.records] if motions else []
        )
        places = [(way, path) for way in bridge.directions for path in bridge.members]
        self.responses = [response_name(*place) for place in places]
        limits = {way: bridge.displacement_limits(way) for way in bridge.directions}
        # The file's own. A built member may allow less: see `allowables`.
        self.limits = np.array([limits[way].get(path, np.inf) for way, path in places])

    @classmethod
    def read(cls, source: Source, *, dynamic: bool = True, **reading: Any) -> "BridgeProblem":
        """`reading` is as `read_bridge` takes it. A verb that is not `dynamic` needs no records."""
        bridge = read_bridge(source, ADDED_KEYS, **reading)
        if dynamic:
            bridge.require_dynamics()
        return cls(source, bridge)

    def _loading(self, record: Any, step: float) -> Loading:
        if (record, step) not in self.source.memo:
            with naming(f"{self.source.name}: motions"):
                self.source.memo[record, step] = Loading.of(record, step)
        return self.source.memo[record, step]

    def require_variables(self) -> None:
        if not self.variables:
            remedy = "give a value as { min = ..., max = ... } or { choices = [...] }"
            raise InputError(f"{self.source.name}: nothing to vary; {remedy}")

    @cached_property
    def is_smooth(self) -> bool:
        """Whether the variables are all ranges, and every design has the same limits and can be built."""
        return self.bridge.is_plain and not any(isinstance(each.form, Choices) for each in self.variables)

    @cached_property
    def space(self) -> Space:
        lower, upper = (
            np.array([getattr(v.form, end) for v in self.variables]) for end in ("lower", "upper")
        )
        return Space(lower, upper, tuple(variable.role for variable in self.variables))

    def points_at(self, positions: Floats) -> Floats:
        """From places in the unit cube, where each option of a choice has an equal share."""
        points = self.space.designs(positions)
        for column, variable in enumerate(self.variables):
            if isinstance(variable.form, Choices):
                options = np.array(variable.form.options)
                points[:, column] = options[(positions[:, column] * len(options)).astype(int)]
        return points

    def build(self, points: Floats, *, check: bool = True) -> Designs:
        return build_designs(self.builder, points, check=check)

    def build_one(self, point: Floats | list[float] | None = None) -> Designs:
        """Refused if it cannot be built. Without a point, the bridge must have no variables left."""
        if point is None:
            require_fixed(self.source.name, self.variables)
        designs = self.build(np.array([[] if point is None else point], dtype=float))
        if designs.refusals:
            raise designs.refusals[0]
        return designs

    def shake(
        self, designs: Designs, evaluator: Evaluator, progress: Callable[[float], None] = lambda part: None
    ) -> Shaken:
        analyses, columns, ways = list[Analyses](), [], self.bridge.directions

        def report(done: int, total: int) -> None:
            progress((len(analyses) + done / total) / len(ways))

        for way in ways:
            analyses.append(each := evaluator.analyse(designs.models(way), self.loadings, report))
            # Across the axis the deck has many nodes, and its peak is the largest of theirs.
            nodes = sum(name.startswith("deck") for name in each.responses)
            columns += [each.peaks[:, :, :nodes].max(axis=2, keepdims=True), each.peaks[:, :, nodes:]]
        by_record = np.concatenate(columns, axis=2)
        return Shaken(by_record, self.combine(by_record), analyses)

    def combine(self, by_record: Floats) -> Floats:
        """Peaks over the records, (designs, responses). One failed analysis makes its design's NaN."""
        if self.combined_by == "max":
            return by_record.max(axis=1)
        # Added in order, so that the last bit never depends on the array's layout.
        return sum(by_record.transpose(1, 0, 2), np.zeros(1)) / len(self.loadings)

    @cached_property
    def _limit_tables(self) -> list[tuple[Direction, str, dict[str, float]]]:
        bridge = self.bridge
        return [
            (way, path, bridge.limits(way, bridge.support_of(path)))
            for way in bridge.directions
            for path in bridge.members
        ]

    def allowables(self, designs: Designs, row: int = 0) -> list[tuple[float, str]]:
        """For each response: its limit in m, infinite if it has none, and what sets that."""
        members = {path: (own.kind, designs.member(path, row)) for path, own in self.bridge.members.items()}
        return [allowable(*members[path], way, limits) for way, path, limits in self._limit_tables]

    def limits_of(self, designs: Designs) -> Floats:
        """(designs, responses)."""
        if self.bridge.is_plain:
            return np.broadcast_to(self.limits, (len(designs), len(self.limits)))
        return np.array([[limit for limit, _ in self.allowables(designs, n)] for n in range(len(designs))])

    def priced_members(self, designs: Designs, peaks: Floats) -> list[PricedMember]:
        """A member is damaged as badly as it is in the worse direction."""
        priced, column, each = [], 0, len(self.bridge.members)
        for support in self.bridge.supports:
            for member in support.members.values():
                column += 1
                along, *across = (
                    (peaks[:, n * each + column], yield_displacement(v), v.get("ultimate_displacement"))
                    for n, v in enumerate(designs.values(member.path, way) for way in self.bridge.directions)
                )
                state = _worse(along, across[0]) if across and along[2] is not None else along
                priced.append(PricedMember(member.path, support.count, designs.cost(member.path), *state))
        return priced

    def costs(self, designs: Designs, peaks: Floats) -> Costs:
        return bridge_costs(self.priced_members(designs, peaks), self.objective.repair_weight)

    def minimised(self, designs: Designs, peaks: Floats) -> Floats:
        return getattr(self.costs(designs, peaks), self.objective.minimize)

    def cost_lines(self, points: Floats, peaks: Floats) -> tuple[Floats, Floats]:
        weight = self.objective.repair_weight if self.objective.minimize == "total" else 0.0
        return cost_lines(self.priced_members(self.build(points, check=False), peaks), weight)

    @cached_property
    def family(self) -> str:
        """Smooth problems of one family give a point the same peaks, and so can share their designs."""
        return key_of(hashing.analysed_as(self.bridge, self.loadings))

    @cached_property
    def pricing(self) -> dict[str, Any]:
        return hashing.priced_as(self.bridge)

    def hashed(self) -> dict[str, Any]:
        """The whole problem, without file names or the currency."""
        plain = hashing.analysed_as(self.bridge, self.loadings) | self.pricing
        plain["limits"] = self.bridge.displacement_limits()
        return plain if self.is_smooth else plain | hashing.built_as(self.bridge)


def _worse(*states: tuple[Any, ...]) -> tuple[Any, ...]:
    """Of two (peak, yield, ultimate), design by design."""
    first, second = ((peak - yielding) / (ultimate - yielding) for peak, yielding, ultimate in states)
    return tuple(np.where(second > first, other, own) for own, other in zip(*states, strict=True))
