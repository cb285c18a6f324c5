"""Record files, recognised by their content."""

import re

import numpy as np

from study.base.errors import InputError
from study.base.text import decode
from study.base.units import ACCELERATION, unit_factor
from study.motions.readers.options import ReadOptions, how_to_give
from study.motions.record import Record

__all__ = ["ReadOptions", "parse_record"]


def parse_record(data: bytes, name: str, options: ReadOptions) -> Record:
    lines = decode(data, name).splitlines()
    if len(lines) > 4 and "NPTS" in lines[3]:
        dt, unit = float(re.findall(r"[\d.]+", lines[3])[1]), "g"
        values = np.array(" ".join(lines[4:]).split(), dtype=float)
    else:
        numeric = [line for line in lines if re.fullmatch(r"[-+\d.eE,\s]+", line)]
        rows = np.array([line.replace(",", " ").split() for line in numeric], dtype=float)
        dt, values = round(float(rows[1, 0] - rows[0, 0]), 9), rows[:, 1]
        stated = re.search(r"\((gal|g|m/s2)\)", "".join(lines[:20]))
        unit = stated[1] if stated else options.unit or ""
        if not unit:
            raise InputError(f"{name} names no unit; {how_to_give('unit', 'gal')}")
    return Record(name, dt, values * unit_factor(unit, ACCELERATION) * options.scale)
