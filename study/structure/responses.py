"""What a bridge's responses are called, and what each kind is measured in."""

from study.structure.sections import Direction

# What is watched beside the displacements, by the unit that it is shown in. A limit has its kind's name.
FORCE_UNITS = {
    "deck_acceleration": "m/s2",
    "deck_residual": "cm",
    "shear": "kN",
    "bearing_force": "kN",
    "damper_force": "kN",
    "damper_stroke": "cm",
    "stopper_force": "kN",
    "stopper_stroke": "cm",
    "bearing_residual": "cm",
    "pier_residual": "cm",
}
# What is worked out from a design and its displacements.
CHECK_UNITS = {
    "recentring": "%",
    "recentring_period": "s",
    "wind": "%",
    "braking": "%",
    "thermal": "cm",
    "thermal_gap": "%",
    "bearing_with_thermal": "cm",
    "residual_drift": "%",
    "total_shear_strain": "%",
    "deck_least_displacement": "cm",
    "bearing_least_displacement": "cm",
}


def response_name(direction: Direction, path: str) -> str:
    """Along the axis a response keeps its plain name: P1.pier, and transverse.P1.pier."""
    return path if direction == "longitudinal" else f"{direction}.{path}"


def kind_of(response: str) -> str:
    """P1.bearing is a "bearing"."""
    return response.rpartition(".")[2]


def shown_unit(response: str) -> str:
    kind = kind_of(response)
    if kind == "collapse_rate":
        return "1/year"
    return FORCE_UNITS.get(kind) or CHECK_UNITS.get(kind, "cm")


def stored_unit(response: str) -> str:
    """In JSON, SQL and exports."""
    unit = shown_unit(response)
    return {"cm": "m", "%": ""}.get(unit, unit)
