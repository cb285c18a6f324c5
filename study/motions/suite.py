"""Records that are used together, and how they stand against their target."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.motions.design_spectra import DesignSpectrum
from study.motions.record import Record
from study.motions.spectra import acceleration_peaks

GENERATED = "generated"


@dataclass(frozen=True, eq=False)
class Suite:
    records: list[Record]
    target: DesignSpectrum | None = None
    periods: tuple[float, float] | None = None  # s; over which it was matched, scaled or chosen
    scaling: str | None = None
    factors: list[float] = field(default_factory=list)  # on each file's own values, all told
    origins: list[str] = field(default_factory=list)  # each one's path, or GENERATED
    notes: list[str] = field(default_factory=list)  # how it was made, and what that assumes
    seed: int | None = None  # of its generated waves

    def spectra(self, periods: Floats) -> Floats:
        """(records, periods), in m/s² at 5% damping: the kind of acceleration that the target is of."""
        pseudo = bool(self.target and self.target.is_pseudo)
        return np.abs([acceleration_peaks(record, periods, 0.05, pseudo)[0] for record in self.records])

    def cover(self, period: float) -> float | None:
        """The mean spectrum over the target; None where there is no target."""
        if not (self.target and self.target.period_range[0] <= period <= self.target.period_range[1]):
            return None
        if period not in self._covers:
            self._covers[period] = float(self.spectra(np.array([period])).mean() / self.target(period))
        return self._covers[period]

    @cached_property
    def _covers(self) -> dict[float, float]:
        return {}

    @property
    def facts(self) -> dict[str, Any]:
        return {
            "target": self.target
            and {key: getattr(self.target, key) for key in ("name", "source", "zone_factor")},
            "periods": self.periods and list(self.periods),
            "scaling": self.scaling,
            "seed": self.seed,
            "records": [
                {"name": record.name, "factor": factor, "origin": origin}
                for record, factor, origin in zip(self.records, self.factors, self.origins, strict=False)
            ],
            "notes": self.notes,
        }
