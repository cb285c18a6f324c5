from study.campaigns.campaign import saved_result
from study.report.exports.bridge import optimum_row, peak_sheet, record_sheet
from study.report.exports.real_members import member_sheets
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    cases = [case | {"cell": {"case": name}} for name, case in result.get("cases", {}).items()]
    optima = Sheet.of("optima", [optimum_row(optimum) for optimum in (result, *cases)])
    return [optima, peak_sheet(result), record_sheet(result), *member_sheets(result)]
