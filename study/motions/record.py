"""A ground acceleration at an even time step."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Record:
    name: str
    dt: float  # s
    acceleration: Floats  # m/s², the first sample at time zero

    @property
    def points(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        return (self.points - 1) * self.dt

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())
