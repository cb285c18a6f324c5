"""Reinforced-concrete sections: their description, moment–curvature, and the capacity of a pier.

Everything here is frozen and hashable, and each analysis is memoised on its arguments.
"""

from study.structure.sections.capacity import FailureMode, PierCapacity, pier_capacity
from study.structure.sections.materials import BAR_AREAS, Concrete, ConfinedConcrete, Steel, bar_name
from study.structure.sections.moment_curvature import MomentCurvature, Point, fibre_curve, moment_curvature
from study.structure.sections.rules import MotionType, PierRules
from study.structure.sections.shapes import (
    DIRECTIONS,
    CircularSection,
    Direction,
    Hoops,
    MainBars,
    RectangularSection,
    Section,
)
from study.structure.sections.unbuildable import Unbuildable, naming

__all__ = [
    "BAR_AREAS",
    "DIRECTIONS",
    "CircularSection",
    "Concrete",
    "ConfinedConcrete",
    "Direction",
    "FailureMode",
    "Hoops",
    "MainBars",
    "MomentCurvature",
    "MotionType",
    "PierCapacity",
    "PierRules",
    "Point",
    "RectangularSection",
    "Section",
    "Steel",
    "Unbuildable",
    "bar_name",
    "fibre_curve",
    "moment_curvature",
    "naming",
    "pier_capacity",
]
