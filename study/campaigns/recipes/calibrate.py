"""The limits that a design code should set, for one bridge or a weighted portfolio."""

import math
from dataclasses import dataclass, replace

from study.base.errors import InputError
from study.campaigns.appraisal import GOVERNS, warn_of_collapse
from study.campaigns.campaign import Campaign, Document
from study.campaigns.recipes.sweep import without_search_notes
from study.campaigns.sweeps.advice import Adviser
from study.campaigns.sweeps.exchange import Exchange
from study.campaigns.sweeps.portfolio import Bridge, Limits, Portfolio
from study.inputs.bridge_tables import Objective
from study.inputs.calibration import Calibration, read_calibration
from study.inputs.source import Source
from study.search.verified import BRIEF
from study.store.optima import store_cells

ADVICE = ("cheapest", "tightest", "trade_off")
_NOISE = 5e-4  # of a cost: two searches of one valley may end this far apart


@dataclass(frozen=True)
class Study:
    calibration: Calibration
    bridges: list[Bridge]
    objective: Objective


def prepare(source: Source, options: Document) -> Study:
    calibration = read_calibration(source)
    bridges = [Bridge.read(given, list(calibration.ceilings)) for given in calibration.bridges]
    first, *others = (bridge.objective for bridge in bridges)
    for bridge, objective in zip(bridges[1:], others, strict=True):
        for key in ("minimize", "currency"):
            if getattr(objective, key) != getattr(first, key):
                raise InputError(
                    f"{source.name}: calibrate.portfolio: {bridge.name} and {bridges[0].name} differ in "
                    f"objective.{key}, so their costs cannot be added"
                )
    return Study(calibration, bridges, first)


def run(study: Study, campaign: Campaign) -> Document:
    calibration, exchange = study.calibration, Exchange(campaign, campaign.options["seed"])
    for bridge in study.bridges:
        label = f"{bridge.name}: " if len(study.bridges) > 1 else ""
        bridge.search_grid(exchange, campaign.options["thorough"], label)
    portfolio, kinds = Portfolio(study.bridges, exchange), list(calibration.ceilings)
    prices = tuple(calibration.price_per_cm.get(kind) for kind in kinds)
    adviser = Adviser(portfolio, tuple(calibration.ceilings.values()), calibration.tolerance, prices)
    lines = {kind: _line(calibration, kind) for kind in kinds}
    portfolio.explore([each for line in lines.values() for each in line], "Pricing each limit", BRIEF)
    alone = [replace(adviser, portfolio=Portfolio([bridge], exchange)) for bridge in study.bridges]
    for own in alone if len(alone) > 1 else ():
        own.verify_trade_off()
    adviser.propose_and_verify()

    advice = vars(adviser.advise())
    found = {name: advice[name] and _describe(name, advice[name], adviser, alone) for name in ADVICE}
    advised = [optimum for each in found.values() if each for optimum in each["optima"]]
    on_curves = [
        _settle(bridge, limits, f"{kind} curve", exchange)
        for kind, line in lines.items()
        for limits in line
        for bridge in study.bridges
    ]
    store_cells(campaign.store, campaign.key, advised + on_curves)
    warn_of_collapse(advice_beyond_ultimate(found))
    return {
        "feasible": advice["cheapest"] is not None,
        "bridges": [
            {"name": bridge.name, "weight": bridge.weight, "repair_weight": bridge.objective.repair_weight}
            for bridge in study.bridges
        ],
        "minimize": study.objective.minimize,
        "currency": study.objective.currency,
        "ceilings": calibration.ceilings,
        "tolerance": calibration.tolerance,
        "price_per_cm": calibration.price_per_cm,
        "curves": {kind: _curve(portfolio, line, kinds.index(kind)) for kind, line in lines.items()},
        **found,
        "explored": [
            {"limits": dict(zip(kinds, limits, strict=True)), "cost": _finite(portfolio.cost(limits))}
            for limits in portfolio.explored
            if math.inf not in limits
        ],
    }


def advice_beyond_ultimate(result: Document) -> list[str]:
    return [
        f"{member} of {optimum['cell']['bridge']} ({name})"
        for name in ADVICE
        for optimum in (result[name]["optima"] if result[name] else ())
        for member in optimum["beyond_ultimate"]
    ]


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None


def _line(calibration: Calibration, kind: str) -> list[Limits]:
    """One limit at each of its values, and last without it, while the others are at their ceilings."""
    values = sorted({*calibration.swept.get(kind, ()), calibration.ceilings[kind], math.inf})
    return [tuple((calibration.ceilings | {kind: value}).values()) for value in values]


def _curve(portfolio: Portfolio, line: list[Limits], n: int) -> Document:
    *limited, free = line
    points = []
    for before, limits in zip([None, *limited], limited, strict=False):
        cost = portfolio.cost(limits)
        saving = (portfolio.cost(before) - cost) / (100 * (limits[n] - before[n])) if before else math.nan
        points.append(
            {
                "limit": limits[n],
                "cost": _finite(cost),
                "saving_per_cm": _finite(saving),
                # A limit may also shut out a cheaper valley without being reached.
                "governs": cost > (1 + _NOISE) * portfolio.cost(free)
                or cost == math.inf
                or portfolio.needs(limits)[n] >= GOVERNS * limits[n],
            }
        )
    least = _finite(portfolio.cost(free))
    end = None if least is None else portfolio.needs(free)[n]
    return {"points": points, "stops_governing_at": end, "cost_without": least}


def _settle(bridge: Bridge, limits: Limits, purpose: str, exchange: Exchange) -> Document:
    given = {f"limits.{k}": limit for k, limit in zip(bridge.kinds, limits, strict=True) if limit < math.inf}
    cell = {"purpose": purpose, "bridge": bridge.name, **given}
    return {"cell": cell} | without_search_notes(exchange.settle(bridge.cells[limits]))


def _describe(name: str, limits: Limits, adviser: Adviser, alone: list[Adviser]) -> Document:
    portfolio, penalty = adviser.portfolio, adviser.penalty(limits)
    shares = []
    for bridge, own in zip(portfolio.bridges, alone, strict=True):
        explored = own.portfolio.explored
        best = min(map(own.priced_cost, explored)) if name == "trade_off" else bridge.cost(adviser.ceilings)
        cost = bridge.cost(limits)
        shares.append({"name": bridge.name, "cost": cost, "own_best": best, "loss": cost + penalty - best})
    return {
        "limits": dict(zip(portfolio.bridges[0].kinds, limits, strict=True)),
        "cost": portfolio.cost(limits),
        "penalty": penalty,
        "bridges": shares,
        "optima": [_settle(bridge, limits, name, portfolio.exchange) for bridge in portfolio.bridges],
    }
