"""A batch of systems M ü + C u̇ + K u + Bᵀ f(B u) = −M r a(t) of one shape, put together piece by piece.

Any number may be one for all designs or an array with one for each. Units: kN, m, s, t.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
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


@dataclass(frozen=True, eq=False)
class Spring:
    law: Bilinear | Takeda
    along: Movement


@dataclass(frozen=True)
class Force:
    """The force in a spring, as something to watch."""

    spring: Spring


@dataclass
class System:
    designs: int
    masses: list[PerDesign] = field(default_factory=list)
    shaken: list[bool] = field(default_factory=list)
    # Both triangles of K and C, by (row, column). Which entries exist never depends on their values.
    stiffness: dict[tuple[int, int], PerDesign] = field(default_factory=dict)
    damping: dict[tuple[int, int], PerDesign] = field(default_factory=dict)
    springs: list[Spring] = field(default_factory=list)
    # What the analysis reports, by name: a movement, a spring's deformation, or a spring's force.
    responses: dict[str, Movement | Spring | Force] = field(default_factory=dict)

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

    def add_spring(self, law: Bilinear | Takeda, along: Movement) -> Spring:
        self.springs.append(Spring(law, along))
        return self.springs[-1]


def _add_outer_product(
    matrix: dict[tuple[int, int], PerDesign], value: PerDesign, first: Movement, second: Movement | None
) -> None:
    for rows, columns in [(first, first)] if second is None else [(first, second), (second, first)]:
        for row, row_weight in rows.items():
            for column, column_weight in columns.items():
                matrix[row, column] = matrix.get((row, column), 0.0) + value * (row_weight * column_weight)
