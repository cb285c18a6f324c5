"""A site's nomogram: its points of least cost, and their rows in the store."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.campaigns.loadings import Loading
from study.store import keys
from study.store.optima import store_optimum
from study.store.tables.nomogram import SiteCost, SiteOptimum
from study.studies.nomogram.file import NomogramFile
from study.studies.nomogram.method import (
    CostCurve,
    Optimum,
    cost_curve,
    least_cost,
    resampled_probabilities,
)
from study.studies.nomogram.sites import Site


def site_points(
    study: NomogramFile, site: Site, loadings: Sequence[Loading], responses: Floats, campaign: Campaign
) -> list[tuple[Document, list[Document]]]:
    """Each optimum, stored under its hash, with its costs over the grid. `responses`: (period, khy, wave)."""
    grids, costs, seed = study.nomogram, study.costs.build(), campaign.options["seed"]
    probabilities = np.array([each.probability for each in site.waves])
    resampled = resampled_probabilities(probabilities, [each.group for each in site.waves], seed)
    motions = [
        [each.hashed, wave.probability, str(wave.group)]
        for each, wave in zip(loadings, site.waves, strict=True)
    ]
    problem: Document = {
        "motions": keys.key_of(motions),
        "costs": asdict(costs),
        "oscillator": dict(study.oscillator),
    }
    problem |= {"khy": grids.khy, "ultimate_ratio": grids.ultimate_ratio, "method": "nomogram", "seed": seed}

    points: list[tuple[Document, list[Document]]] = []
    for ductility in grids.ductilities:
        for period, by_khy in zip(grids.periods, responses, strict=True):
            campaign.progress(
                f"Costs for {site.name}", len(points), len(grids.ductilities) * len(grids.periods)
            )
            curve = cost_curve(
                period,
                ductility,
                np.array(grids.khy),
                by_khy,
                probabilities,
                costs,
                grids.ultimate_ratio,
                resampled,
            )
            best, hashed = least_cost(curve, costs), problem | {"period": period, "ductility": ductility}
            key = keys.key_of(hashed)
            store_optimum(campaign.store, _as_optimum(best, key, grids.khy, seed), hashed, "total", 1.0)
            points.append(({"site": site.name, **asdict(best), "key": key}, _cost_rows(curve)))
    return points


def _as_optimum(best: Optimum, key: str, khy: Sequence[float], seed: int) -> Document:
    return asdict(best) | {
        "key": key,
        "method": "nomogram",
        "seed": seed,
        "feasible": True,
        "designs": len(khy),
        "repair_cost": best.expected_loss,
        "design": {"khy": best.khy},
        "variables": {"khy": {"unit": "", "min": khy[0], "max": khy[-1]}},
        "on_bounds": {"khy": {"lower": "min", "upper": "max"}[best.edge]} if best.edge else {},
    }


def _cost_rows(curve: CostCurve) -> list[Document]:
    names = ("khy", "initial_cost", "expected_loss", "damage1", "damage2", "damage3", "damage4")
    table = np.vstack((curve.khy, curve.initial_cost, curve.expected_loss, curve.damage_probabilities))
    totals = curve.resampled_total
    errors = [None] * len(curve.khy) if totals is None else totals.std(axis=0, ddof=1).tolist()
    return [
        dict(zip(names, row, strict=True), position=position, cost_error=error)
        for position, (row, error) in enumerate(zip(table.T.tolist(), errors, strict=True))
    ]


def store_points(points: Sequence[tuple[Document, list[Document]]], campaign: Campaign) -> None:
    optima, costs = [], []
    for number, (point, rows) in enumerate(points, 1):
        place = {"campaign_key": campaign.key, "point": number}
        optima.append(
            place | {"optimum_key" if name == "key" else name: value for name, value in point.items()}
        )
        costs += [place | row for row in rows]
    campaign.store.add([(SiteOptimum, optima), (SiteCost, costs)])
