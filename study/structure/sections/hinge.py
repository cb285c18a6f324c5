"""The plastic hinge by edition: its length and its bars' strain limit. Also strain penetration."""

import math
from typing import NamedTuple

from study.structure.sections.materials import MPA, bar_diameter
from study.structure.sections.rules import Edition
from study.structure.sections.shapes import CircularSection, Direction, Section

_MM = 1000.0
_COVER_MODULUS = 0.01  # k0, N/mm³ (recalled)
_THICKEST_BAR = 40.0  # mm that count towards Lp (recalled)
_PENETRATION = 0.022  # bar diameters for each N/mm² of yield strength


class Hinge(NamedTuple):
    length: float  # Lp, m
    tension_limit: float | None  # εst; the 2002 edition has none


def plastic_hinge(section: Section, height: float, direction: Direction, edition: Edition) -> Hinge:
    """2002: Lp = 0.2 h − 0.1 D within 0.1 D to 0.5 D, with D the size in the direction of the load.

    2012, in N and mm: Lp = 9.5 σsy^(1/6) βn^(−1/3) φ ≤ 0.15 h; εst = 0.025 (Lp / φ)^0.15 βs^0.2 βco^0.22.
    """
    if edition == "2002":
        depth = section.depth(direction)
        return Hinge(min(max(0.2 * height - 0.1 * depth, 0.1 * depth), 0.5 * depth, height), None)
    bar = bar_diameter(section.bar_area) * _MM
    hoops, cover = _hoop_restraint(section, direction), _COVER_MODULUS * (section.bars.cover * _MM - bar / 2)
    buckling = 9.5 * (section.steel.yield_strength / MPA) ** (1 / 6) * (hoops + cover) ** (-1 / 3)
    length = min(buckling * min(bar, _THICKEST_BAR), 0.15 * height * _MM)
    strain = 0.025 * (length / bar) ** 0.15 * hoops**0.2 * cover**0.22
    return Hinge(length / _MM, max(strain, section.steel.yield_strain))


def penetration_length(section: Section) -> float:
    """Lsp = 0.022 σsy φ in N and mm (Priestley; seen): how far the bars' strain reaches into the footing."""
    return _PENETRATION * section.steel.yield_strength / MPA * bar_diameter(section.bar_area)


def _hoop_restraint(section: Section, direction: Direction) -> float:
    """βs = 384 E Ih / (ns d'³ s) in N/mm²: a hoop as a fixed beam of span d', shared by ns bars."""
    span = section.confined_length(direction)
    if isinstance(section, CircularSection):
        span, held = 0.8 * span, max(3 * section.bar_count // 10, 1)
    else:
        held = 0
        for layer in range(section.bars.layers):
            face = section.breadth(direction) - 2 * section.bars.inset(layer)
            held += int(section.gaps(face) * min(span / face, 1) + 1e-9) + 1
    second_moment = section.hoop_area**2 / (4 * math.pi)
    return 384 * section.steel.modulus * second_moment / (held * span**3 * section.hoops.spacing) / MPA
