"""Forces on a section whose strain is plane, and the strains that balance an axial load.

Compression is positive, and y runs from the centre towards the compressed face. The concrete's fibres are
Gauss points laid afresh over each branch of its curve, so that results vary smoothly with the section.
The concrete that the bars displace is not deducted.
"""

import math
from typing import NamedTuple

import numpy as np

from study.base.arrays import Floats
from study.base.compiled import compiled

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_BISECTIONS = 52


class Fibres(NamedTuple):
    """A section as plain numbers. `breadth` is 0 for a circle; bars at one offset make one row."""

    half_depth: float
    breadth: float
    row_offsets: Floats
    row_areas: Floats
    steel_modulus: float
    steel_strength: float
    concrete_modulus: float
    exponent: float
    peak_stress: float
    peak_strain: float
    falling_modulus: float
    ultimate_strain: float


@compiled
def _concrete_stress(s: Fibres, strain: float) -> float:
    if strain > s.peak_strain:
        return s.peak_stress - s.falling_modulus * (strain - s.peak_strain)
    relative = max(strain, 0.0) / s.peak_strain
    return s.concrete_modulus * strain * (1 - relative ** (s.exponent - 1) / s.exponent)


@compiled
def resultants(s: Fibres, centre_strain: float, curvature: float) -> tuple[float, float]:
    """Axial force (kN) and moment about the centre (kN·m), for a curvature above zero."""
    force = moment = 0.0
    for first, last in ((0.0, s.peak_strain), (s.peak_strain, s.ultimate_strain)):
        low = max((first - centre_strain) / curvature, -s.half_depth)
        high = min((last - centre_strain) / curvature, s.half_depth)
        if high <= low:
            continue
        if s.breadth == 0:  # y = R sin θ takes the square root out of a circle's breadth
            low, high = math.asin(low / s.half_depth), math.asin(high / s.half_depth)
        for i in range(len(_POINTS)):
            y = (low + high) / 2 + (high - low) / 2 * _POINTS[i]
            area = (high - low) / 2 * _WEIGHTS[i]
            if s.breadth == 0:
                area *= 2 * (s.half_depth * math.cos(y)) ** 2
                y = s.half_depth * math.sin(y)
            else:
                area *= s.breadth
            fibre = area * _concrete_stress(s, centre_strain + curvature * y)
            force += fibre
            moment += fibre * y
    for i in range(len(s.row_offsets)):
        elastic = s.steel_modulus * (centre_strain + curvature * s.row_offsets[i])
        row = s.row_areas[i] * min(max(elastic, -s.steel_strength), s.steel_strength)
        force += row
        moment += row * s.row_offsets[i]
    return force, moment


@compiled
def pinned(
    s: Fibres, load: float, offset: float, strain: float, too_little: float, too_much: float
) -> tuple[float, float]:
    """The curvature and moment that balance `load` with `strain` held at `offset`.

    The two last arguments are curvatures at which the section carries less, and more, than the load.
    """
    curvature = moment = 0.0
    for _ in range(_BISECTIONS):
        curvature = math.sqrt(too_little * too_much)
        force, moment = resultants(s, strain - curvature * offset, curvature)
        if force < load:
            too_little = curvature
        else:
            too_much = curvature
    return curvature, moment


@compiled
def moments_at(s: Fibres, load: float, curvatures: Floats) -> Floats:
    """The moment under `load` at each curvature, from zero up to the ultimate one."""
    moments = np.zeros(len(curvatures))
    for i, curvature in enumerate(curvatures):
        if curvature > 0:
            low = -s.steel_strength / s.steel_modulus - curvature * s.half_depth
            high = s.ultimate_strain - curvature * s.row_offsets[-1]
            for _ in range(_BISECTIONS):
                centre_strain = (low + high) / 2
                force, moments[i] = resultants(s, centre_strain, curvature)
                if force < load:
                    low = centre_strain
                else:
                    high = centre_strain
    return moments
