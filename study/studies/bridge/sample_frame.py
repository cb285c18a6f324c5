"""The opening and the ending of a sample's report."""

from dataclasses import replace

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Result, percent, warning_blocks
from study.report.frame import Frame, alarms
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import force_tables, member_tables, tables
from study.studies.bridge import frame as one
from study.studies.bridge.elevation import designs_of, elevation, example_elevation
from study.studies.bridge.problem import BridgeProblem

_CHEAPEST = "This is the cheapest of the sampled designs within the limits."


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result, problem = saved_result(saved), BridgeProblem.read(saved_source(saved))
    cheapest, within = result["cheapest"], result["feasible_designs"]
    verdict = f"Of {result['designs']:,} designs over the ranges, {within:,} are within the limits."
    if not (limited := bool(result["limits"] or "left_out" in result)):
        verdict = "No limits are set, so nothing is passed or failed."
    failed = result["failed_designs"]
    base = Frame(
        verdict,
        False if limited and not within else None,
        [one.NOT_PRICED if problem.bridge.missing_for_costs else "No sampled design is within the limits."],
        _drivers(result),
        ["A sample is not a search: `study optimize` may find a better design."],
        result["currency"],
        [f"Left out, as an analysis failed: {failed:,} designs."] * bool(failed),
        records=one.records(problem),
        assumptions=member_tables.assumptions(result) + force_tables.assumptions(cheapest or {}),
    )
    if not cheapest:
        drawing = example_elevation(problem, "No one design stands for this sample.")
        return replace(base, sureness=[*one.record_sureness(result), *base.sureness], drawing=drawing)
    if "peaks" in cheapest:
        own = one.design_frame(cheapest, problem, [_CHEAPEST])
    else:  # release 0.1.0 kept only its variables and costs
        about = [_CHEAPEST, "This result was stored without its use of the limits."]
        own = replace(
            base,
            cost=one.costs(result | cheapest),
            governs=[],
            sureness=one.record_sureness(result),
            cautions=alarms(tables.collapse_warnings(cheapest["beyond_ultimate"]) + warning_blocks(result)),
            drawing=elevation(designs_of(problem, cheapest), [], about),
        )
    fails = own.passed is False
    return replace(
        own,
        verdict=verdict
        + f" The rest of this opening is about the cheapest such design. {own.verdict * fails}".rstrip(),
        passed=False if fails else None,
        governs=[*own.governs, *base.governs],
        sureness=[*own.sureness, *base.sureness],
        cautions=[*base.cautions, *own.cautions],
        assumptions=base.assumptions,
    )


def _drivers(result: Result) -> list[str]:
    responses = result["responses"]
    name = next((key for key in ("life_cycle_cost", "total_cost", "deck") if key in responses), None)
    if not (drivers := name and responses[name]["drivers"]):
        return ["There are too few designs to say which variables matter."]
    variable = max(drivers, key=drivers.get)
    share = percent(drivers[variable], 0)
    return [f"Over the sample, {variable} has the largest share of the variance of {name}: {share}."]
