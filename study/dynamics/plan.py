"""A system laid out for the kernel: one work table of lanes, and lists of what to do with its rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from study.base.arrays import Floats, PerDesign
from study.dynamics import devices, hysteresis
from study.dynamics.sparsity import eliminate
from study.dynamics.system import (
    Bilinear,
    Damper,
    Force,
    Law,
    Overrun,
    Residual,
    Resultant,
    Spring,
    Stopper,
    System,
    Takeda,
    Watched,
)

Table = NDArray[np.uint32]

# Rows that every work table starts with: 1 in lanes that still count, and 1 in lanes that did not converge.
LIVE, STUCK = range(2)
# Most weights are 1 or -1, and a kernel that is written for one shape then needs no multiplication.
KNOWN_ROWS = {2: 1.0, 3: -1.0}
_ALIGNMENT = 64  # bytes: that of the widest register
# A degree of freedom's rows. MOMENTUM is 4·m·v/dt, INERTIA is 8·m/dt² and SHAKEN_MASS is m·r.
CHANGE, DISPLACEMENT, MOMENTUM, INERTIA, SHAKEN_MASS = range(5)
FREEDOM_ROWS = 5
_LAWS = {
    "bilinear": Bilinear,
    "takeda": Takeda,
    "stoppers": Stopper,
    "dampers": Damper,
}  # in the kernel's order


class Plan(NamedTuple):
    """Every number is a row of the work table, but for a span: the start and the end of part of a list."""

    freedoms: Table  # the first row of each degree of freedom
    bilinear: Table  # the first row of each spring, and its span of `spring_terms`
    takeda: Table
    stoppers: Table
    dampers: Table
    spring_terms: Table  # B: (weight, freedom)
    elastic_terms: Table  # 2K: (freedom, value, freedom)
    constant_entries: Table  # 4M/dt² + 2C/dt + K: (entry of the effective matrix, value)
    tangent_terms: Table  # Bᵀ·kt·B: (entry, product of two weights, spring)
    pivots: Table  # (diagonal entry, freedom, span of `multipliers`, span of `updates`)
    multipliers: Table  # L: (multiplier, entry, freedom of its row, freedom of its column)
    updates: Table  # (entry, multiplier, entry)
    gauges: Table  # watched sums: (value, span of `gauge_terms`)
    gauge_terms: Table  # (weight, a displacement or a force)
    watched: Table  # (value, peak)

    @property
    def springs(self) -> Table:
        return np.concatenate([self.bilinear, self.takeda, self.stoppers, self.dampers])


@dataclass(frozen=True)
class Workspace:
    plan: Plan
    state: list[int]  # the rows that change as time goes on
    values: dict[int, PerDesign]  # what rows start as, where that is not zero
    shape: tuple[int, int, int]  # rows, time steps, designs

    def tables(self, width: int) -> Floats:
        """(groups, rows, lanes), at rest. Lanes go by time step, then design; spare ones repeat the last."""
        rows, steps, designs = self.shape
        used, groups = steps * designs, -(-steps * designs // width)
        flat = np.zeros((rows, groups * width))
        by_step = flat[:, :used].reshape(self.shape)
        for row, value in self.values.items():
            by_step[row] = value
        flat[:, used:] = flat[:, used - 1 : used]
        tables = aligned_zeros(groups, rows, width)
        tables[:] = flat.reshape(rows, groups, width).transpose(1, 0, 2)
        return tables


def aligned_zeros(*shape: int) -> Floats:
    size = math.prod(shape)
    raw = np.zeros(size + _ALIGNMENT // 8)
    start = -raw.ctypes.data % _ALIGNMENT // 8
    return raw[start : start + size].reshape(shape)


class _Rows:
    """Hands out rows of the work table, and notes what they start as."""

    def __init__(self) -> None:
        self.count = 0
        self.values: dict[int, PerDesign] = {}

    def block(self, size: int, values: dict[int, PerDesign]) -> int:
        first, self.count = self.count, self.count + size
        self.values |= {first + offset: value for offset, value in values.items()}
        return first

    def single(self, value: PerDesign = 0.0) -> int:
        return self.block(1, {0: value})

    def weight(self, value: PerDesign) -> int:
        """A weight that is given for each design has a row of its own, whatever its numbers."""
        known = (row for row, number in KNOWN_ROWS.items() if isinstance(value, float) and value == number)
        return next(known, None) or self.single(value)


def _table(entries: list, width: int) -> Table:
    return np.array(entries, dtype=np.uint32).reshape(-1, width)


def _extend(whole: list, part: list) -> tuple[int, int]:
    whole += part
    return len(whole) - len(part), len(whole)


def _squared(dt: Floats) -> Floats:
    """By Python's power, on which stored results rest. numpy's can differ in the last bit."""
    return np.array([[step**2] for step in dt.ravel().tolist()])


def lay_out(system: System, steps: Sequence[float]) -> Workspace:
    """Every design with each of these time steps. The plan depends on the system's shape alone."""
    rows, dt = _Rows(), np.array(steps, dtype=float)[:, None]
    squared = _squared(dt)
    rows.block(2 + len(KNOWN_ROWS), {LIVE: 1.0, **KNOWN_ROWS})
    freedoms = [
        rows.block(
            FREEDOM_ROWS,
            {INERTIA: 8 * mass / squared, SHAKEN_MASS: system.ground_factor * mass if shaken else 0.0},
        )
        for mass, shaken in zip(system.masses, system.shaken, strict=True)
    ]
    springs, by_law, spring_terms = {}, {name: [] for name in _LAWS}, []  # type: dict, dict, list
    for name, law in _LAWS.items():
        for spring in (spring for spring in system.springs if isinstance(spring.law, law)):
            springs[spring] = rows.block(*_at_rest(spring.law, dt))
            terms = [(rows.weight(weight), freedoms[n]) for n, weight in spring.along.items()]
            by_law[name].append((springs[spring], *_extend(spring_terms, terms)))

    gauges, gauge_terms, watched = [], [], []  # type: list, list, list
    for response in system.responses.values():
        if isinstance(response, Spring):
            value = springs[response] + hysteresis.DEFORMATION
        elif isinstance(response, Force | Overrun):
            value = springs[response.spring] + (
                hysteresis.FORCE if isinstance(response, Force) else devices.OVERRUN
            )
        else:
            value, total = rows.single(), _as_sum(response)
            terms = [(rows.weight(w), freedoms[n] + DISPLACEMENT) for n, w in total.movement.items()]
            terms += [(rows.weight(w), springs[s] + hysteresis.FORCE) for s, w in total.forces.items()]
            gauges.append((value, *_extend(gauge_terms, terms)))
        watched.append((value, rows.single()))

    elastic = [(freedoms[i], rows.single(2 * k), freedoms[j]) for (i, j), k in system.stiffness.items()]
    plan = Plan(
        freedoms=_table(freedoms, 1),
        **{name: _table(own, 3) for name, own in by_law.items()},
        spring_terms=_table(spring_terms, 2),
        elastic_terms=_table(elastic, 3),
        gauges=_table(gauges, 3),
        gauge_terms=_table(gauge_terms, 2),
        watched=_table(watched, 2),
        **_factorisation(system, dt, rows, freedoms, springs),
    )
    state = [first + row for first in freedoms for row in (DISPLACEMENT, MOMENTUM)]
    state += [first + row for first in springs.values() for row in range(hysteresis.SPRING_ROWS)]
    state += [row for pair in watched for row in pair]
    return Workspace(plan, state, rows.values, (rows.count, len(steps), system.designs))


def _at_rest(law: Law, dt: Floats) -> tuple[int, dict[int, PerDesign]]:
    if isinstance(law, Damper):
        return devices.DAMPER_ROWS, devices.still_damper(law, dt)
    state = devices.open_stopper(law) if isinstance(law, Stopper) else hysteresis.unloaded_state(law)
    return hysteresis.SPRING_ROWS, state


def _as_sum(watched: Watched) -> Resultant:
    if isinstance(watched, Residual):
        return Resultant({}, watched.along)
    assert not isinstance(watched, Spring | Force | Overrun)
    return watched if isinstance(watched, Resultant) else Resultant({}, watched)


def _factorisation(
    system: System, dt: Floats, rows: _Rows, freedoms: list[int], springs: dict[Spring, int]
) -> dict[str, Table]:
    """The steps that assemble and factorise 4M/dt² + 2C/dt + K + Bᵀ·kt·B."""
    spring_pairs = [
        (spring, i, j) for spring in springs for i, j in combinations_with_replacement(spring.along, 2)
    ]
    couplings = [*system.stiffness, *system.damping, *((i, j) for _, i, j in spring_pairs)]
    order = eliminate(len(freedoms), couplings)

    entries: dict[tuple[int, int], int] = {}
    constants = []
    for pivot, below in order:
        for other in (pivot, *below):
            value = system.stiffness.get((other, pivot), 0.0) + 2 / dt * system.damping.get(
                (other, pivot), 0.0
            )
            if other == pivot:
                value = value + 4 / _squared(dt) * system.masses[pivot]
            entries[other, pivot] = entries[pivot, other] = rows.single()
            constants.append((entries[other, pivot], rows.single(value)))
    tangents = [(entries[i, j], rows.weight(s.along[i] * s.along[j]), springs[s]) for s, i, j in spring_pairs]

    pivots, multipliers, updates = [], [], []  # type: list, list, list
    for pivot, below in order:
        multiplier = {other: rows.single() for other in below}
        own = [(multiplier[i], entries[i, pivot], freedoms[i], freedoms[pivot]) for i in below]
        changes = [
            (entries[i, j], multiplier[i], entries[j, pivot])
            for i, j in combinations_with_replacement(below, 2)
        ]
        pivots.append(
            (entries[pivot, pivot], freedoms[pivot], *_extend(multipliers, own), *_extend(updates, changes))
        )
    return {
        "constant_entries": _table(constants, 2),
        "tangent_terms": _table(tangents, 3),
        "pivots": _table(pivots, 6),
        "multipliers": _table(multipliers, 4),
        "updates": _table(updates, 3),
    }
