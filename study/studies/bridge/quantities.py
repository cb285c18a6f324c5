"""What a bridge is judged by beside its displacements: its forces, and the rules of [checks]."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.base.errors import InputError
from study.campaigns.evaluator import Analyses
from study.design import isolation
from study.design.checked_values import LIMITED_AS
from study.design.total_strain import shear_strains
from study.inputs.bridge import Bridge, Support
from study.inputs.built_tables import LeadRubberTable, RubberTable
from study.inputs.designs import Designs
from study.inputs.limit_tables import LIMITED_PARTS
from study.structure.responses import FORCE_UNITS, response_name
from study.structure.sections import Direction
from study.studies.bridge.hand_check import HandCheck, aashto_target

# What the file's own demand holds a rule to. The others take their limit from [limits].
_ALLOWED = {"recentring": 1.0, "wind": 1.0, "braking": 1.0, "thermal_gap": 1.0}
_ALLOWED["recentring_period"] = isolation.AASHTO_LONGEST_PERIOD
_NEEDS_RUBBER = "limits.total_shear_strain: needs a bearing with law = 'rubber' or 'lead_rubber'"


@dataclass(frozen=True)
class Quantity:
    kind: str
    support: str | None = None  # None for the whole bridge's
    direction: Direction = "longitudinal"

    @property
    def name(self) -> str:
        return self.beside(self.kind)

    def beside(self, kind: str) -> str:
        """The name of another response at the same place."""
        return response_name(self.direction, f"{self.support}.{kind}" if self.support else kind)

    @property
    def limited_as(self) -> str | None:
        """The displacement whose limit it has, if it has none of its own."""
        return self.beside(LIMITED_AS[self.kind]) if self.kind in LIMITED_AS else None

    def limit(self, bridge: Bridge) -> float:
        """`bridge` is a demand's."""
        if bridge.beneath and self.kind in _ALLOWED:  # they are rules for the design earthquake, or for none
            return np.inf
        support = next((each for each in bridge.supports if each.name == self.support), None)
        return _ALLOWED.get(self.kind) or bridge.limits(self.direction, support).get(self.kind, np.inf)


def forces_of(bridge: Bridge) -> list[Quantity]:
    whole = [kind for kind in FORCE_UNITS if kind.startswith("deck")]
    places = [(kind, None) for kind in whole] + [
        (kind, support.name)
        for support in bridge.supports
        for kind in FORCE_UNITS
        if kind not in whole and LIMITED_PARTS.get(kind, "bearing") in support.parts
    ]
    return [Quantity(kind, support, way) for way in bridge.directions for kind, support in places]


def stored_forces(bridge: Bridge, forces: Sequence[Quantity], analyses: Sequence[Analyses]) -> Floats:
    """(models, records, forces), from each direction's analyses. Of the deck's nodes, the largest counts."""
    positions = {support.name: f"{n}." for n, support in enumerate(bridge.supports, 1)}
    columns = []
    for force in forces:
        own = analyses[bridge.directions.index(force.direction)]
        name = positions.get(force.support or "", "") + force.kind
        found = [n for n, each in enumerate(own.responses) if each == name or each.startswith(f"{name}.")]
        columns.append(own.peaks[:, :, found].max(axis=2))
    return np.stack(columns, axis=2)


def checks_of(bridges: Sequence[Bridge]) -> list[Quantity]:
    """Those that the file asks for; `bridges` are its demands'."""
    bridge, table, checks = bridges[0], bridges[0].file.checks, list[Quantity]()
    if table.recentring:
        checks += [Quantity("recentring", None, way) for way in bridge.directions]
        checks += [Quantity("recentring_period")] * (table.recentring == "aashto")
    checks += [Quantity(kind) for kind in ("wind", "braking") if getattr(table, kind)]
    for support in bridge.supports:
        if table.temperature_change:
            kinds = ["thermal", *["thermal_gap"] * ("stopper" in support.parts), "bearing_with_thermal"]
            checks += [Quantity(kind, support.name) for kind in kinds]
        drifts = [Quantity("residual_drift", support.name, way) for way in bridge.directions]
        checks += [own for own in drifts if "pier" in support.parts and min(map(own.limit, bridges)) < np.inf]
    return checks + _least_displacement_checks(bridges) + _total_strain_checks(bridges)


def _least_displacement_checks(bridges: Sequence[Bridge]) -> list[Quantity]:
    bridge = bridges[0]
    if not bridge.file.checks.least_displacement:
        return []
    if not any(map(aashto_target, bridges)):
        raise InputError(
            f"{bridge.name}: checks.least_displacement: needs an AASHTO spectrum as motions.target, such as "
            "{ as = 0.4, sds = 1.0, sd1 = 0.6 }"
        )
    bearings = [Quantity("bearing_least_displacement", support.name) for support in bridge.supports]
    return [Quantity("deck_least_displacement"), *bearings]


def _total_strain_checks(bridges: Sequence[Bridge]) -> list[Quantity]:
    """A limit for the whole bridge applies to its rubber bearings. One that applies to none is refused."""
    bridge, checks, is_set = bridges[0], list[Quantity](), False
    for support in bridge.supports:
        strains = [Quantity("total_shear_strain", support.name, direction) for direction in bridge.directions]
        if not (limited := [strain for strain in strains if min(map(strain.limit, bridges)) < np.inf]):
            continue
        is_set, bearing = True, support.table.bearing
        if isinstance(bearing, RubberTable | LeadRubberTable):
            if not bearing.layer_thickness:
                key = f"{support.name}.bearing.layer_thickness"
                raise InputError(f"{bridge.name}: {key}: is missing; limits.total_shear_strain needs it")
            checks += limited
        elif _limits_its_strain(support) and "limits" not in bridge.file.typical:
            raise InputError(f"{bridge.name}: {support.name}.{_NEEDS_RUBBER}")
    if is_set and not checks:
        raise InputError(f"{bridge.name}: {_NEEDS_RUBBER}")
    return checks


def _limits_its_strain(support: Support) -> bool:
    limits = support.table.limits
    return any(
        table and table.total_shear_strain for table in (limits, limits.longitudinal, limits.transverse)
    )


def check_values(
    checks: Sequence[Quantity],
    designs: Designs,
    variant: str,
    bounds: Mapping[str, Floats],
    means: Mapping[str, Floats],
) -> Floats:
    """(designs, checks). A large displacement helps re-centring, so that takes the mean, not a bound."""
    bridge, weight = designs.builder.bridge, designs.numbers["deck"]["weight"]
    table = bridge.file.checks
    isolators = [
        isolation.Isolator.of(designs.values(f"{each.name}.bearing", "longitudinal", variant), each.count)
        for each in bridge.supports
    ]
    thermal = _thermal_movements(bridge, isolators) if table.temperature_change else {}
    least: Mapping[str, Floats] = {}
    if table.least_displacement and (target := aashto_target(bridge)):
        least = HandCheck(designs, variant, target).all_least_displacements()

    def design_displacement(check: Quantity) -> Floats:
        name = check.beside("bearing")
        return np.maximum(bounds[name], least.get(name, 0.0))

    def value(check: Quantity) -> PerDesign:
        match check.kind:
            case "recentring":
                peaks = [means[response_name(check.direction, f"{s.name}.bearing")] for s in bridge.supports]
                return isolation.recentring_use(table.recentring or "", isolators, peaks, weight)
            case "recentring_period":
                return isolation.post_yield_period(isolators, weight)
            case "wind" | "braking":
                return isolation.use_of(getattr(table, check.kind), isolation.total_strength(isolators))
            case "residual_drift":
                pier = designs.values(f"{check.support}.pier", check.direction)
                factor = bridge.file.rules.pier.build().residual_factor
                return isolation.residual_drift(bounds[check.beside("pier")], pier, factor)
            case "thermal_gap":
                gap = designs.values(f"{check.support}.stopper", "longitudinal", variant)["gap"]
                return isolation.use_of(thermal[check.support], gap)
            case "bearing_with_thermal":
                return design_displacement(check) + table.thermal_share * thermal[check.support]
            case "bearing_least_displacement" | "deck_least_displacement":
                return least.get(check.limited_as or "", 0.0)
            case "total_shear_strain":
                return _total_strains(
                    designs, f"{check.support}.bearing", variant, design_displacement(check)
                )
        return thermal[check.support]

    return np.column_stack([value(check) + np.zeros(len(designs)) for check in checks])


def _total_strains(designs: Designs, path: str, variant: str, displacements: Floats) -> Floats:
    bridge, totals = designs.builder.bridge, np.empty(len(designs))
    weights = designs.numbers["deck"]["weight"] + np.zeros(len(designs))
    loads = np.broadcast_to(bridge.deck_load(bridge.support_of(path), weights), len(designs))
    stiffnesses = np.ravel(isolation.Isolator.of(designs.values(path, "longitudinal", variant), 1).stiffness)
    for row in range(len(designs)):
        strains = shear_strains(
            designs.member(path, row).real, loads[row], stiffnesses[row], displacements[row]
        )
        assert strains
        totals[row] = strains.total
    return totals


def _thermal_movements(bridge: Bridge, isolators: Sequence[isolation.Isolator]) -> dict[Any, PerDesign]:
    """α ΔT x, all of it taken by the bearing. Of a support and its mirror, the further one counts."""
    table, stations = bridge.file.checks, [0.0, *accumulate(bridge.file.deck.spans or ())]
    strain = table.expansion * (table.temperature_change or 0)
    still: PerDesign = stations[-1] / 2
    if table.still_point is not None:
        still = table.still_point
    elif all(support.count == 1 for support in bridge.supports):
        still = isolation.still_point(isolators, stations, strain)
    return {
        support.name: strain * np.maximum(np.abs(x - still), np.abs(mirror - still) * (support.count > 1))
        for support, x, mirror in zip(bridge.supports, stations, reversed(stations), strict=False)
    }
