from study.campaigns.campaign import saved_result
from study.report.exports.bridge import optimum_row
from study.report.spreadsheets import Sheet
from study.report.summaries.calibrate import advice_titles
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    advised = {name: result[name] for name in advice_titles(result)}
    advice = [
        {"advice": name, **_limits(each), "cost": each["cost"], "penalty": each["penalty"]}
        for name, each in advised.items()
    ]
    curves = [
        {"member": kind, **point, "stops_governing_at": curve["stops_governing_at"]}
        for kind, curve in result["curves"].items()
        for point in curve["points"]
    ]
    tables = {
        "advice": advice,
        "curves": curves,
        "bridges": [{"advice": name, **share} for name, each in advised.items() for share in each["bridges"]],
        "optima": [optimum_row(optimum) for each in advised.values() for optimum in each["optima"]],
        "explored": [_limits(each) | {"cost": each["cost"]} for each in result["explored"]],
    }
    return [Sheet.of(name, rows) for name, rows in tables.items() if rows]


def _limits(entry: dict) -> dict[str, float]:
    return {f"limits.{kind}": limit for kind, limit in entry["limits"].items()}
