from study.campaigns.campaign import saved_result
from study.inputs.settings import flatten
from study.report.blocks import Result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.load_sharing.summary import all_cases

_OPTIMUM = (
    *("method", "feasible", "coefficient_weight", "share_weight", "period", "khc", "share_error"),
    *("largest_share_error", "objective_value", "lower_bound", "key"),
)
_VERDICT = ("feasible", "dynamic_passed", "passed", "verdict")


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    tables: dict[str, list[Result]] = {}
    for case, result in all_cases(saved_result(saved)):
        for name, rows in _tables(result).items():
            tables.setdefault(name, []).extend({"case": case} | row for row in rows)
    return Sheet.several(**tables)


def _tables(result: Result) -> dict[str, list[Result]]:
    supports, dynamic = result["supports"], result.get("dynamic")

    verdict = {key: result[key] for key in _VERDICT}

    def spread(point: Result) -> Result:
        shares = {f"{own['name']}.share": share for own, share in zip(supports, point["shares"], strict=True)}
        plain = {key: value for key, value in point.items() if key not in ("shares", "design")}
        return plain | shares | point.get("design", {})

    def support(n: int, own: Result) -> Result:
        shaken = {f"dynamic_{key}": dynamic[f"{key}s"][n] for key in ("share", "force")} if dynamic else {}
        plain = {key: value for key, value in own.items() if not isinstance(value, dict)}
        members: Result = {key: own[key] for key in ("bearing", "pier", "foundation") if key in own}
        return {"support": plain.pop("name")} | plain | shaken | flatten(members) | verdict

    tables = {
        "supports": [support(n, own) for n, own in enumerate(supports)],
        "optima": [{key: result.get(key) for key in _OPTIMUM} | result["design"] | verdict],
        "constraints": [
            {"support": own["name"], "constraint": name} | check
            for own in supports
            for name, check in own["constraints"].items()
        ],
        "unreduced_bearings": result["unreduced_bearings"],
        "editions": result.get("editions", []),
        "trade_off": [{"point": n} | spread(own) for n, own in enumerate(result.get("trade_off", ()), 1)],
        "generations": [spread(own) for own in result.get("generations", ())],
    }
    if dynamic:
        sides = {"static_peak": "static_peaks", "peak": "peaks", "limit": "limits"}
        tables["peaks"] = [
            {"response": name} | {column: dynamic[side].get(name) for column, side in sides.items()}
            for name in dynamic["peaks"]
        ]
        tables["records"] = [
            {"record": name, "analysis": own["analysis"]} | own["peaks"]
            for name, own in zip(dynamic["records"], dynamic["by_record"], strict=True)
        ]
    return tables
