from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram import hazard_export


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    costs = hazard_export.view_rows(store, "nomogram_costs", saved.id, "site, ductility, period, khy")
    return [
        Sheet.of("nomogram", saved_result(saved)["nomogram"]),
        Sheet.of("costs", costs),
        *hazard_export.sheets(saved, store),
    ]
