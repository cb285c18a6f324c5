"""Designs as columns of numbers to plot, each with its text as the report would show it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from study.base.figures import significant
from study.campaigns.campaign import Document
from study.design.checked_values import checked_values
from study.report.blocks import money, percent, with_unit
from study.report.language import say
from study.report.members import variable_unit, variable_value
from study.report.units import labelled, shown
from study.structure.responses import kind_of, shown_unit
from study.studies.bridge.checked_texts import amount_rounded_up
from study.studies.bridge.force_tables import amount
from study.studies.sweep import labels
from study.studies.sweep.axes import unit_of

_COSTS = ("life_cycle_cost", "total_cost", "initial_cost", "repair_cost", "annual_loss")
_RATIOS = {"annual_loss_ratio": "annual loss over initial cost"}
_DIGITS = 7  # of a number that is only plotted and sorted


@dataclass(frozen=True)
class Column:
    label: str
    group: str  # "setting", "cost", "variable", "response" or "verdict"
    texts: list[str]
    numbers: list[float | None] | None = None  # in the units shown; None for words
    axis: str = ""  # the label of its numbers, if their unit is not that of its texts


def columns(designs: Sequence[Document], axes: Sequence[Document], currency: str | None) -> list[Column]:
    return [
        *_settings(designs, axes),
        *_verdicts(designs),
        *_costs(designs, currency),
        *_variables(designs),
        *_responses(designs),
        *_checked(designs),
    ]


def _spread(designs: Sequence[Document], key: str) -> Iterator[tuple[str, list[Any]]]:
    """The bridges of one campaign need not have the same members."""
    tables = [design.get(key, {}) for design in designs]
    for name in dict.fromkeys(name for table in tables for name in table):
        yield name, [table.get(name) for table in tables]


def _numeric(
    label: str, group: str, values: list[Any], text: Callable[[float], str], scale: float = 1, axis: str = ""
) -> Column:
    texts = ["-" if value is None else text(value) for value in values]
    numbers = [None if value is None else float(f"{value * scale:.{_DIGITS}g}") for value in values]
    return Column(say(label), group, texts, numbers, say(axis))


def _settings(designs: Sequence[Document], axes: Sequence[Document]) -> Iterator[Column]:
    units = {"period": "s"} | {axis["key"]: axis["unit"] for axis in axes}
    for key, values in _spread(designs, "cell"):
        given = [value for value in values if value is not None]
        axis = {"key": key, "values": given, "unit": units.get(key, unit_of(key, {}))}
        label, text = labels.axis_label(axis), partial(labels.value_label, axis)
        if labels.is_numeric(axis):
            yield _numeric(label, "setting", values, text, labels.shown_number(axis, 1.0))
        else:
            texts = ["-" if value is None else text(value) for value in values]
            if key == "purpose":  # a calibration's own words
                texts = [say(own.replace("_", "-")) for own in texts]
            yield Column(say(label), "setting", texts)


def _verdicts(designs: Sequence[Document]) -> Iterator[Column]:
    def verdict(design: Document) -> str:
        return "analysis failed" if design.get("failed") else "yes" if design["feasible"] else "no"

    yield Column(say("within the limits"), "verdict", [say(verdict(design)) for design in designs])
    if any(ratios := [design.get("utilisation") for design in designs]):
        yield _numeric("greatest utilisation", "verdict", ratios, percent, 100, "greatest utilisation (%)")
    passed = [design.get("verified", {}).get("passed") for design in designs]
    if any(each is not None for each in passed):
        texts = ["-" if each is None else say("yes" if each else "no") for each in passed]
        yield Column(say("holds under unseen records"), "verdict", texts)


def _costs(designs: Sequence[Document], currency: str | None) -> Iterator[Column]:
    for key in _COSTS:
        values = [design.get(key) for design in designs]
        if any(value is not None for value in values):
            yield _numeric(with_unit(labels.in_words(key), currency), "cost", values, money)


def _variables(designs: Sequence[Document]) -> Iterator[Column]:
    for name, values in _spread(designs, "design"):
        first = next(design for design in designs if name in design["design"])
        unit = first["variables"][name]["unit"]
        label = with_unit(name, variable_unit(first["design"][name], unit))
        text = partial(variable_value, metric=unit)
        yield _numeric(label, "variable", values, text, shown(1.0, unit), labelled(name, unit))


def _responses(designs: Sequence[Document]) -> Iterator[Column]:
    for name, values in _spread(designs, "peaks"):
        if name in _RATIOS:
            yield _numeric(_RATIOS[name], "response", values, partial(significant, digits=3))
        elif name != "collapse_rate" and kind_of(name) != "repair_factor":  # the repair cost tells of that
            unit = shown_unit(name)
            yield _numeric(labelled(name, unit), "response", values, partial(amount, name), shown(1.0, unit))
    rates = [each.get("collapse_rate", each.get("peaks", {}).get("collapse_rate")) for each in designs]
    if any(rate is not None for rate in rates):
        yield _numeric("collapses a year", "response", rates, partial(amount, "collapse_rate"))


def _checked(designs: Sequence[Document]) -> Iterator[Column]:
    """What was checked against each limit, where that is not the nominal peak."""
    checked = [{"checked": checked_values(design)} for design in designs]
    peaks = dict(_spread(designs, "peaks"))
    for name, values in _spread(checked, "checked"):
        if name in peaks and any(
            value not in (None, peak) for value, peak in zip(values, peaks[name], strict=True)
        ):
            label, unit = f"checked value of {name}", shown_unit(name)
            text = partial(amount_rounded_up, name)
            yield _numeric(labelled(label, unit), "response", values, text, shown(1.0, unit))
