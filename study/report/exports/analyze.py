from study.campaigns.campaign import saved_result
from study.report.exports.bridge import peak_sheet, record_sheet
from study.report.exports.real_members import member_sheets
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    return [peak_sheet(result), record_sheet(result), *member_sheets(result)]
