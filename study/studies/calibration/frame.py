"""The opening and the ending of a calibration's report."""

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Block, Paragraph, Result, money, percent
from study.report.frame import Frame, alarms
from study.report.units import unit
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.lookup import find_optimum
from study.studies.bridge import frame as one
from study.studies.bridge import member_tables, tables
from study.studies.bridge.assurance import doubts_of
from study.studies.bridge.elevation import example_elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.risk_tables import RISK_IN_CELLS, rate
from study.studies.calibration import by_risk
from study.studies.calibration.file import read_calibration
from study.studies.calibration.run import advice_beyond_ultimate
from study.studies.calibration.summary import SHORT_SEARCHES, advice_titles, is_whole, limit_text
from study.studies.sweep.frame import failures, sureness_of
from study.studies.sweep.labels import setting_label

_MOST_DRAWN = 4  # bridges of a portfolio
_NO_ADVICE = "No limits are advised, so no one design stands for this study."
_NO_COST = "None is given, since no set of limits is advised."


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    return _by_risk(result, saved, store) if "by" in result else _by_cost(result, saved)


def _by_cost(result: Result, saved: SavedCampaign) -> Frame:
    bridges, cheapest = read_calibration(saved_source(saved)).bridges, result["cheapest"]
    problems = [BridgeProblem.read(own.grid.source_at(own.grid.places[0])) for own in bridges[:_MOST_DRAWN]]
    advised = {title: own for name, title in advice_titles(result).items() for own in result[name]["optima"]}
    every = [own for name in advice_titles(result) for own in result[name]["optima"]]
    cautions = alarms(
        tables.collapse_warnings(advice_beyond_ultimate(result)) + member_tables.warnings_of(advised)
    )
    cautions += doubts_of(every, "advised designs") + [SHORT_SEARCHES] * (not is_whole(result))
    assumptions = member_tables.assumptions(next(iter(advised.values()), {}))
    if not cheapest:
        return Frame(
            "No design was found that meets the ceilings, for at least one bridge.",
            False,
            ["None is given within the ceilings."],
            ["The ceilings are too tight for the designs that were tried."],
            ["It is not proven that no design meets the limits."],
            result["currency"],
            cautions,
            example_elevation(problems[0], "No design within the ceilings can be drawn."),
            one.records(problems[0]),
            assumptions,
        )
    drawing: list[Block] = []
    for n, (bridge, problem, optimum) in enumerate(zip(bridges, problems, cheapest["optima"], strict=False)):
        about = [f"This is {bridge.name}, as designed for the cheapest set of limits."]
        drawing += one.drawing(optimum, problem, about, f"elevation-{n + 1}" if n else "elevation")[bool(n) :]
    limits = [
        f"The {kind} limit is {limit_text(own)} {unit('cm')}." for kind, own in cheapest["limits"].items()
    ]
    failed = failures(every)
    return Frame(
        " ".join(["Within the ceilings, these are the cheapest limits that were found.", *limits, *failed]),
        not failed,
        _costs(result),
        _governing(result),
        sureness_of(cheapest["optima"]),
        result["currency"],
        cautions,
        drawing + _undrawn(len(bridges)),
        _whose(bridges[0].name, len(bridges)) + one.all_records(problems[0], cheapest["optima"][0]),
        assumptions,
        {f"Optimum of {b.name}": own["key"] for b, own in zip(bridges, cheapest["optima"], strict=True)},
    )


def _undrawn(bridges: int) -> list[Block]:
    text = f"Only the first {_MOST_DRAWN} of {bridges} bridges are drawn."
    return [Paragraph(text, "note")] * (bridges > _MOST_DRAWN)


def _whose(name: str, bridges: int) -> list[Block]:
    return [Paragraph(f"The records are those of the bridge {name}.", "note")] * (bridges > 1)


def _costs(result: Result) -> list[str]:
    least, tightest = result["cheapest"]["cost"], result["tightest"]
    texts = [f"With that set, the {result['minimize']} cost is {money(least, least)}."]
    texts += ["That is the weighted mean of the bridges."] * (len(result["bridges"]) > 1)
    if tightest and least and tightest["limits"] != result["cheapest"]["limits"]:
        texts.append(f"The tightest advised set costs {percent(tightest['cost'] / least - 1, 2)} more.")
    return texts


def _governing(result: Result) -> list[str]:
    texts = []
    for kind, curve in result["curves"].items():
        if (end := curve["stops_governing_at"]) is not None:
            state = "governs" if end > result["ceilings"][kind] else "does not govern"
            texts.append(f"The ceiling on the {kind} {state}.")
    return texts or ["No one ceiling was found to govern."]


def _by_risk(result: Result, saved: SavedCampaign, store: Store) -> Frame:
    placed, best, axes = by_risk.prepare(saved_source(saved)), result["best"], result["axes"]
    first = placed[0]
    sureness = ["Only the swept sets are compared.", "The hazard and the model are taken as exact."]
    if not best:
        return Frame(
            "No set gives every bridge a design at every site that also keeps any limit on collapse.",
            False,
            [_NO_COST],
            ["Under each set, some bridge has no design or collapses too often."],
            sureness,
            result["currency"],
            result["warnings"],
            example_elevation(first.own.problem, _NO_ADVICE),
            one.records(first.own.problem),
            [RISK_IN_CELLS, *member_tables.assumptions({"directions": first.own.problem.bridge.directions})],
        )
    rows = [row for row in result["designs"] if row["set"] == best["set"]]
    optimum = find_optimum(store, rows[0]["key"])
    problem = next(own.problem for place, own in first.codes.items() if first.grid.cell(place) == best["set"])
    settings = ", ".join(setting_label(axis, best["set"][axis["key"]]) for axis in axes)
    worst = max(rows, key=lambda row: row["regret"])
    ends = [
        axis["key"]
        for axis in axes
        if len(axis["values"]) > 1 and best["set"][axis["key"]] in (axis["values"][0], axis["values"][-1])
    ]
    if errors := [row["standard_error"] / row["life_cycle_cost"] for row in rows if row["standard_error"]]:
        sureness.insert(
            0, f"From the records, a life-cycle cost has a standard error of up to {percent(max(errors))}."
        )
    others = [own["regret"] for own in result["sets"] if own["admissible"] and own["set"] != best["set"]]
    if others:
        sureness.insert(
            0, f"The next best set loses {percent(min(others), 2)}, against {percent(best['regret'], 2)}."
        )
    if ends:
        sureness.append(f"It is at an end of the sweep in {', '.join(ends)}; a better one may lie beyond.")
    passed = result.get("passed", True)
    return Frame(
        f"The set that loses least is {settings}: {percent(best['regret'])} on average."
        + f" {one.FAILS_VERIFICATION}" * (not passed),
        passed,
        [
            f"With that set, the life-cycle cost is {money(best['life_cycle_cost'])}.",
            "That is the weighted mean of the bridges and sites.",
            "A loss is what this is over each bridge's own optimum.",
        ],
        [
            f"The greatest loss is {percent(worst['regret'])}, by {worst['bridge']} at {worst['site']}.",
            f"The highest rate of collapse is {rate(best['worst_collapse_rate'])} a year.",
        ],
        sureness,
        result["currency"],
        result["warnings"],
        one.drawing(optimum, problem, [f"This is {first.bridge} at {first.site}, as designed for that set."]),
        _whose(first.bridge, len({each.bridge for each in placed})) + one.records(problem),
        [RISK_IN_CELLS, *member_tables.assumptions(optimum)],
        {f"Optimum of {first.bridge}": rows[0]["key"]},
    )
