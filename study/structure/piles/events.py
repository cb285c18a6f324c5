"""A system of elastic, perfectly plastic springs under a growing load, followed from event to event."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from study.base.arrays import Flags, Floats
from study.base.errors import StudyError

# What a yielded spring keeps of its stiffness, so that a mechanism still has a solution.
HARDENING = 1e-5
_MOST_EVENTS_PER_SPRING = 20


@dataclass(frozen=True)
class PlasticSprings:
    """Spring i stretches by `geometry[i] @ u`; its force starts at zero and yields at `lower` or `upper`."""

    geometry: Floats
    stiffness: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Branch:
    """A straight piece of the curve. It starts at `factor` times the load, and may be infinitely long."""

    factor: float
    displacements: Floats
    rates: Floats
    length: float
    has_yielded: Flags


def branches(springs: PlasticSprings, load: Floats) -> Iterator[Branch]:
    """Each piece ends where one spring yields. A yielded spring that turns back unloads elastically."""
    geometry, elastic = springs.geometry, springs.stiffness
    # In column order, so that BLAS updates it in place.
    flexibility = np.asfortranarray(np.linalg.inv(geometry.T @ (elastic[:, None] * geometry)))
    tangent, forces = elastic.copy(), np.zeros(len(elastic))
    flowing = np.zeros(len(elastic))  # +1 or −1 while a spring yields that way
    has_yielded = np.zeros(len(elastic), dtype=bool)
    factor, displacements = 0.0, np.zeros(len(load))

    def switch(spring: int, sign: float) -> None:
        """Change one spring's stiffness, and the flexibility with it (Sherman and Morrison)."""
        change = elastic[spring] * (HARDENING if sign else 1.0) - tangent[spring]
        column = flexibility @ geometry[spring]
        scipy.linalg.blas.dger(
            -change / (1 + change * (geometry[spring] @ column)),
            column,
            column,
            a=flexibility,
            overwrite_a=True,
        )
        tangent[spring] += change
        flowing[spring] = sign

    for _ in range(_MOST_EVENTS_PER_SPRING * len(elastic)):
        rates = flexibility @ load
        stretching = geometry @ rates
        turning = np.flatnonzero(flowing * stretching < -1e-9 * np.abs(stretching).max())
        if len(turning):
            switch(int(turning[0]), 0.0)
            continue
        force_rates = tangent * stretching
        room = np.where(stretching > 0, springs.upper, springs.lower) - forces
        moving = (flowing == 0) & (force_rates != 0)
        steps = np.divide(room, force_rates, out=np.full(len(room), np.inf), where=moving)
        spring = int(np.argmin(steps))
        step = max(float(steps[spring]), 0.0)
        yield Branch(factor, displacements, rates, step, has_yielded.copy())
        if step == np.inf:
            return
        factor, displacements = factor + step, displacements + step * rates
        forces += step * force_rates
        has_yielded[spring] = True
        switch(spring, float(np.sign(stretching[spring])))
    raise StudyError("the pushover of a pile group did not come to an end")
