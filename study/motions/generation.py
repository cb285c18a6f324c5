"""Waves that meet a design spectrum at every period, and the file that they are saved as."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from study.base.errors import InputError
from study.motions.design_spectra import GAL, DesignSpectrum
from study.motions.record import Record
from study.motions.synthesis import Envelope, Misfit, group_delay_wave, misfit, nearest_match, period_grid

DRAWS = 8
_CHECKED_PER_DECADE = 600


def default_scenario(spectrum_name: str) -> tuple[float, float]:
    """The magnitude and distance (km) whose envelope suits a spectrum. They are assumed, not a standard's."""
    if spectrum_name.startswith("highway-type1"):
        return 8.0, 60.0  # a great earthquake between plates: about a minute of strong shaking
    if spectrum_name.startswith("highway-level1"):
        return 7.0, 50.0
    if spectrum_name.startswith(("en1998-type1", "aashto")):
        return 7.0, 20.0  # steady for 13 s
    return 6.5, 10.0  # near the fault: about 12 s of strong shaking, as at Takatori in 1995


def synthetic_phases(envelope: Envelope, seed: int, dt: float, duration: float | None) -> Iterator[Record]:
    """Several draws from one seed, since a phase can have a notch that no adjustment fills."""
    rng = np.random.default_rng(seed)
    return (group_delay_wave(envelope, rng, dt, duration) for _ in range(DRAWS))


def matched_wave(
    phases: Iterable[Record], target: DesignSpectrum, period_range: tuple[float, float], tolerance: float
) -> tuple[Record, Misfit]:
    """The first of `phases` that can be matched to within `tolerance` at every period, or else the nearest.

    The misfit is measured on a grid four times as fine as the one that was matched.
    """
    if not 0.01 <= tolerance < 1:
        raise InputError(f"the tolerance is a fraction from 0.01 to below 1 (0.1 is 10%), not {tolerance:g}")
    checked = period_grid(*period_range, _CHECKED_PER_DECADE)
    first, last = target.period_range
    if period_range[0] < first or period_range[1] > last:
        raise InputError(
            f"{target.name} covers {first:g} to {last:g} s, so it cannot be matched from {period_range[0]:g} "
            f"to {period_range[1]:g} s; extend the table, or give --min-period and --max-period"
        )
    # The margin is for the periods between those that are matched.
    aim = Misfit(0.3 * tolerance, 0.7 * tolerance)
    tried = []
    for phase in phases:
        wave, _ = nearest_match(phase, target, aim, period_range, target.damping)
        tried.append((wave, misfit(wave, target, checked, target.damping)))
        if tried[-1][1].worst <= tolerance:
            break
    return min(tried, key=lambda pair: pair[1].worst)


def wave_csv(wave: Record, notes: Sequence[str]) -> str:
    """Comment lines, then time (s) and acceleration (gal), to about seven digits of the peak."""
    decimals = max(4, 6 - int(np.floor(np.log10(wave.pga / GAL))))
    values = np.round(wave.acceleration / GAL, decimals) + 0.0
    lines = [_comment(note) for note in notes] + ["time (s),acceleration (gal)"]
    lines += [f"{index * wave.dt:.10g},{value:.{decimals}f}" for index, value in enumerate(values)]
    return "\n".join(lines) + "\n"


def _comment(note: str) -> str:
    """One line, in which no part of a user's file name can begin a spreadsheet formula."""
    return "# " + re.sub(r"""([,;]["\s]*)(?=[=+@-])""", r"\1'", " ".join(note.split()))
