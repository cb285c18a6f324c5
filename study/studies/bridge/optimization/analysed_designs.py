"""Designs that were analysed in full, with their peaks, costs and utilisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, Ints
from study.campaigns.campaign import Document
from study.search.archive import distinct_rows
from study.search.problem import ranked
from study.store import keys
from study.store.database import Additions
from study.store.designs import FIGURES
from study.store.tables.optima import OptimumDesign, OptimumVariable
from study.studies.bridge.optimization.search_problem import Assessor
from study.studies.bridge.problem import BridgeProblem


@dataclass(frozen=True)
class AnalysedDesigns:
    """One row for each: its variables, then its peaks, then the `FIGURES`. None has a failed analysis."""

    variables: int
    table: Floats

    @classmethod
    def of(cls, problem: BridgeProblem, points: Floats, peaks: Floats) -> "AnalysedDesigns":
        if not len(points) or not (sound := np.isfinite(peaks).all(axis=1)).any():
            return cls.from_bytes(problem, b"")
        points, peaks = points[sound], peaks[sound]
        assessed, costs = Assessor(problem).assess(points, peaks), problem.costs(problem.build(points), peaks)
        figures = [assessed.costs, assessed.utilisation, costs.initial, costs.repair, costs.total]
        return cls(points.shape[1], np.column_stack([points, peaks, *figures]))

    @classmethod
    def from_bytes(cls, problem: BridgeProblem, stored: bytes) -> "AnalysedDesigns":
        width = len(problem.variables) + len(problem.columns) + len(FIGURES)
        return cls(len(problem.variables), np.frombuffer(stored, "<f8").reshape(-1, width))

    def to_bytes(self) -> bytes:
        return self.table.astype("<f8").tobytes()

    @classmethod
    def joined(cls, parts: Sequence["AnalysedDesigns"]) -> "AnalysedDesigns":
        """In their order, with each design once."""
        every = cls(parts[0].variables, np.vstack([part.table for part in parts]))
        return every.take(distinct_rows(every.points))

    def __len__(self) -> int:
        return len(self.table)

    def take(self, rows: Ints | list[int]) -> "AnalysedDesigns":
        return AnalysedDesigns(self.variables, self.table[rows])

    @property
    def points(self) -> Floats:
        return self.table[:, : self.variables]

    @property
    def peaks(self) -> Floats:
        return self.table[:, self.variables : -len(FIGURES)]

    @property
    def costs(self) -> Floats:
        """What is minimised."""
        return self.table[:, -len(FIGURES)]

    @property
    def excesses(self) -> Floats:
        return np.maximum(self.table[:, 1 - len(FIGURES)] - 1, 0.0)

    def best_first(self) -> "AnalysedDesigns":
        return self.take(ranked(self.costs, self.excesses))

    def figures(self, row: int) -> Document:
        return dict(zip(FIGURES, self.table[row, -len(FIGURES) :].tolist(), strict=True))

    def history(self) -> list[tuple[int, float, float]]:
        """Whenever the best design changed: the designs so far, and its cost and excess."""
        history, best = [], (np.inf, np.inf)
        for count, rank in enumerate(zip(self.excesses.tolist(), self.costs.tolist(), strict=True), 1):
            if rank < best:
                best = rank
                history.append((count, rank[1], rank[0]))
        return history

    def rows(self, problem: BridgeProblem, optimum_key: str) -> Additions:
        """For the database. A design's number is its place here, from 1."""
        names = [
            {"optimum_key": optimum_key, "position": position, "variable": variable.name}
            for position, variable in enumerate(problem.variables)
        ]
        columns = (self.table[:, -len(FIGURES) :].tolist(), keys.number_lists(self.points))
        designs = [
            {"optimum_key": optimum_key, "design": number, "feasible": figures[1] <= 1, "variables": values}
            | dict(zip(FIGURES, figures, strict=True))
            for number, (figures, values) in enumerate(zip(*columns, strict=True), 1)
        ]
        return [(OptimumVariable, names), (OptimumDesign, designs)]
