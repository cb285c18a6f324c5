"""Soil layers on bedrock, and how each soil softens with strain."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.record import Record

Method: TypeAlias = Literal["equivalent-linear", "nonlinear"]

# Laboratory curves end near this strain. Beyond it the hyperbola would let one layer slide without limit and
# shield the surface, so stiffness and damping are held, as they are beyond the end of a table.
CURVE_END = 0.01
# A slice is a quarter of a wavelength thick at this frequency (Hz), or thinner.
_SLICE_FREQUENCY = 20.0


@dataclass(frozen=True)
class HardinDrnevich:
    """G / G0 = 1 / (1 + γ / γr); the damping goes from `damping` to `max_damping` as 1 − G / G0."""

    reference_strain: float  # γr
    max_damping: float
    damping: float = 0.02

    def __call__(self, strain: float) -> tuple[float, float]:
        """G / G0 and the damping ratio."""
        ratio = 1 / (1 + min(strain, CURVE_END) / self.reference_strain)
        return ratio, self.damping + (self.max_damping - self.damping) * (1 - ratio)


@dataclass(frozen=True)
class SoilTable:
    """Test results: straight lines over the logarithm of strain, level beyond the ends."""

    strains: tuple[float, ...]
    modulus_ratios: tuple[float, ...]
    dampings: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.strains) == len(self.modulus_ratios) == len(self.dampings):
            raise InputError("a soil's table needs a modulus ratio and a damping for each strain")
        if np.any(np.diff(self.strains) <= 0):
            raise InputError("the strains of a soil's table must rise")
        if np.any(np.diff(self.modulus_ratios) > 0):
            raise InputError("the modulus ratios of a soil's table cannot rise with strain")

    def __call__(self, strain: float) -> tuple[float, float]:
        at, logs = math.log(max(strain, self.strains[0])), np.log(self.strains)
        return float(np.interp(at, logs, self.modulus_ratios)), float(np.interp(at, logs, self.dampings))


# Averages of Japanese soils, "recalled" from Koyamada et al. (2003): unconfirmed.
SOILS = {"sand": HardinDrnevich(0.0010, 0.21), "clay": HardinDrnevich(0.0018, 0.17)}


@dataclass(frozen=True)
class Layer:
    thickness: float  # m
    vs: float  # m/s, at small strain
    unit_weight: float  # kN/m³
    soil: HardinDrnevich | SoilTable


@dataclass(frozen=True)
class Ground:
    """Layers from the surface down, on an elastic half-space."""

    layers: tuple[Layer, ...]
    bedrock_vs: float = 400.0
    bedrock_unit_weight: float = 20.0
    bedrock_damping: float = 0.02
    strain_ratio: float = 0.65  # of the effective strain to the peak
    method: Method = "equivalent-linear"

    @property
    def period(self) -> float:
        """TG = 4 Σ H / Vs, in s."""
        return 4 * sum(layer.thickness / layer.vs for layer in self.layers)

    @property
    def ringing_time(self) -> float:
        """How long (s) the first mode takes to die down to 1%, by the soil's damping and by radiation."""
        impedance = min(layer.vs * layer.unit_weight for layer in self.layers)
        radiation = 2 / np.pi * impedance / (self.bedrock_vs * self.bedrock_unit_weight)
        damping = min(layer.soil(0.0)[1] for layer in self.layers) + radiation
        # Softened ground swings about three times as slowly, but is then well damped.
        return self.period * min(max(math.log(100) / (2 * np.pi * damping), 10.0), 200.0)

    def slices(self) -> tuple[Layer, ...]:
        """The layers, cut thin enough for one strain to stand for each."""
        cut: list[Layer] = []
        for layer in self.layers:
            count = max(math.ceil(4 * _SLICE_FREQUENCY * layer.thickness / layer.vs - 1e-9), 1)
            cut += [replace(layer, thickness=layer.thickness / count)] * count
        return tuple(cut)


@dataclass(frozen=True)
class SiteResponse:
    surface: Record
    peak_strains: Floats  # in each of the method's slices, from the surface down
    converged: bool
