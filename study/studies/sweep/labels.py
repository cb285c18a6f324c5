"""A sweep's axes and cells in an engineer's words and units."""

import json
from typing import Any

from study.base.figures import significant
from study.report.blocks import Result, measure, with_unit
from study.report.units import is_metric, shown, unit
from study.structure.responses import kind_of


def is_limit(axis: Result) -> bool:
    return "limits." in axis["key"] and axis["unit"] == "m"


def is_numeric(axis: Result) -> bool:
    return all(isinstance(value, float) for value in axis["values"])


def axis_name(axis: Result) -> str:
    key = axis["key"]
    return (
        f"{key.removeprefix('limits.')} limit"
        if key.startswith("limits.")
        else key.removeprefix("objective.")
    )


def _metric_unit(axis: Result) -> str:
    return "cm" if is_limit(axis) else axis["unit"]


def axis_unit(axis: Result) -> str:
    return unit(_metric_unit(axis)) if is_limit(axis) or is_numeric(axis) else ""


def axis_label(axis: Result) -> str:
    return with_unit(axis_name(axis), axis_unit(axis))


def shown_number(axis: Result, value: float) -> float:
    return shown(value, _metric_unit(axis))


def value_label(axis: Result, value: Any) -> str:
    if isinstance(value, float):
        if not axis_unit(axis) and not is_metric():  # among words, a bare number would be read as metric
            return measure(value, axis["unit"])
        return significant(shown_number(axis, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def setting_label(axis: Result, value: Any) -> str:
    return f"{axis_name(axis)} {value_label(axis, value)} {axis_unit(axis)}".strip()


def cost_parts(optima: list[Result]) -> tuple[str, str]:
    """The keys of what comes on top of the initial cost, and of the whole."""
    over_life = all("life_cycle_cost" in optimum for optimum in optima)
    return ("annual_loss", "life_cycle_cost") if over_life else ("repair_cost", "total_cost")


def in_words(cost: str) -> str:
    return cost.replace("life_cycle", "life-cycle").replace("_", " ")


def kinds_of(responses: list[str]) -> list[str]:
    return sorted({kind_of(response) for response in responses})


def worst_damage(optimum: Result, kind: str) -> float | None:
    damages = [facts.get("damage") for name, facts in optimum["members"].items() if kind_of(name) == kind]
    return max((damage for damage in damages if damage is not None), default=None)
