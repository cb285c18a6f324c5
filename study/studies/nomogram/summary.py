from collections.abc import Callable
from statistics import median

from study.base.figures import significant
from study.report.blocks import Block, Heading, Paragraph, Result, Table, money, percent
from study.studies.nomogram import hazard_summary
from study.studies.nomogram.method_summary import ground_tables

_ACROSS = 4  # ductilities in one table
DISCLAIMER = "The results do not replace a check against the design standard."


def summary(result: Result) -> list[Block]:
    title = f"{result['name']}: recoverability nomograms for {result['years']:g} years"
    blocks: list[Block] = [Heading(title)]
    for site in result["sites"]:
        points = points_of(result, site["name"])
        tables = _tables(
            "Yield coefficient of least total cost (and those within 2% of it)", points, _optimum
        )
        blocks += [Heading(site["name"]), hazard_summary.about_site(site), *ground_tables(site)]
        blocks += [*tables, *_remarks(result, points)]
    required = _tables("Required yield coefficient", points, lambda point: _khy(point["level2_khy"]))
    return [*blocks, Heading("Level 2"), *required, *hazard_summary.assumptions(result), assumptions(result)]


def points_of(result: Result, site: str) -> list[Result]:
    return [point for point in result["nomogram"] if point["site"] == site]


def distinct(points: list[Result], key: str) -> list[float]:
    return sorted({point[key] for point in points})


def _khy(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def _optimum(point: Result) -> str:
    mark = "!" if point["edge"] else "*" if point["extrapolated"] else ""
    return f"{mark}{_khy(point['khy'])} ({_khy(point['band_low'])}-{_khy(point['band_high'])})"


def _tables(title: str, points: list[Result], cell: Callable[[Result], str]) -> list[Table]:
    cells = {(point["period"], point["ductility"]): cell(point) for point in points}
    ductilities = distinct(points, "ductility")
    return [
        Table(
            title,
            ["T (s)", *(f"μM = {ductility:g}" for ductility in some)],
            [
                [f"{period:g}", *(cells[period, each] for each in some)]
                for period in distinct(points, "period")
            ],
        )
        for some in (ductilities[start : start + _ACROSS] for start in range(0, len(ductilities), _ACROSS))
    ]


def _remarks(result: Result, points: list[Result]) -> list[Block]:
    low, high = result["costs"]["fitted_khy"]
    marks = {
        "extrapolated": f"* Outside the {low:g} to {high:g} that the cost equations were fitted on.",
        "edge": "! On the edge of the grid: the true optimum may lie beyond it.",
    }
    legend: list[Block] = [
        Paragraph(text) for key, text in marks.items() if any(point[key] for point in points)
    ]
    return [*legend, _scatter(result, points)]


def _scatter(result: Result, points: list[Result]) -> Paragraph:
    totals = distinct(points, "total_cost")
    text = f"Least total costs run from {money(totals[0])} to {money(totals[-1])} {result['currency']}."
    if points[0]["cost_error"] is None:
        return Paragraph(f"{text} No level or group has two waves, so their scatter cannot be told.")

    errors = [point["cost_error"] / point["total_cost"] for point in points]
    spans = [point["scatter_high"] / point["scatter_low"] - 1 for point in points]
    text += (
        f" Other draws of the waves would move them by {percent(median(errors))} (median standard error), "
        f"and khy over a 90% range {percent(median(spans), 0)} wide (median; at worst "
        f"{percent(max(spans), 0)})."
    )
    return Paragraph(text)


def oscillator_text(result: Result) -> str:
    oscillator, level2 = result["oscillator"], result["level2"]
    damping = "0.04/T within 0.10 to 0.20" if oscillator["damping"] is None else f"{oscillator['damping']:g}"
    wave = (
        "a wave matched to railway Spectrum II for G3 ground, not the standard's own"
        if level2["bundled"]
        else level2["record"]
    )
    return (
        f"A Takeda oscillator with a post-yield ratio of {oscillator['post_yield_ratio']:g}, an unloading "
        f"exponent of {oscillator['unloading_exponent']:g} and damping {damping} (the defaults are the "
        f"railway standard's, recalled). Level 2 is {wave}"
        + (f", times {level2['scale']:g}." if level2["scale"] != 1 else ".")
    )


def assumptions(result: Result) -> Paragraph:
    costs = result["costs"]
    rebuilding = significant(costs["b"] * (1 + costs["k"]) * costs["level4_repair"])
    return Paragraph(
        f"{oscillator_text(result)} Damage is level 2 past yield, 3 past μM and 4 past "
        f"{result['ultimate_ratio']:g} μM. Only the strongest motion of the span counts, with no "
        f"discounting. Costs follow Sakai, Murono and Sawada's railway wall pier, with b = {costs['b']:g} "
        f"and k = {costs['k']:g}, so that level 4 loses {rebuilding} times the initial cost. {DISCLAIMER}",
        "note",
    )
