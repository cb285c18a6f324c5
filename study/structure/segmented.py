"""The bridge across its axis, with piers cut into segments that each have a moment–curvature law.

A pier of n equal segments has a node at each end of each. The mass is lumped at the nodes, and so is the
curvature (the trapezoidal rule): the pier kinks at a segment's foot, by the curvature there times the length
that the node stands for. All else, the dashpot beside the whole pier included, is as in `transverse`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.base.units import GRAVITY
from study.dynamics.system import Movement, Spring, System, Takeda
from study.structure.models import Models
from study.structure.transverse import assemble_transverse

_LAW_KEYS = ("yield_moment", "yield_curvature", "post_yield_ratio")


@dataclass(frozen=True)
class Column:
    """The Takeda skeleton at the foot of each segment, from the base up."""

    yield_moment: Floats  # kN·m
    yield_curvature: Floats  # 1/m
    post_yield_ratio: Floats
    weight: float  # kN, of the whole column
    cap_weight: float


def kink_lengths(segments: int) -> Floats:
    """The share of the pier's height whose curvature is lumped at the foot of each segment."""
    return np.append(0.5, np.ones(segments - 1)) / segments


def segmented_bridges(across: Models, columns: Mapping[int, Column]) -> Models:
    """`across`, from `transverse_bridges`, with the piers at these positions cut. The others stay whole.

    Further responses: `N.node.K`, the displacement of pier N's nodes from its base (0) up; and, if it is cut,
    `N.segment.K`, the kink (rad) at the foot of each segment from 1 up, whose force is the moment there.
    """
    parameters: dict[str, PerDesign] = {name: across[name] for name in across.names}
    supports = [dict(support) for support in across.shape["supports"]]
    for position, column in columns.items():
        supports[position - 1]["segments"] = len(column.yield_moment)
        parameters[f"{position}.pier.column_weight"] = column.weight
        parameters[f"{position}.pier.cap_weight"] = column.cap_weight
        for key in _LAW_KEYS:
            parameters |= {f"{position}.segment.{n}.{key}": v for n, v in enumerate(getattr(column, key), 1)}
    return Models.of("segmented_bridge", {**across.shape, "supports": supports}, parameters)


def assemble_segmented(models: Models) -> System:
    system = assemble_transverse(models)
    numbers = dict(zip(models.names, models.values.T, strict=True))
    for position, support in enumerate(models.shape["supports"], 1):
        if not support["pier"]:
            continue
        whole = system.responses[f"{position}.pier"]
        assert isinstance(whole, Spring)
        top, sway, rotation = whole.along
        nodes: list[Movement] = [
            {sway: 1.0, rotation: numbers[f"{position}.foundation.thickness"]},
            {top: 1.0},
        ]
        if segments := support.get("segments"):
            system.springs.remove(whole)
            system.responses[f"{position}.pier"] = whole.along
            nodes[1:1] = _lump_masses(system, numbers, position, segments, sway, top)
            _add_segments(system, numbers, position, nodes, rotation)
        system.responses |= {f"{position}.node.{n}": node for n, node in enumerate(nodes)}
    return system


def _lump_masses(
    system: System, numbers: Mapping[str, Floats], position: int, segments: int, sway: int, top: int
) -> list[Movement]:
    """Returns the new nodes, between the base and the top."""
    per_weight = numbers[f"{position}.count"] / GRAVITY
    each = per_weight * numbers[f"{position}.pier.column_weight"] / segments
    system.masses[sway] = system.masses[sway] + each / 2
    system.masses[top] = per_weight * numbers[f"{position}.pier.cap_weight"] + each / 2
    return [{system.add_freedom(each): 1.0} for _ in range(segments - 1)]


def _add_segments(
    system: System, numbers: Mapping[str, Floats], position: int, nodes: list[Movement], rotation: int
) -> None:
    height, segments = numbers[f"{position}.pier.height"], len(nodes) - 1
    below: Movement = {rotation: 1.0}
    for n, share in enumerate(kink_lengths(segments), 1):
        slope = _difference(nodes[n], nodes[n - 1], segments / height)
        moment, curvature, ratio = (numbers[f"{position}.segment.{n}.{key}"] for key in _LAW_KEYS)
        law = Takeda(
            numbers[f"{position}.count"] * moment,
            curvature * share * height,
            ratio,
            numbers[f"{position}.pier.unloading_exponent"],
        )
        system.responses[f"{position}.segment.{n}"] = system.add_spring(law, _difference(slope, below))
        below = slope


def _difference(first: Movement, second: Movement, scale: PerDesign = 1.0) -> Movement:
    return {key: scale * (first.get(key, 0.0) - second.get(key, 0.0)) for key in {**first, **second}}
