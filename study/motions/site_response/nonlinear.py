"""Vertical shear waves through yielding soil, step by step in time.

The bedrock is a dashpot under the column, so that waves leave through it (Joyner and Chen). Central
differences need no iteration, so there is none to fail.
"""

import math
from dataclasses import replace

import numpy as np
import scipy

from study.base.arrays import Floats
from study.base.compiled import compiled
from study.base.errors import InputError, StudyError
from study.base.units import GRAVITY
from study.motions.record import Record
from study.motions.site_response.column import column_of
from study.motions.site_response.ground import Ground, SiteResponse

_COURANT = 0.9  # the step, over the longest that is stable
_MOST_STEPS = 20_000_000


def nonlinear_response(ground: Ground, outcrop: Record, fineness: int = 1) -> SiteResponse:
    """The surface motion, at the step of `outcrop`, which is the motion of bare bedrock (2E)."""
    column = column_of(ground, fineness)
    parts = math.ceil(outcrop.dt / (_COURANT * column.stable_step))
    ringing = math.ceil(ground.ringing_time / outcrop.dt)
    size, dt = scipy.fft.next_fast_len(outcrop.points + 2 * ringing, real=True), outcrop.dt / parts
    if size * parts > _MOST_STEPS:
        raise InputError(
            f"{outcrop.name} would take {size * parts:,} steps of {dt:.2g} s through the soil, and the limit "
            f"is {_MOST_STEPS:,}; shorten it, or join the thinnest layer to its neighbour"
        )
    # Straight lines between samples would lose high frequencies on the way in, and alias them on the way out.
    shaking = _resampled(np.pad(outcrop.acceleration, (0, size - outcrop.points)), size * parts)
    dashpot = ground.bedrock_vs * ground.bedrock_unit_weight / GRAVITY
    surface, strains = _shake(
        shaking, dt, dashpot, column.mass, column.thickness, column.stiffness, column.reach, column.creep
    )
    if not (np.isfinite(surface).all() and np.isfinite(strains).all()):
        raise StudyError(f"the soil's response to {outcrop.name} is not finite; check its size and unit")
    acceleration = _resampled(surface, size)[: outcrop.points + ringing]
    return SiteResponse(replace(outcrop, acceleration=acceleration), strains, True)


def _resampled(values: Floats, size: int) -> Floats:
    """At `size` points over the same time, with the frequencies that both steps can hold."""
    spectrum = scipy.fft.rfft(values)[: (min(size, len(values)) + 1) // 2]
    return scipy.fft.irfft(spectrum, size) * (size / len(values))


@compiled
def _shake(
    outcrop: Floats,
    dt: float,
    dashpot: float,
    mass: Floats,
    thickness: Floats,
    stiffness: Floats,
    reach: Floats,
    creep: Floats,
) -> tuple[Floats, Floats]:
    """The surface's acceleration, and each slice's peak strain. Velocities are relative to the outcrop's.

    Every inner loop goes down the slices, so that it vectorises.
    """
    slices = len(thickness)
    velocity, surface = np.zeros(slices + 1), np.empty(len(outcrop))
    strain, peaks, stress = np.zeros(slices), np.zeros(slices), np.zeros(slices)
    change, stretch = np.zeros(slices), np.zeros(stiffness.shape)
    kick, rate, drag = dt / mass, dt / thickness, dashpot * dt / (2 * mass[slices])
    for step in range(len(outcrop)):
        surface[step] = stress[0] / mass[0]
        carried = dt * outcrop[step]
        velocity[0] += kick[0] * stress[0] - carried
        for i in range(1, slices):
            velocity[i] += kick[i] * (stress[i] - stress[i - 1]) - carried
        pushed = -kick[slices] * stress[slices - 1] - carried
        velocity[slices] = (velocity[slices] * (1 - drag) + pushed) / (1 + drag)
        for i in range(slices):
            change[i] = rate[i] * (velocity[i + 1] - velocity[i])
            strain[i] += change[i]
            peaks[i] = max(abs(strain[i]), peaks[i])
        for j in range(slices):
            impulse = dt * stress[j]
            for i in range(slices):
                change[i] -= creep[j, i] * impulse
        stress[:] = 0.0
        for slider in range(len(stiffness)):
            for i in range(slices):
                moved, limit = stretch[slider, i] + change[i], reach[slider, i]
                moved = limit if moved > limit else moved
                moved = -limit if moved < -limit else moved
                stretch[slider, i] = moved
                stress[i] += stiffness[slider, i] * moved
    return surface, peaks
