"""The [ground] table: soil layers on bedrock."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import LENGTH, UNIT_WEIGHT
from study.inputs.hazard_tables import Velocity
from study.inputs.numbers import between, number, numbers, stated
from study.inputs.schema import KeyedError, Table, measured, one_of
from study.motions.site_response import SOILS, Ground, HardinDrnevich, Layer, SoilTable
from study.motions.site_response.column import check_layer

LONGEST_GROUND_PERIOD = 5.0  # s
# Where each method is warned of. The nonlinear one's is assumed: sand and clay are then all but sliding.
_STRAIN_LIMITS = {"equivalent-linear": 0.01, "nonlinear": 0.05}
_DAMPING = between(0, 0.45, "(2% is 0.02)")
_STRAIN = between(1e-8, 0.2, '(0.1% is 0.001, or "0.1%")')

UnitWeight = Annotated[float, measured(UNIT_WEIGHT, between(8, 35, "kN/m3"))]
Damping = Annotated[float, number(0, 0.45, "(2% is 0.02)")]


class LayerTable(Table):
    thickness: Annotated[float, measured(LENGTH, between(0.01, 1000, "m"))]
    vs: Velocity
    unit_weight: UnitWeight
    soil: Annotated[str, one_of(*SOILS)] | None = None
    reference_strain: Annotated[float, number(1e-5, 0.02, '(0.1% is 0.001, or "0.1%")')] | None = None
    damping: Damping | None = None
    max_damping: Damping | None = None
    strains: Annotated[tuple[float, ...], numbers(_STRAIN)] | None = None
    modulus_ratios: Annotated[tuple[float, ...], numbers(between(0.001, 1))] | None = None
    dampings: Annotated[tuple[float, ...], numbers(_DAMPING)] | None = None

    @model_validator(mode="after")
    def _is_sound(self) -> "LayerTable":
        self.build()
        return self

    def build(self) -> Layer:
        return Layer(self.thickness, self.vs, self.unit_weight, self._soil())

    def _soil(self) -> HardinDrnevich | SoilTable:
        hyperbola = stated(self, "reference_strain", "damping", "max_damping")
        if stated(self, "strains", "modulus_ratios", "dampings"):
            if extra := [*stated(self, "soil"), *hyperbola]:
                raise KeyedError(extra[0], "has no use beside a table of strains; leave one of them out")
            return SoilTable(self.strains or (), self.modulus_ratios or (), self.dampings or ())
        if not self.soil and not (self.reference_strain and self.max_damping is not None):
            raise KeyedError(
                "soil",
                'is missing; give "sand" or "clay", or reference_strain and max_damping, '
                "or lists of strains, modulus_ratios and dampings",
            )
        soil = replace(SOILS[self.soil], **hyperbola) if self.soil else HardinDrnevich(**hyperbola)
        if soil.damping > soil.max_damping:
            raise KeyedError("damping", f"is above max_damping, which is {soil.max_damping:g}")
        return soil


class GroundTable(Table):
    """With no layers, the structure stands on the bedrock."""

    layers: Annotated[list[LayerTable], Field(max_length=200)]
    method: Annotated[str, one_of(*_STRAIN_LIMITS)] | None = None
    bedrock_vs: Velocity = Ground.bedrock_vs
    bedrock_unit_weight: UnitWeight = Ground.bedrock_unit_weight
    bedrock_damping: Damping = Ground.bedrock_damping
    strain_ratio: Annotated[float, number(0.2, 1)] = Ground.strain_ratio
    strain_limit: Annotated[float, number(1e-4, 0.1, '(1% is 0.01, or "1%")')] | None = None

    @model_validator(mode="after")
    def _is_not_too_deep(self) -> "GroundTable":
        ground = self.build()
        if ground and ground.period > LONGEST_GROUND_PERIOD:
            raise KeyedError(
                "layers", f"their period is {ground.period:.3g} s; the limit is {LONGEST_GROUND_PERIOD:g} s"
            )
        return self

    @model_validator(mode="after")
    def _suits_its_method(self) -> "GroundTable":
        if self.method != "nonlinear":
            return self
        for key in ("strain_ratio", "bedrock_damping"):
            if key in self.model_fields_set:
                raise KeyedError(key, "has no use in the nonlinear method; leave it out")
        for position, layer in enumerate(self.layers):
            try:
                check_layer(layer.build())
            except InputError as error:
                raise KeyedError(("layers", position), str(error)) from None
        return self

    @property
    def trusted_strain(self) -> float:
        """`strain_limit`, or the method's own. The nonlinear one also stops where a softening table does."""
        if self.strain_limit is not None:
            return self.strain_limit
        ends = [
            layer.strains[-1]
            for layer in self.layers
            if self.method == "nonlinear" and layer.strains and len(set(layer.modulus_ratios or ())) > 1
        ]
        return min([_STRAIN_LIMITS[self.method or Ground.method], *ends])

    def build(self) -> Ground | None:
        if not self.layers:
            return None
        rest = stated(self, "bedrock_vs", "bedrock_unit_weight", "bedrock_damping", "strain_ratio", "method")
        return Ground(tuple(layer.build() for layer in self.layers), **rest)
