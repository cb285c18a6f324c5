"""The ground as a column of masses, joined by slices of yielding soil.

A slice is elastic-plastic sliders side by side (Iwan), so its loops follow Masing's rules. Those lose nothing
at small strain, so the slices also creep, at rates that give every mode of the column the soil's damping,
whatever its frequency. Dashpots beside the sliders, as Rayleigh's are, would carry stress past the soil's
strength; in series with them they cannot.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.units import GRAVITY
from study.motions.site_response.backbone import backbone
from study.motions.site_response.ground import Ground, Layer

_CROSSING = 0.002  # s, for a wave to cross a slice: twenty slices to a wavelength at 25 Hz
_MOST_SLICES = 200  # deeper ground has thicker ones, since it lets less of such frequencies through
_LEAST_CROSSING = 1e-4  # s, of a whole layer; the time step is shorter still
_MOST_DAMPING = 0.1


@dataclass(frozen=True, eq=False)
class Column:
    """For a square metre of ground. The last axis of each array goes down the slices."""

    mass: Floats  # above each slice, and below the last
    thickness: Floats
    stiffness: Floats  # kPa, by slider
    reach: Floats  # the strain at which each slider slips
    creep: Floats  # [j, i]: the rate of strain in slice i, for a unit of stress in slice j
    stable_step: float  # s, the longest for central differences


def check_layer(layer: Layer) -> None:
    """Refuses one that cannot be made into slices."""
    backbone(layer.soil)
    if (damping := layer.soil(0.0)[1]) > _MOST_DAMPING:
        raise InputError(
            f"its damping at small strain is {damping:g}; the nonlinear method takes at most "
            f"{_MOST_DAMPING:g}, and adds that of the soil's loops"
        )
    if layer.thickness < _LEAST_CROSSING * layer.vs:
        raise InputError(
            f"at this vs the nonlinear method needs a thickness of {_LEAST_CROSSING * layer.vs:.3g} m or "
            "more; join the layer to its neighbour"
        )


def slice_counts(ground: Ground, fineness: int = 1) -> list[int]:
    """By layer."""
    times = [layer.thickness / (layer.vs * math.sqrt(layer.soil(0.0)[0])) for layer in ground.layers]
    crossing = max(_CROSSING, sum(times) / _MOST_SLICES)
    return [fineness * max(math.ceil(time / crossing - 1e-9), 1) for time in times]


@lru_cache(maxsize=4)
def column_of(ground: Ground, fineness: int = 1) -> Column:
    """`fineness` cuts each slice into so many."""
    for layer in ground.layers:
        check_layer(layer)
    counts, curves = slice_counts(ground, fineness), [backbone(layer.soil) for layer in ground.layers]
    sliders = np.zeros((2, max(len(curve.slopes) for curve in curves), len(curves)))
    for n, curve in enumerate(curves):
        sliders[:, : len(curve.slopes), n] = (
            -np.diff(curve.slopes, append=0),
            np.append(curve.strains, np.inf),
        )
    by_layer = [
        (layer.thickness / count, layer.unit_weight / GRAVITY, layer.vs, layer.soil(0.0)[1])
        for layer, count in zip(ground.layers, counts, strict=True)
    ]
    thickness, density, vs, damping = np.repeat(np.array(by_layer).T, counts, axis=1)
    shares, reach = np.repeat(sliders, counts, axis=2)
    stiffness = shares * density * vs**2
    modulus = stiffness.sum(axis=0)
    mass = (np.append(thickness * density, 0.0) + np.append(0.0, thickness * density)) / 2
    # Damping that lags by half a step shortens the stable one.
    step = (thickness / np.sqrt(modulus / density)).min() * (1 - damping.max())
    return Column(mass, thickness, stiffness, reach, _creep(mass, thickness, modulus, damping), float(step))


def _creep(mass: Floats, thickness: Floats, modulus: Floats, damping: Floats) -> Floats:
    """Each mode of the column on a fixed base relaxes at 2hω, which damps it by h."""
    root, mobility = np.sqrt(modulus / thickness), np.append(1 / mass[:-1], 0.0)
    # The shapes are of stress, scaled so that their squares are each slice's share of the strain energy.
    squares, shapes = scipy.linalg.eigh_tridiagonal(
        root**2 * (mobility[:-1] + mobility[1:]), -root[:-1] * root[1:] * mobility[1:-1]
    )
    rates = 2 * np.sqrt(squares) * np.einsum("i,in->n", damping, shapes**2)
    # Not by BLAS, whose threads would change the last bits.
    relaxing = np.einsum("jn,in->ji", shapes * rates, shapes)
    return np.ascontiguousarray(relaxing / np.outer(root, root * thickness))
