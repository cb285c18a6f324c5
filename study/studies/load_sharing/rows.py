"""Writing and finding load-sharing optima, given as `study share --json` gives them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import select

from study.store.database import Store
from study.store.optima import store_optimum
from study.store.rows import rows_of
from study.store.tables.load_sharing import (
    SharingForce,
    SharingMargin,
    SharingOptimum,
    SharingPeak,
    SharingPoint,
    SharingPointShare,
    SharingSupport,
)
from study.store.tables.optima import Optimum

Result = Mapping[str, Any]


def load_optimum(store: Store, key: str) -> dict[str, Any] | None:
    """The details are written last, so an optimum that has them is whole."""
    query = select(Optimum.result).join(SharingOptimum).where(Optimum.key == key)
    return next((json.loads(text) for (text,) in store.rows(query)), None)


def store_sharing_optimum(store: Store, optimum: Result, hashed: Result) -> None:
    supports, margins, points, shares = [], [], [], []
    for position, own in enumerate(optimum["supports"], 1):
        springs = {
            f"{m}_stiffness": own.get(m, {}).get("stiffness") for m in ("bearing", "pier", "foundation")
        }
        supports.append(own | springs | {"position": position, "support": own["name"]})
        for name, check in own["constraints"].items():
            margins.append(check | {"position": position, "constraint_name": name})
    for point, own in enumerate(optimum.get("generations") or optimum["trade_off"], 1):
        points.append({"point": point, "feasible": True} | own)
        shares += [
            {"point": point, "position": n, "share": share} for n, share in enumerate(own["shares"], 1)
        ]

    store_optimum(store, optimum, hashed, "load shares")
    store.add(
        [
            rows_of(SharingOptimum, [optimum], optimum_key=optimum["key"]),
            rows_of(SharingSupport, supports, optimum_key=optimum["key"]),
            rows_of(SharingMargin, margins, optimum_key=optimum["key"]),
            rows_of(SharingPoint, points, optimum_key=optimum["key"]),
            rows_of(SharingPointShare, shares, optimum_key=optimum["key"]),
        ]
    )


def store_dynamic_checks(store: Store, campaign_key: str, cells: Sequence[Result]) -> None:
    forces, peaks = [], []
    for cell, result in enumerate(cells, 1):
        if not (check := result.get("dynamic")):
            continue
        place = {"campaign_key": campaign_key, "cell": cell}
        for position, (force, share) in enumerate(zip(check["forces"], check["shares"], strict=True), 1):
            forces.append(place | {"position": position, "dynamic_force": force, "dynamic_share": share})
        for name, peak in check["peaks"].items():
            beside = {"static_peak": check["static_peaks"][name], "allowed": check["limits"].get(name)}
            peaks.append(place | beside | {"response": name, "peak": peak, "model_key": check["model"]})
    store.add([(SharingForce, forces), (SharingPeak, peaks)])
