"""The opening and the ending of a hazard report."""

from study.campaigns.campaign import saved_result
from study.report.blocks import Result, measure, percent
from study.report.frame import Frame
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram.hazard_summary import UNITS, assumptions, chance


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    sites = result["sites"]
    return Frame(
        f"This is the hazard in {result['years']:g} years. "
        "No structure is analysed, so nothing is passed or failed.",
        None,
        ["A hazard has no cost."],
        [text for site in sites for text in _governing(site)],
        [*_origins(sites), "No uncertainty of the hazard itself is estimated."],
        cautions=result["warnings"],
        assumptions=assumptions(result),
    )


def _governing(site: Result) -> list[str]:
    if not (reached := [level for level in site["levels"] if level["exceedance"]]):
        return (
            [f"At {site['name']}, no level of motion is given a chance."]
            if site["levels"]
            else [f"At {site['name']}, the records and their probabilities are the file's own."]
        )
    top = reached[-1]
    level = measure(top["level"], UNITS[site["measure"]], 4)
    texts = [
        f"At {site['name']}, the highest level reached is a {site['measure'].upper()} of {level}, which is "
        f"exceeded with a chance of {chance(top['exceedance'])}."
    ]
    if site["given_by"] == "sources" and top["sources"]:
        source = max(top["sources"], key=lambda own: own["share"])
        texts.append(f"There, {source['source']} has the largest share: {percent(source['share'], 0)}.")
    return texts


def _origins(sites: list[Result]) -> list[str]:
    computed = {site["given_by"] == "sources" for site in sites}
    return ["A hazard from sources rests on one attenuation model."] * (True in computed) + [
        "A curve or a list of records is taken as it is given."
    ] * (False in computed)
