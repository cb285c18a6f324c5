"""Models: what an analysis is of, as numbers without names, prices or limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints, PerDesign

GROUND_FACTOR = "ground.factor"  # a parameter that any model may have: the record is multiplied by it


@dataclass(frozen=True)
class Models:
    """A batch of models of one kind and shape. All of it goes into their keys."""

    kind: str  # see kinds.py
    shape: Mapping[str, Any]  # JSON: whatever is not a number, such as each support's bearing law
    names: tuple[str, ...]  # of the parameters; supports go by their position, "2.pier.height"
    values: Floats  # (models, parameters), in kN, m, s and t

    @classmethod
    def of(cls, kind: str, shape: Mapping[str, Any], parameters: Mapping[str, PerDesign]) -> "Models":
        names = tuple(sorted(parameters))
        columns = np.broadcast_arrays(*(np.atleast_1d(parameters[name]) for name in names))
        return cls(kind, shape, names, np.column_stack(columns).astype(float))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, name: str) -> Floats:
        return self.values[:, self.names.index(name)]

    def take(self, rows: Ints | list[int] | slice) -> "Models":
        return Models(self.kind, self.shape, self.names, self.values[rows])
