"""The single-degree-of-freedom oscillator: unit mass, a Takeda spring and a constant dashpot."""

import numpy as np

from study.base.arrays import PerDesign
from study.base.units import GRAVITY
from study.dynamics.system import System, Takeda
from study.structure.models import Models


def oscillators(
    period: PerDesign,
    khy: PerDesign,
    damping: PerDesign,
    post_yield_ratio: PerDesign,
    unloading_exponent: PerDesign,
) -> Models:
    """`khy` is the yield force over the weight. The responses are `displacement` (m) and `ductility`."""
    parameters = {
        "period": period,
        "khy": khy,
        "damping": damping,
        "post_yield_ratio": post_yield_ratio,
        "unloading_exponent": unloading_exponent,
    }
    return Models.of("oscillator", {}, parameters)


def assemble_oscillator(models: Models) -> System:
    omega = 2 * np.pi / models["period"]
    yield_force = models["khy"] * GRAVITY
    yield_displacement = yield_force / omega**2

    system = System(len(models))
    mass = system.add_freedom(1.0)
    law = Takeda(yield_force, yield_displacement, models["post_yield_ratio"], models["unloading_exponent"])
    system.add_damping(2 * models["damping"] * omega, {mass: 1.0})
    system.responses["displacement"] = system.add_spring(law, {mass: 1.0})
    system.responses["ductility"] = {mass: 1 / yield_displacement}
    return system
