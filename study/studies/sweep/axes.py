"""A grid's axes as results give them, each with the unit of its values."""

from collections.abc import Mapping

from study.campaigns.campaign import Document
from study.inputs.bridge import MEMBER_KINDS
from study.studies.bridge.optimize import Plan
from study.studies.bridge.problem import BridgeProblem
from study.studies.sweep.file import Grid, Place


def describe_axes(grid: Grid, cells: Mapping[Place, BridgeProblem | Plan]) -> list[Document]:
    units = _units(next(iter(cells.values())))
    return [{"key": axis.key, "values": axis.values, "unit": _unit(axis.key, units)} for axis in grid.axes]


def _units(cell: BridgeProblem | Plan) -> dict[str, str]:
    """By the last two parts of a key, such as bearing.k1."""
    problem = cell.problem if isinstance(cell, Plan) else cell
    study = problem.study if isinstance(problem, BridgeProblem) else problem.study.bridge
    return {"motions.dt": "s"} | {
        f"{path.rpartition('.')[2]}.{key}": value.dimension.unit
        for path, member in study.members.items()
        for key, value in member.values.items()
    }


def _unit(key: str, units: Mapping[str, str]) -> str:
    parts = key.removesuffix(".min").removesuffix(".max").split(".")
    if "limits" in parts and parts[-1] in (*MEMBER_KINDS, "deck"):
        return "m"
    return units.get(".".join(parts[-2:]), "")
