"""The opening and the ending of a sweep's report."""

from collections import Counter

from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Paragraph, Result, money
from study.report.frame import Frame, alarms
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import frame as one
from study.studies.bridge import member_tables, tables
from study.studies.bridge.assurance import doubts_of
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.risk_tables import RISK_IN_CELLS
from study.studies.bridge.uses import uses_of
from study.studies.sweep.file import read_grid
from study.studies.sweep.labels import cost_parts, in_words, kinds_of, setting_label
from study.studies.sweep.run import cells_beyond_ultimate


def frame(saved: SavedCampaign, store: Store) -> Frame:
    result = saved_result(saved)
    optima = result["optima"]
    feasible, whole = [each for each in optima if each["feasible"]], cost_parts(optima)[1]
    shown = min(feasible, key=lambda each: each[whole], default=optima[0])
    number, grid = optima.index(shown) + 1, read_grid(saved_source(saved))
    problem = BridgeProblem.read(grid.source_at(list(grid.places)[number - 1]))
    which = "the cheapest cell" if feasible else "whose nearest design does not meet the limits"
    settings = ", ".join(setting_label(axis, shown["cell"][axis["key"]]) for axis in result["axes"])
    about = [f"This is cell {number}, {which}.", f"Its settings: {settings}."]
    cost = ["None is given, since no cell has a design."]
    if feasible:
        least, most = (money(each, shown[whole]) for each in (shown[whole], max(o[whole] for o in feasible)))
        cost = [f"The {in_words(whole)} runs from {least}, in cell {number}, to {most}."]
        if least == most:
            cost = [f"The {in_words(whole)} is {least} in every cell that has a design."]
    cautions = tables.collapse_warnings(cells_beyond_ultimate(optima))
    cautions += member_tables.warnings_of({f"cell {n}": each for n, each in enumerate(optima, 1)})
    verdict, passed = _verdict(optima, feasible)
    return Frame(
        verdict,
        passed,
        cost,
        _governing(optima, feasible),
        sureness_of(optima),
        shown["currency"],
        [*alarms(cautions), *doubts_of(optima, "cells")],
        one.drawing(shown, problem, about),
        [Paragraph(f"The records are those of cell {number}.", "note"), *one.all_records(problem, shown)],
        [RISK_IN_CELLS] * any("risk" in each for each in optima) + member_tables.assumptions(optima[0]),
        {f"Optimum of cell {number}": shown["key"]},
    )


def failures(optima: list[Result]) -> list[str]:
    """Of designs that a search took for feasible."""
    unverified = sum(not each.get("verified", {}).get("passed", True) for each in optima)
    unenforced = sum(any(use.broken for use in uses_of(each)) for each in optima)
    counts = {"on the records kept for verifying": unverified, "in a check that was not enforced": unenforced}
    return [f"NOT PASSED {how}: {count:,} of the designs." for how, count in counts.items() if count]


def _verdict(optima: list[Result], feasible: list[Result]) -> tuple[str, bool | None]:
    if not any(map(uses_of, optima)):
        return "No limits are set, so nothing is passed or failed.", None
    text = f"A design that meets the limits was found in {len(feasible):,} of {len(optima):,} cells."
    failed = failures(feasible)
    return " ".join([text, *failed]), len(feasible) == len(optima) and not failed


def _governing(optima: list[Result], feasible: list[Result]) -> list[str]:
    tight = Counter(
        kind for each in feasible for kind in kinds_of([use.response for use in uses_of(each) if use.governs])
    )
    broken = Counter(
        kind for each in optima for kind in kinds_of([use.response for use in uses_of(each) if use.broken])
    )
    texts = [
        f"The limit on {kind} is reached in {count:,} of the cells." for kind, count in tight.most_common()
    ]
    texts += [
        f"The limit on {kind} is broken in {count:,} of the cells." for kind, count in broken.most_common()
    ]
    return texts or ["No limit is reached in any cell."]


def sureness_of(optima: list[Result]) -> list[str]:
    """What holds for all of them; the rest is only said to differ."""
    each = [[*one.record_sureness(own), *one.scope(own)] for own in optima]
    common = [text for text in each[0] if all(text in own for own in each)]
    differs = any(len(own) > len(common) for own in each)
    return [
        *common,
        *["The designs differ in their records or in what else was tried."] * differs,
        one.NO_PROOF,
    ]
