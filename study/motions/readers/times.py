"""The time step of a column of times, which may have been rounded but must be even."""

import math
from collections.abc import Callable

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError

_SHORTEST = 1e-9


def looks_like_times(column: Floats) -> bool:
    """Whether it runs one way, faults apart, as no acceleration does."""
    steps = np.diff(column)
    rising, falling = int((steps > 0).sum()), int((steps < 0).sum())
    most, fewest = max(rising, falling), min(rising, falling)
    return most >= 0.3 * len(steps) > 0 and fewest <= 0.1 * most


def time_step(times: Floats, where: Callable[[int], str]) -> float:
    """The simplest step that gives these times. `where` names a row's place in the file."""
    steps = np.diff(times)
    mean = float(times[-1] - times[0]) / len(steps)
    scatter = float(np.ptp(times - mean * np.arange(len(times))))
    if not (mean > 0 and (np.abs(steps - mean).max() <= 0.01 * mean or _only_rounded(times, mean, scatter))):
        raise _uneven(times, where)
    if not _SHORTEST < mean < 1 / _SHORTEST:
        return mean  # no record's step: the caller refuses it
    # Times added up in single precision drift steadily, by a few parts in 100,000.
    slack = max(2 * scatter / len(steps), 1e-4 * mean if scatter > 1e-6 * mean else 1e-12 * mean)
    rounded = [float(f"{mean:.{digits}g}") for digits in range(1, 13)]
    candidates = [*rounded[:2], 1 / max(round(1 / mean), 1), *rounded[2:]]
    return next((step for step in candidates if abs(step - mean) <= slack), mean)


def _only_rounded(times: Floats, mean: float, scatter: float) -> bool:
    last_digit = _last_digit(times)
    errors = np.abs(np.diff(times) - mean)
    if errors.max() > 1.001 * last_digit or scatter > 2 * last_digit:
        return False
    # Where the last digit is as coarse as the step, one missing row looks like rounding. Rounding recurs.
    return last_digit <= mean / 4 or (errors > 0.499 * last_digit).sum() >= max(8, 0.05 * len(errors))


def _last_digit(times: Floats) -> float:
    """The worth of the last digit written in the largest times, which are rounded the most."""
    sizes = np.abs(times)
    decade = math.floor(math.log10(sizes.max()))
    largest = sizes[sizes >= 10.0**decade]
    if len(largest) < 4:
        largest = sizes
    for power in range(decade, decade - 12, -1):
        scaled = largest / 10.0**power
        if np.abs(scaled - np.round(scaled)).max() < 1e-3:
            return 10.0**power
    return 0.0


def _uneven(times: Floats, where: Callable[[int], str]) -> InputError:
    steps = np.diff(times)
    usual = float(np.median(steps))
    errors = np.abs(steps - usual)
    row = int(np.argmax(steps <= 0 if usual <= 0 else errors >= 0.5 * errors.max()))
    jump = f"the time goes from {times[row]:.10g} to {times[row + 1]:.10g}"
    if steps[row] <= 0:
        return InputError(f"{where(row + 1)}: {jump}, but times must rise in even steps")
    missing = steps[row] / usual
    if missing > 1.9 and abs(missing - np.round(missing)) < 0.1 and (errors > 0.5 * usual).mean() <= 0.2:
        return InputError(f"{where(row + 1)}: {jump}, in steps of {usual:.6g}: the record has a gap")
    return InputError(
        f"{where(row + 1)}: {jump}, but the usual step is {usual:.6g}: "
        "the time steps are uneven; resample the record at one step"
    )
