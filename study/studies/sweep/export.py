from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.risks import risk_rows
from study.studies.bridge.export import limit_rows, optimum_row, peak_rows, warning_rows
from study.studies.bridge.schedule_tables import schedule_rows


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    optima = saved_result(saved)["optima"]
    members = [{"cell": n} | row for n, optimum in enumerate(optima, 1) for row in peak_rows(optimum)]
    limits = [{"cell": n} | row for n, optimum in enumerate(optima, 1) for row in limit_rows(optimum)]
    rows = [{"cell": n} | optimum_row(optimum) for n, optimum in enumerate(optima, 1)]
    risks: dict[str, list[dict]] = {}
    for n, optimum in enumerate(optima, 1):
        for name, own in risk_rows(optimum).items():
            risks.setdefault(name, []).extend({"cell": n} | row for row in own)
    further = {
        name: [{"cell": n} | row for n, optimum in enumerate(optima, 1) for row in rows_of(optimum)]
        for name, rows_of in (("warnings", warning_rows), ("bearing_schedule", schedule_rows))
    }
    return Sheet.several(optima=rows, peaks=members, limits=limits, **risks, **further)
