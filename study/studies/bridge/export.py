from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.member_rows import member_sheets
from study.studies.bridge.rows import optimum_row, peak_sheet, record_sheet


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    cases = [case | {"cell": {"case": name}} for name, case in result.get("cases", {}).items()]
    optima = Sheet.of("optima", [optimum_row(optimum) for optimum in (result, *cases)])
    return [optima, peak_sheet(result), record_sheet(result), *member_sheets(result)]
