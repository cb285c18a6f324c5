"""The load pattern that follows the modes (Ozaki, Nariyuki, Hirao and Matsumoto, steps 3 and 4)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Flags, Floats
from study.dynamics.modes import Modes


def contributions(participation: Floats, accelerations: Floats) -> Floats:
    """Table 1: α = |β| · Sa, in m/s²."""
    return np.abs(participation) * accelerations


def enough_modes(contribution: Floats, least: float) -> int:
    """Every mode up to the last whose α is at least `least` times the largest."""
    return int(np.flatnonzero(contribution >= least * contribution.max())[-1]) + 1


def srss_loads(modes: Modes, masses: Floats, accelerations: Floats, taken: int) -> Floats:
    """Equations 1 and 2: p_ij = β_j u_ij m_i Sa(T_j) and p_i = √Σ p_ij², in kN.

    β_j u_ij is the same however a mode is scaled.
    """
    by_mode = masses[:, None] * (modes.shapes * modes.excitation * accelerations)[:, :taken]
    return np.sqrt((by_mode**2).sum(axis=1))


@dataclass(frozen=True)
class Weighing:
    """One set of modes under a spectrum."""

    modes: Modes
    participation: Floats  # β
    accelerations: Floats  # Sa, m/s²
    taken: int
    outside: Floats  # the periods of excited modes that were taken, and that the spectrum does not reach
    loads: Floats


@dataclass(frozen=True)
class ModalPattern:
    spectrum: Callable[[Floats], Floats]  # Sa (m/s²) by period (s)
    period_range: tuple[float, float]  # beyond it, Sa is held at the nearer end's
    deck: Flags  # modes are scaled on these freedoms: α is what each adds to the deck's acceleration
    searched: int  # how many modes are looked at
    least_contribution: float
    taken: int | None = None  # so many modes, whatever they contribute

    def weigh(self, modes: Modes, masses: Floats) -> Weighing:
        within = np.clip(modes.periods, *self.period_range)
        accelerations = self.spectrum(within)
        participation = modes.participation(self.deck)
        contribution = contributions(participation, accelerations)
        taken = min(self.taken or enough_modes(contribution, self.least_contribution), len(within))
        outside = modes.periods[:taken][((within != modes.periods) & (contribution > 0))[:taken]]
        loads = srss_loads(modes, masses, accelerations, taken)
        return Weighing(modes, participation, accelerations, taken, outside, loads)
