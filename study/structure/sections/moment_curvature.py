"""Moment–curvature of an RC section under a constant axial load (highway specification, Part V)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.structure.sections.fibres import Fibres, moments_at, pinned, resultants
from study.structure.sections.rules import MotionType
from study.structure.sections.shapes import CircularSection, Direction, Section
from study.structure.sections.unbuildable import Unbuildable

_OVERLOADED = "the axial load is beyond capacity"
_NEARLY_FLAT, _SHARPEST = 1e-10, 1e4  # 1/m: curvatures that bracket every answer
# Bars that are cycled buckle and break at about half of their uniform elongation (recalled).
CREDIBLE_STRAIN = 0.05


@dataclass(frozen=True)
class Point:
    curvature: float  # 1/m
    moment: float  # kN·m


@dataclass(frozen=True)
class MomentCurvature:
    """`first_yield`: the outermost tension bars yield. `ultimate`: εcu at the outermost compression bars,
    or the tension bars' limit if they have one and reach it first.

    A lightly reinforced section may crack at a moment above the other two. One that crushes before its bars
    yield has its greatest moment for its first yield. One that `never_crushes` has compression bars that
    alone balance the tension bars and the axial load, so only the tension bars' strain can end its curve.
    """

    cracking: Point
    first_yield: Point
    ultimate: Point
    tension_strain: float  # of the outermost bars, at the ultimate point
    crushes_first: bool = False
    never_crushes: bool = False

    @property
    def yielding(self) -> Point:
        """The corner of the elastic, perfectly plastic idealisation: first yield, times Mu / My0."""
        scale = self.ultimate.moment / self.first_yield.moment
        return Point(self.first_yield.curvature * scale, self.ultimate.moment)

    @property
    def yield_rigidity(self) -> float:
        """EI of the secant to first yield, kN·m²."""
        return self.first_yield.moment / self.first_yield.curvature


def _fibres(
    section: Section, direction: Direction, motion_type: MotionType, tension_limit: float | None
) -> Fibres:
    offsets, counts = np.unique(section.bar_offsets(direction).round(9), return_counts=True)
    concrete = section.confined(direction, motion_type, "2012" if tension_limit else "2002")
    return Fibres(
        half_depth=section.depth(direction) / 2,
        breadth=0.0 if isinstance(section, CircularSection) else float(section.breadth(direction)),
        row_offsets=offsets,
        row_areas=counts.astype(np.float64) * section.bar_area,
        steel_modulus=float(section.steel.modulus),
        steel_strength=float(section.steel.yield_strength),
        concrete_modulus=float(concrete.modulus),
        exponent=concrete.exponent,
        peak_stress=concrete.peak_stress,
        peak_strain=concrete.peak_strain,
        falling_modulus=concrete.falling_modulus,
        ultimate_strain=concrete.ultimate_strain,
    )


def _cracking(section: Section, axial_load: float, direction: Direction) -> Point:
    """Mc = W (σbt + N / A) and φc = Mc / (Ec I), on the section with its bars transformed."""
    modulus = section.concrete.elastic_modulus
    bar = section.steel.modulus / modulus * section.bar_area
    area = section.area + bar * section.bar_count
    inertia = section.second_moment(direction) + bar * float(np.sum(section.bar_offsets(direction) ** 2))
    stress = max(section.concrete.flexural_strength + axial_load / area, 0.0)
    moment = stress * inertia / (section.depth(direction) / 2)
    return Point(moment / (modulus * inertia), moment)


def moment_curvature(
    section: Section,
    axial_load: float,
    direction: Direction = "longitudinal",
    motion_type: MotionType = "II",
    tension_limit: float | None = None,
) -> MomentCurvature:
    """The cracking, first-yield and ultimate points under `axial_load` (kN, compression positive).

    With a `tension_limit` on the bars' strain, the concrete's limit is the 2012 edition's too.
    """
    # One spelling of the arguments, so that the memory finds them however they were passed.
    return analyse_once(section, float(axial_load), direction, motion_type, tension_limit)


@lru_cache(maxsize=1 << 15)
def analyse_once(
    section: Section,
    axial_load: float,
    direction: Direction,
    motion_type: MotionType,
    tension_limit: float | None,
) -> MomentCurvature:
    """`analyse_once.cache_info().misses` counts the sections really analysed."""
    if not math.isfinite(axial_load):
        raise InputError(f"the axial load must be a finite number, not {axial_load}")
    fibres = _fibres(section, direction, motion_type, tension_limit)
    tension_bars, compression_bars = fibres.row_offsets[0], fibres.row_offsets[-1]
    yield_strain, crushing = section.steel.yield_strain, fibres.ultimate_strain
    balanced = (yield_strain + crushing) / (compression_bars - tension_bars)
    most, _ = resultants(fibres, crushing - balanced * compression_bars, balanced)
    least, _ = resultants(fibres, crushing - _SHARPEST * compression_bars, _SHARPEST)
    if axial_load >= most and not section.as_built:
        detail = (
            f"{axial_load:,.0f} kN crushes the concrete before the bars yield; the most is {most:,.0f} kN"
        )
        raise Unbuildable(_OVERLOADED, detail)
    if -axial_load >= (tensile_strength := section.steel_area * section.steel.yield_strength):
        detail = f"a pull of {-axial_load:,.0f} kN; the most is {tensile_strength:,.0f} kN"
        raise Unbuildable(_OVERLOADED, detail)
    cracking, lever = _cracking(section, axial_load, direction), float(compression_bars - tension_bars)
    if axial_load >= most:
        crushed = Point(*pinned(fibres, axial_load, compression_bars, crushing, balanced, _NEARLY_FLAT))
        if crushed.moment <= 0 or crushed.curvature < 2 * _NEARLY_FLAT:
            raise Unbuildable(_OVERLOADED, f"{axial_load:,.0f} kN leaves the section no strength in bending")
        top = _top(fibres, axial_load, np.linspace(0, crushed.curvature, 60), crushed)
        return MomentCurvature(cracking, top, crushed, crushed.curvature * lever - crushing, True)
    first_yield = Point(*pinned(fibres, axial_load, tension_bars, -yield_strain, _NEARLY_FLAT, balanced))

    def at_tension_strain(strain: float) -> Point:
        both_limits = (strain + crushing) / lever
        return Point(*pinned(fibres, axial_load, tension_bars, -strain, _NEARLY_FLAT, both_limits))

    if axial_load <= least:
        strain = tension_limit or CREDIBLE_STRAIN
        return MomentCurvature(cracking, first_yield, at_tension_strain(strain), strain, never_crushes=True)
    ultimate = Point(*pinned(fibres, axial_load, compression_bars, crushing, _SHARPEST, balanced))
    strain = ultimate.curvature * lever - crushing
    if tension_limit and strain > tension_limit:
        strain, ultimate = tension_limit, at_tension_strain(tension_limit)
    return MomentCurvature(cracking, first_yield, ultimate, strain)


def fibre_curve(
    section: Section,
    axial_load: float,
    direction: Direction = "longitudinal",
    motion_type: MotionType = "II",
    points: int = 60,
    tension_limit: float | None = None,
) -> tuple[Floats, Floats]:
    """Curvatures and moments of the cracked section, from zero through first yield to the ultimate point."""
    key = moment_curvature(section, axial_load, direction, motion_type, tension_limit)
    first, last = key.first_yield.curvature, key.ultimate.curvature
    if key.crushes_first:
        curvatures = np.linspace(0, last, points)
    else:
        elastic = np.linspace(0, first, points // 4, endpoint=False)
        curvatures = np.concatenate([elastic, np.geomspace(first, last, points - len(elastic))])
    fibres = _fibres(section, direction, motion_type, tension_limit)
    return curvatures, moments_at(fibres, float(axial_load), curvatures)


def greatest_moment(
    section: Section,
    axial_load: float,
    direction: Direction,
    motion_type: MotionType,
    tension_limit: float | None,
) -> Point:
    curvatures, _ = fibre_curve(section, axial_load, direction, motion_type, 60, tension_limit)
    ultimate = moment_curvature(section, axial_load, direction, motion_type, tension_limit).ultimate
    return _top(
        _fibres(section, direction, motion_type, tension_limit), float(axial_load), curvatures, ultimate
    )


def _top(fibres: Fibres, axial_load: float, curvatures: Floats, ultimate: Point) -> Point:
    """By ever finer steps, since the top is often a corner, where the cover starts to spall."""
    for _ in range(4):
        moments = moments_at(fibres, axial_load, curvatures)
        at = int(moments.argmax())
        top = Point(float(curvatures[at]), float(moments[at]))
        curvatures = np.linspace(curvatures[max(at - 1, 0)], curvatures[min(at + 1, len(moments) - 1)], 11)
    return top if top.moment > ultimate.moment * (1 + 1e-9) else ultimate
