from study.base.figures import significant, time_unit
from study.report.blocks import Block, Heading, Paragraph, Result, Table, money, percent, with_unit
from study.report.units import is_metric
from study.studies.bridge import member_tables, tables
from study.studies.bridge.assurance import doubts_of
from study.studies.bridge.risk_tables import RISK_IN_CELLS, rate
from study.studies.sweep.labels import axis_label, cost_parts, in_words, is_numeric, kinds_of, value_label
from study.studies.sweep.run import cells_beyond_ultimate

_ROWS_SHOWN = 500


def summary(result: Result) -> list[Block]:
    optima, axes = result["optima"], result["axes"]
    feasible = [optimum for optimum in optima if optimum["feasible"]]
    further, whole = parts = cost_parts(optima)
    least = min((optimum[whole] for optimum in feasible), default=None)
    rows = [
        [*labels, *_outcome(optimum, least, parts)]
        for labels, optimum in zip(_cells(result), optima, strict=False)
    ]
    columns = [
        "cell",
        *map(axis_label, axes),
        "initial",
        in_words(further).removesuffix(" cost"),
        in_words(whole).removesuffix(" cost"),
        "over least",
    ]
    columns += [*["collapses a year"] * (further == "annual_loss"), "governed by"]
    title = with_unit("Costs", optima[0]["currency"])
    blocks: list[Block] = [
        Heading(f"{result['name']}: the cheapest design in each of {len(optima):,} cells"),
        Table(title, columns, rows, left=(*_worded(axes), len(columns) - 1)),
        *_cut_short(len(optima), "`study export` gives"),
        *_unconverted(axes),
    ]
    if len(feasible) < len(optima):
        text = f"In {len(optima) - len(feasible):,} of the cells, no design was found that meets the limits."
        blocks.append(Paragraph(f"{text} Each keeps its nearest design.", "bad"))
    else:
        blocks.append(
            Paragraph(
                f"Every cell's design meets its limits when analysed ({tables.combined_as(optima[0])}).",
                "good",
            )
        )
    blocks += tables.collapse_warnings(cells_beyond_ultimate(optima))
    blocks += member_tables.warnings_of({f"cell {n}": each for n, each in enumerate(optima, 1)})
    blocks += [Paragraph(text, "bad") for text in doubts_of(optima, "cells")]
    blocks += [RISK_IN_CELLS] * any("risk" in optimum for optimum in optima)
    blocks += member_tables.assumptions(optima[0])
    return [
        *blocks,
        Paragraph(f"For each design and its peaks: study export {result['campaign']}", "note"),
    ]


def _cells(result: Result) -> list[list[str]]:
    cells = result.get("cells") or [optimum["cell"] for optimum in result["optima"]]
    return [
        [str(n), *(value_label(axis, cell[axis["key"]]) for axis in result["axes"])]
        for n, cell in enumerate(cells[:_ROWS_SHOWN], 1)
    ]


def _worded(axes: list[Result]) -> list[int]:
    return [n for n, axis in enumerate(axes, 1) if not is_numeric(axis)]


def _unconverted(axes: list[Result]) -> list[Block]:
    """The axes of rules and prices do not know their units."""
    bare = [axis["key"] for axis in axes if is_numeric(axis) and not axis["unit"]]
    text = f"Not converted, so in kN, m, s and t if not plain numbers: {', '.join(bare)}."
    return [Paragraph(text, "note")] if bare and not is_metric() else []


def _cut_short(cells: int, where: str) -> list[Block]:
    text = f"Only the first {_ROWS_SHOWN} cells are shown; {where} all."
    return [Paragraph(text, "note")] if cells > _ROWS_SHOWN else []


def _outcome(optimum: Result, least: float | None, parts: tuple[str, str]) -> list[str]:
    rates = [rate(optimum["collapse_rate"])] if "annual_loss" in parts else []
    if not optimum["feasible"]:
        broken = kinds_of(optimum["broken_limits"] + optimum.get("failed_checks", []))
        return [*"-" * (4 + len(rates)), f"NO DESIGN (breaks {', '.join(broken)})"]
    return [
        *(money(optimum[key], least) for key in ("initial_cost", *parts)),
        percent(optimum[parts[1]] / least - 1 if least else None),
        *rates,
        ", ".join(kinds_of(optimum["governing_limits"])) or "none",
    ]


def dry_run_summary(plan: Result) -> list[Block]:
    estimate = plan["estimate"]
    seconds = estimate["seconds"]
    size, unit = time_unit(seconds, ("seconds", "minutes", "hours"))
    return [
        Heading(f"{plan['name']}: {len(plan['cells']):,} cells"),
        Table("", ["cell", *map(axis_label, plan["axes"])], _cells(plan), left=_worded(plan["axes"])),
        *_cut_short(len(plan["cells"]), "--json gives"),
        *_unconverted(plan["axes"]),
        Paragraph(
            f"About {significant(estimate['analyses'], 2)} analyses, {significant(seconds / size, 2)} {unit} "
            f"with --jobs {estimate['jobs']}, and {significant(estimate['bytes'] / 1e6, 2)} MB of disk."
        ),
        Paragraph("That is for an empty database. Nothing was stored.", "note"),
    ]
