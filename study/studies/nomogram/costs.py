"""Damage levels and costs of a railway RC wall pier: equations 1 to 3 of Sakai, Murono and Sawada."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats, Ints

Quadratic: TypeAlias = tuple[float, float, float]  # the factors of khy², khy and 1

DAMAGE_LEVELS = 4


@dataclass(frozen=True)
class Costs:
    """The paper's figures, in yen: a double-track pier 8 m high under two 29 m spans."""

    initial: Quadratic = (44929.0, 16843.0, 5319.0)
    period_exponent: float = -1.5
    reference_ductility: float = 2.5
    ductility_factor: float = 0.12
    level2_repair: Quadratic = (2024.0, 509.0, 167.0)
    level3_repair: Quadratic = (5215.0, 1561.0, 462.0)
    level4_repair: float = 10.0  # times the initial cost
    scale: float = 1000.0  # on the three quadratics
    b: float = 10.0  # repair after a real earthquake, over repair in ideal conditions
    k: float = 2.0  # revenue lost while the line is closed, over the cost of repair
    fitted_khy: tuple[float, float] = (0.3, 1.0)  # the designs that the equations were fitted to

    def initial_cost(self, khy: ArrayLike, period: float, ductility: float) -> Floats:
        """C_I, equation 2; `period` in s."""
        for_ductility = 1 + (ductility / self.reference_ductility - 1) * self.ductility_factor
        return (
            self.scale
            * np.polyval(self.initial, np.asarray(khy))
            * period**self.period_exponent
            * for_ductility
        )

    def losses(self, khy: ArrayLike, period: float, ductility: float) -> Floats:
        """C_f = C_RE + C_TD = b (1 + k) C_RE0, with C_RE0 from equation 3; a row for each damage level."""
        level2, level3 = (
            self.scale * np.polyval(each, np.asarray(khy))
            for each in (self.level2_repair, self.level3_repair)
        )
        level4 = self.level4_repair * self.initial_cost(khy, period, ductility)
        return self.b * (1 + self.k) * np.array([np.zeros_like(level2), level2, level3, level4])


def damage_levels(response: Floats, ductility: float, ultimate_ratio: float) -> Ints:
    """1 up to yield, 2 up to the greatest load (μM), 3 up to μN = `ultimate_ratio` · μM, and 4 beyond.

    The paper does not print the bounds; these are railway practice, where the load is back to yield at μN.
    """
    return 1 + np.searchsorted([1.0, ductility, ultimate_ratio * ductility], response, side="left")
