"""A wave with both a given spectrum and a given peak.

Random phases give a lower PGV than real motion of the same spectrum has, so scaling such a wave to its level
would lift its spectrum off the target. Here the peak is moved by a pulse instead, and the spectrum matched
again, in turns.
"""

import math
from dataclasses import replace

import numpy as np
import scipy

from study.base.arrays import Floats
from study.motions.baseline import velocity_and_displacement
from study.motions.design_spectra import Tabulated
from study.motions.hazard.attenuation import Measure
from study.motions.record import Record
from study.motions.synthesis import Misfit, nearest_match

_AIM = 0.035  # the mean misfit, as for any generated wave
_TURNS, _LOOSE_TURNS = 19, 6
_MOST_LEAD = 2.0
_MOST_PULSES = 50  # in one turn; lowering a peak uncovers the next
_DAMPING = 0.05


def history(record: Record, measure: Measure) -> Floats:
    return record.acceleration if measure == "pga" else velocity_and_displacement(record)[0]


def peak(record: Record, measure: Measure) -> float:
    return float(np.abs(history(record, measure)).max())


def match_with_peak(
    initial: Record, target: Tabulated, period_range: tuple[float, float], measure: Measure, level: float
) -> Record:
    """It has the level, and ends at rest. Its spectrum is the nearest met, for the caller to judge."""
    pulse = _pulse(initial, target, period_range, measure)
    wave, nearest, least, lead = initial, initial, math.inf, 1.0
    for turn in range(_TURNS):
        # One pass is enough while the next pulse will undo most of it.
        aim = Misfit(_AIM if turn >= _LOOSE_TURNS and turn % 3 == 0 else math.inf, math.inf)
        wave, left = nearest_match(wave, target, aim, period_range, _DAMPING)
        scale = level / peak(wave, measure)
        if (miss := math.hypot(left.mean, scale - 1)) < least:
            nearest, least = replace(wave, acceleration=scale * wave.acceleration), miss
        if least <= _AIM:
            break
        # Matching takes back part of each pulse, so the next one aims past the level.
        lead = min(max(lead * scale, 1 / _MOST_LEAD), _MOST_LEAD) if turn else 1.0
        wave = _with_peak(wave, pulse, measure, lead * level)
    return nearest


def _pulse(
    wave: Record, target: Tabulated, period_range: tuple[float, float], measure: Measure
) -> tuple[Floats, Floats]:
    """Its acceleration, and its history in the measure, which is 1 at the middle of twice the wave's length.

    It is the autocorrelation of random motion with this spectrum: the likeliest shape around a high peak.
    """
    size = 2 * wave.points
    omega = 2 * np.pi * scipy.fft.rfftfreq(size, wave.dt)[1:]
    periods, (shortest, longest) = 2 * np.pi / omega, period_range
    band = 1 / (1 + (periods / (1.5 * longest)) ** 8) / (1 + (shortest / 1.5 / periods) ** 8)
    power = band * target(periods) ** 2 / omega  # of the acceleration
    spectrum = power if measure == "pga" else 1j * power / omega
    acceleration = np.roll(scipy.fft.irfft(np.append(0.0, spectrum), size), wave.points)
    shape = history(replace(wave, acceleration=acceleration), measure)
    return acceleration / shape[wave.points], shape / shape[wave.points]


def _with_peak(wave: Record, pulse: tuple[Floats, Floats], measure: Measure, level: float) -> Record:
    acceleration, values = wave.acceleration.copy(), history(wave, measure).copy()
    for _ in range(_MOST_PULSES):
        at = int(np.abs(values).argmax())
        gap = math.copysign(level, values[at]) - values[at]
        if abs(gap) < 1e-3 * level:
            break
        part = slice(wave.points - at, 2 * wave.points - at)
        acceleration += gap * pulse[0][part]
        values += gap * pulse[1][part]
    return replace(wave, acceleration=acceleration)
