"""The natural period that the highway specification reads a design coefficient at."""

import numpy as np

from study.base.arrays import Floats
from study.dynamics.system import Bilinear, System, Takeda


def static_period(system: System, *, bearings_yielded: bool = False) -> Floats:
    """T = 2π √(Σ m u² / Σ m u) for each design, with u the deflection under a unit lateral acceleration.

    Piers have their yield stiffness. Bilinear bearings have k1, or k2 once they have yielded.
    Dampers and stoppers add nothing.
    """
    size = len(system.masses)
    stiffness = np.zeros((system.designs, size, size))
    for (row, column), value in system.stiffness.items():
        stiffness[:, row, column] += value
    for spring in system.springs:
        law = spring.law
        if isinstance(law, Bilinear):
            slope = np.maximum(law.k2, 1e-6 * law.k1) if bearings_yielded else np.asarray(law.k1)
        elif isinstance(law, Takeda):
            slope = np.divide(law.yield_force, law.yield_displacement)
        else:
            continue
        for row, row_weight in spring.along.items():
            for column, column_weight in spring.along.items():
                stiffness[:, row, column] += slope * row_weight * column_weight
    masses = (
        np.column_stack([np.broadcast_to(mass, system.designs) for mass in system.masses]) * system.shaken
    )
    deflections = np.linalg.solve(stiffness, masses[:, :, None])[:, :, 0]
    return 2 * np.pi * np.sqrt((masses * deflections**2).sum(axis=1) / (masses * deflections).sum(axis=1))
