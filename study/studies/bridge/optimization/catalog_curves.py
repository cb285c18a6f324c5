"""Optimising on a catalogue's curves, then finding the real sections and piles (first paper, tables 6, 7)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.campaign import Document
from study.design.catalog import Catalog
from study.inputs.bridge import Bridge, Support
from study.inputs.bridge_tables import TYPED_AND_BUILT
from study.inputs.formulas import Formula
from study.inputs.limit_tables import LIMITED_PARTS
from study.inputs.members import Member
from study.inputs.values import Choices, Range
from study.search.encoding import DiscreteVariable
from study.studies.bridge.catalogs import catalog_of
from study.studies.bridge.demands import Demand
from study.studies.bridge.descriptions import in_words
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.optimization.search_problem import SearchProblem
from study.studies.bridge.problem import BridgeProblem

_COSTS = ("initial_cost", "repair_cost", "total_cost", "life_cycle_cost")
_IDEAL_FACTS = ("key", "feasible", "design", *_COSTS, "designs")


@dataclass(frozen=True)
class Curves:
    catalogs: dict[str, Catalog]  # by member
    problem: BridgeProblem  # the bridge with their curves typed in


def curves_of(problem: BridgeProblem) -> Curves | None:
    """None unless a member has catalog = true."""
    bridge = problem.bridge
    paths = [path for path, member in bridge.members.items() if getattr(member.table, "catalog", False)]
    if not paths:
        return None
    for path, member in bridge.parts.items():
        _require_fit_for_curves(member, path in paths, path in bridge.built)
    catalogs = {path: catalog_of(problem.builder, path) for path in paths}
    supports = []
    for support in bridge.supports:
        own: Document = {"name": support.name, "count": support.count}
        own |= {kind: _as_typed(part, catalogs.get(part.path)) for kind, part in support.parts.items()}
        own |= {"limits": _typed_limits(bridge, support), "deck_load": bridge.deck_load(support)}
        if support.table.stopper:
            own["stopper"]["side"] = support.table.stopper.side
        own["bearing"]["law"] = support.table.bearing.law
        supports.append(own)
    document = {
        key: value
        for key, value in problem.source.document.items()
        if key in ("motions", "objective", "bounds", "checks", "risk")
    }
    document |= {
        "deck": bridge.deck.fixed(["weight"]) | {"spans": bridge.file.deck.spans},
        "supports": supports,
        "limits": _typed_limits(bridge),
    }
    document["demands"] = {demand.name: _as_typed_demand(demand) for demand in problem.demands[1:]}
    return Curves(catalogs, BridgeProblem.read(replace(problem.source, document=document)))


def _typed_limits(bridge: Bridge, support: Support | None = None) -> Document:
    """The deck's or a support's along the axis, but for those that need a built member."""
    limits = bridge.limits("longitudinal", support)
    if support is None:
        cap = {} if bridge.beneath else {"collapse_rate": bridge.file.limits.collapse_rate}
        return cap | {key: limit for key, limit in limits.items() if key.startswith("deck")}
    parts = {"ductility": "", "shear_strain": "", "pier": "pier", "foundation": "foundation"} | LIMITED_PARTS
    return {
        key: limit
        for key, limit in limits.items()
        if not key.startswith("deck") and parts.get(key, "bearing") in support.parts
    }


def _as_typed_demand(demand: Demand) -> Document:
    bridge, motions = demand.bridge, demand.source.document["motions"]
    supports = {str(n): {"limits": _typed_limits(bridge, each)} for n, each in enumerate(bridge.supports, 1)}
    return {"motions": motions, "limits": _typed_limits(bridge), "supports": supports}


def _require_fit_for_curves(member: Member, in_catalog: bool, is_real: bool) -> None:
    where, remedy = (
        f"{member.file}: {member.path}",
        "without catalog = true, the search takes this",
    )
    if is_real and not in_catalog:
        raise InputError(
            f"{where}: beside catalogues, a member has typed values or a catalogue too; {remedy}"
        )
    for variable in member.variables:
        if in_catalog and variable.form.shared:
            raise InputError(f"{where}: a catalogue's choices cannot be shared; {remedy}")
        if not in_catalog and (isinstance(variable.form, Choices) or member.path == "deck"):
            raise InputError(f"{where}: {variable.name} cannot vary that way beside catalogues; {remedy}")


def _as_typed(member: Member, catalog: Catalog | None) -> Document:
    """The member's table as a user would type it."""
    written = {key: _written(value.form) for key, value in member.values.items()}
    if catalog is None:
        return written
    kept = TYPED_AND_BUILT[member.kind][0].model_fields.keys() - catalog.curves.keys()
    for key in kept & written.keys():
        if not isinstance(written[key], float):
            raise InputError(f"{member.file}: {member.path}.{key}: must be one number in a catalogue")
    reach = catalog.column(catalog.key)
    return (
        {key: value for key, value in written.items() if key in kept}
        | {key: curve.formula for key, curve in catalog.curves.items()}
        | {catalog.key: {"min": float(reach[0]), "max": float(reach[-1])}}
    )


def _written(form: Any) -> Any:
    if isinstance(form, Range):
        given = {
            "min": form.lower,
            "max": form.upper,
            "levels": form.levels and list(form.levels),
            "shared": form.shared,
        }
        return {key: value for key, value in given.items() if value is not None}
    return form.text if isinstance(form, Formula) else form


def catalog_entries(problem: BridgeProblem, curves: Curves) -> list[DiscreteVariable]:
    """For each member, the cheapest entries of its catalogue, from the weakest to the strongest."""
    names = [variable.name for variable in problem.variables]
    return [
        DiscreteVariable(
            [names.index(name) for name in catalog.frontier[0].dimensions],
            np.array([list(entry.dimensions.values()) for entry in catalog.frontier]),
        )
        for catalog in curves.catalogs.values()
    ]


@dataclass(frozen=True)
class CatalogMapping:
    """The cheapest real members that reach the values of the `ideal` optimum on the curves."""

    searched: SearchProblem
    curves: Curves
    ideal: Document

    @property
    def _wanted(self) -> dict[str, float]:
        return {
            path: self.ideal["design"].get(f"{path}.{catalog.key}", catalog.frontier[0].values[catalog.key])
            for path, catalog in self.curves.catalogs.items()
        }

    @property
    def _first_ranks(self) -> list[int]:
        return [self.curves.catalogs[path].rank_reaching(value) for path, value in self._wanted.items()]

    @property
    def design(self) -> Floats:
        variables = self.searched.problem.variables
        point = np.array([self.ideal["design"].get(variable.name, np.nan) for variable in variables])
        for entries, rank in zip(self.searched.catalog_entries, self._first_ranks, strict=True):
            point[entries.columns] = entries.options[rank]
        return point

    def describe(self, designs: AnalysedDesigns) -> Document:
        """Beside the real members that were chosen in the end. `designs` has the best first."""
        problem, best, wanted = self.searched.problem, designs.points[0], self._wanted
        entries = self.searched.catalog_entries
        ranks = [int((one.options == best[one.columns]).all(axis=1).argmax()) for one in entries]
        mapping = {
            path: {"key": catalog.key, "ideal": wanted[path], "first": _entry(problem, path, catalog, begun)}
            | {"built": _entry(problem, path, catalog, ended), "left_out": dict(catalog.left_out)}
            for (path, catalog), begun, ended in zip(
                self.curves.catalogs.items(), self._first_ranks, ranks, strict=True
            )
        }
        first = None
        for row in np.flatnonzero(np.isclose(designs.points, self.design, rtol=1e-9, atol=0).all(axis=1)):
            first = {"cost": float(designs.costs[row]), "excess": float(designs.excesses[row])}
        return {
            "designs": self.ideal["designs"] + len(designs),
            "ideal": {fact: self.ideal[fact] for fact in _IDEAL_FACTS if fact in self.ideal},
            "mapping": mapping,
            "first_mapped": first,
            "moves": int(np.abs(np.subtract(ranks, self._first_ranks)).sum()),
        }


def _entry(problem: BridgeProblem, path: str, catalog: Catalog, rank: int) -> Document:
    entry = catalog.frontier[rank]
    real = problem.builder.variant(path, entry.dimensions).real
    assert real
    return {"value": entry.values[catalog.key], "cost": entry.cost, "description": in_words(real)}
