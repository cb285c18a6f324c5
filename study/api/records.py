"""Reading a record file."""

import os

import numpy as np
import pandas as pd

from study.base.text import read_bytes
from study.motions.bundled_waves import record_path
from study.motions.readers import ReadOptions, parse_record


def read_record(
    file: str | os.PathLike[str],
    *,
    unit: str | None = None,
    dt: float | None = None,
    component: str | int | None = None,
) -> "pd.Series[float]":
    """The acceleration (m/s²) by time (s), from a file or by a bundled wave's name.

    `unit`, `dt` and `component` supply what the file leaves out.
    """
    path = record_path(os.fspath(file))
    options = ReadOptions(unit, dt, None if component is None else str(component))
    record = parse_record(read_bytes(path), path.name, options)
    times = pd.Index(np.round(np.arange(record.points) * record.dt, 10), name="time")
    return pd.Series(record.acceleration, index=times, name=record.name)
