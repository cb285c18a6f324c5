"""What a bridge's problem is hashed by. Stored keys rest on every name here."""

from collections.abc import Callable, Sequence
from dataclasses import astuple
from typing import Any

from study.inputs.bridge import Bridge
from study.inputs.formulas import Formula
from study.inputs.values import Choices, Range
from study.structure.responses import CHECK_UNITS
from study.studies.bridge.demands import Demand
from study.studies.bridge.hand_check import checked_targets
from study.studies.bridge.quantities import Quantity
from study.studies.bridge.stripes import Stripes

_PRICING = ("cost", "ultimate_displacement")


def analysed_as(
    demands: Sequence[Demand], judged: Sequence[Quantity], stripes: Stripes | None
) -> dict[str, Any]:
    """What decides a design's peaks. What a file does not use has no key, so that older keys stand."""
    main, bridge = demands[0], demands[0].bridge
    forms = [value.form for member in bridge.parts.values() for value in member.values.values()]
    used = {name for form in forms if isinstance(form, Formula) for name in form.names}
    tables = [support.table for support in bridge.supports]
    further = {
        "bounds": list(bridge.variants.items())[1:],
        "demands": [[demand.name, _records(demand)] for demand in demands[1:]],
        "repair_by_record": bridge.file.objective.repair == "by_record" and priced_as(bridge)["pricing"],
        "risk": stripes
        and [
            astuple(stripes.risk.curve),
            stripes.levels,
            astuple(stripes.risk.consequences),
            priced_as(bridge)["pricing"],
        ],
        "stopper_sides": [table.stopper.side for table in tables if table.stopper],
        "deck_loads": bridge.slides and [bridge.file.deck.spans, *(table.deck_load for table in tables)],
        "judged": [each.name for each in judged],
        "checked_targets": checked_targets([demand.bridge for demand in demands]),
        "checks": any(each.kind in CHECK_UNITS for each in judged)
        and [
            _plain(bridge.file.checks),
            bridge.file.deck.spans,
            *(each.bridge.file.rules.pier.residual_factor for each in demands),
        ],
    }
    return {
        "members": _members(bridge, lambda key: key not in _PRICING or key in used),
        "supports": [[support.name, support.count, support.table.bearing.law] for support in bridge.supports],
        "variables": [[variable.name, _form(variable.form)] for variable in bridge.variables],
        **_records(main),
        **{key: value for key, value in further.items() if value},
    }


def _records(demand: Demand) -> dict[str, Any]:
    confidence = {"confidence": demand.confidence} if demand.confidence else {}
    return {
        "loadings": [loading.hashed for loading in demand.loadings],
        "combine": demand.combine,
    } | confidence


def limited_as(bridge: Bridge, is_smooth: bool) -> dict[str, Any]:
    return {"limits": bridge.displacement_limits()} | ({} if is_smooth else _built_and_limited_as(bridge))


def priced_as(bridge: Bridge) -> dict[str, Any]:
    """What decides a typed design's cost, given its peaks."""
    objective = bridge.file.objective
    pricing = _members(bridge, lambda key: key in _PRICING)
    life = (
        [risk.years, risk.discount_rate]
        if (risk := bridge.file.risk) and objective.minimize == "life_cycle"
        else []
    )
    return {"pricing": pricing, "objective": [objective.minimize, objective.repair_weight, *life]}


def built_as(bridge: Bridge) -> dict[str, Any]:
    """What else bears on the peaks of built members."""
    hashed = _built_and_limited_as(bridge)
    return hashed | {"real_supports": [support | {"limits": None} for support in hashed["real_supports"]]}


def _built_and_limited_as(bridge: Bridge) -> dict[str, Any]:
    """What else bears on built members, the second direction and further limits."""
    file = bridge.file
    supports = [
        {
            "deck_load": table.deck_load,
            "limits": [bridge.limits(way, support) for way in bridge.directions],
            "soil": _plain(getattr(table.foundation, "soil", None)),
            "alternatives": _plain(getattr(table.foundation, "alternatives", None)),
            "catalog": [getattr(member, "catalog", False) for member in (table.pier, table.foundation)],
        }
        for support in bridge.supports
        for table in [support.table]
    ]
    tables = {key: _plain(getattr(file, key)) for key in ("prices", "rules", "pile_yielding")}
    return tables | {
        "deck": {"spans": file.deck.spans, "segments": file.deck.segments},
        "real_supports": supports,
    }


def _members(bridge: Bridge, wanted: Callable[[str], bool]) -> dict[str, Any]:
    return {
        path: {key: _form(value.form) for key, value in member.values.items() if wanted(key)}
        for path, member in bridge.parts.items()
    }


def _form(form: float | Range | Choices | Formula) -> Any:
    if isinstance(form, Range):
        return {"min": form.lower, "max": form.upper, "shared": form.shared}
    if isinstance(form, Choices):
        return {"choices": form.options, "shared": form.shared}
    return form.text if isinstance(form, Formula) else form


def _plain(given: Any) -> Any:
    """A table as JSON, without the keys that were left out."""
    if isinstance(given, list | tuple):
        return [_plain(entry) for entry in given]
    if hasattr(type(given), "model_fields"):
        return {key: _plain(value) for key, value in given if value is not None}
    return getattr(given, "form", given)
