"""The designs that one search has analysed, in their order."""

from dataclasses import dataclass, field

import numpy as np

from study.base.arrays import Floats, Ints
from study.search.problem import Observed
from study.search.regression import Regression

# A surrogate is fitted to the latest designs only, so that it follows the population as that closes in.
RECENT = 120


def _nothing() -> Floats:
    return np.empty((0, 0))


@dataclass
class Archive:
    positions: Floats = field(default_factory=_nothing)
    designs: Floats = field(default_factory=_nothing)
    responses: Floats = field(default_factory=_nothing)  # NaN where an analysis failed
    predicted: Floats = field(default_factory=_nothing)  # before the analysis; NaN if they were not
    labels: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.labels)

    def add(self, positions: Floats, designs: Floats, observed: Observed, predicted: Floats | None) -> Ints:
        """Returns their rows."""
        if predicted is None:
            predicted = np.full_like(observed.responses, np.nan)
        added = {"positions": positions, "designs": designs, "responses": observed.responses}
        for name, rows in (added | {"predicted": predicted}).items():
            # In one layout: a sum's last bit can depend on it, and a saved search must go on unchanged.
            joined = np.vstack([getattr(self, name), rows]) if len(self) else rows
            setattr(self, name, np.ascontiguousarray(joined))
        self.labels = [*self.labels, *observed.labels]
        return np.arange(len(self) - len(designs), len(self))

    def unseen(self, designs: Floats) -> Ints:
        """The rows of the designs that it lacks, each design once."""
        every = np.vstack([self.designs, designs]) if len(self) else designs
        return distinct_rows(every, first=len(self)) - len(self)

    def recent(self, end: int | None = None) -> Ints:
        """The rows of the latest designs before `end` whose analyses succeeded."""
        return np.flatnonzero(np.isfinite(self.responses[:end, :1]))[-RECENT:]

    def surrogate(self, end: int | None = None) -> Regression | None:
        """Of the logarithms of the responses."""
        rows = self.recent(end)
        return Regression.fit(self.positions[rows], np.log(self.responses[rows])) if len(rows) else None


def distinct_rows(designs: Floats, first: int = 0) -> Ints:
    """From the row `first` on, those that repeat no earlier row."""
    as_bytes = np.ascontiguousarray(designs).view(f"V{8 * designs.shape[1]}").ravel().tolist()
    seen, rows = set(as_bytes[:first]), []
    for row, design in enumerate(as_bytes[first:], first):
        if design not in seen:
            seen.add(design)
            rows.append(row)
    return np.array(rows, dtype=np.int64)
