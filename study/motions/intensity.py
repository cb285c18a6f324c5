"""The measures of shaking that hazard curves are given in: "PGA", "PGV", or such as "SA(1.0)"."""

import re
from dataclasses import replace

import numpy as np

from study.base.errors import InputError
from study.motions.record import Record
from study.motions.spectra import acceleration_peaks

_LONGEST_PERIOD = 10.0  # s; records are filtered beyond it


def period_of(measure: str) -> float | None:
    found = re.fullmatch(r"SA\(([\d.]+)\)", measure)
    return float(found[1]) if found else None


def require_usable(measure: str) -> None:
    if measure == "SA":
        raise InputError('it is of Sa, but names no period; give one, as measure = "SA(1.0)"')
    if measure not in ("PGA", "PGV") and not 0 < (period_of(measure) or 0) <= _LONGEST_PERIOD:
        raise InputError(
            f'records cannot be scaled by {measure}; the measure is "PGA", "PGV", or Sa at up to '
            f'{_LONGEST_PERIOD:g} s, such as "SA(1.0)"'
        )


def unit_of(measure: str) -> str:
    return "m/s" if measure == "PGV" else "m/s2"


def intensity(record: Record, measure: str) -> float:
    """PGV is the peak of the record's trapezoidal integral, as it is given. Sa is ω² Sd at 5% damping."""
    ground = record.acceleration
    if measure == "PGV":
        return float(np.abs(np.cumsum(ground[1:] + ground[:-1])).max() * record.dt / 2)
    if period := period_of(measure):
        return float(abs(acceleration_peaks(record, np.array([period]), 0.05, True)[0][0]))
    return record.pga


def at_unit_intensity(record: Record, measure: str) -> tuple[Record, float]:
    """The record scaled to 1 m/s or 1 m/s², and what it was divided by."""
    # Rounded, so that another processor's last bit does not make another record.
    size = float(f"{intensity(record, measure):.9g}")
    if not size > 0:
        raise InputError(f"{record.name} has no {measure}, so it cannot be scaled to a level")
    name = f"{record.name} at {measure} 1 {unit_of(measure)}"
    return replace(record, name=name, acceleration=record.acceleration / size), size


def usual_size(measure: str) -> float:
    """Roughly, in a record whose PGV is 1 m/s."""
    period = period_of(measure)
    return min(10 / period, 20) if period else 1.0 if measure == "PGV" else 8.0
