"""[risk]: a site's hazard curve, the bridge's life, and what collapse and closure cost."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from study.base.errors import InputError, suggestion
from study.base.lines import read_lines
from study.base.units import RATIO
from study.design.losses import Consequences, present_value
from study.inputs.hazard_tables import (
    AttenuationTable,
    CurveEntry,
    Location,
    NameOrNumber,
    SourceTable,
    Years,
)
from study.inputs.notices import keeping_notices
from study.inputs.numbers import number
from study.inputs.plausibility import check_plausibility
from study.inputs.rule_tables import Price, pairs
from study.inputs.schema import FRACTION, NOT_NEGATIVE, KeyedError, Table, Text, dotted, validate, whole
from study.inputs.source import Source
from study.motions import intensity
from study.motions.hazard.curve_files import CurveOptions, read_curve
from study.motions.hazard.curve_words import named_measure
from study.motions.hazard.rates import RateCurve
from study.motions.hazard.sources import exceedance
from study.motions.site_response import Ground
from study.structure.sections import naming

_BEDROCK = re.compile(r'(?i)bedrock|基盤|"bv"')
_RAREST = 1e-7  # a year: where a computed curve ends


class ClosureTable(Table):
    cost_per_day: Price
    days: Annotated[Any, pairs(RATIO, RATIO, FRACTION, NOT_NEGATIVE)]  # by the worst member's damage

    @model_validator(mode="after")
    def _rises_from_nothing(self) -> "ClosureTable":
        if self.days[0][0] == 0 and self.days[0][1]:
            raise KeyedError("days", "an undamaged bridge is open; start with a damage above 0")
        if np.any(np.diff([days for _, days in self.days]) < 0):
            raise KeyedError("days", "must not fall as the damage grows")
        return self


class RiskCurve(CurveEntry):
    """A file of curves; or, with `site`, a study file of `study hazard`."""

    site: NameOrNumber = None
    measure: Text | None = None


class RiskTable(Table):
    curve: RiskCurve
    measure: Text | None = None
    credit: Text | None = None
    amplification: Annotated[float, number(0.1, 10)] = 1.0
    years: Years = 100.0
    discount_rate: Annotated[float, number(0, 0.5, '("4%" is 0.04)')] = 0.0
    collapse_loss: Annotated[float, number(0, 1e4, "times the initial cost")] = 3.0
    closure: ClosureTable | None = None
    refine: Annotated[int, whole(1, 8)] = 1  # into how many parts each step between levels is cut


class _Site(Table):
    """Of a hazard study; what only shapes its waves is passed over."""

    location: Location | None = None
    curve: CurveEntry | None = None
    measure: Text | None = None
    credit: Text | None = None
    sources: list[SourceTable] = Field(default_factory=list)
    attenuation: AttenuationTable = Field(default_factory=AttenuationTable)


@dataclass(frozen=True, eq=False)
class Risk:
    table: RiskTable
    curve: RateCurve  # at the foundations
    reading: str  # how it was understood, for the user to check
    credit: str | None
    lacks_amplification: bool  # its file speaks of bedrock, and none is given

    @property
    def present_value(self) -> float:
        return present_value(self.table.years, self.table.discount_rate)

    @property
    def consequences(self) -> Consequences:
        if not (closure := self.table.closure):
            return Consequences(self.table.collapse_loss)
        return Consequences(
            self.table.collapse_loss, closure.cost_per_day, tuple(({0.0: 0.0} | dict(closure.days)).items())
        )


def read_risk(table: RiskTable, source: Source) -> Risk:
    entry, key = table.curve, ("risk curve", source.subfolder, table.curve, table.measure)
    with naming(f"{source.name}: risk.measure"):
        if measure := entry.measure or table.measure:
            intensity.require_usable(named_measure(measure)[0])
    with naming(f"{source.name}: risk.curve"):
        if key not in source.memo:
            is_study = entry.file.lower().endswith(".toml")
            if entry.site is not None and not is_study:
                raise InputError(
                    "`site` is for a study file (.toml); choose among a file's curves with `column`"
                )
            source.memo[key] = (
                _of_study(entry, measure, source) if is_study else (*_of_file(entry, measure, source), None)
            )
        curve, reading, credit = source.memo[key]
        text = (
            " ".join([reading, *read_lines(source.read(entry.file), entry.file)])
            if "amplification" not in table.model_fields_set
            else ""
        )
        return Risk(
            table,
            curve.amplified(table.amplification),
            reading,
            table.credit or credit,
            bool(_BEDROCK.search(text)),
        )


def _of_file(entry: CurveEntry, measure: str | None, source: Source) -> tuple[RateCurve, str]:
    options = CurveOptions(entry.unit, entry.years, entry.column, measure, spectral=True)
    with keeping_notices(source):
        found = read_curve(source.read(entry.file), entry.file, options)
    return RateCurve.of_file(found, entry.file), found.reading


def _of_study(entry: RiskCurve, measure: str | None, source: Source) -> tuple[RateCurve, str, str | None]:
    if entry.unit or entry.years:
        raise InputError("`unit` and `years` are for a file of curves, not for a study file")
    study = source.nested(entry.file)
    position, given = _chosen_site(study, entry.column if entry.site is None else entry.site)
    own = {key: given[key] for key in ("location", "curve", "measure", "credit") if key in given}
    shared = {key: study.document[key] for key in ("sources", "attenuation") if key in study.document}
    site = validate(
        _Site,
        own | shared,
        study.name,
        lambda path: dotted(path if path[0] in shared else ("sites", position, *path)),
    )
    check_plausibility(study, site)
    if site.curve:
        return (*_of_file(site.curve, measure or site.measure, study), site.credit)
    if not (site.location and site.sources):
        raise InputError(
            f"the site {given.get('name')} of {study.name} has no curve, and no location among sources"
        )
    ground = given.get("ground", study.document.get("ground"))
    bedrock = {"vs30": ground["bedrock_vs"]} if isinstance(ground, dict) and "bedrock_vs" in ground else {}
    speed = (
        validate(AttenuationTable, bedrock, study.name, lambda _: "ground.bedrock_vs").vs30
        or Ground.bedrock_vs
    )
    curve = _computed(site, named_measure(measure or site.measure or "pga")[0], speed)
    reading = (
        f"{curve.measure} on bedrock at {given.get('name')}, from the sources of {study.name} by Kanno et "
        "al. (2006), "
        "whose level is that of both horizontal components together unless attenuation.component_factor "
        "is set"
    )
    return curve, reading, site.credit


def _chosen_site(study: Source, wanted: str | int | None) -> tuple[int, dict[str, Any]]:
    sites = study.document.get("sites")
    if not (isinstance(sites, list) and sites and all(isinstance(each, dict) for each in sites)):
        raise InputError(f"{study.name} has no [[sites]]")
    names = [str(each.get("name", "")) for each in sites]
    for n, name in enumerate(names):
        if (
            wanted == n + 1
            or str(wanted).casefold() == name.casefold()
            or (wanted is None and len(sites) == 1)
        ):
            return n, sites[n]
    if wanted is None:
        raise InputError(f'{study.name} has {len(sites)} sites; choose one, as site = "{names[0]}"')
    raise InputError(f"{study.name} has no site '{wanted}'. {suggestion(str(wanted), names)}")


def _computed(site: _Site, measure: str, bedrock_vs: float) -> RateCurve:
    assert site.location
    intensity.require_usable(measure)
    model, ordinate = site.attenuation.build(bedrock_vs), intensity.period_of(measure) or measure.lower()
    if ordinate not in model.coefficients:
        periods = ", ".join(f"{each:g}" for each in model.coefficients if isinstance(each, float))
        raise InputError(f"the attenuation model has no {measure}; its periods are {periods} s")
    levels = intensity.usual_size(measure) * 2 ** np.arange(-7, 4.01, 1 / 8)
    sources = [each.build(site.location) for each in site.sources]
    rates = exceedance(sources, model, ordinate, levels).rates.sum(axis=0)  # type: ignore[arg-type]
    # Rounded, so that another processor's last bit does not make another key.
    points = [
        (float(f"{x:.9g}"), float(f"{rate:.9g}"))
        for x, rate in zip(levels, rates, strict=True)
        if rate > _RAREST
    ]
    if len(points) < 2:
        raise InputError("no source comes anywhere near the site; check their places (longitude first)")
    return RateCurve(measure, *map(tuple, zip(*points, strict=True)))
