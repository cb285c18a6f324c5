"""A user's own target spectrum: a column of periods and one of accelerations."""

from study.base.errors import InputError
from study.base.tabular import read_table
from study.base.units import ACCELERATION, unit_factor
from study.motions.design_spectra import DesignSpectrum, tabulated_spectrum
from study.motions.readers import words


def parse_spectrum(data: bytes, name: str, unit: str | None = None) -> DesignSpectrum:
    """Periods (s) come first. `unit` is that of the accelerations, where the file does not name it."""
    table = read_table(data, name)
    matrix = table.matrix()
    labels = [label.lower() for label in table.labels()] or [""] * matrix.shape[1]
    if any(word in labels[0] for word in ("hz", "freq", "振動数", "周波数")):
        raise InputError(f"{name} lists frequencies; a target spectrum lists periods, in seconds")
    if any(word in labels[0] for word in ("time", "時間", "時刻")):
        raise InputError(f"{name} lists times, like a record; a target spectrum lists periods")
    columns = [at for at in range(1, len(labels)) if not words.other_quantity(labels[at])]
    if len(columns) != 1:
        raise InputError(
            f"{name} must hold a column of periods and one of accelerations, not {len(columns)} of those"
        )
    values = matrix[:, columns[0]]
    stated = words.acceleration_units([labels[columns[0]]]) or words.acceleration_units(
        [line[:500].lower() for line in table.header], float(values.max())
    )
    if unit is None and len(stated) != 1:
        raise InputError(
            f"{name} names no single unit; head its column 'Sa (gal)', or give --target-unit gal"
        )
    factor = unit_factor(stated[0] if unit is None else unit, ACCELERATION)
    if stated and factor not in [unit_factor(each, ACCELERATION) for each in stated]:
        raise InputError(f"{name} says that its unit is {' or '.join(stated)}, not {unit}")
    periods = matrix[:, 0] / (1000 if words.names_milliseconds(labels[0]) else 1)
    return tabulated_spectrum(name, periods, values * factor)
