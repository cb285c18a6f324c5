"""Writing an optimum, and tying it to the campaign that found it."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from study.design.checked_values import checked_values
from study.store import keys
from study.store.database import Additions, Store
from study.store.design_peaks import design_peak_additions
from study.store.risks import store_risks
from study.store.rows import rows_of
from study.store.tables.campaigns import Cell, CellForce, CellSetting, LimitCheck
from study.store.tables.optima import Optimum, OptimumPeak, OptimumValue
from study.structure.responses import stored_unit


def store_optimum(
    store: Store,
    found: Mapping[str, Any],
    hashed: Mapping[str, Any],
    objective: str,
    repair_weight: float | None = None,
    further: Additions = (),
) -> dict[str, Any]:
    """`found` has the keys of `study optimize --json`; what it lacks is left NULL. Returns it as stored.

    `further` rows that refer to it are written in the same transaction.
    """
    key = found.get("key") or keys.key_of({"optimum": hashed})
    optimum = {"key": key, "method": hashed.get("method"), "seed": hashed.get("seed"), **found}
    row = {name: optimum[name] for name in ("key", "method", "seed", "feasible", "designs")}
    row |= {name: optimum.get(name) for name in ("initial_cost", "repair_cost", "total_cost")}
    row |= {f"{m}_limit": _common_limit(optimum, m) for m in ("bearing", "pier", "foundation", "deck")}
    row |= {"objective": objective, "repair_weight": repair_weight, "model_key": optimum.get("model")}
    row |= {"result": json.dumps(optimum, allow_nan=False), "hashed": keys.canonical(dict(hashed))}
    values = [
        {
            "optimum_key": key,
            "variable": name,
            "value": value,
            "unit": optimum["variables"][name]["unit"],
            "lower_bound": optimum["variables"][name]["min"],
            "upper_bound": optimum["variables"][name]["max"],
            "on_bound": optimum.get("on_bounds", {}).get(name),
        }
        for name, value in optimum["design"].items()
    ]
    checked = checked_values(optimum)
    peaks = [
        {
            "optimum_key": key,
            "response": name,
            "member": name.rpartition(".")[2],
            "peak": peak,
            "allowed": optimum.get("limits", {}).get(name),
            "governs": name in optimum.get("governing_limits", ()),
            "damage": optimum.get("members", {}).get(name, {}).get("damage"),
            "checked": checked.get(name),
        }
        for name, peak in optimum.get("peaks", {}).items()
    ]
    store.add([(Optimum, [row]), (OptimumValue, values), (OptimumPeak, peaks), *further])
    return json.loads(row["result"])


def _common_limit(optimum: Mapping[str, Any], member: str) -> float | None:
    """Along the axis, if every such member has the same one."""
    along = [name for name in optimum.get("peaks", {}) if not name.startswith("transverse.")]
    limits = {optimum.get("limits", {}).get(name) for name in along if name.rpartition(".")[2] == member}
    return limits.pop() if len(limits) == 1 else None


def store_cells(store: Store, campaign_key: str, optima: Sequence[Mapping[str, Any]]) -> None:
    """Number a campaign's optima from 1, each with the settings in its `cell`, if it has any."""
    cells, settings = [], []
    for number, optimum in enumerate(optima, 1):
        place = {"campaign_key": campaign_key, "cell": number}
        cells.append(place | {"optimum_key": optimum["key"]})
        for setting, value in optimum.get("cell", {}).items():
            numeric = isinstance(value, int | float) and not isinstance(value, bool)
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            both = {"value": value if numeric else None, "text_value": None if numeric else text}
            settings.append(place | {"setting": setting} | both)
    store.add([(Cell, cells), (CellSetting, settings)])
    store_judgements(store, campaign_key, optima)


def store_judgements(store: Store, campaign_key: str, results: Sequence[Mapping[str, Any]]) -> None:
    """The limits, forces, peaks and risks of a campaign's bridges, numbered as its cells are."""
    checks = [
        check | {"cell": cell, "unseen": unseen, "demand": check["demand"] or "", "allowed": check["limit"]}
        for cell, result in enumerate(results, 1)
        for unseen, own in ((False, result), (True, result.get("verified", {})))
        for check in own.get("limit_checks", ())
    ]
    forces = [
        row | {"cell": cell, "demand": row["demand"] or ""}
        for cell, result in enumerate(results, 1)
        for row in force_rows(result)
    ]
    store.add(
        [
            rows_of(LimitCheck, checks, campaign_key=campaign_key),
            rows_of(CellForce, forces, campaign_key=campaign_key),
            *design_peak_additions(campaign_key, results),
        ]
    )
    store_risks(store, campaign_key, results)


def force_rows(result: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {"demand": demand, "variant": variant, "response": name, "unit": stored_unit(name), "peak": peak}
        | {"standard_error": own.get("force_errors", {}).get(name)}
        for demand, under in {None: result, **result.get("demands", {})}.items()
        for variant, own in {"nominal": under, **under.get("variants", {})}.items()
        for name, peak in own.get("forces", {}).items()
    ]
