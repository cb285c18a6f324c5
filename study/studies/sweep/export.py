from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.rows import optimum_row


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    optima = saved_result(saved)["optima"]
    members = [
        {"cell": n, "response": name, "peak": peak, "limit": optimum["limits"].get(name)}
        | optimum["members"].get(name, {})
        for n, optimum in enumerate(optima, 1)
        for name, peak in optimum["peaks"].items()
    ]
    rows = [{"cell": n} | optimum_row(optimum) for n, optimum in enumerate(optima, 1)]
    return [Sheet.of("optima", rows), Sheet.of("peaks", members)]
