"""A calibration's bridges as they are read today, compared with their advised designs."""

from study.campaigns.rereading import Kept
from study.store.lookup import find_optimum
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.rereading import agrees
from study.studies.calibration import by_risk
from study.studies.calibration.file import read_calibration


def is_read_alike(kept: Kept) -> bool:
    result = kept.result
    if "by" in result:
        return all(
            agrees(placed.own.problem, find_optimum(kept.store, row["key"]), kept)
            and all(agrees(plan.problem, {}, kept) for plan in placed.codes.values())
            for placed, row in zip(by_risk.prepare(kept.source), result["own_optima"], strict=True)
        )
    bridges = read_calibration(kept.source).bridges
    optima = result["cheapest"]["optima"] if result["cheapest"] else [{}] * len(bridges)
    return all(
        agrees(BridgeProblem.read(bridge.grid.source_at(bridge.grid.places[0])), optimum, kept)
        for bridge, optimum in zip(bridges, optima, strict=True)
    )
