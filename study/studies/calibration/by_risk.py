"""A code from risk: each set of limits over the life, against each bridge's own optimum at each site."""

from dataclasses import dataclass, replace

import numpy as np

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.schema import validate_table
from study.inputs.settings import as_settings, flatten
from study.inputs.source import Source
from study.store.optima import store_cells
from study.studies.bridge.appraisal import require_converged
from study.studies.bridge.assurance import doubts_of, verdict_of
from study.studies.bridge.life_cycle import describe_risk, site_facts
from study.studies.bridge.optimize import Plan, plan
from study.studies.calibration.file import CalibrateTable, SiteEntry, weighted_bridges
from study.studies.sweep.axes import describe_axes
from study.studies.sweep.exchange import Exchange
from study.studies.sweep.file import Grid, Place, read_grid
from study.studies.sweep.grid_search import read_cells, search_grid

_CODE_KEYS = ("limits.", "checks.", "objective.repair_weight", "motions.target.")
_FIGURES = ("initial_cost", "annual_loss", "life_cycle_cost", "collapse_rate")


@dataclass(frozen=True)
class Placed:
    """One bridge at one site."""

    bridge: str
    site: str
    weight: float
    grid: Grid
    codes: dict[Place, Plan]  # what a designer does under each set, knowing nothing of the hazard
    own: Plan  # its least life-cycle cost, without what is swept


def is_by_risk(source: Source) -> bool:
    given = flatten(source.document)
    return "calibrate.sites" in given or str(given.get("objective.minimize")).lower() == "life_cycle"


def prepare(source: Source) -> list[Placed]:
    grid, table = read_grid(source), validate_table(CalibrateTable, source.document, "calibrate", source.name)
    for key in sorted(table.model_fields_set - {"portfolio", "sites"}):
        raise InputError(
            f"{source.name}: calibrate.{key}: has no use where limits are judged by life-cycle cost"
        )
    for axis in grid.axes:
        if not axis.key.startswith(_CODE_KEYS) or axis.key == "limits.collapse_rate":
            raise InputError(
                f"{source.name}: sweep.{axis.key}: a code sets only limits on responses, checks, the "
                "target and "
                "objective.repair_weight; list other bridges and sites under [calibrate]"
            )
    sites = table.sites or [SiteEntry(name="the site")]
    if len({site.name for site in sites}) < len(sites):
        raise InputError(f"{source.name}: calibrate.sites: two have the same name")
    placed = [
        _place(each.name, each.weight, each.grid, site)
        for each in weighted_bridges(table, grid, {})
        for site in sites
    ]
    if len({each.own.problem.objective.currency for each in placed}) > 1:
        raise InputError(f"{source.name}: calibrate.portfolio: the bridges differ in objective.currency")
    return placed


def _place(bridge: str, weight: float, grid: Grid, site: SiteEntry) -> Placed:
    keys = [axis.key for axis in grid.axes]
    source = replace(grid.source, name=f"{grid.source.name}: site {site.name}")
    changes = as_settings(site.changes) | ({"risk.curve": site.curve} if site.curve else {})
    for key in changes.keys() & set(keys):
        raise InputError(f"{source.name}: set.{key}: is swept, so it is the same at every site")
    source = source.changed(changes)
    free = {key: None for key in keys if key.startswith(("limits.", "checks."))}
    own = plan(source.changed(free | {"objective.minimize": "life_cycle"}))
    weighs_repair = (
        "objective.repair_weight" in keys
        or str(flatten(source.document).get("objective.minimize", "total")).lower() == "total"
    )
    designer = {"objective.minimize": "total" if weighs_repair else "initial", "limits.collapse_rate": None}
    grid = replace(grid, source=source.changed(designer))
    return Placed(bridge, site.name, weight * site.weight, grid, read_cells(grid), own)


def run(placed: list[Placed], campaign: Campaign) -> Document:
    exchange = Exchange(campaign)
    optima, rows, bests = list[Document](), list[Document](), list[Document]()
    for each in placed:
        label, where = f"{each.bridge}, {each.site}: ", {"bridge": each.bridge, "site": each.site}
        cells = search_grid(each.grid, each.codes, exchange, campaign.options["thorough"], label)
        coded = [
            _assessed(each, exchange.settle(cells[place], own), campaign) for place, own in each.codes.items()
        ]
        best = _own_optimum(each, coded, exchange, label)
        least = best["life_cycle_cost"] if best["feasible"] else None
        for place, optimum in zip(each.codes, coded, strict=True):
            optima.append(optimum | {"cell": where | each.grid.cell(place)})
            regret = optimum["life_cycle_cost"] / least - 1 if least and optimum["feasible"] else None
            cap = each.own.problem.bridge.file.limits.collapse_rate or np.inf
            rows.append(_row(optimum, len(optima), each) | {"set": each.grid.cell(place), "regret": regret})
            rows[-1]["admissible"] = regret is not None and optimum["collapse_rate"] <= cap
        optima.append(best | {"cell": where | {"purpose": "own optimum"}})
        bests.append(_row(best, len(optima), each))
    store_cells(campaign.store, campaign.key, optima)
    first, sites = placed[0], list(dict.fromkeys(each.site for each in placed))
    sets = [first.grid.cell(place) for place in first.codes]
    by_site = {site: _judged(sets, [row for row in rows if row["site"] == site]) for site in sites}
    overall = _judged(sets, rows)
    chosen = [
        optima[row["cell"] - 1] for row in rows if overall["best"] and row["set"] == overall["best"]["set"]
    ]
    return {
        "by": "life_cycle",
        "feasible": overall["best"] is not None,
        **verdict_of(chosen, "designs of the best set"),
        "axes": describe_axes(first.grid, first.codes),
        "minimize": next(iter(first.codes.values())).problem.objective.minimize,
        "currency": first.own.problem.objective.currency,
        "collapse_rate_limit": first.own.problem.bridge.file.limits.collapse_rate,
        **overall,
        "sites": by_site,
        "designs": rows,
        "own_optima": bests,
        "warnings": doubts_of(chosen, "designs of the best set")
        + warn(doubts_of([optima[row["cell"] - 1] for row in bests], "own optima")),
    }


def _point(optimum: Document) -> list[float]:
    return list(optimum["design"].values())


def _assessed(placed: Placed, optimum: Document, campaign: Campaign) -> Document:
    """A code's design, with its risk at this site."""
    problem = placed.own.problem
    assert problem.whole.stripes
    designs = problem.build_one(_point(optimum))
    shaken = problem.shake(designs, campaign.evaluator)
    require_converged(shaken.analyses, problem.whole)
    found = optimum | describe_risk(problem, designs, shaken, problem.whole.stripes)
    return found | site_facts(problem, found)


def _own_optimum(placed: Placed, coded: list[Document], exchange: Exchange, label: str) -> Document:
    """It is offered the codes' designs too, so that none of them is cheaper."""
    [cell], stage = exchange.add([placed.own]), f"{label}Its own optimum"
    if exchange.campaign.options["thorough"] or not cell.problem.is_smooth:
        exchange.search_wholly([cell], stage)
    exchange.search_briefly([cell], stage, stage)
    exchange.offer(cell, [np.array(_point(optimum)) for optimum in coded if optimum["feasible"]], stage)
    exchange.follow_up([cell], stage)
    return exchange.settle(cell, placed.own)


def _row(optimum: Document, cell: int, placed: Placed) -> Document:
    facts = {key: optimum[key] for key in ("feasible", *_FIGURES, "key", "design")}
    errors = {"standard_error": optimum["risk"]["sampling_errors"]["life_cycle_cost"]}
    return (
        {"cell": cell, "bridge": placed.bridge, "site": placed.site, "weight": placed.weight} | facts | errors
    )


def _judged(sets: list[Document], rows: list[Document]) -> Document:
    """Each set over these designs, and the admissible one that loses least."""
    judged: list[Document] = []
    for limits in sets:
        own = [row for row in rows if row["set"] == limits]
        figures: Document = dict.fromkeys((*_FIGURES, "regret", "worst_regret", "worst_collapse_rate"))
        if all(row["regret"] is not None for row in own):
            weights = [row["weight"] for row in own]
            figures = {
                key: float(np.average([row[key] for row in own], weights=weights))
                for key in (*_FIGURES, "regret")
            }
            figures |= {f"worst_{key}": max(row[key] for row in own) for key in ("regret", "collapse_rate")}
        judged.append({"set": limits, "admissible": all(row["admissible"] for row in own)} | figures)
    admissible = [each for each in judged if each["admissible"]]
    return {"sets": judged, "best": min(admissible, key=lambda each: each["regret"], default=None)}
