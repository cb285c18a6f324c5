"""Every grid point as it is read today, compared with its stored optimum."""

from study.campaigns.rereading import Kept
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.rereading import agrees
from study.studies.sweep.file import read_grid


def is_read_alike(kept: Kept) -> bool:
    grid, optima = read_grid(kept.source), kept.result["optima"]
    return len(grid.places) == len(optima) and all(
        agrees(BridgeProblem.read(grid.source_at(place)), optimum, kept)
        for place, optimum in zip(grid.places, optima, strict=True)
    )
