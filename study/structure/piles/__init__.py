"""Groups of cast-in-place piles under a rigid footing: layout, springs, and a pushover to yield."""

from study.structure.piles.group import PileGroup
from study.structure.piles.pushover import FoundationPushover, Superstructure, push_foundation
from study.structure.piles.soil import Soil, SoilLayer, SoilRules
from study.structure.piles.springs import FoundationSprings, foundation_springs, layering_doubts

__all__ = [
    "FoundationPushover",
    "FoundationSprings",
    "PileGroup",
    "Soil",
    "SoilLayer",
    "SoilRules",
    "Superstructure",
    "foundation_springs",
    "layering_doubts",
    "push_foundation",
]
