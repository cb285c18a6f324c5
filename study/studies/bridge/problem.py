"""The one problem: a bridge's variables, models, responses, limits and costs, for every verb."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.evaluator import Analyses, Evaluator
from study.campaigns.loadings import Loading
from study.design.costs import (
    Costs,
    PricedMember,
    bridge_costs,
    repair_factor,
    yield_displacement,
)
from study.design.losses import annual
from study.inputs.bounds import NOMINAL
from study.inputs.bridge import Support, read_bridge
from study.inputs.designs import Designs, build_designs
from study.inputs.members import require_fixed
from study.inputs.risk import read_risk
from study.inputs.source import Source
from study.inputs.values import Choices
from study.search.problem import Space
from study.store.keys import key_of
from study.structure.models import Models
from study.structure.responses import response_name
from study.studies import ADDED_KEYS
from study.studies.bridge import hashing
from study.studies.bridge.demands import Demand, demand_sources, mean_of
from study.studies.bridge.quantities import check_values, checks_of, forces_of, stored_forces
from study.studies.bridge.stripes import Stripes
from study.studies.bridge.views import Condition, View

_FAR_WITHIN = 0.05  # of a limit


@dataclass(frozen=True)
class Shaken:
    # For each demand: (variants, designs, records, responses and limited forces). Any stripes come last, with
    # levels in place of variants.
    by_record: list[Floats]
    forces: list[Floats]  # the same for every force; or empty, if none was needed
    peaks: Floats  # (designs, the problem's columns); NaN for a design with a failed analysis
    analyses: list[Analyses]  # by demand, then by direction; the nominal bridge's models come first


class BridgeProblem:
    """A point is the variables' values.

    A design's peaks are one row of `columns`. First is all that is `judged` in the nominal bridge: its
    displacements, which price it, the forces that have limits, and the checks. The same follows for each
    further condition, as its limits are set against them. Then come any annual loss over the initial cost,
    with the rate of collapse, and any members' mean repair factors.
    """

    def __init__(self, demands: list[Demand], stripes: Stripes | None = None) -> None:
        self.demands, main = demands, demands[0]
        self.source, self.bridge, self.builder, self.loadings = (
            main.source,
            main.bridge,
            main.builder,
            main.loadings,
        )
        self.variables, self.objective = self.bridge.variables, self.bridge.file.objective
        self.responses = [
            response_name(way, path) for way in self.bridge.directions for path in self.bridge.members
        ]
        self.whole = View(
            [demand.loadings for demand in demands], list(self.bridge.variants), Demand.bound, stripes=stripes
        )
        checked = [Condition(n, variant) for n in range(len(demands)) for variant in self.bridge.variants]
        self.conditions = [Condition(0, NOMINAL, is_checked=False)] * bool(main.confidence) + checked
        by_record = self.objective.repair == "by_record" and not self.bridge.missing_for_costs
        self._repaired = [
            p
            for p, m in self.bridge.members.items()
            if by_record and (m.kind in ("bearing", "pier") or "ultimate_displacement" in m.values)
        ]
        bridges, self.forces = [demand.bridge for demand in demands], forces_of(self.bridge)
        self._limited = [n for n, force in enumerate(self.forces) if min(map(force.limit, bridges)) < np.inf]
        self.checks = checks_of(bridges)
        self.further = [self.forces[n] for n in self._limited] + self.checks
        self.judged = self.responses + [each.name for each in self.further]
        self.columns = self.judged + [
            ".".join(filter(None, [demands[each.demand].name, each.variant, response]))
            for each in self.conditions[1:]
            for response in self.judged
        ]
        self.columns += ["annual_loss_ratio", "collapse_rate"] if stripes else []
        self._risk_limits = [np.inf, self.bridge.file.limits.collapse_rate or np.inf] if stripes else []
        self.columns += [f"{path}.repair_factor" for path in self._repaired]
        self.further_limits = [[each.limit(bridge) for each in self.further] for bridge in bridges]
        self.limits = self._spread([demand.limits for demand in demands])

    @property
    def first_checked(self) -> int:
        """The column from which the nominal bridge is set against the limits of [motions]."""
        return len(self.judged) * (not self.conditions[0].is_checked)

    @property
    def needs_forces(self) -> bool:
        return bool(self._limited)

    @cached_property
    def floors(self) -> Floats:
        """What a search takes a smaller value for. A stopper's force may be zero, which has no logarithm."""
        least = np.min([[np.inf] * len(self.further), *self.further_limits], axis=0)
        block = np.r_[np.zeros(len(self.responses)), np.where(least < np.inf, _FAR_WITHIN * least, 1e-6)]
        risks = [_FAR_WITHIN * limit if limit < np.inf else 1e-12 for limit in self._risk_limits]
        return np.r_[np.tile(block, len(self.conditions)), risks, np.zeros(len(self._repaired))]

    @classmethod
    def read(
        cls, source: Source, *, dynamic: bool = True, at_risk: bool = False, **reading: Any
    ) -> "BridgeProblem":
        """`reading` is as `read_bridge` takes it. A verb that is not `dynamic` needs no records.

        The site's hazard is taken if the objective or a limit needs it, or if it is asked for `at_risk`.
        """
        demands = [Demand(None, source, bridge := read_bridge(source, ADDED_KEYS, **reading))]
        if dynamic:
            for key in bridge.missing_for_dynamics:
                raise InputError(f"{source.name}: {key}: is missing; a time history needs it")
            for name, own in demand_sources(source, bridge).items():
                changed = read_bridge(own, ADDED_KEYS, stream=f"demand {name}", **reading)
                demands.append(Demand(name, own, replace(changed, beneath=bridge)))
        if not (dynamic and bridge.file.risk and (at_risk or bridge.file.is_judged_by_risk)):
            return cls(demands)
        for key in bridge.missing_for_costs:
            raise InputError(f"{source.name}: {key}: is missing, and losses cannot be found without it")
        risk = read_risk(bridge.file.risk, source)
        return cls(demands, Stripes.of(risk, demands[0].loadings, source, bridge.suite.factors))

    def require_variables(self) -> None:
        if not self.variables:
            remedy = "give a value as { min = ..., max = ... } or { choices = [...] }"
            raise InputError(f"{self.source.name}: nothing to vary; {remedy}")

    @cached_property
    def is_smooth(self) -> bool:
        """Whether the variables are all ranges, and every design has the same limits and can be built."""
        has_choices = any(isinstance(each.form, Choices) for each in self.variables)
        return all(demand.bridge.is_plain for demand in self.demands) and not has_choices

    @cached_property
    def has_like_supports(self) -> bool:
        """Whether those with variables differ only in price, or have no variables to keep alike."""
        numbers = self.bridge.resolve(self.points_at(np.full((1, len(self.variables)), 0.5)))

        def described(support: Support) -> str:
            parts = [sorted({**numbers[part.path], "cost": 0}.items()) for part in support.parts.values()]
            return repr([support.count, parts])

        varied = [each for each in self.bridge.supports if any(p.variables for p in each.parts.values())]
        return len(set(map(described, varied))) < 2 or len(set(self.space.roles)) == len(self.variables)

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

    def requests(self, designs: Designs, view: View) -> list[tuple[Models, list[Loading]]]:
        """What must be analysed: by demand and then any stripes, each by direction."""
        stripes = view.stripes
        return [
            (own.models(way, view.variants), loadings)
            for demand, loadings in zip(self.demands, view.loadings, strict=True)
            for own in [demand.own(designs)]
            for way in self.bridge.directions
        ] + (
            [(stripes.models(designs, way), stripes.loadings) for way in self.bridge.directions]
            if stripes
            else []
        )

    def shake(
        self,
        designs: Designs,
        evaluator: Evaluator,
        view: View | None = None,
        progress: Callable[[float], None] = lambda part: None,
        *,
        forces: bool = False,
        write: bool = True,
    ) -> Shaken:
        """With `forces`, it also has those that no limit is set on. `write` is the evaluator's."""
        analyses, requests = list[Analyses](), self.requests(designs, view or self.whole)

        def report(done: int, total: int) -> None:
            progress((len(analyses) + done / total) / len(requests))

        for n, (models, loadings) in enumerate(requests):
            wanted = self.needs_forces or (forces and n < len(self.demands) * len(self.bridge.directions))
            analyses.append(evaluator.analyse(models, loadings, report, forces=wanted, write=write))
        return self.gather(designs, analyses, view or self.whole)

    def gather(self, designs: Designs, analyses: list[Analyses], view: View) -> Shaken:
        by_record, forces, ways = [], [], len(self.bridge.directions)
        for first in range(0, len(analyses), ways):
            columns, own = [], analyses[first : first + ways]
            for each in own:
                # Across the axis the deck has many nodes, and its peak is the largest of theirs.
                nodes = each.responses.index("1.bearing")
                members = each.peaks[:, :, nodes : nodes + len(self.bridge.members) - 1]
                columns += [each.peaks[:, :, :nodes].max(axis=2, keepdims=True), members]
            shape = (len(columns[0]) // len(designs), len(designs), columns[0].shape[1], -1)
            if "1.shear" in own[0].responses:
                every = stored_forces(self.bridge, self.forces, own)
                columns.append(every[:, :, self._limited])
                forces.append(every.reshape(shape))
            by_record.append(np.concatenate(columns, axis=2).reshape(shape))
        return Shaken(by_record, forces, self.peaks_of(designs, by_record, view), analyses)

    def _block(self, designs: Designs, by_record: Floats, view: View, condition: Condition) -> Floats:
        bounds = view.summed_up(self.demands[condition.demand], by_record, condition)
        if not self.checks:
            return bounds
        means = mean_of(view.of_variant(by_record, condition.variant))
        by_bound, by_mean = (dict(zip(self.responses, own.T, strict=False)) for own in (bounds, means))
        own = self.demands[condition.demand].own(designs)
        return np.hstack([bounds, check_values(self.checks, own, condition.variant, by_bound, by_mean)])

    def peaks_of(self, designs: Designs, by_record: Sequence[Floats], view: View) -> Floats:
        blocks = [self._block(designs, by_record[each.demand], view, each) for each in self.conditions]
        if view.stripes:
            blocks.append(self._risks(designs, by_record[-1], view.stripes))
        if self._repaired:
            each_record = (self._priced(designs, own) for own in np.moveaxis(by_record[0][0], 1, 0))
            factors = [
                [repair_factor(m.damage) for m in own if m.name in self._repaired] for own in each_record
            ]
            blocks.append(1 + mean_of(np.transpose(factors, (2, 0, 1))))  # a search takes logarithms
        peaks = np.hstack(blocks)
        return np.where(np.isnan(peaks).any(axis=1, keepdims=True), np.nan, peaks)

    def _risks(self, designs: Designs, peaks: Floats, stripes: Stripes) -> Floats:
        risks = np.full((len(designs), 2), np.nan)
        for row, initial in enumerate(self.initial_costs(designs).tolist()):
            if np.isfinite(peaks[:, row]).all():  # a failed analysis is never counted as no loss
                losses = stripes.losses(designs, row, peaks[:, row], initial)
                risks[row] = annual(losses.total) / (initial or 1.0), annual(losses.collapses)
        return risks

    def _spread(self, limits: Sequence[Floats]) -> Floats:
        """From each demand's limits by response, those by column."""
        limits = [
            self._with_further(own, further) for own, further in zip(limits, self.further_limits, strict=True)
        ]
        blocks = [limits[each.demand] if each.is_checked else limits[0] + np.inf for each in self.conditions]
        last = np.r_[self._risk_limits, np.full(len(self._repaired), np.inf)]
        return np.concatenate([*blocks, np.broadcast_to(last, (*limits[0].shape[:-1], len(last)))], axis=-1)

    def _with_further(self, limits: Floats, further: list[float]) -> Floats:
        whole = np.concatenate(
            [limits, np.broadcast_to(further, (*limits.shape[:-1], len(further)))], axis=-1
        )
        for n, each in enumerate(self.further, len(self.responses)):
            if each.limited_as:
                whole[..., n] = limits[..., self.responses.index(each.limited_as)]
        return whole

    def limits_of(self, designs: Designs) -> Floats:
        """(designs, columns)."""
        return self._spread([demand.limits_of(designs) for demand in self.demands])

    def _priced(self, designs: Designs, peaks: Floats) -> list[PricedMember]:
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
            for device in support.devices.values():
                cost = designs.numbers[device.path].get("cost", 0.0)
                priced.append(PricedMember(device.path, support.count, cost, 0 * peaks[:, 0]))
        return priced

    def priced_members(self, designs: Designs, peaks: Floats) -> list[PricedMember]:
        factors = dict(zip(reversed(self._repaired), peaks.T[::-1], strict=False))
        priced = self._priced(designs, peaks)
        return [replace(m, mean_factor=factors[m.name] - 1) if m.name in factors else m for m in priced]

    def costs(self, designs: Designs, peaks: Floats) -> Costs:
        return bridge_costs(self.priced_members(designs, peaks), self.objective.repair_weight)

    def initial_costs(self, designs: Designs) -> Floats:
        members = self._priced(designs, np.zeros((len(designs), len(self.responses))))
        return np.sum([member.initial_cost for member in members], axis=0)

    def over_the_life(self, peaks: Floats) -> Floats:
        """The life-cycle cost over the initial cost."""
        assert self.whole.stripes
        return 1 + self.whole.stripes.risk.present_value * peaks[:, self.columns.index("annual_loss_ratio")]

    def minimised(self, designs: Designs, peaks: Floats) -> Floats:
        if self.objective.minimize == "life_cycle":
            return self.initial_costs(designs) * self.over_the_life(peaks)
        return getattr(self.costs(designs, peaks), self.objective.minimize)

    @cached_property
    def family(self) -> str:
        """Problems of one family give a point the same peaks, and so can share their designs."""
        built = [] if self.is_smooth else [hashing.built_as(demand.bridge) for demand in self.demands]
        return key_of([hashing.analysed_as(self.demands, self.further, self.whole.stripes), built])

    @cached_property
    def pricing(self) -> dict[str, Any]:
        return hashing.priced_as(self.bridge)

    @cached_property
    def key(self) -> str:
        return key_of(self.hashed())

    def hashed(self) -> dict[str, Any]:
        """The whole problem, without file names or the currency."""
        main, *others = (hashing.limited_as(demand.bridge, self.is_smooth) for demand in self.demands)
        further: dict[str, Any] = {"demand_limits": others} if others else {}
        if (stripes := self.whole.stripes) and (table := stripes.risk.table):
            further["life"] = [
                table.years,
                table.discount_rate,
                table.amplification,
                self.bridge.file.limits.collapse_rate,
            ]
        if self.further:
            further["further_limits"] = [
                [None if n == np.inf else n for n in own] for own in self.further_limits
            ]
        return (
            hashing.analysed_as(self.demands, self.further, self.whole.stripes)
            | self.pricing
            | main
            | further
        )


def _worse(*states: tuple[Any, ...]) -> tuple[Any, ...]:
    """Of two (peak, yield, ultimate), design by design."""
    first, second = ((peak - yielding) / (ultimate - yielding) for peak, yielding, ultimate in states)
    return tuple(np.where(second > first, other, own) for own, other in zip(*states, strict=True))
