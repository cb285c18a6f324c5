"""One analysed bridge or an optimum, in tables and sentences."""

from study.report.blocks import Block, Heading, Paragraph, Result, percent, warning_blocks
from study.studies.bridge import (
    force_tables,
    member_tables,
    optimum_tables,
    risk_tables,
    search_tables,
    sureness_tables,
    tables,
)
from study.studies.bridge.assurance import doubts

_RECORDS_LISTED = 8  # more are in the export, and in the chart of their scatter


def summary(result: Result) -> list[Block]:
    if "design" not in result:
        blocks = [Heading(f"{result['name']}: time history"), *_analysis(result)]
        blocks += [tables.record_table(result)] if 1 < len(result["records"]) <= _RECORDS_LISTED else []
        if shortfalls := tables.shortfalls(result):
            blocks.append(Paragraph(f"Over the limit: {shortfalls}.", "bad"))
        elif tables.worst_of(result):
            blocks.append(tables.limits_met(result))
        return blocks + _sureness(result) + member_tables.assumptions(result)
    title = (
        f"design of least {risk_tables.cost_words(result['minimize'])}"
        if result["feasible"]
        else "nearest design"
    )
    title = "design by the paper's method" if "predicted_peaks" in result else title
    blocks = [Heading(f"{result['name']}: {title}"), *optimum_tables.mapping(result)]
    blocks += [
        optimum_tables.design_table(result),
        *_analysis(result),
        *_verdict(result),
        *_sureness(result),
        *_search(result),
    ]
    blocks += sureness_tables.alike(result) + search_tables.other_designs(result)
    if "passes" in result:
        passes = {f"pass {number}": each for number, each in enumerate(result["passes"], 1)}
        blocks += optimum_tables.side_by_side("The paper's loop", passes, result)
    if "cases" in result:
        blocks += optimum_tables.side_by_side("Cases", {"as written": result, **result["cases"]}, result)
    found = Paragraph(f"Optimum {result['key']}, from {result['designs']:,} designs.", "note")
    return [*blocks, *member_tables.assumptions(result), found]


def _analysis(result: Result) -> list[Block]:
    blocks = [*member_tables.members(result), *force_tables.devices(result), tables.peak_table(result)]
    blocks += sureness_tables.checked_note(result)
    blocks += [*force_tables.forces(result, tables.combined_as(result)), *sureness_tables.conditions(result)]
    blocks += [
        *force_tables.rule_notes(result),
        *member_tables.checks(result),
        *force_tables.hand_check(result),
    ]
    return blocks + warning_blocks(result) + tables.cost_blocks(result) + risk_tables.risk(result)


def _sureness(result: Result) -> list[Block]:
    return sureness_tables.verification(result) + [Paragraph(text, "bad") for text in doubts(result)]


def _verdict(result: Result) -> list[Block]:
    shortfalls = tables.shortfalls(result)
    if result["feasible"]:
        governing = Paragraph(f"Governing limits: {', '.join(tables.governing(result)) or 'none'}.")
        failed = [Paragraph(f"Not enforced, and failed: {shortfalls}.", "bad")] if shortfalls else []
        return [tables.limits_met(result), governing, *failed]
    text = f"No design was found that meets the limits. The nearest breaks {shortfalls}."
    if "predicted_peaks" in result:
        text = f"When analysed, this design breaks {shortfalls}."
    remedies = {
        "predicted_peaks": "The default method checks each step against real analyses.",
        "passes": "The paper's loop only enlarges foundations. The default method fits the piers too.",
        "mapping": "Only the catalogues' cheapest members were tried. Without catalog = true, all are.",
    }
    return [Paragraph(text, "bad"), *(Paragraph(own) for key, own in remedies.items() if key in result)]


def _search(result: Result) -> list[Block]:
    bounds = ", ".join(f"{name} ({bound})" for name, bound in result["on_bounds"].items())
    texts, surrogate = [f"Variables on a bound: {bounds or 'none'}."], result.get("surrogate")
    texts += filter(None, [search_tables.evidence_text(result)])
    if "predicted_peaks" in result and surrogate and surrogate["rms_error"] is not None:
        errors = f"{percent(surrogate['rms_error'])} (rms), and {percent(surrogate['worst_error'])} at worst"
        texts.append(
            f"On {surrogate['test_designs']} designs it was not fitted to, the surrogate errs by {errors}."
        )
    if (every := result.get("combinations", 1)) > 1 and "evidence" not in result:
        where, tried = "In the last pass, " * ("passes" in result), result["combinations_tried"]
        rest = "; surrogates ruled out the rest, so the optimum is not proven" * (tried < every)
        texts.append(f"{where}{tried:,} of {every:,} combinations were analysed{rest}.")
    if result.get("left_out"):
        texts.append(f"Designs that were skipped: {tables.left_out(result['left_out'])}.")
    return list(map(Paragraph, texts))
