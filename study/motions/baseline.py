"""The ground's velocity and displacement, and the correction that leaves both at rest."""

from dataclasses import replace

import numpy as np

from study.base.arrays import Floats
from study.motions.record import Record


def velocity_and_displacement(record: Record) -> tuple[Floats, Floats]:
    """From rest, in m/s and m; exact for an acceleration that is linear between samples."""
    old, new, dt = record.acceleration[:-1], record.acceleration[1:], record.dt
    velocity = np.concatenate(([0.0], np.cumsum(dt * (old + new) / 2)))
    displacement = np.concatenate(([0.0], np.cumsum(dt * velocity[:-1] + dt**2 * (old / 3 + new / 6))))
    return velocity, displacement


def significant_duration(record: Record) -> float:
    """The time (s) in which the middle 90% of ∫a²dt arrives."""
    energy = np.cumsum(record.acceleration**2)
    first, last = np.searchsorted(energy, [0.05 * energy[-1], 0.95 * energy[-1]])
    return float((last - first) * record.dt)


def running_rms(values: Floats, width: int) -> Floats:
    """The root mean square in a sliding triangular window, about `width` samples each way."""
    power, index, half = values**2, np.arange(len(values)), max(width // 2, 1)
    first, last = np.maximum(index - half, 0), np.minimum(index + half + 1, len(values))
    for _ in range(2):
        total = np.concatenate(([0.0], np.cumsum(power)))
        power = (total[last] - total[first]) / (last - first)
    return np.sqrt(power)


def brought_to_rest(record: Record) -> Record:
    """The record, tapered and less a slow curve, so that it ends with no velocity or displacement.

    The curve is the record's own smoothed size times a cubic, so quiet parts stay quiet. Two terms zero
    the final velocity and displacement; the other two keep the ground as near its place as they can.
    """
    times = record.dt * np.arange(record.points)
    ramp = np.minimum(np.minimum(times, times[::-1]) / min(0.2, record.duration / 4), 1)
    taper = np.sin(np.pi / 2 * ramp) ** 2
    tapered = record.acceleration * taper
    size = running_rms(tapered, round(3 / record.dt)) * taper
    centre = np.sum(size * times) / np.sum(size)
    position = (times - centre) / np.sqrt(np.sum(size * (times - centre) ** 2) / np.sum(size))
    curves = [size * position**power for power in range(4)]

    motions = [velocity_and_displacement(replace(record, acceleration=each)) for each in (*curves, tapered)]
    ends = np.array([(velocity[-1], displacement[-1]) for velocity, displacement in motions]).T
    paths = np.array([displacement for _, displacement in motions])
    # Least squares on the displacement, with the two end conditions as Lagrange constraints.
    products = np.einsum("it,jt->ij", paths[:-1], paths) / record.points
    system = np.block([[products[:, :-1], ends[:, :-1].T], [ends[:, :-1], np.zeros((2, 2))]])
    amounts = np.linalg.solve(system, np.concatenate((products[:, -1], ends[:, -1])))[: len(curves)]
    return replace(record, acceleration=tapered - np.einsum("i,it->t", amounts, curves))
