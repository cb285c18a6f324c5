"""The tables and keys that load sharing adds to a bridge's file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, StrictBool, model_validator

from study.base.errors import InputError
from study.base.units import RATIO
from study.design.allowables import KHE_FLOOR
from study.inputs.bridge_tables import Objective, Pier, SupportTable, table_for
from study.inputs.plausibility import check_plausibility
from study.inputs.rule_tables import ZoneFactor
from study.inputs.schema import (
    FRACTION,
    NOT_NEGATIVE,
    Rule,
    Table,
    measured,
    up_to,
    validate,
    validate_table,
    whole,
)
from study.inputs.shapes import QUANTITY, Written, by_name, either, list_of
from study.inputs.source import Source
from study.motions.design_spectra import KHC_FLOOR
from study.search.published.genetic import Breeding

# The paper's table 1, for whatever a file leaves out.
PAPER_PADS: dict[str, Any] = {
    "law": "rubber",
    "width_along": {"min": "40 cm", "max": "70 cm", "step": "2 cm"},
    "width_across": {"min": "40 cm", "max": "70 cm", "step": "2 cm"},
    "shear_modulus": {"min": "6 kgf/cm2", "max": "12 kgf/cm2", "step": "2 kgf/cm2"},
}
PAPER_LAYERS = {
    "layer_thickness": {"min": "1 cm", "max": "4 cm", "step": "0.2 cm"},
    "layers": {"min": 1, "max": 16, "step": 1},
}
PAPER_STEEL = {"steel_area": {"min": "1000 cm2", "max": "1750 cm2", "step": "50 cm2"}}
PAPER_HOOPS = {"hoop_area": {"min": "6 cm2", "max": "36 cm2", "step": "2 cm2"}}

_FLOOR = Rule("from 0 to 5", lambda value: 0 <= value <= 5)
_ONE_OR_MORE = Rule("1 or more", lambda value: value >= 1)


class WithTable1(SupportTable):
    @model_validator(mode="before")
    @classmethod
    def _fill_in(cls, given: Any) -> Any:
        bearing, pier, filled = given.get("bearing"), given.get("pier"), dict(given)
        if isinstance(bearing, Mapping) and str(bearing.get("law", "rubber")).casefold() == "rubber":
            filled["bearing"] = PAPER_PADS | ({} if "height" in bearing else PAPER_LAYERS) | dict(bearing)
        if isinstance(pier, Mapping) and table_for("pier", pier) is not Pier:
            steel = {} if "bar" in pier or pier.get("catalog") else PAPER_STEEL
            filled["pier"] = steel | ({} if "hoop" in pier else PAPER_HOOPS) | dict(pier)
        return filled


class Switches(Table):
    strength: StrictBool | None = None
    displacement: StrictBool | None = None
    shear_strain: StrictBool | None = None
    stress: StrictBool | None = None
    buckling: StrictBool | None = None


class Seismic(Table):
    ground: Annotated[int, whole(1, 3)]
    zone_factor: ZoneFactor = 1.0
    khc_floor: Annotated[float, measured(RATIO, _FLOOR)] = KHC_FLOOR
    khe_floor: Annotated[float, measured(RATIO, _FLOOR)] = KHE_FLOOR
    abutment_ductility: Annotated[float, measured(RATIO, _ONE_OR_MORE)] | None = None


class ShareObjective(Objective):
    # They are checked against the supports.
    targets: Annotated[Any, Written(either(list_of(QUANTITY), by_name(QUANTITY)))]
    coefficient_weight: Annotated[float, measured(RATIO, NOT_NEGATIVE)] = 0.2
    share_weight: Annotated[float, measured(RATIO)] = 0.8
    allowed_share_error: Annotated[float, measured(RATIO, up_to(0.4, '(one point is "1%")'))] | None = None


class Genetic(Table):
    population: Annotated[int, whole(2, 10_000)] = Breeding.population
    generations: Annotated[int, whole(1, 10_000)] = Breeding.generations
    crossover: Annotated[float, measured(RATIO, FRACTION)] = Breeding.crossover
    mutation: Annotated[float, measured(RATIO, FRACTION)] = Breeding.mutation
    penalty: Annotated[float, measured(RATIO, up_to(1e9, "(such as 1)"))] = 1.0


class ShareTables(Table):
    seismic: Seismic
    objective: ShareObjective
    genetic: Genetic = Field(default_factory=Genetic)


def read_tables(source: Source) -> ShareTables:
    given = {key: source.document[key] for key in ShareTables.model_fields if key in source.document}
    tables = validate(ShareTables, {"seismic": {}, "objective": {}} | given, source.name)
    check_plausibility(source, tables)
    return tables


def switches(source: Source, position: int) -> dict[str, bool]:
    """The constraints that are named for one support. Its own beat the typical and the general ones."""
    document, found = source.document, dict[str, bool]()
    own = document["supports"][position]
    for prefix, owner in (
        ("", document),
        ("typical.", document.get("typical", {})),
        (f"{own['name']}.", own),
    ):
        try:
            found |= {k: on for k, on in validate_table(Switches, owner, "constraints", "") if on is not None}
        except InputError as error:
            raise InputError(f"{source.name}: {prefix}{error}") from None
    return found
