"""A grid's axes as results give them, each with the unit of its values."""

from collections.abc import Mapping

from study.campaigns.campaign import Document
from study.structure.responses import stored_unit
from study.studies.bridge.optimize import Plan
from study.studies.sweep.file import Grid, Place


def describe_axes(grid: Grid, cells: Mapping[Place, Plan]) -> list[Document]:
    units = _units(next(iter(cells.values())))
    return [{"key": axis.key, "values": axis.values, "unit": unit_of(axis.key, units)} for axis in grid.axes]


def _units(cell: Plan) -> dict[str, str]:
    """By the last two parts of a key, such as bearing.k1."""
    return {"motions.dt": "s", "checks.wind": "kN", "checks.braking": "kN", "checks.still_point": "m"} | {
        f"{member.kind}.{key}": value.dimension.unit
        for member in cell.problem.bridge.parts.values()
        for key, value in member.values.items()
    }


def unit_of(key: str, units: Mapping[str, str]) -> str:
    parts = key.removesuffix(".min").removesuffix(".max").split(".")
    if "limits" in parts and parts[-1] not in ("ductility", "shear_strain"):
        return stored_unit(parts[-1])
    return units.get(".".join(parts[-2:]), "")
