"""The opening and the ending of a load-sharing report."""

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Result
from study.report.frame import Frame, listed
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import frame as one
from study.studies.bridge.edition_tables import editions
from study.studies.bridge.elevation import GREATEST_USE, designs_of, elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.uses import Use
from study.studies.load_sharing.file import WithTable1
from study.studies.load_sharing.genes import is_gene
from study.studies.load_sharing.summary import all_cases, assumptions
from study.studies.load_sharing.tables import points


def frame(saved: SavedCampaign, store: Store) -> Frame:
    (_, result), *cases = all_cases(saved_result(saved))
    problem = BridgeProblem.read(saved_source(saved), dynamic=False, schema=WithTable1, stays_free=is_gene)
    uses, failed = _uses(result), [name for name, case in cases if not case["passed"]]
    rules = {str(own): own for _, case in [("", result), *cases] for own in case.get("editions", ())}
    about = [GREATEST_USE, "Constraints that are switched off are left out."]
    return Frame(
        result["verdict"] + " This is the study as written; its cases are compared below." * bool(cases),
        result["passed"] and ("dynamic" in result or None),
        [
            "This method has no cost.",
            f"Its design has a khc of {result['khc']:.3f}, and misses the target shares by "
            f"{points(result['share_error'])} points (rms).",
        ],
        one.governing(uses),
        [*_dynamic(result), _search(result)],
        cautions=[*result["warnings"], *[f"These cases do not pass: {listed(failed)}."] * bool(failed)],
        drawing=elevation(designs_of(problem, result), uses, about),
        records=one.records(problem),
        assumptions=[*editions({"editions": rules.values()}), *assumptions(result)],
        keys={"Optimum": result["key"], "Model": result.get("dynamic", {}).get("model")}
        | {f"Optimum of case {name}": case["key"] for name, case in cases},
    )


def _uses(result: Result) -> list[Use]:
    """The static method's constraints, and then the dynamic check's peaks."""
    uses = [
        Use(name, check["demand"] / check["capacity"], not check["met"], name)
        for support in result["supports"]
        for constraint, check in support["constraints"].items()
        if check["enforced"]
        for name in [f"{support['name']}.{'pier' if constraint == 'strength' else 'bearing'}.{constraint}"]
    ]
    dynamic = result.get("dynamic", {"limits": {}})
    return uses + [
        Use(name, dynamic["peaks"][name] / limit, name in dynamic["broken_limits"], f"{name} (dynamic)")
        for name, limit in dynamic["limits"].items()
    ]


def _dynamic(result: Result) -> list[str]:
    if "dynamic" not in result:
        return ["Only the static method was used; give [motions] for a dynamic check."]
    return [
        "The design was checked by time histories.",
        *one.record_sureness(result["dynamic"]),
        *one.scope({}),
    ]


def _search(result: Result) -> str:
    if result["method"] == "paper":
        return "A genetic search found it, so a better design may exist."
    if not result["complete"] or result["thinned"]:
        return "The search did not cover every choice exactly, so a better design may exist."
    return "The search by the static method ran to its end, over all the choices."
