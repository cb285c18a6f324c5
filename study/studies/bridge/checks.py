"""The checks that need no time history: pile yielding, the stress on pads and the least strength of piers."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from study.base.arrays import Floats
from study.design.allowables import static_checks
from study.design.members import BuiltSupport, RcPier
from study.design.pile_yielding import GivenYield, YieldingCheck, YieldingRules, check_yielding, given_yield
from study.inputs.designs import Designs
from study.inputs.rule_tables import PileYieldingTable
from study.motions.design_spectra import khc
from study.structure.kinds import assemble
from study.structure.periods import static_period
from study.structure.piles import FoundationPushover, PileGroup, foundation_springs, push_foundation
from study.structure.responses import response_name
from study.structure.sections import Direction, PierCapacity
from study.studies.bridge.problem import BridgeProblem


@dataclass(frozen=True)
class PileCheck:
    support: str
    direction: Direction
    khc: float
    foundation: FoundationPushover | GivenYield
    result: YieldingCheck
    pier: PierCapacity

    @property
    def at_peak(self) -> YieldingCheck:
        """Loaded by the pier's greatest moment. Its strength to spare stays on Pu, which is the safe side."""
        gain = self.pier.peak_strength / self.pier.ultimate_strength
        return replace(self.result, pier_coefficient=gain * self.result.pier_coefficient)

    @property
    def name(self) -> str:
        return response_name(self.direction, f"{self.support}.foundation.yielding")


def enforces_piles(problem: BridgeProblem) -> bool:
    table = problem.bridge.file.pile_yielding
    return bool(table and table.enforce)


def design_coefficients(table: PileYieldingTable, designs: Designs, direction: Direction) -> list[float]:
    """khc of each design. With bilinear bearings, the largest between the periods on k1 and on k2."""
    if table.khc or not table.ground:
        return [table.khc or 0.0] * len(designs)
    system = assemble(designs.models(direction))
    periods = np.geomspace(static_period(system), static_period(system, bearings_yielded=True), 24)
    return khc(periods, table.ground, table.zone_factor).max(axis=0).tolist()


def foundation_curve(
    support: BuiltSupport, direction: Direction, rules: YieldingRules
) -> FoundationPushover | GivenYield:
    """The user's own yield coefficient, or else a pushover. One figure alone serves both directions."""
    pier, group, keys = (
        support.members["pier"].real,
        support.members["foundation"].real,
        support.members["foundation"].along,
    )
    assert isinstance(pier, RcPier) and isinstance(group, PileGroup)
    own = keys.get("transverse_yield_coefficient") if direction == "transverse" else None
    if coefficient := own or keys.get("yield_coefficient"):
        springs = foundation_springs(group, direction)
        return given_yield(coefficient, springs, pier.above_footing, group.footing_weight, group.thickness)
    return push_foundation(group, pier.above_footing, direction, rules.ductility)


def pile_checks(problem: BridgeProblem, designs: Designs) -> list[list[PileCheck]]:
    """For each design; none unless the study asks for them."""
    table, rules = problem.bridge.file.pile_yielding, problem.bridge.file.rules.foundation.build()
    checks: list[list[PileCheck]] = [[] for _ in range(len(designs))]
    piers = [(n, support.name) for n, support in enumerate(problem.bridge.supports) if support.table.pier]

    def check(row: int, position: int, direction: Direction, coefficient: float) -> PileCheck:
        support = designs.supports(row)[position]
        pier = support.members["pier"].real
        assert table and isinstance(pier, RcPier)
        curve, capacity = foundation_curve(support, direction, rules), pier.capacity(direction)
        result = check_yielding(curve, capacity, pier.above_footing, coefficient, table.zone_factor, rules)
        return PileCheck(support.name, direction, coefficient, curve, result, capacity)

    for direction in problem.bridge.directions if table else ():
        assert table
        for row, coefficient in enumerate(design_coefficients(table, designs, direction)):
            for position, name in piers:
                members = (designs.built[f"{name}.{kind}"].key(row) for kind in ("pier", "foundation"))
                make = partial(check, row, position, direction, coefficient)
                checks[row].append(designs.builder.remembered((direction, coefficient, *members), make))
    return checks


def check_utilisations(problem: BridgeProblem, designs: Designs, *, piles: bool) -> dict[str, Floats]:
    """Each check by name, in every design, under the strictest demand's rules. It is satisfied up to 1."""
    found = _static_utilisations(designs)
    for demand in problem.demands:
        if designs.built and demand.bridge.file.rules != problem.bridge.file.rules:
            for name, other in _static_utilisations(demand.own(designs)).items():
                found[name] = np.maximum(other, found.get(name, 0.0))
    for checks in zip(*pile_checks(problem, designs), strict=True) if piles else ():
        found[checks[0].name] = np.array([check.result.utilisation for check in checks])
    return found


def utilisations(problem: BridgeProblem, designs: Designs, *, piles: bool) -> list[dict[str, float]]:
    """The same, design by design."""
    found = check_utilisations(problem, designs, piles=piles)
    return [{name: float(values[row]) for name, values in found.items()} for row in range(len(designs))]


def _static_utilisations(designs: Designs) -> dict[str, Floats]:
    return {
        response_name(direction, f"{path}.{name}"): values
        for direction in designs.builder.directions
        for path in designs.built
        for name, values in designs.derived(
            path, f"{direction} checks", partial(static_checks, direction=direction)
        ).items()
    }
