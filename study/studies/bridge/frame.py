"""The opening and the ending of the report of one analysed bridge or an optimum."""

from dataclasses import replace

from study.base.figures import significant
from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Block, Result, money, percent, warning_blocks
from study.report.ending import record_table
from study.report.frame import Frame, alarms, listed
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import member_tables, tables
from study.studies.bridge.assurance import doubts
from study.studies.bridge.elevation import GREATEST_USE, designs_of, elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.risk_tables import cost_words, rate
from study.studies.bridge.search_tables import evidence_text
from study.studies.bridge.uses import Use, greatest, uses_of

NO_PROOF = "It is not proven that there is no cheaper design."
NOT_PRICED = "None is given, since the file lacks prices or ultimate displacements."
FAILS_VERIFICATION = (
    "NOT PASSED: the limits are met on the design records, but not on those kept for verifying."
)


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result, problem = saved_result(saved), BridgeProblem.read(saved_source(saved))
    searched = "design" in result
    own = design_frame(result if searched else result | {"design": {}}, problem, _drawn(result))
    if not searched:
        return own
    cases = result.get("cases", {})
    failed = [name for name, case in cases.items() if not _verdict(case)[1] and uses_of(case)]
    return replace(
        own,
        verdict=own.verdict + " This is the study as written; its cases are compared below." * bool(cases),
        governs=[*own.governs, *_bounds(result)],
        sureness=[*own.sureness, *_search(result)],
        cautions=[*own.cautions, *[f"These cases do not pass: {listed(failed)}."] * bool(failed)],
        keys={**own.keys, **{f"Optimum of case {name}": case["key"] for name, case in cases.items()}},
    )


def _drawn(result: Result) -> list[str]:
    if result.get("feasible", True):
        return []
    return ["This design does not meet the limits."]


def design_frame(result: Result, problem: BridgeProblem, about: list[str]) -> Frame:
    """Of any one appraised design; `about` says in the elevation which it is."""
    verdict, passed = _verdict(result)
    uses = uses_of(result)
    return Frame(
        verdict,
        passed,
        costs(result),
        governing(uses),
        [*record_sureness(result), *_scatter(result, uses), *scope(result)],
        result["currency"],
        [*alarms([*tables.cost_blocks(result), *warning_blocks(result)]), *doubts(result)],
        drawing(result, problem, about),
        all_records(problem, result),
        member_tables.assumptions(result),
        keys(result),
    )


def drawing(result: Result, problem: BridgeProblem, about: list[str], name: str = "elevation") -> list[Block]:
    uses = uses_of(result)
    return elevation(designs_of(problem, result), uses, [*about, *[GREATEST_USE] * bool(uses)], name)


def keys(result: Result) -> dict[str, str | None]:
    names = {"Optimum": "key", "Model": "model", "Model across the axis": "transverse_model"}
    return {label: result.get(key) for label, key in names.items()}


def records(problem: BridgeProblem) -> list[Block]:
    blocks: list[Block] = []
    for demand in problem.demands:
        whose = f" of {demand.name}" if demand.name else ""
        if own := [each.record for each in demand.loadings]:
            blocks.append(record_table(f"Design records{whose}", own, demand.bridge.suite.factors))
    return blocks


def all_records(problem: BridgeProblem, result: Result) -> list[Block]:
    """With those that it was verified on."""
    return records(problem) + [
        record_table("Records for verifying" + (f" {demand.name}" if demand.name else ""), own)
        for demand in problem.demands
        if "verified" in result and (own := [each.record for each in demand.unseen])
    ]


def _verdict(result: Result) -> tuple[str, bool | None]:
    uses = uses_of(result)
    if not uses:
        return "No limits are set, so nothing is passed or failed.", None
    if any(use.broken for use in uses):
        if result.get("feasible"):
            return "NOT PASSED: the design meets what the search enforced, but fails another check.", False
        if "feasible" in result and "predicted_peaks" not in result:
            return "NOT PASSED: no design was found that meets the limits. The nearest is shown.", False
        return "NOT PASSED: when analysed, this design does not meet its limits and checks.", False
    if not result.get("verified", {}).get("passed", True):
        return FAILS_VERIFICATION, False
    if not tables.worst_of(result):
        return "The members pass their own checks, but no limit is set on any response.", None
    return tables.limits_met(result).text, True


def costs(result: Result) -> list[str]:
    if "risk" in result:
        return life_cycle_costs(result)
    if "total_cost" not in result:
        return [NOT_PRICED]
    total, initial, repair = (
        money(result[f"{part}_cost"], result["total_cost"]) for part in ("total", "initial", "repair")
    )
    weight = result["repair_weight"]
    texts = [f"The total is {total}: {initial} to build, and {repair} to repair."]
    if weight != 1:
        texts = [f"The total is {total}: {initial} to build, and {weight:g} times {repair} to repair."]
    if "feasible" in result and result["minimize"] == "initial":
        texts.append("Only the initial cost was minimised.")
    return texts


def life_cycle_costs(result: Result) -> list[str]:
    whole, risk = result["life_cycle_cost"], result["risk"]
    texts = [
        f"Over {risk['years']:g} years it is {money(whole, whole)}, of which "
        f"{money(result['initial_cost'], whole)} is to build."
    ]
    if (error := risk["sampling_errors"]["life_cycle_cost"]) is not None:
        texts.append(f"Its standard error from the records is {significant(error, 2)}.")
    if "feasible" in result and result["minimize"] != "life_cycle":
        texts.append(f"What was minimised is the {cost_words(result['minimize'])}.")
    if not result["collapse_rate"]:
        return [*texts, "None of the records brings collapse, at any level of the hazard curve."]
    return [*texts, f"The rate of collapse is {rate(result['collapse_rate'])} a year."]


def governing(uses: list[Use]) -> list[str]:
    def named(own: list[Use]) -> str:
        return listed([f"{use.label} uses {use.shown}" for use in sorted(own, key=lambda use: -use.fraction)])

    broken, tight = [use for use in uses if use.broken], [use for use in uses if use.governs]
    texts = [f"Over the limit: {named(broken)}."] * bool(broken)
    texts += [f"At the limit: {named(tight)}."] * bool(tight)
    if uses and not texts:
        texts = [f"No limit is reached. Nearest to one, {named([greatest(uses)])}."]
    return texts or ["Nothing, since no limit is set."]


def _bounds(result: Result) -> list[str]:
    names = list(result["on_bounds"])
    return [f"At an end of their ranges: {listed(names)}."] * bool(names)


def record_sureness(result: Result) -> list[str]:
    count = len(result["records"])
    if count == 1:
        return ["It rests on one record, so the scatter among records is unknown."]
    if result["combine"] == "max":
        return [f"Peaks are the largest of {count} records; another record may give more."]
    texts = [f"Peaks are the mean of {count} records."]
    if confidence := result.get("confidence"):
        texts.append(
            f"Limits are set against a bound on that mean, at a confidence of {100 * confidence:g}%."
        )
    return texts


def _scatter(result: Result, uses: list[Use]) -> list[str]:
    """Of the limit that is used most, among those that the records move."""
    checks = tables.worst_of(result)
    if not (moved := [use for use in uses if checks.get(use.response, {}).get("standard_error")]):
        old = checks and "limit_checks" not in result and len(result["records"]) > 1
        return ["This result was stored without standard errors."] * bool(old)
    use = greatest(moved)
    check = checks[use.response]
    error = percent(check["standard_error"] / check["limit"])
    return [f"At {use.label}, the standard error of the mean is {error} of the limit."]


def scope(result: Result) -> list[str]:
    """What else it was tried under, and what not."""
    variants, demands = (list(result.get(key) or ()) for key in ("variants", "demands"))
    texts = [f"Variants of the bearings and devices: {listed(variants)}."] * bool(variants)
    texts = texts or ["Only nominal properties were analysed."]
    texts += [f"Further demands: {listed(demands)}."] * bool(demands)
    if len(result.get("directions", ())) < 2:
        texts.append("Shaking across the axis was not analysed.")
    if not (verified := result.get("verified")):
        return [*texts, "It was not verified on other records."]
    count = sum(len(own.get("records", ())) for own in (verified, *verified["demands"].values()))
    if not verified["limit_checks"]:
        return [*texts, "The records for verifying had no limit to be set against."]
    texts.append(
        f"On {count} other records, the mean {'meets' if verified['passed'] else 'BREAKS'} the limits."
    )
    unverified = [name or "[motions]" for name in verified["unverified"]]
    return texts + [f"No other records were given for {listed(unverified)}."] * bool(unverified)


def _search(result: Result) -> list[str]:
    designs = f"{result['designs']:,}"
    if "predicted_peaks" in result:
        return [f"The paper's method chose it on a surrogate, and analysed {designs} designs.", NO_PROOF]
    proof = NO_PROOF if result["feasible"] else "It is not proven that no design meets the limits."
    return [f"The search analysed {designs} designs.", *filter(None, [evidence_text(result)]), proof]
