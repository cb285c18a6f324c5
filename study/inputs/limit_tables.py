"""[limits], and [checks]: the rules for an isolated bridge that a design is also held to."""

from typing import Annotated

from pydantic import model_validator

from study.base.units import ACCELERATION, FORCE, LENGTH, RATIO, TEMPERATURE_CHANGE, THERMAL_EXPANSION
from study.inputs.rule_tables import Strain
from study.inputs.schema import FRACTION, NOT_NEGATIVE, KeyedError, Rule, Table, measured, one_of, up_to

Limit = Annotated[float, measured(LENGTH)]
ForceLimit = Annotated[float, measured(FORCE)]
# The limits that suit only a support with this part.
LIMITED_PARTS = {
    "damper_force": "damper",
    "damper_stroke": "damper",
    "stopper_force": "stopper",
    "stopper_stroke": "stopper",
    "pier_residual": "pier",
    "residual_drift": "pier",
}
_EXPANSION = Rule("from 1e-6 to 5e-5 for each °C", lambda strain: 1e-6 <= strain <= 5e-5)


class MemberLimits(Table):
    bearing: Limit | None = None
    pier: Limit | None = None
    foundation: Limit | None = None
    ductility: Annotated[float, measured(RATIO)] | None = None
    shear_strain: Strain | None = None
    total_shear_strain: Strain | None = None
    shear: ForceLimit | None = None
    bearing_force: ForceLimit | None = None
    damper_force: ForceLimit | None = None
    damper_stroke: Limit | None = None
    stopper_force: ForceLimit | None = None
    stopper_stroke: Limit | None = None
    bearing_residual: Limit | None = None
    pier_residual: Limit | None = None
    residual_drift: Annotated[float, measured(RATIO, up_to(0.08, '("1%" is 0.01)'))] | None = None
    thermal: Limit | None = None


class SupportLimits(MemberLimits):
    longitudinal: MemberLimits | None = None
    transverse: MemberLimits | None = None


class DirectionLimits(MemberLimits):
    deck: Limit | None = None
    deck_acceleration: Annotated[float, measured(ACCELERATION)] | None = None
    deck_residual: Limit | None = None


class Limits(DirectionLimits):
    collapse_rate: Annotated[float, measured(RATIO, up_to(0.5, "a year"))] | None = None
    longitudinal: DirectionLimits | None = None
    transverse: DirectionLimits | None = None


class ChecksTable(Table):
    recentring: Annotated[str, one_of("aashto", "en1998-2")] | None = None
    least_displacement: Annotated[str, one_of("aashto")] | None = None
    wind: ForceLimit | None = None  # on the whole deck
    braking: ForceLimit | None = None
    temperature_change: Annotated[float, measured(TEMPERATURE_CHANGE, up_to(100, "°C"))] | None = None
    expansion: Annotated[float, measured(THERMAL_EXPANSION, _EXPANSION)] = 1.2e-5
    still_point: Annotated[float, measured(LENGTH, NOT_NEGATIVE)] | None = None  # from the deck's first end
    thermal_share: Annotated[float, measured(RATIO, FRACTION)] = 0.5  # that is added to the earthquake's

    @model_validator(mode="after")
    def _has_a_temperature(self) -> "ChecksTable":
        for key in sorted(self.model_fields_set & {"expansion", "still_point", "thermal_share"}):
            if not self.temperature_change:
                raise KeyedError("temperature_change", f"is missing, so {key} would change nothing")
        return self
