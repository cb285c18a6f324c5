from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.export import limit_rows, optimum_row
from study.studies.calibration import by_risk_report
from study.studies.calibration.summary import advice_titles


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    if "by" in result:
        return by_risk_report.sheets(result)
    advised = {name: result[name] for name in advice_titles(result)}
    advice = [
        {"advice": name, **_limits(each), "cost": each["cost"], "penalty": each["penalty"]}
        for name, each in advised.items()
    ]
    curves = [
        {"member": kind, **{key: point[key] for key in ("limit", "cost", "saving_per_cm", "governs")}}
        | {"stops_governing_at": curve["stops_governing_at"], **point}  # later columns come last
        for kind, curve in result["curves"].items()
        for point in curve["points"]
    ]
    tables = {
        "advice": advice,
        "curves": curves,
        "bridges": [{"advice": name, **share} for name, each in advised.items() for share in each["bridges"]],
        "optima": [optimum_row(optimum) for each in advised.values() for optimum in each["optima"]],
        "explored": [
            _limits(each) | {key: each[key] for key in each if key != "limits"} for each in result["explored"]
        ],
        "limits": [
            {"advice": name, "bridge": optimum["cell"]["bridge"]} | row
            for name, each in advised.items()
            for optimum in each["optima"]
            for row in limit_rows(optimum)
        ],
        "pairs": [_pair(each) for each in result.get("pairs", ())],
    }
    return Sheet.several(**tables)


def _pair(pair: dict) -> dict[str, object]:
    row: dict[str, object] = {}
    for which, (kind, limit) in zip(("first", "second"), pair["limits"].items(), strict=True):
        row |= {which: kind, f"{which}_limit": limit, f"{which}_saving": pair["saving_alone"][kind]}
    return row | {"saving": pair["saving"], "cost": pair["cost"]}


def _limits(entry: dict) -> dict[str, float]:
    return {f"limits.{kind}": limit for kind, limit in entry["limits"].items()}
