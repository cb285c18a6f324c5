"""Optimising on a catalogue's curves, then finding the real sections and piles (first paper, tables 6, 7)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.design.catalog import Catalog
from study.inputs.bridge import Bridge, Support
from study.inputs.bridge_tables import TYPED_AND_BUILT
from study.inputs.formulas import Formula
from study.inputs.limit_tables import LIMITED_PARTS
from study.inputs.members import Member
from study.inputs.values import Choices, Range
from study.search.discrete import search_discrete
from study.search.mixed_problem import Trials
from study.search.neighbours import walk
from study.studies.bridge.appraisal import judge
from study.studies.bridge.catalogs import catalog_of
from study.studies.bridge.checks import enforces_piles
from study.studies.bridge.choosing import Choosing, Menu
from study.studies.bridge.demands import Demand
from study.studies.bridge.descriptions import in_words
from study.studies.bridge.discrete import best_of
from study.studies.bridge.problem import BridgeProblem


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
        "without catalog = true, the search is discrete and takes this",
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


def map_back(problem: BridgeProblem, curves: Curves, ideal: Document, campaign: Campaign) -> Document:
    """Walk along the frontiers from the cheapest members that reach the `ideal` optimum's values.

    If no neighbour meets the limits, the discrete search tries the frontiers as a whole.
    """
    names = [variable.name for variable in problem.variables]
    menus, start, wanted = [], [], {}
    for path, catalog in curves.catalogs.items():
        options = np.array([list(entry.dimensions.values()) for entry in catalog.frontier])
        menus.append(Menu([names.index(name) for name in catalog.frontier[0].dimensions], options))
        wanted[path] = ideal["design"].get(f"{path}.{catalog.key}", catalog.frontier[0].values[catalog.key])
        start.append(catalog.rank_reaching(wanted[path]))
    choosing = Choosing(problem, menus, campaign.evaluator, piles=enforces_piles(problem))
    place = choosing.space.positions(np.array([ideal["design"][names[column]] for column in choosing.free]))
    trials = Trials(choosing)
    campaign.progress("Finding real members", 0, 1)
    [first] = trials.run([(tuple(start), place)])
    moves = walk(trials, tuple(start), place, [catalog.key for catalog in curves.catalogs.values()])
    if not (trials.best and trials.best.feasible):
        search_discrete(choosing, campaign.options["seed"], trials=trials)
    best = best_of(trials, choosing)
    mapping = {
        path: {"key": catalog.key, "ideal": wanted[path], "first": _entry(problem, path, catalog, begun)}
        | {"built": _entry(problem, path, catalog, ended), "left_out": dict(catalog.left_out)}
        for (path, catalog), begun, ended in zip(
            curves.catalogs.items(), start, best.combination, strict=True
        )
    }
    facts = (
        "key",
        "feasible",
        "design",
        "initial_cost",
        "repair_cost",
        "total_cost",
        "life_cycle_cost",
        "designs",
    )
    return judge(problem, choosing.design(best), campaign.evaluator) | {
        "designs": ideal["designs"] + len(choosing.labels),
        "left_out": dict(choosing.left_out),
        "ideal": {fact: ideal[fact] for fact in facts if fact in ideal},
        "mapping": mapping,
        "first_mapped": first
        and {"cost": float(np.exp(first.logs[0])), "excess": float(np.expm1(first.violation))},
        "moves": moves,
    }


def _entry(problem: BridgeProblem, path: str, catalog: Catalog, rank: int) -> Document:
    entry = catalog.frontier[rank]
    real = problem.builder.variant(path, entry.dimensions).real
    assert real
    return {"value": entry.values[catalog.key], "cost": entry.cost, "description": in_words(real)}
