"""The catalogue of a pier or a foundation: every combination of its choices, built and priced."""

from collections.abc import Mapping
from typing import Any

from study.base.errors import InputError
from study.design.catalog import Catalog, enumerate_members
from study.design.members import RcPier
from study.inputs.builders import Builder
from study.inputs.values import Choices
from study.structure.piles import PileGroup, Superstructure
from study.structure.piles.pushover import require_support
from study.structure.sections import Unbuildable

# Each kind's key, then the other values that a typed member of that kind needs.
CATALOG_VALUES = {
    "pier": ("yield_moment", "yield_displacement", "ultimate_displacement", "top_weight"),
    "foundation": ("rocking", "sway", "coupling", "weight", "rotary_inertia", "thickness"),
}


def _require_sound(pier: RcPier) -> None:
    if pier.capacity("longitudinal").failure_mode != "flexure":
        raise Unbuildable("the pier fails in shear", "its hoops do not carry its bending strength")
    if (ratio := pier.strength_ratio("longitudinal")) < (pier.rules.least_strength or 0):
        raise Unbuildable("the pier is under the least strength", f"it carries {ratio:.2f} of its weight")


def catalog_of(builder: Builder, path: str) -> Catalog:
    """Along the axis. A pier must fail in flexure, and a foundation must carry the deck."""
    bridge, member, lists = builder.bridge, builder.bridge.members[path], {}
    if not bridge.file.prices:
        raise InputError(f"{bridge.name}: prices: is missing, and a catalogue ranks members by their cost")
    for variable in member.variables:
        if not isinstance(variable.form, Choices):
            raise InputError(
                f"{bridge.name}: {variable.name}: a catalogue takes choices or steps, not a range"
            )
        lists[variable.name] = variable.form.options
    deck = Superstructure(bridge.deck_load(bridge.support_of(path)), 0.0, 0.0)

    def values_of(dimensions: Mapping[str, Any]) -> dict[str, float]:
        built = builder.variant(path, dimensions)
        if isinstance(built.real, RcPier):
            _require_sound(built.real)
        if isinstance(built.real, PileGroup):
            require_support(built.real, deck)
        assert built.cost is not None
        return {key: built.along[key] for key in CATALOG_VALUES[member.kind]} | {"cost": built.cost}

    return enumerate_members(f"{bridge.name}: {path}", CATALOG_VALUES[member.kind][0], lists, values_of)
