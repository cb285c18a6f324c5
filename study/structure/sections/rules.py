"""The highway specification's factors for RC piers (Part V), as data to override."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

MotionType: TypeAlias = Literal["I", "II"]
# Of the rule for the ultimate state and the hinge. All else is of 1996 and 2002, which agree.
Edition: TypeAlias = Literal["2002", "2012"]
# (x, y) pairs with x rising: linear between them, level beyond them.
Table: TypeAlias = tuple[tuple[float, float], ...]


def look_up(table: Table, x: float) -> float:
    xs, ys = zip(*table, strict=True)
    return float(np.interp(x, xs, ys))


@dataclass(frozen=True)
class PierRules:
    """The residual-displacement factors are seen in worked examples; the others are recalled."""

    motion_type: MotionType = "II"
    isolated: bool = False
    safety_factor: float | None = None
    cyclic_shear_factor: float | None = None
    residual_factor: float = 0.6
    residual_drift: float = 0.01
    least_strength: float | None = None  # of Pa / W, where it is checked: the specification's is 0.4 cz
    # τc by σck, both in kN/m²; ce by effective depth in m; cpt by the ratio of tension steel.
    shear_stress: Table = ((21e3, 330), (24e3, 350), (27e3, 360), (30e3, 370), (40e3, 410))
    depth_factor: Table = ((1, 1.0), (3, 0.7), (5, 0.6), (10, 0.5))
    steel_factor: Table = ((0.001, 0.7), (0.002, 0.9), (0.003, 1.0), (0.005, 1.2), (0.01, 1.5))
    edition: Edition = "2002"
    strain_penetration: bool = False  # the specification leaves it out

    def with_2012_limits(self) -> "PierRules":
        return replace(self, edition="2012")

    def hashed(self) -> dict[str, Any]:
        """For a stored key. The later rules are left out at their defaults, so that older keys stand."""
        fields = asdict(self)
        for name in ("edition", "strain_penetration"):
            if fields[name] == getattr(PierRules, name):
                del fields[name]
        return fields

    @property
    def alpha(self) -> float:
        """The safety factor on ductility, for an important bridge; doubled for an isolated one."""
        return self.safety_factor or {"I": 3.0, "II": 1.5}[self.motion_type] * (2 if self.isolated else 1)

    @property
    def cc(self) -> float:
        """What load reversals leave of the concrete's shear strength."""
        return self.cyclic_shear_factor or {"I": 0.6, "II": 0.8}[self.motion_type]
