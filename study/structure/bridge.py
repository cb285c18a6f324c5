"""The bridge along its axis: a rigid deck on bearings, piers and coupled foundations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.base.units import GRAVITY
from study.dynamics.system import (
    NEVER,
    Bilinear,
    Damper,
    Law,
    Movement,
    Overrun,
    Residual,
    Resultant,
    Spring,
    Stopper,
    System,
    Takeda,
    Watched,
)
from study.structure.models import Models

# What the analysis needs of each member. Costs, limits and ultimate displacements stay out.
BEARING_KEYS = {"linear": ("k",), "bilinear": ("k1", "k2", "qd")}
DEVICE_KEYS = {"damper": ("c", "exponent", "k"), "stopper": ("gap", "k")}
PIER_KEYS = (
    "height",
    "top_weight",
    "yield_moment",
    "yield_displacement",
    "post_yield_ratio",
    "unloading_exponent",
    "damping",
)
FOUNDATION_KEYS = ("thickness", "weight", "rotary_inertia", "sway", "coupling", "rocking", "damping")


def bridges(deck_weight: PerDesign, supports: Sequence[Mapping[str, Any]]) -> Models:
    """Supports are as in the study file, with numbers or arrays for values.

    The responses are `deck`, and `N.bearing`, `N.pier` and `N.foundation` for support N, counted from 1.
    Its forces are those of one support. Stored analyses rest on the order of both.
    """
    parameters = {"deck.weight": deck_weight}
    shape = []
    for position, support in enumerate(supports, 1):
        law, has_pier = support["bearing"]["law"], "pier" in support
        shape.append({"bearing": law, "pier": "takeda" if has_pier else None})
        members: dict[str, tuple[str, ...]] = {"bearing": BEARING_KEYS[law]}
        if has_pier:
            members |= {"pier": PIER_KEYS, "foundation": FOUNDATION_KEYS}
        if "damper" in support:
            shape[-1]["damper"], members["damper"] = "viscous", DEVICE_KEYS["damper"]
        if stopper := support.get("stopper"):
            shape[-1]["stopper"] = stopper.get("side", "both")
            members["stopper"] = DEVICE_KEYS["stopper"] + ("strength",) * ("strength" in stopper)
        parameters[f"{position}.count"] = support.get("count", 1)
        for member, keys in members.items():
            parameters |= {f"{position}.{member}.{key}": support[member][key] for key in keys}
    return Models.of("bridge", {"supports": shape}, parameters)


def assemble_bridge(models: Models) -> System:
    system = System(len(models))
    deck = system.add_freedom(models["deck.weight"] / GRAVITY)
    system.responses["deck"] = {deck: 1.0}
    system.forces["deck_residual"] = Residual({deck: 1.0})
    for position, support in enumerate(models.shape["supports"], 1):
        add_support(system, models, position, support, {deck: 1.0})
    watch_acceleration(system, models)
    return system


def watch_acceleration(system: System, models: Models) -> None:
    """Of the deck's centre of mass, absolute, from all the supports' shears."""
    forces: dict[Spring, PerDesign] = {}
    movement: dict[int, PerDesign] = {}
    for position in range(1, len(models.shape["supports"]) + 1):
        shear, share = (
            system.forces[f"{position}.shear"],
            -GRAVITY * models[f"{position}.count"] / models["deck.weight"],
        )
        assert isinstance(shear, Resultant)
        forces |= {spring: share * weight for spring, weight in shear.forces.items()}
        movement |= {n: movement.get(n, 0.0) + share * weight for n, weight in shear.movement.items()}
    system.forces["deck_acceleration"] = Resultant(forces, movement)


def add_support(
    system: System, models: Models, position: int, shape: Mapping[str, Any], deck: Movement
) -> None:
    """Join the deck's movement at this support to the ground. `count` supports move as one."""
    count = models[f"{position}.count"]
    bearing = _member(models, f"{position}.bearing", BEARING_KEYS[shape["bearing"]])
    system.responses[f"{position}.bearing"] = deck  # holds its place in the order of responses
    across = dict(deck)
    if shape["pier"]:
        across[_add_pier(system, models, position)] = -1.0
    if shape["bearing"] == "linear":
        system.add_stiffness(count * bearing["k"], across)
        system.responses[f"{position}.bearing"] = across
        carried = Resultant({}, {n: weight * bearing["k"] for n, weight in across.items()})
    else:
        law = Bilinear(count * bearing["k1"], count * bearing["k2"], count * bearing["qd"])
        system.responses[f"{position}.bearing"] = spring = system.add_spring(law, across)
        carried = Resultant({spring: 1 / count})

    beside = {kind: system.add_spring(law, across) for kind, law in _devices(models, position, shape).items()}
    forces: dict[str, Watched] = {
        "shear": replace(carried, forces={**carried.forces, **dict.fromkeys(beside.values(), 1 / count)}),
        "bearing_force": carried,
    }
    for kind, spring in beside.items():
        forces[f"{kind}_force"] = Resultant({spring: 1 / count})
        forces[f"{kind}_stroke"] = Overrun(spring) if kind == "stopper" else across
    forces["bearing_residual"] = Residual(across)
    if isinstance(pier := system.responses.get(f"{position}.pier"), Spring):
        forces["pier_residual"] = Residual(pier.along)
    system.forces |= {f"{position}.{name}": watched for name, watched in forces.items()}


def _devices(models: Models, position: int, shape: Mapping[str, Any]) -> dict[str, Law]:
    count, laws = models[f"{position}.count"], dict[str, Law]()
    if "damper" in shape:
        damper = _member(models, f"{position}.damper", DEVICE_KEYS["damper"])
        laws["damper"] = Damper(count * damper["c"], damper["exponent"], count * damper["k"])
    if side := shape.get("stopper"):
        stopper, strength = (
            _member(models, f"{position}.stopper", DEVICE_KEYS["stopper"]),
            f"{position}.stopper.strength",
        )
        gaps = (stopper["gap"] if side in (sign, "both") else NEVER for sign in "+-")
        laws["stopper"] = Stopper(
            next(gaps),
            next(gaps),
            count * stopper["k"],
            count * models[strength] if strength in models.names else NEVER,
        )
    return laws


def _member(models: Models, path: str, keys: Sequence[str]) -> dict[str, Floats]:
    return {key: models[f"{path}.{key}"] for key in keys}


def _add_pier(system: System, models: Models, position: int) -> int:
    """A pier on its foundation. Returns the freedom of its top."""
    count = models[f"{position}.count"]
    pier = _member(models, f"{position}.pier", PIER_KEYS)
    foundation = _member(models, f"{position}.foundation", FOUNDATION_KEYS)
    arm = pier["height"] + foundation["thickness"]
    yield_force = pier["yield_moment"] / pier["height"]
    omega = support_frequency(pier, foundation)

    sway = system.add_freedom(count * foundation["weight"] / GRAVITY)
    rotation = system.add_freedom(count * foundation["rotary_inertia"], shaken=False)
    top = system.add_freedom(count * pier["top_weight"] / GRAVITY)

    terms: list[tuple[str, Movement, Movement | None]] = [
        ("sway", {sway: 1.0}, None),
        ("rocking", {rotation: 1.0}, None),
        ("coupling", {sway: 1.0}, {rotation: 1.0}),
    ]
    for key, along, coupled_to in terms:
        system.add_stiffness(count * foundation[key], along, coupled_to)
        system.add_damping(2 * foundation["damping"] * count * foundation[key] / omega, along, coupled_to)

    drift: Movement = {top: 1.0, sway: -1.0, rotation: -arm}
    law = Takeda(
        count * yield_force, pier["yield_displacement"], pier["post_yield_ratio"], pier["unloading_exponent"]
    )
    system.add_damping(2 * pier["damping"] * count * yield_force / pier["yield_displacement"] / omega, drift)
    system.responses[f"{position}.pier"] = system.add_spring(law, drift)
    system.responses[f"{position}.foundation"] = {sway: 1.0, rotation: arm}
    return top


def support_frequency(pier: Mapping[str, Floats], foundation: Mapping[str, Floats]) -> Floats:
    """First circular frequency (rad/s) of a pier on its foundation, without its bearing."""
    arm = pier["height"] + foundation["thickness"]
    drift = np.stack([-np.ones_like(arm), -arm, np.ones_like(arm)], axis=-1)
    elastic = pier["yield_moment"] / pier["height"] / pier["yield_displacement"]
    stiffness = elastic[:, None, None] * drift[:, :, None] * drift[:, None, :]
    stiffness[:, 0, 0] += foundation["sway"]
    stiffness[:, 1, 1] += foundation["rocking"]
    stiffness[:, 0, 1] += foundation["coupling"]
    stiffness[:, 1, 0] += foundation["coupling"]
    masses = [foundation["weight"] / GRAVITY, foundation["rotary_inertia"], pier["top_weight"] / GRAVITY]
    root = np.sqrt(np.stack(masses, axis=-1))
    return np.sqrt(np.linalg.eigvalsh(stiffness / (root[:, :, None] * root[:, None, :]))[:, 0])
