"""Rectangular and circular RC sections, and where their bars lie. Lengths in m, areas in m²."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.structure.sections.materials import (
    BAR_AREAS,
    Concrete,
    ConfinedConcrete,
    Steel,
    bar_diameter,
    confine,
)
from study.structure.sections.rules import Edition, MotionType
from study.structure.sections.unbuildable import Unbuildable, require_metres, require_positive

# The way the load acts: along the bridge's axis, or across it.
Direction: TypeAlias = Literal["longitudinal", "transverse"]
DIRECTIONS: tuple[Direction, Direction] = ("longitudinal", "transverse")

_NO_FIT = "the bars do not fit the section"
_LEAST_GAP = 0.04  # m between bars, and at least 1.5 diameters (recalled)
_THINNEST = 0.001  # m; no bars lie closer, however thin
_LARGEST_SIZE = 50.0  # m; anything larger was meant in mm or cm
_WIDEST_PITCH = 2.0  # m, likewise
_SLACK = 1e-9


def _one_of(what: str, bar_area: float | None, total_area: float | None) -> None:
    if (bar_area is None) == (total_area is None):
        raise InputError(f"give the {what} either as a bar or as a total area")
    require_positive(bar=bar_area, total_area=total_area)


@dataclass(frozen=True)
class MainBars:
    """Rings of equal bars round the section, at `spacing` or just above it.

    Give one bar's area, or `total_area`, which is shared among the same positions. `cover` reaches the
    centre of the outer ring. A circular section may fix the `count` in each ring instead of the spacing.
    """

    bar_area: float | None = None
    total_area: float | None = None
    layers: int = 1
    spacing: float = 0.125
    cover: float = 0.15
    layer_spacing: float = 0.10
    count: int | None = None

    def __post_init__(self) -> None:
        _one_of("main steel", self.bar_area, self.total_area)
        require_positive(layers=self.layers, spacing=self.spacing, cover=self.cover, count=self.count)
        require_positive(layer_spacing=self.layer_spacing)
        require_metres(_WIDEST_PITCH, bar_spacing=self.spacing, cover=self.cover)
        require_metres(_WIDEST_PITCH, layer_spacing=self.layer_spacing)
        if self.spacing < _THINNEST or (self.layers > 1 and self.layer_spacing < _THINNEST):
            raise Unbuildable(_NO_FIT, f"their centres are under {_THINNEST * 1000:g} mm apart")

    def inset(self, layer: int) -> float:
        return self.cover + layer * self.layer_spacing


@dataclass(frozen=True)
class Hoops:
    """Sets of hoops and ties at `spacing` up the pier, with legs at most `effective_length` apart.

    Give one leg's area (Ah), or `total_area`: all the legs of a set that resist shear along the bridge (Aw).
    A circular hoop has two legs, and its effective length is the core's diameter.
    Without a `steel` of their own, they are of the main bars'.
    """

    bar_area: float | None = None
    total_area: float | None = None
    spacing: float = 0.15
    effective_length: float = 1.0
    steel: Steel | None = None

    def __post_init__(self) -> None:
        _one_of("confining steel", self.bar_area, self.total_area)
        require_positive(spacing=self.spacing, effective_length=self.effective_length)
        require_metres(_WIDEST_PITCH, hoop_spacing=self.spacing)
        require_metres(_LARGEST_SIZE, hoop_length=self.effective_length)


DEFAULT_HOOPS = Hoops(BAR_AREAS["D19"])
DEFAULT_CONCRETE = Concrete()
DEFAULT_STEEL = Steel()


class _Reinforced:
    """What follows from a shape's sizes and its rings of bars.

    A section that is `as_built` is refused only if it cannot exist. Any other is a candidate in a design,
    which must also keep the detailing rules, and yield before it crushes.
    """

    bars: MainBars
    hoops: Hoops
    concrete: Concrete
    steel: Steel
    as_built: bool
    shape_factors: ClassVar[tuple[float, float]]

    def depth(self, direction: Direction) -> float:
        """The size in the direction of the load."""
        raise NotImplementedError

    def breadth(self, direction: Direction) -> float:
        """The size square to the load."""
        return self.depth("transverse" if direction == "longitudinal" else "longitudinal")

    def hoop_legs(self, direction: Direction) -> int:
        raise NotImplementedError

    def confined_length(self, direction: Direction) -> float:
        raise NotImplementedError

    def ring(self, layer: int) -> Floats:
        """The (along, across) position of each bar of one ring, in order round it."""
        raise NotImplementedError

    @cached_property
    def bar_positions(self) -> Floats:
        return np.concatenate([self.ring(layer) for layer in range(self.bars.layers)])

    @property
    def bar_count(self) -> int:
        return len(self.bar_positions)

    @property
    def bar_area(self) -> float:
        return self.bars.bar_area or (self.bars.total_area or 0.0) / self.bar_count

    @property
    def steel_area(self) -> float:
        return self.bar_area * self.bar_count

    @property
    def hoop_area(self) -> float:
        """Ah: one leg."""
        return self.hoops.bar_area or (self.hoops.total_area or 0.0) / self.hoop_legs("longitudinal")

    @property
    def hoop_steel(self) -> Steel:
        return self.hoops.steel or self.steel

    def gaps(self, length: float) -> int:
        """Between the bars along a straight side."""
        return max(1, int(length / self.bars.spacing + _SLACK))

    def bar_offsets(self, direction: Direction) -> Floats:
        """Each bar's distance from the centre, in the direction of the load."""
        return self.bar_positions[:, DIRECTIONS.index(direction)]

    def confining_ratio(self, direction: Direction) -> float:
        """ρs = 4 Ah / (s d), before the specification's cap."""
        return 4 * self.hoop_area / (self.hoops.spacing * self.confined_length(direction))

    def confined(
        self, direction: Direction, motion_type: MotionType, edition: Edition = "2002"
    ) -> ConfinedConcrete:
        ratio = self.confining_ratio(direction)
        return confine(self.concrete, self.hoop_steel, ratio, self.shape_factors, motion_type, edition)

    @cached_property
    def findings(self) -> tuple[str, ...]:
        """The detailing rules that it breaks."""
        return tuple(self._misfits(_LEAST_GAP))

    def _check_fit(self) -> None:
        if (most := max(self.depth(direction) for direction in DIRECTIONS)) > _LARGEST_SIZE:
            raise InputError(f'a section of {most:g} m is too large; write millimetres as "2500 mm"')
        if misfit := next(self._misfits(0.0 if self.as_built else _LEAST_GAP), None):
            raise Unbuildable(_NO_FIT, misfit)

    def _misfits(self, gap: float) -> Iterator[str]:
        """With the detailing rules' clear `gap`; or with none, where steel overlaps or stands in the air."""
        bars, hoops = self.bars, self.hoops
        least, innermost = min(self.depth(way) for way in DIRECTIONS), bars.inset(bars.layers - 1)
        if 2 * innermost + max(gap, _THINNEST) > least:
            yield f"the inner ring lies {innermost:g} m deep in a {least:g} m section"
        if (count := len(self.ring(bars.layers - 1))) < (fewest := 4 if gap else 2):
            yield f"a ring holds only {count} bars; it needs {fewest}"
        pitches = [bars.layer_spacing] if bars.layers > 1 else []
        for ring in map(self.ring, range(bars.layers)):
            pitches.append(float(np.hypot(*(ring - np.roll(ring, 1, axis=0)).T).min()))
        bar, hoop = bar_diameter(self.bar_area), bar_diameter(self.hoop_area)
        needed = bar + (gap and max(gap, 1.5 * bar))
        if min(pitches) < needed - _SLACK:
            detail = f"bars of {bar * 1000:.0f} mm need {needed * 1000:.0f} mm between centres"
            yield f"{detail}, and have {min(pitches) * 1000:.0f} mm"
        elif bars.spacing < gap:
            yield f"the bars' spacing is under {gap * 1000:g} mm"
        if bars.cover <= bar / 2 + (gap and hoop):
            yield f"a cover of {bars.cover * 1000:g} mm leaves the {'hoops' if gap else 'bars'} bare"
        if hoops.spacing < hoop + gap:
            detail = f"hoops of {hoop * 1000:.0f} mm are only {hoops.spacing * 1000:g} mm apart"
            yield f"{detail}, and need {(hoop + gap) * 1000:.0f} mm"
        if hoops.effective_length < (legs := gap or hoop):
            yield f"the hoops' legs are under {legs * 1000:.0f} mm apart"


@dataclass(frozen=True)
class RectangularSection(_Reinforced):
    """`width_along` lies along the bridge's axis (the papers' HP or B), `width_across` across it (BP)."""

    width_along: float
    width_across: float
    bars: MainBars
    hoops: Hoops = DEFAULT_HOOPS
    concrete: Concrete = DEFAULT_CONCRETE
    steel: Steel = DEFAULT_STEEL
    as_built: bool = False
    shape_factors: ClassVar[tuple[float, float]] = (0.2, 0.4)

    def __post_init__(self) -> None:
        require_positive(width_along=self.width_along, width_across=self.width_across)
        if self.bars.count is not None:
            raise InputError("a rectangular section takes the spacing of its bars, not their count")
        self._check_fit()

    @property
    def area(self) -> float:
        return self.width_along * self.width_across

    @property
    def perimeter(self) -> float:
        return 2 * (self.width_along + self.width_across)

    @property
    def hoop_length(self) -> float:
        """All the legs of one set."""
        return sum(self.hoop_legs(way) * (self.depth(way) - 2 * self.bars.cover) for way in DIRECTIONS)

    def depth(self, direction: Direction) -> float:
        return self.width_along if direction == "longitudinal" else self.width_across

    def second_moment(self, direction: Direction) -> float:
        return self.area * self.depth(direction) ** 2 / 12

    def confined_length(self, direction: Direction) -> float:
        return min(self.hoops.effective_length, self.breadth(direction) - 2 * self.bars.cover)

    def hoop_legs(self, direction: Direction) -> int:
        core = self.breadth(direction) - 2 * self.bars.cover
        return math.ceil(core / self.hoops.effective_length - _SLACK) + 1

    def ring(self, layer: int) -> Floats:
        x, y = (self.depth(way) / 2 - self.bars.inset(layer) for way in DIRECTIONS)
        along, across = (np.linspace(-half, half, self.gaps(2 * half) + 1)[:-1] for half in (x, y))
        half_ring = np.array([np.r_[along, np.full(len(across), x)], np.r_[np.full(len(along), -y), across]])
        return np.concatenate([half_ring.T, -half_ring.T])


@dataclass(frozen=True)
class CircularSection(_Reinforced):
    diameter: float
    bars: MainBars
    hoops: Hoops = DEFAULT_HOOPS
    concrete: Concrete = DEFAULT_CONCRETE
    steel: Steel = DEFAULT_STEEL
    as_built: bool = False
    shape_factors: ClassVar[tuple[float, float]] = (1.0, 1.0)

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter)
        if (self.bars.count or 0) * _THINNEST > math.pi * self.diameter:
            raise Unbuildable(_NO_FIT, f"{self.bars.count} bars cannot lie round {self.diameter:g} m")
        self._check_fit()

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def perimeter(self) -> float:
        return math.pi * self.diameter

    @property
    def hoop_length(self) -> float:
        return math.pi * (self.diameter - 2 * self.bars.cover)

    def depth(self, direction: Direction) -> float:
        return self.diameter

    def second_moment(self, direction: Direction) -> float:
        return math.pi * self.diameter**4 / 64

    def confined_length(self, direction: Direction) -> float:
        return self.diameter - 2 * self.bars.cover

    def hoop_legs(self, direction: Direction) -> int:
        return 2

    def bar_offsets(self, direction: Direction) -> Floats:
        # A round section has no weak axis: the cage is taken with a bar on the line of the load.
        return self.bar_positions[:, 0]

    def ring(self, layer: int) -> Floats:
        radius = self.diameter / 2 - self.bars.inset(layer)
        count = self.bars.count or 2 * int(math.pi * radius / self.bars.spacing + _SLACK)
        angles = np.linspace(0, 2 * math.pi, count, endpoint=False)
        return radius * np.column_stack([np.cos(angles), np.sin(angles)])


Section: TypeAlias = RectangularSection | CircularSection
