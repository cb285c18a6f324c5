from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.risks import risk_rows


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    result = saved_result(saved)
    responses = [
        {"record": record, "level": level, **{name: own[r][n] for name, own in result["responses"].items()}}
        for r, record in enumerate(result["records"])
        for n, level in enumerate(result["levels"])
    ]
    by_record = zip(result["records"], result["risk"]["loss_by_record"], strict=True)
    return Sheet.several(
        **risk_rows(result),
        responses=responses,
        records=[{"record": record, "annual_loss": loss} for record, loss in by_record],
        warnings=[{"warning": text} for text in result["cautions"]],
    )
