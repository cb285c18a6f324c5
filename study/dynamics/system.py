"""A batch of systems M ü + C u̇ + K u + Bᵀ f(B u) = −M r a(t) of one shape, put together piece by piece.

Any number may be one for all designs or an array with one for each. Units: kN, m, s, t.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from study.base.arrays import PerDesign

# A movement as a weighted sum of degrees of freedom: {pier_top: 1, sway: -1, rotation: -arm}.
Movement: TypeAlias = Mapping[int, PerDesign]


@dataclass(frozen=True)
class Bilinear:
    """Kinematic hardening: slope k1 between the lines k2·δ ± qd."""

    k1: PerDesign
    k2: PerDesign
    qd: PerDesign


@dataclass(frozen=True)
class Takeda:
    """A bilinear skeleton, unloading that softens with the furthest excursion, reloading towards it."""

    yield_force: PerDesign
    yield_displacement: PerDesign
    post_yield_ratio: PerDesign
    unloading_exponent: PerDesign


@dataclass(frozen=True)
class Stopper:
    """Nothing within its gaps, then slope k up to its strength. Yielding widens that side's gap for good."""

    gap_up: PerDesign
    gap_down: PerDesign
    k: PerDesign
    strength: PerDesign


@dataclass(frozen=True)
class Damper:
    """A spring k in series with a dashpot of force c·sign(v)·|v|^exponent."""

    c: PerDesign
    exponent: PerDesign
    k: PerDesign


Law: TypeAlias = Bilinear | Takeda | Stopper | Damper
NEVER = 1e30  # a gap that is never closed, or a strength that is never reached


@dataclass(frozen=True, eq=False)
class Spring:
    law: Law
    along: Movement


@dataclass(frozen=True)
class Force:
    """The force in a spring, as something to watch."""

    spring: Spring


@dataclass(frozen=True)
class Resultant:
    """A weighted sum of springs' forces, and of movements."""

    forces: Mapping[Spring, PerDesign]
    movement: Movement = field(default_factory=dict)


@dataclass(frozen=True)
class Overrun:
    """How far a stopper is pushed, past the gap that it was built with."""

    spring: Spring


@dataclass(frozen=True)
class Residual:
    """What is left of a movement once the system has come to rest, in place of its peak."""

    along: Movement


Watched: TypeAlias = Movement | Spring | Force | Resultant | Overrun | Residual


@dataclass
class System:
    designs: int
    masses: list[PerDesign] = field(default_factory=list)
    shaken: list[bool] = field(default_factory=list)
    ground_factor: PerDesign = 1.0  # on a(t)
    # Both triangles of K and C, by (row, column). Which entries exist never depends on their values.
    stiffness: dict[tuple[int, int], PerDesign] = field(default_factory=dict)
    damping: dict[tuple[int, int], PerDesign] = field(default_factory=dict)
    springs: list[Spring] = field(default_factory=list)
    # What the analysis reports, by name. A spring stands for its deformation.
    responses: dict[str, Watched] = field(default_factory=dict)
    # What it reports only `with_forces`: forces, strokes, accelerations and residuals.
    forces: dict[str, Watched] = field(default_factory=dict)

    def with_forces(self) -> "System":
        return replace(self, responses=self.responses | self.forces, forces={})

    def add_freedom(self, mass: PerDesign, *, shaken: bool = True) -> int:
        """A degree of freedom, loaded by the ground's acceleration unless it is a rotation."""
        self.masses.append(mass)
        self.shaken.append(shaken)
        return len(self.masses) - 1

    def add_stiffness(self, value: PerDesign, along: Movement, coupled_to: Movement | None = None) -> None:
        """A linear spring along one movement, or the symmetric off-diagonal term between two."""
        _add_outer_product(self.stiffness, value, along, coupled_to)

    def add_damping(self, value: PerDesign, along: Movement, coupled_to: Movement | None = None) -> None:
        """A dashpot along one movement, or the symmetric off-diagonal term between two."""
        _add_outer_product(self.damping, value, along, coupled_to)

    def add_spring(self, law: Law, along: Movement) -> Spring:
        self.springs.append(Spring(law, along))
        return self.springs[-1]


def _add_outer_product(
    matrix: dict[tuple[int, int], PerDesign], value: PerDesign, first: Movement, second: Movement | None
) -> None:
    for rows, columns in [(first, first)] if second is None else [(first, second), (second, first)]:
        for row, row_weight in rows.items():
            for column, column_weight in columns.items():
                matrix[row, column] = matrix.get((row, column), 0.0) + value * (row_weight * column_weight)
