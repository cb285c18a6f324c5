from study.campaigns.campaign import saved_result
from study.report.exports import hazard
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    costs = hazard.view_rows(store, "nomogram_costs", saved.id, "site, ductility, period, khy")
    return [
        Sheet.of("nomogram", saved_result(saved)["nomogram"]),
        Sheet.of("costs", costs),
        *hazard.sheets(saved, store),
    ]
