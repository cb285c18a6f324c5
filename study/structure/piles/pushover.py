"""Pushover of a pile group to its yield point and beyond (highway specification, Part IV, 2002).

The footing is rigid, and the soil in front of it is not counted. Each pile is a beam, in finite
differences, on elasto-plastic soil springs, with an elasto-plastic axial spring at its head. Its
moment–curvature runs straight to first yield, then to the ultimate point, and is level from there: under the
dead load in front of the footing's centre and on it, and under no axial load behind it.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from study.base.arrays import Floats
from study.structure.piles.events import HARDENING, PlasticSprings, branches
from study.structure.piles.group import PileGroup
from study.structure.piles.springs import axial_capacities, axial_stiffness, subgrade
from study.structure.sections import Direction, Unbuildable, moment_curvature

_SWAY, _ROTATION, _SETTLEMENT = range(3)
_SLICES_PER_DIAMETER = 4
_MOST_SLICES = 160


@dataclass(frozen=True)
class Superstructure:
    """What stands on the footing: the deck's weight at the top of a pier, and the pier's at mid-height."""

    deck_load: float
    pier_weight: float
    height: float

    @property
    def equivalent_weight(self) -> float:
        """W = Wu + Wp / 2."""
        return self.deck_load + self.pier_weight / 2

    def loads_on(self, footing_weight: float, thickness: float) -> tuple[float, float]:
        """Force and moment at the pile heads, for a seismic coefficient of 1 on all this and the footing."""
        force = self.deck_load + self.pier_weight + footing_weight
        return force, self.equivalent_weight * self.height + (force - footing_weight / 2) * thickness


@dataclass(frozen=True)
class FoundationPushover:
    """The curve, point by point; `displacements` are the footing's movement seen at the pier's top."""

    coefficients: Floats
    displacements: Floats
    sways: Floats
    rotations: Floats
    yield_point: int
    cause: str

    @property
    def yield_coefficient(self) -> float:
        """khyF."""
        return float(self.coefficients[self.yield_point])

    def footing_at(self, ductility: float) -> tuple[float, float]:
        """The footing's sway (m) and rotation (rad) at that multiple of the yield displacement."""
        wanted = ductility * self.displacements[self.yield_point]
        # Past its end the curve goes on along its last piece.
        end = int(np.clip(np.searchsorted(self.displacements, wanted), 1, len(self.displacements) - 1))
        share = (wanted - self.displacements[end - 1]) / (
            self.displacements[end] - self.displacements[end - 1]
        )
        sway, rotation = (v[end - 1] + share * (v[end] - v[end - 1]) for v in (self.sways, self.rotations))
        return float(sway), float(rotation)


def require_support(group: PileGroup, above: Superstructure) -> None:
    """Refuse piles that would sink under the dead load alone."""
    dead_load = above.loads_on(group.footing_weight, group.thickness)[0] / group.piles
    if dead_load >= (push_in := axial_capacities(group)[0]):
        detail = f"each pile carries {dead_load:,.0f} kN, and can take {push_in:,.0f} kN"
        raise Unbuildable("the axial load is beyond capacity", detail)


def _one_pile(group: PileGroup, direction: Direction, front: bool, axial_load: float) -> PlasticSprings:
    """On the footing's sway and rotation and the nodes below the head.

    First the hinges that give way at first yield, then those beside them that harden, then the soil.
    """
    slices = min(math.ceil(_SLICES_PER_DIAMETER * group.length / group.diameter), _MOST_SLICES)
    step = group.length / slices
    depths = step * np.arange(slices + 1)
    nodes = np.delete(np.eye(slices + 2), _ROTATION, axis=0)
    hinges = np.vstack([nodes[1] - nodes[0], np.diff(nodes, 2, axis=0)]) / step
    hinges[0, _ROTATION] = 1.0
    bending = moment_curvature(group.section, axial_load)
    first, last = bending.first_yield, bending.ultimate
    hardening = (last.moment - first.moment) / (last.curvature - first.curvature)
    hardening = float(np.clip(hardening / bending.yield_rigidity, HARDENING, 0.5)) * bending.yield_rigidity
    rigidities = np.array([bending.yield_rigidity - hardening, hardening])
    hinge_stiffness = np.outer(rigidities, 1 / np.r_[step / 2, np.full(slices - 1, step)]).ravel()
    hinge_limits = np.repeat(rigidities * [first.curvature, last.curvature], slices)

    top, bottom = np.maximum(depths - step / 2, 0), np.minimum(depths + step / 2, group.length)
    faces = group.diameter * group.soil.lengths_between(top, bottom)
    beside = group.spacing_ratio("transverse" if direction == "longitudinal" else "longitudinal")
    soil_limits = (faces * group.soil.reaction_limits((top + bottom) / 2, beside, front)).sum(axis=1)
    limits = np.r_[hinge_limits, soil_limits]
    stiffness = np.r_[hinge_stiffness, faces @ subgrade(group)[1]]
    return PlasticSprings(np.vstack([hinges, hinges, nodes]), stiffness, -limits, limits)


def _system(
    group: PileGroup, direction: Direction, dead_load: float
) -> tuple[PlasticSprings, list[slice], slice]:
    """The springs; where each kind of pile has its hinges among them; and where the axial springs are."""
    offsets = group.offsets(direction).round(9)
    push_in, pull_out = axial_capacities(group)
    front, behind = offsets == offsets.max(), offsets < 0
    kinds = [(front, True, dead_load), (~front & ~behind, False, dead_load), (behind, False, 0.0)]
    piles = [(int(at.sum()), _one_pile(group, direction, lead, load)) for at, lead, load in kinds if at.any()]
    rows, counts = np.unique(offsets, return_counts=True)

    each, own = piles[0][1].geometry.shape[0], piles[0][1].geometry.shape[1] - 2
    geometry = np.zeros((each * len(piles) + len(rows), 3 + own * len(piles)))
    for i, (_, pile) in enumerate(piles):
        geometry[i * each : (i + 1) * each, [_SWAY, _ROTATION]] = pile.geometry[:, :2]
        geometry[i * each : (i + 1) * each, 3 + i * own : 3 + (i + 1) * own] = pile.geometry[:, 2:]
    axial = slice(each * len(piles), None)
    geometry[axial, _SETTLEMENT], geometry[axial, _ROTATION] = 1.0, rows
    springs = PlasticSprings(
        geometry,
        np.concatenate([*(n * pile.stiffness for n, pile in piles), counts * axial_stiffness(group)]),
        np.concatenate([*(n * pile.lower for n, pile in piles), counts * (-pull_out - dead_load)]),
        np.concatenate([*(n * pile.upper for n, pile in piles), counts * (push_in - dead_load)]),
    )
    return springs, [slice(i * each, i * each + own) for i in range(len(piles))], axial


@lru_cache(maxsize=4096)
def push_foundation(
    group: PileGroup, above: Superstructure, direction: Direction = "longitudinal", ductility: float = 4.0
) -> FoundationPushover:
    """Raise one seismic coefficient on deck, pier and footing, to `ductility` times the yield displacement.

    The foundation yields when the outermost bars of every pile have yielded, or the front row reaches its
    push-in capacity.
    """
    require_support(group, above)
    weight, moment = above.loads_on(group.footing_weight, group.thickness)
    arm = above.height + group.thickness
    springs, hinges, axial = _system(group, direction, weight / group.piles)
    load = np.zeros(springs.geometry.shape[1])
    load[_SWAY], load[_ROTATION] = weight, moment

    points: list[tuple[float, float, float]] = []
    yield_point, cause, last = 0, "", math.inf
    for branch in branches(springs, load):
        (sway, rotation), (sway_rate, rotation_rate) = branch.displacements[:2], branch.rates[:2]
        if not points or branch.factor > points[-1][0]:
            points.append((branch.factor, sway, rotation))
        if not cause:
            if branch.has_yielded[axial][-1]:
                cause = "the front row reaches its push-in capacity"
            elif all(branch.has_yielded[kind].any() for kind in hinges):
                cause = "every pile has yielded"
            elif points[1:] and _has_given_way(points[1], sway_rate + arm * rotation_rate, arm):
                cause = "the soil gives way"
            if cause:
                yield_point, last = len(points) - 1, max(ductility, 1.01) * (sway + arm * rotation)
        left = (last - sway - arm * rotation) / (sway_rate + arm * rotation_rate)
        if cause and left <= branch.length:
            points.append((branch.factor + left, sway + left * sway_rate, rotation + left * rotation_rate))
            break
    coefficients, sways, rotations = np.array(points).T
    return FoundationPushover(coefficients, sways + arm * rotations, sways, rotations, yield_point, cause)


def _has_given_way(first: tuple[float, float, float], rate: float, arm: float) -> bool:
    """Whether the tangent stiffness is under 1% of the first: a mechanism that neither rule sees."""
    factor, sway, rotation = first
    return rate * factor > 100 * (sway + arm * rotation)
