"""Elastic response spectra, exact for a ground acceleration that is linear between samples."""

import math

import numpy as np
from numpy.typing import ArrayLike

from study.base import ceilings
from study.base.arrays import Floats
from study.base.compiled import compiled
from study.base.errors import InputError
from study.motions.record import Record

# Looking at a swing this often misses its peak by at most 1 - cos(π/64) = 0.12%.
_LOOKS_PER_PERIOD = 64
# An oscillator stiffer than this many looks a step can follow moves with the ground.
_MOST_SUBSTEPS = 256
# A short or ragged loop is not vectorised; filled up with idle oscillators, it takes half the time.
_VECTOR, _FEWEST_VECTORISED = 8, 24


def response_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """Peak absolute acceleration (m/s²) at each period (s); at period zero it is the PGA.

    Each oscillator starts at rest, and its peak is taken over the length of the record.
    """
    return np.abs(signed_peaks(record, periods, damping)[0])


def displacement_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """Peak displacement relative to the ground (m) at each period (s)."""
    return np.abs(signed_peaks(record, periods, damping, displacement=True)[0])


def acceleration_peaks(
    record: Record, periods: ArrayLike, damping: float, pseudo: bool
) -> tuple[Floats, Floats]:
    """`signed_peaks`, or those of the pseudo-acceleration ω²·Sd, which is the lower at long periods."""
    peaks, times = signed_peaks(record, periods, damping, displacement=pseudo)
    if pseudo:
        wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
        rigid = wanted <= record.dt / _MOST_SUBSTEPS
        peaks *= -((2 * np.pi / np.where(rigid, 1, wanted)) ** 2)
        peaks[rigid] = record.acceleration[np.abs(record.acceleration).argmax()]
    return peaks, times


def signed_peaks(
    record: Record, periods: ArrayLike, damping: float, *, displacement: bool = False
) -> tuple[Floats, Floats]:
    """Each oscillator's peak absolute acceleration (or relative displacement) with its sign, and its time."""
    wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
    _check(wanted, damping)
    ground = np.ascontiguousarray(record.acceleration, dtype=np.float64)
    strongest = int(np.abs(ground).argmax())
    peaks = np.full(wanted.shape, 0.0 if displacement else ground[strongest])
    times = np.full(wanted.shape, strongest * record.dt)

    flexible = wanted > record.dt / _MOST_SUBSTEPS
    needed = np.clip(_LOOKS_PER_PERIOD * record.dt / np.where(flexible, wanted, 1.0), 1, _MOST_SUBSTEPS)
    substeps = np.where(flexible, 2 ** np.ceil(np.log2(needed)), 0).astype(np.int64)
    for count in np.unique(substeps[flexible]):
        group = substeps == count
        step = record.dt / count
        coefficients = _coefficients(2 * np.pi / wanted[group], damping, step, displacement)
        size = coefficients.shape[1]
        idle = max(_FEWEST_VECTORISED - size, -size % _VECTOR)
        found, looks = _integrate(ground, count, np.pad(coefficients, ((0, 0), (0, idle))))
        peaks[group], times[group] = found[:size], looks[:size] * step
    return peaks, times


def _check(periods: Floats, damping: float) -> None:
    if periods.size > ceilings.SPECTRUM_PERIODS:
        raise InputError(
            f"a spectrum has at most {ceilings.SPECTRUM_PERIODS:,} periods, not {periods.size:,}"
        )
    if not np.all((periods >= 0) & (periods <= 1000)):
        raise InputError("a period must be between 0 and 1000 s")
    if not 0 <= damping < 1:
        raise InputError(
            f"damping is a fraction of critical, from 0 to below 1 (0.05 is 5%), not {damping:g}"
        )


def _coefficients(omega: Floats, damping: float, step: float, displacement: bool) -> Floats:
    """One exact step of ü + 2hωu̇ + ω²u = −a for linear a (Nigam and Jennings), in the complex mode.

    With λ = −hω + iω√(1−h²), q̇ = λq − a gives u = Im q / Im λ, and the absolute acceleration Im(λ²q) / Im λ.
    """
    root = omega * complex(-damping, math.sqrt(1 - damping**2))
    z = root * step
    whole = np.expm1(z) / z
    # (whole − 1) / z loses its digits for long periods, where the series is exact to rounding.
    ramp = np.where(np.abs(z) < 1e-3, 1 / 2 + z / 6 + z**2 / 24 + z**3 / 120, (whole - 1) / z)
    output = (1.0 if displacement else root**2) / root.imag
    terms = (np.exp(z), -step * (whole - ramp) * output, -step * ramp * output)
    return np.array([part for term in terms for part in (term.real, term.imag)])


@compiled
def _integrate(ground: Floats, substeps: int, coefficients: Floats) -> tuple[Floats, Floats]:
    """The oscillators side by side, so that the inner loop vectorises. The response is `imag`."""
    count = coefficients.shape[1]
    turn_real, turn_imag = coefficients[0], coefficients[1]
    old_real, old_imag = coefficients[2], coefficients[3]
    new_real, new_imag = coefficients[4], coefficients[5]
    real, imag, peaks, looks = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    old = ground[0]
    for sample in range(1, len(ground)):
        slope = (ground[sample] - ground[sample - 1]) / substeps
        for part in range(1, substeps + 1):
            new = ground[sample - 1] + slope * part
            look = float((sample - 1) * substeps + part)
            for i in range(count):
                x = turn_real[i] * real[i] - turn_imag[i] * imag[i] + (old_real[i] * old + new_real[i] * new)
                y = turn_real[i] * imag[i] + turn_imag[i] * real[i] + (old_imag[i] * old + new_imag[i] * new)
                real[i], imag[i] = x, y
                higher = abs(y) > abs(peaks[i])
                looks[i] = look if higher else looks[i]
                peaks[i] = y if higher else peaks[i]
            old = new
    return peaks, looks
