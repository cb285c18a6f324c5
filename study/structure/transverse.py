"""The bridge across its axis: a deck that bends in plan, on the same bearings, piers and foundations.

The deck is one uniform, undamped Euler beam, free to turn at every support, with its mass lumped at nodes.
It does not twist, and a pier is loaded at its top, as it is along the axis.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.base.errors import InputError
from study.base.units import GRAVITY
from study.dynamics.system import Residual, System
from study.structure.bridge import add_support, bridges, watch_acceleration
from study.structure.models import Models

SEGMENTS = 4  # to a span


def is_mirrored(spans: Sequence[float], counts: Sequence[float]) -> bool:
    """Whether the supports, listed from one end, describe half of a symmetric bridge or a whole one."""
    places = len(spans) + 1
    if list(counts) == [1] * places:
        return False
    if list(counts) != [2] * (places // 2) + [1] * (places % 2):
        raise InputError(
            f"{len(spans)} spans stand on {places} supports. List each from one end with count = 1, or one "
            "half of a symmetric bridge with count = 2 (and 1 for a support at its middle)"
        )
    if not np.allclose(spans, spans[::-1], rtol=1e-9):
        raise InputError("supports with count = 2 stand for both halves, so the spans must be symmetric")
    return True


def transverse_bridges(
    deck_weight: PerDesign,
    rigidity: PerDesign,
    spans: Sequence[float],
    supports: Sequence[Mapping[str, Any]],
    segments: int = SEGMENTS,
) -> Models:
    """As `bridges`, with each member's values across the axis, and the deck's EI in plan (kN·m²).

    The responses are those of `bridges`, with `deck.0`, `deck.1`, … for the deck's nodes in place of `deck`.
    """
    along = bridges(deck_weight, supports)
    mirrored = is_mirrored(spans, [support.get("count", 1) for support in supports])
    parameters: dict[str, PerDesign] = {name: along[name] for name in along.names}
    parameters |= {"deck.rigidity": rigidity, **{f"deck.span.{i}": span for i, span in enumerate(spans, 1)}}
    shape = {**along.shape, "spans": len(spans), "segments": segments, "mirrored": mirrored}
    return Models.of("transverse_bridge", shape, parameters)


def beam_stiffness(lengths: Floats) -> Floats:
    """Stiffness for EI = 1 on the nodes' deflections alone, from the equation of three moments."""
    inner = np.arange(len(lengths) - 1)
    kinks = np.zeros((len(inner), len(lengths) + 1))
    kinks[inner, inner], kinks[inner, inner + 2] = 1 / lengths[:-1], 1 / lengths[1:]
    kinks[inner, inner + 1] = -1 / lengths[:-1] - 1 / lengths[1:]
    beside = np.diag(lengths[1:-1] / 6, 1) if len(inner) else np.zeros((0, 0))
    flexibility = np.diag((lengths[:-1] + lengths[1:]) / 3) + beside + beside.T
    return kinks.T @ np.linalg.solve(flexibility, kinks)


def assemble_transverse(models: Models) -> System:
    segments = models.shape["segments"]
    spans = np.column_stack([models[f"deck.span.{i + 1}"] for i in range(models.shape["spans"])])
    layouts, layout_of = np.unique(spans, axis=0, return_inverse=True)
    lengths = np.repeat(layouts / segments, segments, axis=1)
    nodes = np.arange(lengths.shape[1] + 1)
    # Under uniform shaking a symmetric bridge moves symmetrically: a node and its mirror share a freedom.
    freedom_of = np.minimum(nodes, nodes[::-1]) if models.shape["mirrored"] else nodes
    fold = np.eye(freedom_of.max() + 1)[freedom_of]
    shares = np.array([np.convolve(row / row.sum(), [0.5, 0.5]) @ fold for row in lengths])[layout_of]
    bending = np.array([fold.T @ beam_stiffness(row) @ fold for row in lengths])[layout_of]

    system = System(len(models))
    deck = [system.add_freedom(share * models["deck.weight"] / GRAVITY) for share in shares.T]
    for i in deck:
        system.responses[f"deck.{i}"] = {i: 1.0}
        system.forces[f"deck_residual.{i}"] = Residual({i: 1.0})
        system.add_stiffness(models["deck.rigidity"] * bending[:, i, i], {i: 1.0})
        for j in deck[:i]:
            system.add_stiffness(models["deck.rigidity"] * bending[:, i, j], {i: 1.0}, {j: 1.0})
    for position, support in enumerate(models.shape["supports"], 1):
        add_support(system, models, position, support, {deck[(position - 1) * segments]: 1.0})
    watch_acceleration(system, models)
    return system
