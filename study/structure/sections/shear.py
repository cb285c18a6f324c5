"""Shear capacity of an RC pier (highway specification, Part V, 2002; recalled)."""

import math

import numpy as np

from study.structure.sections.rules import PierRules, look_up
from study.structure.sections.shapes import CircularSection, Direction, Section


def effective_size(section: Section, direction: Direction) -> tuple[float, float]:
    """Breadth b and effective depth d, in m.

    A rectangle's d reaches the centroid of the bars along its tension face. A circle stands for the
    square of its area, and its d reaches the centroid of the bars in the quarter ring on the tension side.
    """
    insets = [section.bars.inset(layer) for layer in range(section.bars.layers)]
    if isinstance(section, CircularSection):
        side = math.sqrt(section.area)
        radius = section.diameter / 2 - float(np.mean(insets))
        return side, side / 2 + 2 * math.sqrt(2) / math.pi * radius
    return section.breadth(direction), section.depth(direction) - float(np.mean(insets))


def shear_shares(
    section: Section, height: float, direction: Direction, rules: PierRules
) -> tuple[float, float]:
    """The concrete's share before load reversals, ce cpt τc b d, and the hoops', Aw σsy d / (1.15 s); kN."""
    breadth, depth = effective_size(section, direction)
    tension_ratio = section.steel_area / 2 / (breadth * depth)
    concrete = (
        look_up(rules.depth_factor, depth)
        * look_up(rules.steel_factor, tension_ratio)
        * look_up(rules.shear_stress, section.concrete.strength)
        * breadth
        * depth
    )
    # A crack cannot cross more hoops than the pier has.
    sets_crossed = min(depth / 1.15, height) / section.hoops.spacing
    set_area = section.hoop_area * section.hoop_legs(direction)
    return concrete, set_area * section.hoop_steel.yield_strength * sets_crossed
