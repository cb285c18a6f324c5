"""Vertical shear waves through layers, stiffness and damping iterated to suit the strain (as in SHAKE)."""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import scipy
from numpy.typing import NDArray

from study.base.arrays import Floats
from study.base.compiled import compiled
from study.base.units import GRAVITY
from study.motions.record import Record
from study.motions.site_response.ground import Ground, Layer, SiteResponse

Complexes: TypeAlias = NDArray[np.complex128]

_TOLERANCE = 0.01  # on the change of any slice's stiffness or damping in one pass
_PASSES = 60


def equivalent_linear_response(ground: Ground, outcrop: Record) -> SiteResponse:
    """The surface motion, given the motion that the bedrock would have if it were bare (2E)."""
    slices = ground.slices()
    ringing = math.ceil(ground.ringing_time / outcrop.dt)
    size = scipy.fft.next_fast_len(outcrop.points + 2 * ringing, real=True)
    spectrum, step = scipy.fft.rfft(outcrop.acceleration, size), 2 * np.pi / (size * outcrop.dt)

    # A travelling wave strains the soil by v / Vs, which is a near start.
    velocity = np.abs(np.cumsum(outcrop.acceleration - outcrop.acceleration.mean())).max() * outcrop.dt
    strains = velocity / np.array([each.vs for each in slices]) / 2
    properties = _properties(slices, ground.strain_ratio * strains)
    for _ in range(_PASSES):
        surface, by_slice = _propagate(*_column(ground, slices, properties), step, spectrum)
        strains = np.abs(scipy.fft.irfft(by_slice, size, axis=1)).max(axis=1)
        used, properties = properties, _properties(slices, ground.strain_ratio * strains)
        if converged := bool(np.all(np.abs(properties - used) <= _TOLERANCE * properties)):
            break
    acceleration = scipy.fft.irfft(surface, size)[: outcrop.points + ringing]
    return SiteResponse(replace(outcrop, acceleration=acceleration), strains, converged)


def transfer_function(ground: Ground, step: float, count: int) -> Complexes:
    """Surface over outcrop motion at small strain, at `count` frequencies from zero, `step` Hz apart."""
    slices = ground.slices()
    column = _column(ground, slices, _properties(slices, np.zeros(len(slices))))
    return _propagate(*column, 2 * np.pi * step, np.ones(count, dtype=np.complex128))[0]


def _properties(slices: tuple[Layer, ...], strains: Floats) -> Floats:
    """G / G0 and damping, by slice."""
    return np.array([each.soil(strain) for each, strain in zip(slices, strains.tolist(), strict=True)])


def _column(
    ground: Ground, slices: tuple[Layer, ...], properties: Floats
) -> tuple[Floats, Complexes, Complexes]:
    """Thicknesses, then complex velocities and impedances with the bedrock's last.

    G* = G (√(1 − 4h²) + 2ih) has both the soil's stiffness and its loss in a cycle (Lysmer).
    """
    ratio, damping = np.vstack((properties, (1.0, ground.bedrock_damping))).T
    vs = np.array([*(each.vs for each in slices), ground.bedrock_vs])
    density = np.array([*(each.unit_weight for each in slices), ground.bedrock_unit_weight]) / GRAVITY
    velocity = vs * np.sqrt(ratio * (np.sqrt(1 - 4 * damping**2) + 2j * damping))
    return np.array([each.thickness for each in slices], dtype=np.float64), velocity, density * velocity


@compiled
def _propagate(
    thickness: Floats, velocity: Complexes, impedance: Complexes, step: float, spectrum: Complexes
) -> tuple[Complexes, Complexes]:
    """The spectra of the surface's acceleration and of each slice's strain, at every `step` rad/s.

    Only waves that decay as they travel are formed, so deep, damped ground cannot overflow: first the ratio
    of the falling wave to the rising one, from the surface down; then the rising wave, from the bedrock up.
    """
    slices, count = len(thickness), len(spectrum)
    half = np.empty((slices, count), np.complex128)  # exp(−i k h / 2): half a slice's travel
    passed = np.empty((slices, count), np.complex128)  # the rising wave above a slice's base, over that below
    strain = np.empty((slices, count), np.complex128)
    falling = np.full(count, 1.0 + 0.0j)
    for m in range(slices):
        alpha = impedance[m] / impedance[m + 1]
        # The frequencies are evenly spaced, so each exponential is the last one times the first.
        turn, travel = np.exp(-0.5j * step * thickness[m] / velocity[m]), 1.0 + 0.0j
        for i in range(count):
            half[m, i] = travel
            travel = travel * turn if abs(travel.real) + abs(travel.imag) > 1e-60 else 0.0j
        for i in range(count):
            whole = half[m, i] * half[m, i]
            middle = falling[i] * whole
            base = middle * whole
            below = (1 + alpha) + (1 - alpha) * base
            inverse = below.conjugate() * (1 / (below.real**2 + below.imag**2))
            strain[m, i] = 1 - middle
            passed[m, i] = 2 * inverse
            falling[i] = ((1 - alpha) + (1 + alpha) * base) * inverse
    # Twice the rising wave is the outcrop's motion at the bedrock, and the surface's at the top.
    rising = np.empty(count, np.complex128)
    for i in range(count):
        rising[i] = spectrum[i]
    for m in range(slices - 1, -1, -1):
        slowness = -0.5j / velocity[m]  # γ = i k u, with u = −a / ω²
        for i in range(count):
            at_middle = rising[i] * passed[m, i] * half[m, i]
            strain[m, i] *= at_middle * slowness * (1 / (step * i) if i else 0.0)
            rising[i] = at_middle * half[m, i]
    return rising, strain
