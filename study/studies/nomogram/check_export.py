from study.campaigns.campaign import saved_result
from study.inputs.settings import flatten
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    parts = ("name", "passed", "nomogram", "pushover", "structure", "safety", "recoverability")
    row = flatten({key: result[key] for key in parts})
    curves = row.pop("recoverability.curves")
    row.pop("structure.pier.warnings", None)
    sheets = {
        "check": [row],
        "curves": curves,
        "warnings": [{"warning": text} for text in result["warnings"]],
    }
    return Sheet.several(**sheets)
