from study.campaigns.campaign import saved_result
from study.inputs.settings import flatten
from study.report.spreadsheets import Sheet
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.members.section_summary import DIRECTIONS


def sheets(saved: SavedCampaign, store: Store) -> list[Sheet]:
    capacities, curves, warnings = [], [], []
    for name, pier in saved_result(saved)["piers"].items():
        warnings += [{"pier": name, "warning": text} for text in pier.get("warnings", ())]
        for direction in DIRECTIONS:
            place, facts = {"pier": name, "direction": direction}, dict(pier[direction])
            pairs = zip(*facts.pop("curve").values(), strict=True)
            capacities.append(place | flatten(facts))
            curves += [place | {"curvature": curvature, "moment": moment} for curvature, moment in pairs]
    sheets = {"capacity": capacities, "curves": curves, "warnings": warnings}
    return Sheet.several(**sheets)
