"""The tables of a hazard or nomogram study. Both commands read the same file."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from study.base.arrays import Floats
from study.base.units import RATIO, TIME
from study.inputs.hazard_tables import (
    AttenuationTable,
    CurveEntry,
    Location,
    Magnitude,
    NameOrNumber,
    SourceTable,
    Years,
)
from study.inputs.motions import LONGEST_STEP, RecordEntry
from study.inputs.numbers import between, grid, grid_shape, number, numbers, preferred_numbers, stated
from study.inputs.schema import BELOW_ONE, KeyedError, Table, Text, measured, one_of, whole
from study.inputs.shapes import QUANTITY, Written
from study.motions.hazard.waves import WAVES_PER_LEVEL
from study.structure.models import Models
from study.structure.oscillator import oscillators
from study.studies.nomogram.costs import Costs
from study.studies.nomogram.ground_tables import GroundTable

LEVEL2_WAVE = "railway-spectrum2-g3"
PERIOD, KHY, DUCTILITY = between(0.05, 20, "s"), between(0.005, 20), between(1, 100)
Grid = tuple[float, ...]
Levels = Annotated[Any, Written(grid_shape('In m/s2 or m/s, or with a unit, as "100 gal".'))]
Quadratic = Annotated[Any, numbers(between(-1e15, 1e15), 3, "three numbers: the factors of khy², khy and 1")]


class EarthquakeTable(Table):
    name: Text | None = None
    magnitude: Magnitude
    distance_km: Annotated[float, number(0.1, 2000, "km")]
    depth_km: Annotated[float, number(0, 700, "km")] = 10.0
    share: Annotated[float, number(0, 1e6)] = 1.0
    above: Annotated[Any, Written(QUANTITY)] = None  # in the curve's measure, which only its file tells
    up_to: Annotated[Any, Written(QUANTITY)] = None


class WeightedRecord(RecordEntry):
    probability: Annotated[float, number(0, 1)]
    group: NameOrNumber = None


class SiteTable(Table):
    name: Text
    credit: Text | None = None
    location: Location | None = None
    measure: Annotated[str, one_of("pga", "pgv")] | None = None
    curve: CurveEntry | None = None
    earthquakes: Annotated[list[EarthquakeTable], Field(min_length=1, max_length=200)] | None = None
    records: Annotated[list[WeightedRecord], Field(min_length=1)] | None = None
    records_at: Annotated[str, one_of("bedrock", "surface")] | None = None
    levels: Levels = None
    ground: GroundTable | None = None

    @model_validator(mode="after")
    def _has_one_hazard(self) -> "SiteTable":
        uses = {
            "location": ("measure", "levels"),
            "curve": ("measure", "earthquakes", "levels"),
            "records": ("records_at",),
        }
        ways = list(stated(self, *uses))
        if len(ways) != 1:
            raise KeyedError(
                ways[-1] if ways else "curve",
                "a site takes exactly one of: a location (among [[sources]]), a hazard curve, or records",
            )
        for key in stated(self, "measure", "earthquakes", "levels", "records_at"):
            if key not in uses[ways[0]]:
                raise KeyedError(key, f"has no use at a site that is given by its {ways[0]}")
        if self.curve and not self.earthquakes:
            raise KeyedError(
                "earthquakes",
                "is missing; a curve needs the earthquakes that shape its waves, "
                "such as [{ magnitude = 7, distance_km = 20 }]",
            )
        total = sum(record.probability for record in self.records or ())
        if total > 1 + 1e-6:
            raise KeyedError(
                "records",
                f"their probabilities add up to {total:.6g}, which is more than 1; each is the chance that "
                "its record is the strongest motion in the span, and not a probability of exceedance",
            )
        return self


class MotionsTable(Table):
    years: Years = 100.0
    levels: Levels = None
    waves_per_level: Annotated[int, whole(1, 1000)] = WAVES_PER_LEVEL
    spectrum: Annotated[str, one_of("median", "conditional")] = "median"

    @property
    def conditioned(self) -> bool:
        return self.spectrum == "conditional"


class OscillatorTable(Table):
    """The defaults are those of the railway standard's required-yield spectra, as recalled."""

    post_yield_ratio: Annotated[float, measured(RATIO, BELOW_ONE)] = 0.1
    unloading_exponent: Annotated[float, number(0, 1)] = 0.2
    damping: Annotated[float, measured(RATIO, BELOW_ONE)] | None = None  # else 0.04 / T, within 0.10 to 0.20
    dt: Annotated[float, measured(TIME, between(1e-4, 0.1, "s"))] = LONGEST_STEP

    def models(self, periods: ArrayLike, khy: ArrayLike) -> Models:
        """Every period with every yield coefficient, the periods outermost."""
        period, strength = (each.ravel() for each in np.meshgrid(periods, khy, indexing="ij"))
        damping: Floats | float = np.clip(0.04 / period, 0.10, 0.20) if self.damping is None else self.damping
        return oscillators(period, strength, damping, self.post_yield_ratio, self.unloading_exponent)


class NomogramTable(Table):
    periods: Annotated[Grid, grid(TIME, PERIOD)] = (
        *(0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0),
        *(1.2, 1.4, 1.6, 1.8, 2.0, 2.5, 3.0),
    )
    khy: Annotated[Grid, grid(RATIO, KHY, preferred=True)] = preferred_numbers(0.08, 3.0)
    ductilities: Annotated[Grid, grid(RATIO, DUCTILITY)] = (1.0, 2.0, 4.0, 8.0)
    ultimate_ratio: Annotated[float, number(1, 100)] = 1.5  # μN / μM

    @model_validator(mode="after")
    def _leaves_a_choice(self) -> "NomogramTable":
        if len(self.khy) < 3:
            raise KeyedError("khy", "needs three or more values to find the least cost among")
        if len(self.ductilities) > 20:
            raise KeyedError("ductilities", f"has {len(self.ductilities)} values; the limit is 20")
        return self


class CostsTable(Table):
    currency: Text = "yen"
    initial: Quadratic = None
    period_exponent: Annotated[float, number(-10, 10)] | None = None
    reference_ductility: Annotated[float, number(0.1, 100)] | None = None
    ductility_factor: Annotated[float, number(-10, 10)] | None = None
    level2_repair: Quadratic = None
    level3_repair: Quadratic = None
    level4_repair: Annotated[float, number(0, 1e6)] | None = None
    scale: Annotated[float, number(1e-12, 1e12)] | None = None
    b: Annotated[float, number(0, 1e6)] | None = None
    k: Annotated[float, number(0, 1e6)] | None = None
    fitted_khy: Annotated[Any, numbers(between(0, 100), 2, "two numbers: the least and the greatest")] = None

    def build(self) -> Costs:
        if self.fitted_khy and self.fitted_khy[0] > self.fitted_khy[1]:
            raise KeyedError("fitted_khy", "the least must come first")
        return Costs(**stated(self, *(key for key in type(self).model_fields if key != "currency")))


class Level2Table(Table):
    record: RecordEntry = Field(default_factory=lambda: RecordEntry.model_validate(LEVEL2_WAVE))


class NomogramFile(Table):
    name: Text | None = None
    sites: Annotated[list[SiteTable], Field(min_length=1, max_length=100)]
    sources: Annotated[list[SourceTable], Field(max_length=500)] = Field(default_factory=list)
    attenuation: AttenuationTable = Field(default_factory=AttenuationTable)
    motions: MotionsTable = Field(default_factory=MotionsTable)
    ground: GroundTable | None = None
    oscillator: OscillatorTable = Field(default_factory=OscillatorTable)
    nomogram: NomogramTable = Field(default_factory=NomogramTable)
    costs: CostsTable = Field(default_factory=CostsTable)
    level2: Level2Table = Field(default_factory=Level2Table)

    @model_validator(mode="after")
    def _is_consistent(self) -> "NomogramFile":
        _refuse_doubles("sites", [site.name for site in self.sites])
        _refuse_doubles("sources", [source.name for source in self.sources])
        located = [n for n, site in enumerate(self.sites) if site.location]
        if located and not self.sources:
            raise KeyedError(("sites", located[0], "location"), "needs [[sources]] to make its hazard from")
        if self.sources and not located:
            raise KeyedError("sources", "have no use, since no site has a location")
        if self.motions.conditioned and all(site.records for site in self.sites):
            raise KeyedError(("motions", "spectrum"), "has no use, since every site has its own records")
        self._check_costs()
        return self

    def _check_costs(self) -> None:
        try:
            costs, grids = self.costs.build(), self.nomogram
        except KeyedError as error:
            raise KeyedError(("costs", *error.path), str(error)) from None
        for ductility in grids.ductilities:
            initial, losses = (
                costs.initial_cost(grids.khy, 1.0, ductility),
                costs.losses(grids.khy, 1.0, ductility),
            )
            signs = {"initial": initial > 0, "level2_repair": losses[1] >= 0, "level3_repair": losses[2] >= 0}
            for key, sound in signs.items():
                if not sound.all():
                    where = f"khy = {grids.khy[int(sound.argmin())]:g} and ductility {ductility:g}"
                    raise KeyedError(("costs", key), f"does not give a positive cost at {where}")


def _refuse_doubles(key: str, names: Sequence[str]) -> None:
    folded = [name.casefold() for name in names]
    for position, name in enumerate(names):
        if name.casefold() in folded[:position]:
            raise KeyedError((key, position, "name"), f"'{name}' is the name of an earlier one")
