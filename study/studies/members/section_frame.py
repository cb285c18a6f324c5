"""The opening and the ending of the report of piers' capacities."""

from study.base.figures import significant
from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Block, measure, warning_blocks
from study.report.frame import Frame, listed
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.edition_tables import STRENGTHS, section_assumptions
from study.studies.bridge.elevation import example_elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.members.section_summary import DIRECTIONS, faults


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result, source = saved_result(saved), saved_source(saved)
    piers = result["piers"]
    verdict = ["These are capacities: no earthquake is applied, so nothing is passed or failed."]
    governs = [
        f"{words.capitalize()}, {name} fails in {own['failure_mode']}, with a capacity of "
        f"{measure(own['lateral_capacity'], 'kN', 4)} and an allowable ductility of "
        f"{significant(own['allowable_ductility'], 3)}."
        for name, pier in piers.items()
        for way, words in DIRECTIONS.items()
        for own in [pier[way]]
    ]
    warned = [name for name, pier in piers.items() if warning_blocks(pier) or faults(pier)]
    drawing: list[Block] = []
    if "supports" in source.document:
        why = "No earthquake is applied, so no use of a limit is drawn."
        drawing = example_elevation(BridgeProblem.read(source, dynamic=False), why)
    along = [pier["longitudinal"] for pier in piers.values()]
    return Frame(
        " ".join(verdict),
        None,
        ["A section is not priced here."],
        governs,
        ["The capacities follow the highway specification's rules, some of which are recalled."],
        cautions=[f"See the warnings below for {listed(warned)}."] * bool(warned),
        drawing=drawing,
        assumptions=[*[STRENGTHS] * ("peak_moment" in along[0]), section_assumptions(along)],
        title=f"{result['name']}: capacity of piers",
        flags=(),
    )
