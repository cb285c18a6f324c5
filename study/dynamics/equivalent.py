"""A pushover as one oscillator (Ozaki, Nariyuki, Hirao and Matsumoto, steps 7 and 8). Units: kN, m, s, t."""

import math
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.dynamics.modes import Matrices

# Equation 3 is a sum over load steps, and the shape changes between events too.
LOAD_STEPS = 200
_STRAIGHT, _LEVEL = 1e-6, 1e-4


@dataclass(frozen=True)
class EquivalentCurve:
    """At rest and after every load step."""

    control: Floats  # D_t
    base_shear: Floats
    displacement: Floats  # D*
    force: Floats  # Q*
    mass: float  # M*
    damping: float  # of critical


def along_curve(control: Floats, values: Floats, wanted: Floats) -> Floats:
    """Rows of `values`, known at the rising displacements `control`, at the `wanted` ones."""
    after = np.clip(np.searchsorted(control, wanted), 1, len(control) - 1)
    share = (wanted - control[after - 1]) / (control[after] - control[after - 1])
    return values[after - 1] + share[:, None] * (values[after] - values[after - 1])


def equivalent_curve(
    matrices: Matrices, control: Floats, displacements: Floats, loads: Floats, steps: int = LOAD_STEPS
) -> EquivalentCurve:
    """Equation 3, with Φ_n = D_n / D_tn, from the state at each event.

    The paper gives no damping. This is that of the system's dashpots when it moves in the elastic shape.
    """
    stepped = np.union1d(control, np.linspace(0, control[-1], steps + 1)[:-1])
    forces = along_curve(control, loads, stepped)
    shapes = along_curve(control, displacements, stepped[1:]) / stepped[1:, None]
    generalised, excited = shapes**2 @ matrices.masses, shapes @ (matrices.masses * matrices.shaken)
    displacement = np.cumsum(generalised / excited * np.diff(stepped))
    force = np.cumsum((shapes * np.diff(forces, axis=0)).sum(axis=1))
    omega = math.sqrt(force[0] / displacement[0] / excited[0])
    damping = shapes[0] @ (matrices.damping @ shapes[0]) / (2 * omega * generalised[0])
    return EquivalentCurve(
        stepped,
        forces @ matrices.shaken,
        np.append(0.0, displacement),
        np.append(0.0, force),
        float(excited[0]),
        float(damping),
    )


@dataclass(frozen=True)
class BilinearFit:
    yield_displacement: float
    yield_force: float
    post_yield_ratio: float
    levelled: bool = False  # the second line would have fallen; it is level, with the same area


def fit_bilinear(displacement: Floats, force: Floats) -> BilinearFit | None:
    """Two lines with the curve's first slope, its last point and its area; None unless the curve softens."""
    slope, end, strength = force[1] / displacement[1], displacement[-1], force[-1]
    shortfall = slope * end - strength
    bulge = 2 * np.trapezoid(force, displacement) - strength * end
    if shortfall <= _STRAIGHT * strength or not 0 < bulge < shortfall * end:
        return None
    yielding = bulge / shortfall
    ratio = (strength - slope * yielding) / (slope * (end - yielding))
    if ratio < 0:
        yielding = end - math.sqrt(end**2 - (bulge + strength * end) / slope)
        return BilinearFit(float(yielding), float(slope * yielding), 0.0, bool(ratio < -_LEVEL))
    return BilinearFit(float(yielding), float(slope * yielding), float(ratio))
