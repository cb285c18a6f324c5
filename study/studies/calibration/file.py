"""The [calibrate] table: ceilings on the swept limits, a tolerance, prices, and a portfolio of bridges."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import Field

from study.base.errors import InputError
from study.base.units import LENGTH, RATIO
from study.inputs.bridge import MEMBER_KINDS
from study.inputs.plausibility import check_plausibility
from study.inputs.risk import RiskCurve
from study.inputs.schema import Rule, Table, Text, measured, validate_table
from study.inputs.settings import as_settings, flatten
from study.inputs.shapes import Written
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.inputs.values import MONEY
from study.studies.bridge.schema import settings_shape
from study.studies.sweep.file import CASE, Grid, read_grid

KINDS = (*MEMBER_KINDS, "deck")
_TOLERANCE = Rule('at least 0 and below 1 ("2%" is 0.02)', lambda fraction: 0 <= fraction < 1)
Ceiling = Annotated[float, measured(LENGTH)]
Price = Annotated[float, measured(MONEY)]
Changes = Annotated[dict[str, Any], Written(settings_shape("changed"))]


class Ceilings(Table):
    bearing: Ceiling | None = None
    pier: Ceiling | None = None
    foundation: Ceiling | None = None
    deck: Ceiling | None = None


class Prices(Table):
    bearing: Price | None = None
    pier: Price | None = None
    foundation: Price | None = None
    deck: Price | None = None


class PortfolioEntry(Table):
    name: Text | None = None
    file: Text | None = None  # else this one
    weight: Annotated[float, measured(RATIO)] = 1.0
    changes: Changes = Field(default_factory=dict, alias="set")


class SiteEntry(Table):
    name: Text
    curve: Annotated[Any, Written(RiskCurve)] = None  # as risk.curve; else the file's
    weight: Annotated[float, measured(RATIO)] = 1.0
    changes: Changes = Field(default_factory=dict, alias="set")


class CalibrateTable(Table):
    ceilings: Ceilings = Field(default_factory=Ceilings)
    tolerance: Annotated[float, measured(RATIO, _TOLERANCE)] = 0.02
    price_per_cm: Prices = Field(default_factory=Prices)
    portfolio: Annotated[list[PortfolioEntry], Field(min_length=1)] = Field(default=[PortfolioEntry()])
    sites: Annotated[list[SiteEntry], Field(min_length=1, max_length=100)] | None = None


@dataclass(frozen=True)
class WeightedGrid:
    name: str
    weight: float
    grid: Grid


@dataclass(frozen=True)
class Calibration:
    ceilings: dict[str, float]  # by kind of member, for each limit that is calibrated
    swept: dict[str, list[float]]
    tolerance: float
    price_per_cm: dict[str, float]
    bridges: list[WeightedGrid]


def read_calibration(source: Source) -> Calibration:
    grid = read_grid(source)
    table = validate_table(CalibrateTable, source.document, "calibrate", source.name)
    check_plausibility(source, table, "calibrate")
    swept = _swept_limits(grid)
    given = {kind: ceiling for kind, ceiling in table.ceilings if ceiling}
    ceilings = {kind: given.get(kind) or max(swept[kind]) for kind in KINDS if kind in given | swept}
    prices = {kind: price for kind, price in table.price_per_cm if price}
    for kind in prices.keys() - given.keys():
        raise InputError(f"{source.name}: calibrate.price_per_cm.{kind}: needs calibrate.ceilings.{kind}")
    unswept = {f"limits.{kind}": ceiling for kind, ceiling in ceilings.items() if kind not in swept}
    for key in unswept.keys() & flatten(source.document).keys():
        warn_once(source, f"{key} is not used: that limit is calibrated, up to its ceiling.")
    return Calibration(ceilings, swept, table.tolerance, prices, weighted_bridges(table, grid, unswept))


def weighted_bridges(table: CalibrateTable, grid: Grid, unswept: dict[str, float]) -> list[WeightedGrid]:
    bridges = [_bridge(entry, grid, unswept, n) for n, entry in enumerate(table.portfolio, 1)]
    for n, bridge in enumerate(bridges):
        if bridge.name in [other.name for other in bridges[:n]]:
            raise InputError(
                f"{grid.source.name}: calibrate.portfolio[{n + 1}].name: '{bridge.name}' is taken; give it "
                "another"
            )
    return bridges


def _swept_limits(grid: Grid) -> dict[str, list[float]]:
    swept = {}
    for axis in grid.axes:
        if axis.key in [f"limits.{kind}" for kind in KINDS]:
            if not all(isinstance(value, float) for value in axis.values):
                raise InputError(f'{grid.source.name}: sweep.{axis.key}: must be lengths, such as "20 cm"')
            swept[axis.key.removeprefix("limits.")] = axis.values
        elif axis.key == CASE:
            raise InputError(
                f"{grid.source.name}: cases: list other bridges in [[calibrate.portfolio]] instead"
            )
        elif len(axis.values) > 1:
            raise InputError(
                f"{grid.source.name}: sweep.{axis.key}: only limits.bearing, .pier, .foundation and .deck "
                f"are calibrated; fix this one with --set {axis.key}=VALUE"
            )
    if not swept:
        raise InputError(f"{grid.source.name}: sweep: has no limit to calibrate, such as limits.bearing")
    return swept


def _bridge(entry: PortfolioEntry, grid: Grid, unswept: dict[str, float], position: int) -> WeightedGrid:
    where, source = f"{grid.source.name}: calibrate.portfolio[{position}]", grid.source
    changes = as_settings(entry.changes)
    for key in changes.keys() & {*unswept, *(axis.key for axis in grid.axes)}:
        raise InputError(f"{where}.set.{key}: is swept or calibrated, so it is the same for every bridge")
    if entry.file:
        try:
            source = source.nested(entry.file)
        except InputError as error:
            raise InputError(f"{where}.file: {error}") from None
        own = {key: value for key, value in source.document.items() if key not in ("sweep", "cases")}
        source = replace(source, document=own)
    source = source.changed(changes | unswept)
    return WeightedGrid(entry.name or source.title, entry.weight, replace(grid, source=source))
