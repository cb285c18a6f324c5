"""The oscillator of `oscillator`, with a spring of kinematic hardening in place of Takeda's."""

import numpy as np

from study.base.arrays import PerDesign
from study.base.units import GRAVITY
from study.dynamics.system import Bilinear, System
from study.structure.models import Models


def bilinear_oscillators(
    period: PerDesign, khy: PerDesign, damping: PerDesign, post_yield_ratio: PerDesign
) -> Models:
    """`khy` is the yield force over the weight. The response is `displacement` (m)."""
    parameters = {"period": period, "khy": khy, "damping": damping, "post_yield_ratio": post_yield_ratio}
    return Models.of("bilinear_oscillator", {}, parameters)


def assemble_bilinear_oscillator(models: Models) -> System:
    omega, ratio = 2 * np.pi / models["period"], models["post_yield_ratio"]
    system = System(len(models))
    mass = system.add_freedom(1.0)
    system.add_damping(2 * models["damping"] * omega, {mass: 1.0})
    law = Bilinear(omega**2, ratio * omega**2, (1 - ratio) * models["khy"] * GRAVITY)
    system.responses["displacement"] = system.add_spring(law, {mass: 1.0})
    return system
