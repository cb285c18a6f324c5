"""Where the piles of a group stand, and the footing that covers them. In kN, m and t."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.units import GRAVITY
from study.structure.piles.soil import Soil
from study.structure.sections import BAR_AREAS, DIRECTIONS, CircularSection, Direction, Hoops, MainBars
from study.structure.sections.unbuildable import Unbuildable, require_metres, require_positive

LEAST_SPACING_RATIO = 2.5
_MOST_PILES, _LONGEST, _THICKEST = 400, 150.0, 20.0


def typical_pile(diameter: float) -> CircularSection:
    """A pile whose reinforcement is not given: one ring of D29 at 125 mm, in D16 hoops at 150 mm."""
    return CircularSection(diameter, MainBars(BAR_AREAS["D29"]), Hoops(BAR_AREAS["D16"]))


@dataclass(frozen=True)
class PileGroup:
    """`piles` in `rows_across` lines that run along the bridge; spacings and the edge are in diameters.

    Where the lines cannot all be equal, the middle ones hold fewer: ten piles in three lines stand 4, 2, 4.
    """

    section: CircularSection
    length: float
    piles: int
    soil: Soil
    rows_across: int = 3
    spacing_ratio_along: float = LEAST_SPACING_RATIO
    spacing_ratio_across: float = LEAST_SPACING_RATIO
    thickness: float = 2.5
    edge_ratio: float = 1.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, piles=self.piles, rows_across=self.rows_across)
        require_positive(thickness=self.thickness)
        require_metres(_THICKEST, thickness=self.thickness)
        if self.piles > _MOST_PILES or self.length > _LONGEST:
            raise InputError(f"at most {_MOST_PILES} piles of {_LONGEST:g} m can be analysed")
        closest = min(self.spacing_ratio_along, self.spacing_ratio_across)
        if not closest >= LEAST_SPACING_RATIO - 1e-9:
            raise Unbuildable("the piles are closer than 2.5 diameters", f"they are {closest:g} apart")
        if not self.edge_ratio > 0.5:
            detail = f"it reaches {self.edge_ratio:g} diameters past their centres"
            raise Unbuildable("the footing does not cover the piles", detail)
        self.soil.require_depth(self.length)
        self._line_sizes()

    @property
    def diameter(self) -> float:
        return self.section.diameter

    @property
    def rows_along(self) -> int:
        return math.ceil(self.piles / self.rows_across)

    def _line_sizes(self) -> list[int]:
        lines = self.rows_across
        sizes = [self.rows_along] * lines
        missing = sum(sizes) - self.piles
        middle = sorted({(lines - 1) // 2, lines // 2})
        if min(lines, self.rows_along) < 2:
            detail = f"{self.piles} piles in {lines} rows do not make two rows each way"
            raise Unbuildable("the piles have no layout", detail)
        if missing % len(middle) or missing // len(middle) >= self.rows_along or (missing and lines < 3):
            detail = f"{self.piles} piles cannot stand symmetrically in {lines} rows"
            raise Unbuildable("the piles have no layout", detail)
        for line in middle:
            sizes[line] -= missing // len(middle)
        return sizes

    def spacing_ratio(self, direction: Direction) -> float:
        return self.spacing_ratio_along if direction == "longitudinal" else self.spacing_ratio_across

    def _reach(self, direction: Direction) -> float:
        rows = self.rows_along if direction == "longitudinal" else self.rows_across
        return (rows - 1) * self.spacing_ratio(direction) * self.diameter / 2

    @cached_property
    def positions(self) -> Floats:
        """(along, across) of each pile, from the footing's centre."""
        x, y = (self._reach(direction) for direction in DIRECTIONS)
        lines = zip(self._line_sizes(), np.linspace(-y, y, self.rows_across), strict=True)
        return np.array(
            [(a, b) for size, b in lines for a in (np.linspace(-x, x, size) if size > 1 else [0])]
        )

    def offsets(self, direction: Direction) -> Floats:
        return self.positions[:, DIRECTIONS.index(direction)]

    def footing_width(self, direction: Direction) -> float:
        return 2 * (self._reach(direction) + self.edge_ratio * self.diameter)

    @property
    def footing_volume(self) -> float:
        return self.footing_width("longitudinal") * self.footing_width("transverse") * self.thickness

    @property
    def footing_weight(self) -> float:
        return self.footing_volume * self.section.concrete.unit_weight

    def rotary_inertia(self, direction: Direction) -> float:
        """Of the footing about its own centre, t·m²."""
        return self.footing_weight / GRAVITY * (self.footing_width(direction) ** 2 + self.thickness**2) / 12

    def describe(self) -> str:
        grid = f"{self.rows_along} x {self.rows_across}"
        spacings = f"{self.spacing_ratio_along:g}D x {self.spacing_ratio_across:g}D"
        return f"{self.piles} piles of {self.diameter:g} m, {grid} at {spacings}"
