"""A system laid out for the kernel: one work table of lanes, and lists of what to do with its rows."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from study.base.arrays import Floats, PerDesign
from study.dynamics import devices, hysteresis
from study.dynamics.lanes import aligned_zeros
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
    """Every number is a row of the work table, unless it is said to be a count."""

    freedoms: Table  # the first row of each degree of freedom
    bilinear: Table  # the first row of each spring, and the count of `spring_terms` up to its last
    takeda: Table
    stoppers: Table
    dampers: Table
    spring_terms: Table  # B: (weight, freedom)
    elastic_terms: Table  # 2K: (freedom, value, freedom)
    constant_entries: Table  # 4M/dt² + 2C/dt + K: (entry of the effective matrix, value)
    tangent_terms: Table  # Bᵀ·kt·B: (entry, product of two weights, spring)
    pivots: Table  # (diagonal entry, freedom, count of `multipliers` and of `updates` up to its last)
    multipliers: Table  # L: (multiplier, entry, freedom of its row, freedom of its column)
    updates: Table  # (entry, multiplier, entry)
    gauges: Table  # watched sums: (value, count of `gauge_terms` up to its last)
    gauge_terms: Table  # (weight, a displacement or a force)
    watched: Table  # (value, peak)

    @property
    def springs(self) -> Table:
        return np.concatenate([self.bilinear, self.takeda, self.stoppers, self.dampers])


@dataclass(frozen=True)
class Workspace:
    plan: Plan
    tables: Floats  # (groups, rows, lanes), at rest; spare lanes of the last group repeat its last design
    state: list[int]  # the rows that change as time goes on

    @property
    def width(self) -> int:
        return self.tables.shape[2]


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

    def tables(self, designs: int, width: int) -> Floats:
        groups = -(-designs // width)
        flat = np.zeros((self.count, groups * width))
        for row, value in self.values.items():
            flat[row, :designs] = value
        flat[:, designs:] = flat[:, designs - 1 : designs]
        tables = aligned_zeros(groups, self.count, width)
        tables[:] = flat.reshape(self.count, groups, width).transpose(1, 0, 2)
        return tables


def _table(entries: list, width: int) -> Table:
    return np.array(entries, dtype=np.uint32).reshape(-1, width)


def lay_out(system: System, dt: float, width: int) -> Workspace:
    """The layout depends on the system's shape alone, never on its numbers or on `dt`."""
    rows = _Rows()
    rows.block(2, {LIVE: 1.0})
    freedoms = [
        rows.block(
            FREEDOM_ROWS,
            {INERTIA: 8 * mass / dt**2, SHAKEN_MASS: system.ground_factor * mass if shaken else 0.0},
        )
        for mass, shaken in zip(system.masses, system.shaken, strict=True)
    ]
    springs, by_law, spring_terms = {}, {name: [] for name in _LAWS}, []  # type: dict, dict, list
    for name, law in _LAWS.items():
        for spring in (spring for spring in system.springs if isinstance(spring.law, law)):
            springs[spring] = rows.block(*_at_rest(spring.law, dt))
            spring_terms += [(rows.single(weight), freedoms[n]) for n, weight in spring.along.items()]
            by_law[name].append((springs[spring], len(spring_terms)))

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
            gauge_terms += [(rows.single(w), freedoms[n] + DISPLACEMENT) for n, w in total.movement.items()]
            gauge_terms += [(rows.single(w), springs[s] + hysteresis.FORCE) for s, w in total.forces.items()]
            gauges.append((value, len(gauge_terms)))
        watched.append((value, rows.single()))

    elastic = [(freedoms[i], rows.single(2 * k), freedoms[j]) for (i, j), k in system.stiffness.items()]
    plan = Plan(
        freedoms=_table(freedoms, 1),
        **{name: _table(own, 2) for name, own in by_law.items()},
        spring_terms=_table(spring_terms, 2),
        elastic_terms=_table(elastic, 3),
        gauges=_table(gauges, 2),
        gauge_terms=_table(gauge_terms, 2),
        watched=_table(watched, 2),
        **_factorisation(system, dt, rows, freedoms, springs),
    )
    state = [first + row for first in freedoms for row in (DISPLACEMENT, MOMENTUM)]
    state += [first + row for first in springs.values() for row in range(hysteresis.SPRING_ROWS)]
    state += [row for pair in watched for row in pair]
    return Workspace(plan, rows.tables(system.designs, width), state)


def _at_rest(law: Law, dt: float) -> tuple[int, dict[int, PerDesign]]:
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
    system: System, dt: float, rows: _Rows, freedoms: list[int], springs: dict[Spring, int]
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
                value = value + 4 / dt**2 * system.masses[pivot]
            entries[other, pivot] = entries[pivot, other] = rows.single()
            constants.append((entries[other, pivot], rows.single(value)))
    tangents = [(entries[i, j], rows.single(s.along[i] * s.along[j]), springs[s]) for s, i, j in spring_pairs]

    pivots, multipliers, updates = [], [], []  # type: list, list, list
    for pivot, below in order:
        multiplier = {other: rows.single() for other in below}
        multipliers += [(multiplier[i], entries[i, pivot], freedoms[i], freedoms[pivot]) for i in below]
        updates += [
            (entries[i, j], multiplier[i], entries[j, pivot])
            for i, j in combinations_with_replacement(below, 2)
        ]
        pivots.append((entries[pivot, pivot], freedoms[pivot], len(multipliers), len(updates)))
    return {
        "constant_entries": _table(constants, 2),
        "tangent_terms": _table(tangents, 3),
        "pivots": _table(pivots, 4),
        "multipliers": _table(multipliers, 4),
        "updates": _table(updates, 3),
    }
