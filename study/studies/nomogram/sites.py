"""Each site of a study, resolved to its hazard and the waves that will stand for it."""

import math
from dataclasses import dataclass
from typing import cast

from study.base.errors import InputError
from study.base.units import ACCELERATION, VELOCITY
from study.inputs.notices import keeping_notices
from study.inputs.numbers import at, between, read_grid
from study.inputs.schema import KeyedError, checked_quantity, dotted
from study.inputs.source import Source
from study.motions.hazard.attenuation import DEEP_KM, Attenuation, Earthquake, Measure
from study.motions.hazard.curve import HazardCurve
from study.motions.hazard.curve_files import CurveOptions, peak_curve, read_curve
from study.motions.hazard.levels import Hazard, Scenario, default_levels, hazard_of_curve, hazard_of_sources
from study.motions.hazard.waves import Recipe, plan_waves
from study.motions.record import Record
from study.motions.site_response import Ground
from study.motions.synthesis import noda_envelope
from study.studies.nomogram.file import EarthquakeTable, NomogramFile, SiteTable

MOST_WAVES = 5_000  # at one site
_LEVELS = {
    "pga": (ACCELERATION, between(0.001, 50, 'm/s2 (write "100 gal")')),
    "pgv": (VELOCITY, between(0.0001, 8, 'm/s (write "20 cm/s")')),
}


@dataclass(frozen=True)
class SiteWave:
    motion: Recipe | Record
    source: str  # of the earthquake, or the name of the user's record
    probability: float
    group: object  # the waves of one group are samples of the same thing


@dataclass(frozen=True)
class Site:
    name: str
    credit: str | None
    given_by: str  # "sources", "curve" or "records"
    hazard: Hazard | None  # None with the user's own records
    attenuation: Attenuation | None
    waves: tuple[SiteWave, ...]
    ground: Ground | None  # None where the waves are used as they are
    strain_limit: float | None
    curve_years: float | None = None  # the span of the user's curve
    curve_reading: str | None = None  # how its file was understood

    @property
    def conditioned(self) -> bool:
        return any(isinstance(each.motion, Recipe) and each.motion.conditioned for each in self.waves)


def read_site(study: NomogramFile, position: int, source: Source, seed: int) -> Site:
    table = study.sites[position]
    try:
        return (
            _of_records(study, position, source) if table.records else _of_hazard(study, table, source, seed)
        )
    except KeyedError as error:
        path = error.path if error.path[:1] == ("motions",) else ("sites", position, *error.path)
        raise InputError(f"{source.name}: {dotted(path)} ({table.name}): {error}") from None


def _of_records(study: NomogramFile, position: int, source: Source) -> Site:
    table = study.sites[position]
    soil = table.ground or study.ground
    ground = soil.build() if soil else None
    if ground and not table.records_at:
        raise KeyedError(
            "records_at",
            'is missing; say "bedrock" to pass the records up through the ground, or "surface" to use them '
            "as they are",
        )
    if table.records_at == "bedrock" and not soil:
        raise KeyedError("records_at", "is 'bedrock', but there is no [ground] to pass the records through")
    if len(table.records or ()) > MOST_WAVES:
        raise KeyedError("records", f"are more than the limit of {MOST_WAVES:,}")
    waves = []
    for number, entry in enumerate(table.records or (), 1):
        record = entry.load(source, f"sites[{position + 1}].records[{number}]")
        group = (number,) if entry.group is None else str(entry.group)
        waves.append(SiteWave(record, record.name, entry.probability, group))
    if table.records_at != "bedrock":
        ground = None
    limit = soil.trusted_strain if soil and ground else None
    return Site(table.name, table.credit, "records", None, None, tuple(waves), ground, limit)


def _of_hazard(study: NomogramFile, table: SiteTable, source: Source, seed: int) -> Site:
    soil, years = table.ground or study.ground, study.motions.years
    model = study.attenuation.build(soil.bedrock_vs if soil else Ground.bedrock_vs)
    curve, reading = at("curve", lambda: _read_curve(table, source)) if table.curve else (None, None)
    measure = curve.measure if curve else cast(Measure, table.measure or "pga")

    given = table.levels if table.levels is not None else study.motions.levels
    path = ("motions", "levels") if table.levels is None and given is not None else ("levels",)
    try:
        levels = default_levels(measure, curve) if given is None else read_grid(given, *_LEVELS[measure])
        if len(levels) * study.motions.waves_per_level > MOST_WAVES:
            count = len(levels) * study.motions.waves_per_level
            raise InputError(f"they make {count:,} waves; the limit is {MOST_WAVES:,} at a site")
        if curve:
            curve.exceedance([levels[0], levels[-1]], years)
    except InputError as error:
        raise KeyedError((*path, *getattr(error, "path", ())), str(error)) from None

    scenarios = _scenarios(table.earthquakes or [], measure)
    try:
        if table.location:
            sources = [each.build(table.location) for each in study.sources]
            hazard = hazard_of_sources(sources, model, measure, levels, years)
        else:
            assert curve
            hazard = hazard_of_curve(curve, scenarios, levels, years)
        planned = plan_waves(hazard, model, study.motions.waves_per_level, seed, study.motions.conditioned)
        for earthquake in {each.recipe.earthquake for each in planned}:
            noda_envelope(earthquake.magnitude, earthquake.distance_km)  # refuses one that cannot be made
    except InputError as error:
        raise KeyedError((), str(error)) from None
    waves = tuple(SiteWave(each.recipe, each.source, each.probability, each.recipe.level) for each in planned)
    ground = soil.build() if soil else None
    limit = soil.trusted_strain if soil and ground else None
    given_by, span = ("curve", curve.years) if curve else ("sources", None)
    return Site(table.name, table.credit, given_by, hazard, model, waves, ground, limit, span, reading)


def _read_curve(table: SiteTable, source: Source) -> tuple[HazardCurve, str]:
    assert table.curve
    entry = table.curve
    options = CurveOptions(entry.unit, entry.years, entry.column, table.measure)
    with keeping_notices(source):
        found = read_curve(source.read(entry.file), entry.file, options)
    return peak_curve(found, entry.file), found.reading


def _scenarios(tables: list[EarthquakeTable], measure: Measure) -> list[Scenario]:
    scenarios: list[Scenario] = []
    for position, table in enumerate(tables):
        bounds = {"above": 0.0, "up_to": math.inf}
        for key in bounds:
            try:
                if getattr(table, key) is not None:
                    bounds[key] = float(f"{checked_quantity(getattr(table, key), *_LEVELS[measure]):.12g}")
            except InputError as error:
                raise KeyedError(("earthquakes", position, key), str(error)) from None
        if bounds["above"] >= bounds["up_to"]:
            raise KeyedError(("earthquakes", position, "above"), "must be below up_to")
        name = table.name or f"M{table.magnitude:g} at {table.distance_km:g} km"
        if any(name == other.name for other in scenarios):
            raise KeyedError(("earthquakes", position, "name"), f"'{name}' is the name of an earlier one")
        earthquake = Earthquake(table.magnitude, table.distance_km, table.depth_km > DEEP_KM)
        scenarios.append(Scenario(name, earthquake, table.share, **bounds))
    return scenarios
