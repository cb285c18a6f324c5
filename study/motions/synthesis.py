"""Waves matched to a target response spectrum.

`match_spectrum` is the core. It starts from any wave, a real record or a `group_delay_wave`, whose phase
decides when the energy arrives. Given the same input it returns the same bits.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from threadpoolctl import ThreadpoolController

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.baseline import brought_to_rest, running_rms
from study.motions.record import Record
from study.motions.spectra import acceleration_peaks

Target = Callable[[Floats], Floats]  # periods (s) to absolute accelerations (m/s²)

PERIOD_RANGE = (0.1, 4.0)  # s
_FOURIER_PASSES = 8
_WAVELET_PASSES = 50
_QUICK_FOURIER_PASSES, _QUICK_WAVELET_PASSES = 4, 3
_HIGHEST_FREQUENCY = 15.0  # Hz; recorded motion holds little above it

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Envelope:
    """Rises as t² until `rise`, holds until `hold`, and decays exponentially to 0.1 at `decay` (s)."""

    rise: float
    hold: float
    decay: float

    def __call__(self, times: Floats) -> Floats:
        fallen = np.maximum(times - self.hold, 0) / (self.decay - self.hold)
        return np.minimum(times / self.rise, 1) ** 2 * 0.1**fallen


@dataclass(frozen=True)
class Misfit:
    """The mean and the largest of |spectrum / target − 1|."""

    mean: float
    worst: float

    @staticmethod
    def between(spectrum: Floats, target: Floats) -> "Misfit":
        errors = np.abs(spectrum / target - 1)
        return Misfit(float(errors.mean()), float(errors.max()))

    def over(self, aim: "Misfit") -> float:
        """At most 1 where both of the aim's misfits are met."""
        return max(self.mean / aim.mean, self.worst / aim.worst)


def noda_envelope(magnitude: float, distance_km: float) -> Envelope:
    """The envelope of Noda et al. (2002). Its coefficients are recalled, not confirmed."""
    if not (4 <= magnitude <= 9.5 and 0 < distance_km <= 2000):
        raise InputError("an envelope needs a magnitude from 4 to 9.5 and a distance above 0, up to 2000 km")
    rise = 10 ** (0.5 * magnitude - 2.93)
    hold = rise + 10 ** (0.3 * magnitude - 1)
    return Envelope(rise, hold, hold + 10 ** (0.17 * magnitude + 0.54 * math.log10(distance_km) - 0.6))


def group_delay_wave(
    envelope: Envelope, rng: np.random.Generator, dt: float = 0.01, duration: float | None = None
) -> Record:
    """A wave of arbitrary size to start matching from, its group delays drawn from the squared envelope.

    It lasts `duration` seconds; by default 1.25 times the envelope, and at least 20 s, in whole tens.
    """
    if duration is None:
        duration = 10.0 * max(2, math.ceil(1.25 * envelope.decay / 10))
    if not (dt > 0 and 100 <= duration / dt < ceilings.WAVE_POINTS):
        raise InputError(
            f"a generated wave has 100 to {ceilings.WAVE_POINTS:,} points; {duration:g} s at {dt:g} s has not"
        )
    if duration < envelope.decay:
        raise InputError(f"{duration:g} s is too short: the shaking takes {envelope.decay:.1f} s to die down")
    points = round(duration / dt) + 1
    times, frequencies = np.arange(points, dtype=np.float64) * dt, np.fft.rfftfreq(points, dt)
    shape = envelope(times)
    energy = np.cumsum(shape**2)
    delays = np.interp(rng.random(frequencies.size) * energy[-1], energy, times)
    phase = -2 * np.pi * frequencies[1] * np.cumsum(delays)
    wave = np.fft.irfft(np.exp(1j * phase) / np.hypot(1, (frequencies / _HIGHEST_FREQUENCY) ** 4), points)
    # Independent delays give a sharper peak and longer tails than their density has; restore the envelope.
    return Record("synthetic", dt, wave * shape / running_rms(wave, round(envelope.hold / 8 / dt)))


def period_grid(shortest: float, longest: float, per_decade: int) -> Floats:
    """Periods evenly spaced on a logarithmic axis."""
    if not 0 < shortest < longest <= 1000:
        raise InputError(f"periods must rise from above 0 to at most 1000 s, not {shortest:g} to {longest:g}")
    return np.geomspace(shortest, longest, math.ceil(per_decade * math.log10(longest / shortest)) + 1)


def misfit(record: Record, target: Target, periods: ArrayLike | None = None, damping: float = 0.05) -> Misfit:
    """How far the record's spectrum is from the target; by default at 400 periods from 0.1 to 4 s."""
    grid = np.geomspace(*PERIOD_RANGE, 400) if periods is None else np.asarray(periods, dtype=np.float64)
    return Misfit.between(np.abs(_peaks(record, target, grid, damping)[0]), target(grid))


def match_spectrum(
    initial: Record,
    target: Target,
    *,
    period_range: tuple[float, float] = PERIOD_RANGE,
    damping: float = 0.05,
    mean_misfit: float = 0.035,
    worst_misfit: float | None = None,
) -> Record:
    """`initial`, adjusted until its spectrum is within both misfits of `target`; it ends at rest.

    Fourier amplitudes are scaled first, which keeps the phase and usually meets a mean misfit. What is left
    is removed by wavelets. A `worst_misfit` needs many of those and a finer grid, and so is far slower.
    If the misfits cannot be met, the nearest wave is returned with a warning.
    """
    aim = Misfit(mean_misfit, worst_misfit or math.inf)
    wave, left = nearest_match(initial, target, aim, period_range, damping)
    if left.over(aim) > 1:
        _log.warning(
            "%s could be matched only to %.1f%% on average, and %.1f%% at the worst period",
            initial.name,
            100 * left.mean,
            100 * left.worst,
        )
    return wave


def nearest_match(
    initial: Record, target: Target, aim: Misfit, period_range: tuple[float, float], damping: float
) -> tuple[Record, Misfit]:
    """`match_spectrum` for a caller that judges the result: the wave, and its misfit at the periods used."""
    periods = period_grid(*period_range, per_decade=50 if math.isinf(aim.worst) else 150)
    wanted = np.asarray(target(periods), dtype=np.float64)
    _check(initial, periods, wanted)

    wave, nearest, least = initial, initial, Misfit(math.inf, math.inf)
    peaks, times = _peaks(wave, target, periods, damping)
    for attempt in range(_FOURIER_PASSES + _WAVELET_PASSES):
        if attempt < _FOURIER_PASSES:
            kept, change = 0.0, _scaled_amplitudes(wave, periods, wanted / np.abs(peaks))
        else:
            kept, change = 1.0, _wavelets(wave, periods, damping, times, peaks, wanted)
        adjusted = kept * wave.acceleration + _high_passed(change, wave.dt, periods[-1])
        wave = brought_to_rest(replace(wave, acceleration=adjusted))
        peaks, times = _peaks(wave, target, periods, damping)
        left = Misfit.between(np.abs(peaks), wanted)
        if not attempt or left.over(aim) < least.over(aim):
            nearest, least = wave, left
        if least.over(aim) <= 1:
            break
    return nearest, least


def quick_match(initial: Record, target: Target, period_range: tuple[float, float], damping: float) -> Record:
    """For one wave of many: a few passes, after which a suite's mean is on the target. It ends at rest."""
    # An oscillator at the very end of the range has help from one side only.
    periods = period_grid(period_range[0] / 1.05, period_range[1] * 1.05, per_decade=50)
    wave, wanted = initial, target(periods)
    # A stiff oscillator feels every spike of the ground, and a pass of wavelets lowers only one.
    highest = max(0.9 * wanted[0], wanted.max() / 3.5)
    for attempt in range(_QUICK_FOURIER_PASSES + _QUICK_WAVELET_PASSES):
        if attempt:
            wave = replace(wave, acceleration=np.clip(wave.acceleration, -highest, highest))
        peaks, times = _peaks(wave, target, periods, damping)
        if attempt < _QUICK_FOURIER_PASSES:
            kept, change = 0.0, _scaled_amplitudes(wave, periods, wanted / np.abs(peaks))
        else:
            kept, change = 1.0, _wavelets(wave, periods, damping, times, peaks, wanted, np.float32)
        adjusted = kept * wave.acceleration + _high_passed(change, wave.dt, 1.2 * periods[-1])
        wave = brought_to_rest(replace(wave, acceleration=adjusted))
    return wave


def _peaks(wave: Record, target: Target, periods: Floats, damping: float) -> tuple[Floats, Floats]:
    """In the kind of acceleration that the target is of."""
    return acceleration_peaks(wave, periods, damping, getattr(target, "is_pseudo", False))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()  # finding them takes longer than a pass


def _check(initial: Record, periods: Floats, wanted: Floats) -> None:
    if not np.all(np.isfinite(wanted) & (wanted > 0)):
        raise InputError("a target spectrum must be positive at every period that is matched")
    if not initial.pga > 0:
        raise InputError(f"{initial.name} is zero throughout, so it has no phase")
    if initial.points > ceilings.WAVE_POINTS:
        raise InputError(
            f"{initial.name} has over {ceilings.WAVE_POINTS:,} points, the limit to match; trim it"
        )
    if periods[0] < 2.499 * initial.dt:
        raise InputError(
            f"a step of {initial.dt:g} s cannot carry a period of {periods[0]:g} s; "
            f"match from {2.5 * initial.dt:g} s, or use a finer step"
        )
    if periods[-1] > initial.duration / 2:
        raise InputError(
            f"a wave of {initial.duration:g} s is too short for a period of {periods[-1]:g} s; "
            f"match up to {initial.duration / 2:g} s, or use a longer wave"
        )


def _filtered(values: Floats, dt: float, gain: Callable[[Floats], Floats]) -> Floats:
    """Each Fourier amplitude times the gain at its frequency (Hz), with the phase kept."""
    # Padding keeps what spreads past one end from coming in at the other.
    size = 2 ** math.ceil(math.log2(1.5 * len(values)))
    spectrum = np.fft.rfft(values, size) * gain(np.fft.rfftfreq(size, dt).astype(np.float64))
    return np.fft.irfft(spectrum, size)[: len(values)]


def _high_passed(values: Floats, dt: float, longest: float) -> Floats:
    """Without the periods well beyond `longest`: nothing checks them, and they would grow into a drift."""
    return _filtered(values, dt, lambda frequency: 1 - 1 / (1 + (1.5 * longest * frequency) ** 8))


def _scaled_amplitudes(wave: Record, periods: Floats, ratios: Floats) -> Floats:
    """Each Fourier amplitude times the ratio of target to spectrum at its period."""
    return _filtered(
        wave.acceleration, wave.dt, lambda frequency: np.interp(frequency, 1 / periods[::-1], ratios[::-1])
    )


def _wavelets(
    wave: Record,
    periods: Floats,
    damping: float,
    times: Floats,
    peaks: Floats,
    wanted: Floats,
    precision: DTypeLike = np.float64,
) -> Floats:
    """The least change that moves each oscillator's peak towards its target, by wavelets.

    A peak is linear in the samples, with the impulse response reversed in time as its gradient. The change
    is a sum of those gradients, weighted to where the wave is already strong.
    """
    omega = (2 * np.pi / periods[:, None]).astype(precision)
    before = times[:, None].astype(precision) - (wave.dt * np.arange(wave.points)).astype(precision)
    lag = omega * np.maximum(before, 0)
    swing = np.sin(math.sqrt(1 - damping**2) * lag + 2 * math.asin(damping))
    gradients = np.where(before >= 0, omega * wave.dt * np.exp(-damping * lag) * swing, 0)
    shapes = gradients * running_rms(wave.acceleration, round(2 / wave.dt)).astype(precision)
    with _thread_pools().limit(limits=1):  # sums split among threads would change the last bits
        influence = gradients @ shapes.T
        # Neighbouring periods share a peak, so the system is nearly singular. Those already within
        # about 2% give way to those that are not. Peaks move as they change, hence the part step.
        influence[np.diag_indices_from(influence)] *= 1 + 0.3 / (
            1 + ((np.abs(peaks) / wanted - 1) / 0.02) ** 2
        )
        return 0.7 * np.linalg.solve(influence, np.sign(peaks) * wanted - peaks) @ shapes
