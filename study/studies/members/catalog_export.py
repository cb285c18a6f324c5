from study.campaigns.campaign import saved_result
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    catalogs = saved_result(saved)["catalogs"]
    curves = [
        {"member": path, "value": value, "formula": curve["formula"], "worst_error": curve["worst_error"]}
        for path, catalog in catalogs.items()
        for value, curve in catalog["curves"].items()
    ]
    lists = [
        Sheet.of(
            part, [{"member": path} | row for path, catalog in catalogs.items() for row in catalog[part]]
        )
        for part in ("frontier", "entries")
    ]
    warnings = [
        {"member": path, "warning": text}
        for path, own in catalogs.items()
        for text in own.get("warnings", ())
    ]
    return [*lists, Sheet.of("curves", curves), *([Sheet.of("warnings", warnings)] if warnings else [])]
