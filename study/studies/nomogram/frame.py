"""The opening and the ending of a nomogram's report."""

from statistics import median

from study.campaigns.campaign import saved_result
from study.report.blocks import Result, money, percent
from study.report.frame import Frame
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram import hazard_summary
from study.studies.nomogram.summary import assumptions, points_of


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    points, verdict, costs = result["nomogram"], [], []
    for name in (site["name"] for site in result["sites"]):
        khys, totals = ([own[key] for own in points_of(result, name)] for key in ("khy", "total_cost"))
        verdict.append(
            f"At {name}, the yield coefficient of least total cost "
            f"runs from {min(khys):.3f} to {max(khys):.3f}."
        )
        costs.append(f"At {name}, the least total runs from {money(min(totals))} to {money(max(totals))}.")
    return Frame(
        " ".join([*verdict, "No one structure is checked here."]),
        None,
        costs,
        _governing(points),
        _sureness(points),
        result["currency"],
        result["warnings"],
        assumptions=[*hazard_summary.assumptions(result), assumptions(result)],
        keys={"Level 2 record": result["level2"]["record_key"]},
    )


def _governing(points: list[Result]) -> list[str]:
    known = [point for point in points if point["level2_khy"] is not None]
    stronger, unknown = sum(point["khy"] > point["level2_khy"] for point in known), len(points) - len(known)
    text = (
        f"Recoverability asks for more strength than Level 2 safety at {stronger:,} of {len(known):,} points."
    )
    return [text] * bool(known) + [f"At {unknown:,} points, Level 2 gives no yield coefficient."] * bool(
        unknown
    )


def _sureness(points: list[Result]) -> list[str]:
    drawn = [point for point in points if point["cost_error"] is not None]
    texts = ["Where no level has two waves, their scatter is unknown."] * (len(drawn) < len(points))
    if drawn:
        error = percent(median(point["cost_error"] / point["total_cost"] for point in drawn))
        span = percent(max(point["scatter_high"] / point["scatter_low"] - 1 for point in drawn), 0)
        texts.append(f"From the waves, the median standard error of a cost is {error}.")
        texts.append(f"The 90% range of a yield coefficient is up to {span} wide.")
    marks = {"edge": "on the edge of the grid", "extrapolated": "outside the range of the cost equations"}
    for key, where in marks.items():
        if count := sum(bool(point[key]) for point in points):
            texts.append(f"Of {len(points):,} optima, {count:,} are {where}.")
    return [*texts, "No uncertainty of the hazard itself is estimated."]
