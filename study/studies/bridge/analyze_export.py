from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.member_rows import member_sheets
from study.studies.bridge.rows import peak_sheet, record_sheet


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    return [peak_sheet(result), record_sheet(result), *member_sheets(result)]
