"""What else a search found: other good designs, the best with identical supports, and idle variables."""

import math

import numpy as np

from study.campaigns.campaign import Document
from study.search.encoding import Encoding
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.problem import BridgeProblem

ALTERNATIVE_PREMIUM, _MOST_ALTERNATIVES = 0.02, 5
# Two designs are clearly different if this share of their variables differ by this share of their ranges.
_DIFFERING_VARIABLES, _DIFFERENCE = 0.2, 0.15
# A variable hardly matters if it covers this share of its range among the designs within this premium.
IDLE_PREMIUM, _IDLE_SPAN = 0.01, 0.5


def _described(problem: BridgeProblem, designs: AnalysedDesigns, row: int) -> Document:
    names = [variable.name for variable in problem.variables]
    design = dict(zip(names, designs.points[row].tolist(), strict=True))
    return {"number": row + 1, "design": design, **designs.figures(row)}


def _within(designs: AnalysedDesigns, premium: float) -> int:
    """How many of the first designs are feasible, and cost at most this much more than the best."""
    return int(((designs.excesses == 0) & (designs.costs <= (1 + premium) * designs.costs[0])).sum())


def alternatives(problem: BridgeProblem, encoding: Encoding, designs: AnalysedDesigns) -> list[Document]:
    """The cheapest that differ clearly from the optimum and from each other. `designs` has the best first."""
    positions = encoding.positions(designs.points[: _within(designs, ALTERNATIVE_PREMIUM)])
    enough = math.ceil(_DIFFERING_VARIABLES * encoding.size)
    candidates, row, found = np.ones(len(positions), dtype=bool), 0, list[Document]()
    while len(positions) and len(found) < _MOST_ALTERNATIVES:
        candidates &= (np.abs(positions - positions[row]) >= _DIFFERENCE).sum(axis=1) >= enough
        if not candidates.any():
            break
        row = int(candidates.argmax())
        found.append(_described(problem, designs, row))
    return found


def insensitive_variables(problem: BridgeProblem, designs: AnalysedDesigns) -> Document:
    """By name, with the least and greatest value that each takes in a design that is about as cheap."""
    points = designs.points[: _within(designs, IDLE_PREMIUM)]
    if not len(points):
        return {}
    least, greatest = points.min(axis=0), points.max(axis=0)
    spans = problem.space.positions(greatest) - problem.space.positions(least)
    return {
        variable.name: {"min": float(least[column]), "max": float(greatest[column])}
        for column, variable in enumerate(problem.variables)
        if spans[column] >= _IDLE_SPAN
    }


def cheapest_identical(problem: BridgeProblem, designs: AnalysedDesigns) -> Document | None:
    """The cheapest feasible design whose supports are all identical, if there is one."""
    identical = designs.excesses == 0
    for columns in problem.bridge.counterparts.values():
        identical &= np.ptp(designs.points[:, columns], axis=1) == 0
    if not identical.any():
        return None
    row = int(identical.argmax())
    return _described(problem, designs, row) | {"cost": float(designs.costs[row])}
