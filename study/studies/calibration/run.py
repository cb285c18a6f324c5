"""The limits that a design code should set, for one bridge or a weighted portfolio."""

import math
from dataclasses import dataclass, replace

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.inputs.bridge_tables import Objective
from study.inputs.source import Source
from study.store.optima import store_cells
from study.studies.bridge.appraisal import warn_of_collapse
from study.studies.bridge.assurance import verdict_of
from study.studies.calibration import by_risk
from study.studies.calibration.advice import Adviser
from study.studies.calibration.curves import Curve, describe_pairs, trace, verify_ends
from study.studies.calibration.file import Calibration, read_calibration
from study.studies.calibration.portfolio import Limits, Portfolio, WeightedBridge, finite
from study.studies.sweep.amounts import Work, bytes_of, designs_of_round, work_of_cells
from study.studies.sweep.estimate import estimate
from study.studies.sweep.exchange import Exchange
from study.studies.sweep.run import describe_grid, without_search_notes

ADVICE = ("cheapest", "tightest", "trade_off")
# About what the advice and the curves come to, for each limit that is calibrated, beyond the grid.
_WHOLE_SEARCHES, _QUICK_ROUNDS = 8, 4
_VERSION = 2  # raise it when other limits are searched: a campaign's stored cells are never replaced


@dataclass(frozen=True)
class Study:
    calibration: Calibration
    bridges: list[WeightedBridge]
    objective: Objective


def prepare(source: Source, options: Document) -> Study | list[by_risk.Placed]:
    options["calibration_version"] = _VERSION  # options are part of the campaign's key
    if by_risk.is_by_risk(source):
        return by_risk.prepare(source)
    calibration = read_calibration(source)
    bridges = [WeightedBridge.read(given, list(calibration.ceilings)) for given in calibration.bridges]
    first, *others = (bridge.objective for bridge in bridges)
    for bridge, objective in zip(bridges[1:], others, strict=True):
        for key in ("minimize", "currency"):
            if getattr(objective, key) != getattr(first, key):
                raise InputError(
                    f"{source.name}: calibrate.portfolio: {bridge.name} and {bridges[0].name} differ in "
                    f"objective.{key}, so their costs cannot be added"
                )
    return Study(calibration, bridges, first)


def _work(study: Study | list[by_risk.Placed], options: Document) -> Work:
    thorough, effort, work = options["thorough"], options.get("effort", 1), []
    if not isinstance(study, Study):
        for placed in study:
            work += work_of_cells(placed.codes.values(), thorough, effort)
            work += work_of_cells([placed.own], True, effort)
        return work
    for bridge in study.bridges:
        work += work_of_cells(bridge.plans.values(), thorough, effort)
        [(middle, whole)] = work_of_cells([list(bridge.plans.values())[len(bridge.plans) // 2]], True, effort)
        further = _WHOLE_SEARCHES * whole + _QUICK_ROUNDS * designs_of_round(middle)
        work.append((middle, len(bridge.kinds) * further))
    return work


def usual_bytes(study: Study | list[by_risk.Placed], options: Document) -> float:
    return bytes_of(_work(study, options))


def dry_run(study: Study | list[by_risk.Placed], options: Document, jobs: int | None) -> Document:
    if isinstance(study, Study):
        grid = describe_grid(study.bridges[0].grid, study.bridges[0].plans)
    else:
        grid = describe_grid(study[0].grid, study[0].codes)
    return grid | {"estimate": estimate(_work(study, options), jobs)}


def run(study: Study | list[by_risk.Placed], campaign: Campaign) -> Document:
    if not isinstance(study, Study):
        return by_risk.run(study, campaign)
    calibration, exchange = study.calibration, Exchange(campaign)
    for bridge in study.bridges:
        label = f"{bridge.name}: " if len(study.bridges) > 1 else ""
        bridge.search_grid(exchange, campaign.options["thorough"], label)
    portfolio, kinds = Portfolio(study.bridges, exchange), list(calibration.ceilings)
    prices = tuple(calibration.price_per_cm.get(kind) for kind in kinds)
    adviser = Adviser(portfolio, tuple(calibration.ceilings.values()), calibration.tolerance, prices)
    curves = [
        Curve(portfolio, adviser.ceilings, n, calibration.swept.get(kind, ())) for n, kind in enumerate(kinds)
    ]
    trace(portfolio, curves)
    alone = [replace(adviser, portfolio=Portfolio([bridge], exchange)) for bridge in study.bridges]
    for own in alone if len(alone) > 1 else ():
        own.verify_trade_off()
    adviser.propose_and_verify()
    verify_ends(portfolio, curves)

    advice = vars(adviser.advise())
    found = {name: advice[name] and _describe(name, advice[name], adviser, alone) for name in ADVICE}
    advised = [optimum for each in found.values() if each for optimum in each["optima"]]
    pairs = describe_pairs(curves, kinds)
    drawn = [(f"{kinds[c.n]} curve", c.at(limit)) for c in curves for limit in (*c.points, math.inf)]
    for pair in pairs:
        relaxed = calibration.ceilings | {kind: limit or math.inf for kind, limit in pair["limits"].items()}
        drawn.append((" and ".join(pair["limits"]), tuple(relaxed.values())))
    others = [_settle(b, limits, purpose, exchange) for purpose, limits in drawn for b in study.bridges]
    store_cells(campaign.store, campaign.key, advised + others)
    warn_of_collapse(advice_beyond_ultimate(found))
    return {
        "feasible": advice["cheapest"] is not None,
        **verdict_of(advised, "advised designs"),
        "bridges": [
            {"name": bridge.name, "weight": bridge.weight, "repair_weight": bridge.objective.repair_weight}
            for bridge in study.bridges
        ],
        "minimize": study.objective.minimize,
        "currency": study.objective.currency,
        "ceilings": calibration.ceilings,
        "tolerance": calibration.tolerance,
        "price_per_cm": calibration.price_per_cm,
        "cost_at_ceilings": finite(portfolio.cost(adviser.ceilings)),
        "curves": {kind: curve.describe() for kind, curve in zip(kinds, curves, strict=True)},
        "pairs": pairs,
        **found,
        "explored": [_tried(portfolio, kinds, each) for each in portfolio.explored if math.inf not in each],
        "whole_searches": len(portfolio.verified),
    }


def advice_beyond_ultimate(result: Document) -> list[str]:
    return [
        f"{member} of {optimum['cell']['bridge']} ({name})"
        for name in ADVICE
        for optimum in (result[name]["optima"] if result[name] else ())
        for member in optimum["beyond_ultimate"]
    ]


def _tried(portfolio: Portfolio, kinds: list[str], limits: Limits) -> Document:
    alone = portfolio.optimize_cost(limits)
    return {
        "limits": dict(zip(kinds, limits, strict=True)),
        "cost": finite(portfolio.cost(limits)),
        "whole_search": alone is not None,
        "optimize_cost": alone and finite(alone),
    }


def _settle(bridge: WeightedBridge, limits: Limits, purpose: str, exchange: Exchange) -> Document:
    given = {f"limits.{k}": limit for k, limit in zip(bridge.kinds, limits, strict=True) if limit < math.inf}
    cell = {"purpose": purpose, "bridge": bridge.name, **given}
    return {"cell": cell} | without_search_notes(exchange.settle(bridge.cells[limits], bridge.plan(limits)))


def _describe(name: str, limits: Limits, adviser: Adviser, alone: list[Adviser]) -> Document:
    portfolio, penalty = adviser.portfolio, adviser.penalty(limits)
    shares = []
    for bridge, own in zip(portfolio.bridges, alone, strict=True):
        verified = own.portfolio.verified
        best = min(map(own.priced_cost, verified)) if name == "trade_off" else bridge.cost(adviser.ceilings)
        cost = bridge.cost(limits)
        shares.append({"name": bridge.name, "cost": cost, "own_best": best, "loss": cost + penalty - best})
    return {
        "limits": dict(zip(portfolio.bridges[0].kinds, limits, strict=True)),
        "cost": portfolio.cost(limits),
        "penalty": penalty,
        "bridges": shares,
        "optima": [_settle(bridge, limits, name, portfolio.exchange) for bridge in portfolio.bridges],
    }
