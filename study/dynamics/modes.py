"""Natural modes of one system, with its springs at any slopes. Units: kN, m, s, t."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy

from study.base.arrays import Flags, Floats, PerDesign
from study.base.errors import StudyError
from study.dynamics.system import Bilinear, Movement, System, Takeda

# Displacements under loads: one set of them, or one in each column.
Solve: TypeAlias = Callable[[Floats], Floats]

_MOST_SWEEPS = 100
_RESIDUAL, _ROUNDING = 1e-6, 1e-10  # of a mode's own eigenvalue, and of the first mode's
_SAME_PERIOD = 1e-6
_NO_MASS = 1e-11  # a smaller share of the mass is the rounding of an antisymmetric mode


def _number(value: PerDesign) -> float:
    return float(np.ravel(value)[0])


def _matrix(entries: Mapping[tuple[int, int], PerDesign], shape: tuple[int, int]) -> "scipy.sparse.csr_array":
    places = np.array(list(entries), dtype=np.int32).reshape(-1, 2).T
    return scipy.sparse.csr_array(
        (np.array([_number(value) for value in entries.values()]), places), shape=shape
    )


def movement_matrix(movements: Iterable[Movement], freedoms: int) -> "scipy.sparse.csr_array":
    """One row for each movement."""
    rows = list(movements)
    entries = {(n, freedom): weight for n, row in enumerate(rows) for freedom, weight in row.items()}
    return _matrix(entries, (len(rows), freedoms))


@dataclass(frozen=True)
class Matrices:
    """The first design of a system. A spring's skeleton is `elastic`·δ, then `post_yield`·δ ± `intercept`."""

    masses: Floats
    shaken: Flags
    stiffness: "scipy.sparse.csr_array"  # K
    damping: "scipy.sparse.csr_array"  # C
    springs: "scipy.sparse.csr_array"  # B
    elastic: Floats
    post_yield: Floats
    intercept: Floats

    @classmethod
    def of(cls, system: System) -> "Matrices":
        size, skeletons = len(system.masses), []
        for law in (spring.law for spring in system.springs):
            if isinstance(law, Bilinear):
                skeleton = [law.k1, law.k2, law.qd]
            else:
                assert isinstance(law, Takeda)
                slope, ratio = law.yield_force / law.yield_displacement, law.post_yield_ratio
                skeleton = [slope, ratio * slope, (1 - ratio) * law.yield_force]
            skeletons.append([_number(value) for value in skeleton])
        return cls(
            np.array([_number(mass) for mass in system.masses]),
            np.array(system.shaken),
            _matrix(system.stiffness, (size, size)),
            _matrix(system.damping, (size, size)),
            movement_matrix((spring.along for spring in system.springs), size),
            *np.array(skeletons).reshape(-1, 3).T,
        )

    def solver(self, slopes: Floats) -> Solve:
        """Factorises K + Bᵀ·slopes·B."""
        tangent = self.stiffness + self.springs.T @ self.springs.multiply(slopes[:, None])
        # It is positive definite, so it needs no pivoting, which would spoil its symmetry.
        return scipy.sparse.linalg.splu(
            scipy.sparse.csc_array(tangent), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
        ).solve


@dataclass(frozen=True)
class Modes:
    periods: Floats  # s, the longest first
    shapes: Floats  # (freedoms, modes), with uᵀ M u = 1
    excitation: Floats  # uᵀ M r, whose square is the effective mass
    basis: Floats  # where to start the search for the modes of a similar stiffness

    def participation(self, freedoms: Flags) -> Floats:
        """β = uᵀ M r / uᵀ M u, of each mode scaled so that the largest among these freedoms is 1."""
        shapes = self.shapes[freedoms]
        return self.excitation * shapes[np.abs(shapes).argmax(axis=0), np.arange(shapes.shape[1])] + 0.0


def natural_modes(matrices: Matrices, solve: Solve, count: int, near: Modes | None = None) -> Modes:
    """The `count` longest modes, or all if there are fewer."""
    root = np.sqrt(matrices.masses)
    count = min(count, len(root))
    if near:
        start = near.basis
    else:
        start = np.random.default_rng(0).standard_normal((len(root), min(len(root), 2 * count + 8)))
    # The flexibility, not the stiffness: short segments would drown the long periods in rounding.
    values, basis = _largest_eigenpairs(lambda x: root[:, None] * solve(root[:, None] * x), start, count)
    periods = 2 * np.pi * np.sqrt(values[:count])
    load = root * matrices.shaken
    vectors = _untangled(periods, basis[:, :count], load)
    excitation = load @ vectors
    excitation[excitation**2 < _NO_MASS * (load @ load)] = 0.0
    return Modes(periods, vectors / root[:, None], excitation, basis)


def _largest_eigenpairs(apply: Solve, start: Floats, count: int) -> tuple[Floats, Floats]:
    """Subspace iteration. Unlike Lanczos' method, it cannot miss one of two equal piers' equal modes."""
    image = apply(start)
    for _ in range(_MOST_SWEEPS):
        basis = scipy.linalg.qr(image, mode="economic", check_finite=False)[0]
        image = apply(basis)
        projected = basis.T @ image
        values, turn = np.linalg.eigh((projected + projected.T) / 2)
        values, basis, image = values[::-1], basis @ turn[:, ::-1], image @ turn[:, ::-1]
        # Only what leaves the subspace counts: within it, the rounding of the factors remains.
        residuals = np.linalg.norm(image - basis @ (basis.T @ image), axis=0)
        if (
            np.all((residuals <= _RESIDUAL * values + _ROUNDING * values[0])[:count])
            and values[count - 1] > 0
        ):
            return values, basis
    raise StudyError(
        f"the {count} longest modes cannot be told from rounding; ask for fewer modes or segments"
    )


def _untangled(periods: Floats, vectors: Floats, load: Floats) -> Floats:
    """Any mixture of modes of one period is a mode too. Turn them so that the ground excites only the first.

    They move in step, so a sum of their squares would depend on the mixture that the solver happened on.
    """
    vectors = vectors.copy()
    breaks = np.flatnonzero(periods[1:] < periods[:-1] * (1 - _SAME_PERIOD)) + 1
    for group in np.split(np.arange(len(periods)), breaks):
        if len(group) > 1:
            turn = scipy.linalg.qr((load @ vectors[:, group])[:, None])[0]
            vectors[:, group] = vectors[:, group] @ turn
    return vectors
