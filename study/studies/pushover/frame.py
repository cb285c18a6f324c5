"""The opening and the ending of a pushover's report."""

from study.campaigns.campaign import saved_result, saved_source
from study.inputs.designs import Designs
from study.report.blocks import Result, percent
from study.report.frame import Frame, alarms, listed
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import frame as one
from study.studies.bridge.edition_tables import editions
from study.studies.bridge.elevation import elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.uses import Use
from study.studies.pushover.summary import assumptions, outcome, shortfall

_ABOUT = (
    "A pushover does not check the file's limits.",
    "Each figure is the time histories' largest peak across the axis, over the ultimate displacement.",
)


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result, problem = saved_result(saved), BridgeProblem.read(saved_source(saved), dynamic=False)
    designs, end = problem.build_one(), result["curves"][result["curve"]]["events"][-1]
    verdict = "Every demand lies on its adaptive curve, and no time history passes an ultimate state."
    if not result["passed"]:
        verdict = (
            "NOT PASSED: a demand is beyond its adaptive curve, or a time history passes an ultimate state."
        )
    used = max(record["adaptive"]["demand_ratio"] for record in result["by_record"])
    return Frame(
        f"{verdict} {_ABOUT[0]}",
        result["passed"],
        ["A pushover has no cost."],
        [
            f"The weakest adaptive curve ends at {listed(end['members'])}.",
            f"The greatest demand uses {percent(used, 0)} of its curve.",
        ],
        [*_errors(result), *one.record_sureness(result), *_steps(result)],
        cautions=[*alarms(outcome(result) + shortfall(result)), *result["warnings"]],
        drawing=elevation(designs, _uses(result, designs), _ABOUT[1:]),
        records=one.records(problem),
        assumptions=[*editions(result), assumptions()],
        keys={"Model": result["model"], "Capacity curve": result["curve"]},
    )


def _uses(result: Result, designs: Designs) -> list[Use]:
    """A pier whose segment passes its ultimate curvature is over its limit, whatever its top does."""
    records, uses = result["by_record"], []
    spent = [name for record in records for name in record["dynamic"]["beyond_ultimate"]]
    for path, member in designs.builder.bridge.members.items():
        own = result["piers"].get(path.removesuffix(".pier")) if member.kind == "pier" else None
        ultimate = (own or designs.member(path).values["transverse"]).get("ultimate_displacement")
        if ultimate and path in result["dynamic_peaks"]:
            use = max(record["dynamic_peaks"][path] for record in records) / ultimate
            segments = f"{path.removesuffix('.pier')}.segment."
            broken = any(name == path or name.startswith((f"{path}.", segments)) for name in spent)
            uses.append(Use(path, use, broken or use > 1, path))
    return uses


def _errors(result: Result) -> list[str]:
    if not (errors := [error for error in result["errors"].values() if error is not None]):
        return ["There is no adaptive estimate to set beside the time history."]
    return [
        f"The adaptive estimates differ from the time history by {min(errors):+.1%} to {max(errors):+.1%}."
    ]


def _steps(result: Result) -> list[str]:
    if "step_is_set" not in result:
        return ["The time step was not checked."]
    if all(record["step"]["converged"] for record in result["by_record"]):
        return ["The time step was checked, and the peaks are within 1%."]
    return ["Under some records the peaks still change with the time step."]
