"""The catalogue of a pier or a foundation: every combination of its choices, built and priced."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from study.base.errors import InputError
from study.design.catalog import Catalog, enumerate_members
from study.design.members import Built, RcPier
from study.inputs.design_study import DesignStudy
from study.inputs.values import Choices
from study.structure.piles import PileGroup, Superstructure
from study.structure.piles.pushover import require_support
from study.structure.sections import Unbuildable

# Each kind's key, then the other values that a typed member of that kind needs.
CATALOG_VALUES = {
    "pier": ("yield_moment", "yield_displacement", "ultimate_displacement", "top_weight"),
    "foundation": ("rocking", "sway", "coupling", "weight", "rotary_inertia", "thickness"),
}


def _deck_load(study: DesignStudy, position: int) -> float:
    deck_weight = study.bridge.deck.values["weight"].form
    if not isinstance(deck_weight, float):
        raise InputError(f"{study.bridge.file}: deck.weight: must be one number here")
    return study.deck_load(position, deck_weight)


def build_variant(study: DesignStudy, position: int, kind: str, dimensions: Mapping[str, float]) -> Built:
    """A support's member, with its variables at `dimensions`."""
    member = study.bridge.supports[position].members[kind]
    numbers = member.resolve({name: np.array(value) for name, value in dimensions.items()}, check=True)
    load = _deck_load(study, position)
    return study.build_member(position, kind, {key: float(value) for key, value in numbers.items()}, load)


def _require_sound(pier: RcPier) -> None:
    if pier.capacity("longitudinal").failure_mode != "flexure":
        raise Unbuildable("the pier fails in shear", "its hoops do not carry its bending strength")
    if (ratio := pier.strength_ratio("longitudinal")) < (pier.rules.least_strength or 0):
        raise Unbuildable("the pier is under the least strength", f"it carries {ratio:.2f} of its weight")


def catalog_of(study: DesignStudy, position: int, kind: str) -> Catalog:
    """Along the axis. A pier must fail in flexure, and a foundation must carry the deck."""
    member = study.bridge.supports[position].members[kind]
    lists = {}
    for variable in member.variables:
        if not isinstance(variable.form, Choices):
            raise InputError(f"{member.file}: {variable.name}: a catalogue takes choices, not a range")
        lists[variable.name] = variable.form.options

    def values_of(dimensions: Mapping[str, Any]) -> dict[str, float]:
        built = build_variant(study, position, kind, dimensions)
        if isinstance(built.real, RcPier):
            _require_sound(built.real)
        if isinstance(built.real, PileGroup):
            require_support(built.real, Superstructure(_deck_load(study, position), 0.0, 0.0))
        assert built.cost is not None
        return {key: built.along[key] for key in CATALOG_VALUES[kind]} | {"cost": built.cost}

    return enumerate_members(f"{member.file}: {member.path}", CATALOG_VALUES[kind][0], lists, values_of)


def catalogs_of(study: DesignStudy, paths: list[str]) -> dict[str, Catalog]:
    if not study.file.prices:
        raise InputError(
            f"{study.bridge.file}: prices: is missing, and a catalogue ranks members by their cost"
        )
    return {
        member.path: catalog_of(study, position, kind)
        for position, support in enumerate(study.bridge.supports)
        for kind, member in support.members.items()
        if member.path in paths
    }
