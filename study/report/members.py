"""Bars, variables and members' descriptions, in the units that are shown."""

import math
import re

from study.base.figures import significant
from study.base.units import without_unit
from study.inputs.bar_sizes import US_BAR_AREAS
from study.report.blocks import measure
from study.report.units import is_metric, shown, unit
from study.structure.sections import BAR_AREAS, bar_name

_LARGEST_BAR = 0.01  # m²; more is a section's total
_SIZES = re.compile(r"(?<![\w.])(\d[\d.]*(?: x \d[\d.]*)*) (mm²|mm|cm|m)(?![\w/*])")


def shown_bar(area: float) -> str:
    """By its name, such as D32 or, in US units, #8; or else by its area."""
    if is_metric():
        return bar_name(area)
    names = (
        name for name, own in (BAR_AREAS | US_BAR_AREAS).items() if math.isclose(area, own, rel_tol=1e-4)
    )
    return next(names, measure(area, "mm²", 3))


def _is_bar(value: float, metric: str) -> bool:
    return metric == "m2" and value < _LARGEST_BAR


def variable_value(value: float, metric: str) -> str:
    return shown_bar(value).replace("²", "2") if _is_bar(value, metric) else significant(shown(value, metric))


def variable_unit(value: float, metric: str) -> str:
    """That of `variable_value`; a bar carries its own."""
    return "" if _is_bar(value, metric) else unit(metric)


def shown_description(stored: str) -> str:
    """A member in words, such as "2 x 5 m, 96 bars D32, hoops D19 at 150 mm".

    A result holds some of these sizes in no other form, so they are read from its words.
    """

    def converted(found: re.Match[str]) -> str:
        sizes, metric = (
            [without_unit(f"{size} {found[2]}") or 0.0 for size in found[1].split(" x ")],
            found[2],
        )
        if metric == "mm²":
            return shown_bar(sizes[0])
        return f"{' x '.join(significant(shown(size, metric), 4) for size in sizes)} {unit(metric)}"

    return stored if is_metric() else _SIZES.sub(converted, stored)
