"""Multi-fidelity: a population runs on a few of the analyses, corrected by designs that get them all."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints
from study.search.archive import Archive
from study.search.problem import Observed, Problem, Request, ranked
from study.search.regression import Regression
from study.search.saving import prefixed, under

# An update analyses the best design for each of these margins on the limits, in units of the correction's
# latest error. The first improves the correction where it matters; the others are likely to be feasible.
_MARGINS = (0, 1, 3)
_FITTED = 24  # the latest designs; older ones lie where the population no longer is
_STATE = ("log_factors", "error", "credit")


@dataclass
class Correction:
    """Called with positions, it gives the factors that turn low-fidelity responses into full ones."""

    share: float  # of a full analysis' time, that a low-fidelity one takes
    archive: Archive = field(default_factory=Archive)  # of the designs that were analysed in full
    log_factors: Floats = field(default_factory=lambda: np.empty((0, 0)))  # of those
    error: float = 0.0  # of the worst utilisation, at the last update
    credit: float = 0.0  # full analyses that are due

    @cached_property
    def _regression(self) -> Regression | None:
        rows = self.archive.recent()[-_FITTED:]
        return Regression.fit(self.archive.positions[rows], self.log_factors[rows]) if len(rows) else None

    def __call__(self, positions: Floats) -> Floats | float:
        return np.exp(self._regression(positions)) if self._regression else 1.0

    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _STATE} | prefixed("archive", vars(self.archive))

    def restore(self, state: Mapping[str, Any]) -> None:
        vars(self).update({name: state[name] for name in _STATE}, archive=Archive(**under("archive", state)))

    def is_due(self, analysed: int, is_last: bool) -> bool:
        """Both fidelities get about the same time. `analysed` counts the new low-fidelity designs."""
        self.credit += analysed * self.share
        return is_last or not len(self.archive) or self.credit >= len(_MARGINS)

    def update(
        self, problem: Problem, low: Archive, rows: Ints, penalty: float
    ) -> Generator[Request, Observed, bool]:
        """Analyse in full the most promising of these `low`-fidelity rows. Is one of them the best yet?"""
        rows = rows[self.archive.unseen(low.designs[rows])]
        if not len(rows):
            return False
        predicted = low.responses[rows] * self(low.positions[rows])
        expected = problem.assess(low.designs[rows], predicted)
        chosen: list[int] = []
        for margin in _MARGINS[: len(rows)]:
            costs, excesses = expected.with_margin(margin * self.error).terms.T
            order = ranked(costs, excesses) if margin else np.argsort(costs + penalty * excesses).tolist()
            chosen.append(next(row for row in order if row not in chosen))
        rows = rows[chosen]
        observed = yield Request(low.designs[rows])
        factors = np.log(observed.responses / low.responses[rows])
        factors = np.vstack([self.log_factors, factors]) if len(self.archive) else factors
        self.log_factors = np.ascontiguousarray(factors)
        self.archive.add(low.positions[rows], low.designs[rows], observed, predicted[chosen])
        every = problem.assess(self.archive.designs, self.archive.responses)
        errors = every.utilisation[-len(rows) :] - expected.utilisation[chosen]
        self.error = float(np.nan_to_num(np.abs(errors)).mean())
        self.credit = 0.0
        vars(self).pop("_regression", None)
        return ranked(every.costs, every.excess)[0] >= len(self.archive) - len(rows)
