from study.campaigns.campaign import saved_result
from study.report.exports.bridge import optimum_row, peak_sheet, record_sheet
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    return [Sheet.of("optima", [optimum_row(result)]), peak_sheet(result), record_sheet(result)]
