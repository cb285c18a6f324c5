"""A code from risk, as tables, nomograms and exports."""

from study.base.figures import significant
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Paragraph, Result, Table, money, percent, with_unit
from study.report.spreadsheets import Sheet
from study.studies.bridge.risk_tables import RISK_IN_CELLS, rate
from study.studies.sweep.charts import Layout, nomogram
from study.studies.sweep.labels import axis_label, setting_label, value_label

_WEIGHT = "objective.repair_weight"
_ROWS_SHOWN = 100


def summary(result: Result) -> list[Block]:
    axes, best = result["axes"], result["best"]
    ranked = sorted(result["sets"], key=lambda own: (own["regret"] is None, own["regret"]))
    rows = [
        _labels(own, axes)
        | {"initial": money(own["initial_cost"]), "life-cycle": money(own["life_cycle_cost"])}
        | {"loses": percent(own["regret"]), "at worst": percent(own["worst_regret"])}
        | {"most collapses a year": rate(own["worst_collapse_rate"])}
        | {
            "": "NO DESIGN"
            if own["regret"] is None
            else "best"
            if own == best
            else ""
            if own["admissible"]
            else "COLLAPSES TOO OFTEN"
        }
        for own in ranked[:_ROWS_SHOWN]
    ]
    title = with_unit("Each set, as the weighted mean of all bridges and sites", result["currency"])
    blocks: list[Block] = [
        Heading(f"{result['name']}: what the limits cost over the life"),
        Table.of(title, rows, [""]),
    ]
    blocks += [Paragraph(f"Only the best {_ROWS_SHOWN} sets are shown.", "note")] * (
        len(ranked) > _ROWS_SHOWN
    )
    blocks += [_sites(result), _own_optima(result), *_verdict(result)]
    note = (
        f"Under a set, each bridge is designed for the least {result['minimize']} cost under [motions], "
        "knowing nothing "
        "of the hazard. It loses what its life-cycle cost is over its own optimum's, which has none of "
        "the swept "
        "limits. Only the swept sets are compared, on the same records; a difference under about 0.3% is "
        "the searches'."
    )
    return [
        *blocks,
        *(Paragraph(text, "bad") for text in result["warnings"]),
        Paragraph(note, "note"),
        RISK_IN_CELLS,
    ]


def _labels(own: Result | None, axes: list[Result]) -> dict[str, str]:
    return {axis_label(axis): value_label(axis, own["set"][axis["key"]]) if own else "-" for axis in axes}


def _sites(result: Result) -> Table:
    rows = []
    for site, judged in result["sites"].items():
        best = judged["best"]
        common = next(
            (own for own in judged["sets"] if result["best"] and own["set"] == result["best"]["set"]), None
        )
        rows.append(
            {"site": site}
            | _labels(best, result["axes"])
            | {
                "loses": percent(best and best["regret"]),
                "most collapses a year": rate(best and best["worst_collapse_rate"]),
            }
            | {"the common set loses": percent(common and common["regret"])}
        )
    return Table.of("The set that loses least at each site", rows)


def _own_optima(result: Result) -> Table:
    rows = [
        {"bridge": own["bridge"], "site": own["site"], "initial": money(own["initial_cost"])}
        | {"annual loss": significant(own["annual_loss"], 3), "life-cycle": money(own["life_cycle_cost"])}
        | {
            "standard error": significant(own["standard_error"], 2),
            "collapses a year": rate(own["collapse_rate"]),
        }
        | {"": "" if own["feasible"] else "BREAKS A LIMIT"}
        for own in result["own_optima"]
    ]
    return Table.of(with_unit("Each bridge's own optimum", result["currency"]), rows, ["site", ""])


def _verdict(result: Result) -> list[Block]:
    if not (best := result["best"]):
        return [
            Paragraph(
                "No set gives every bridge a design at every site that also keeps any limit on collapse.",
                "bad",
            )
        ]
    settings = ", ".join(setting_label(axis, best["set"][axis["key"]]) for axis in result["axes"])
    blocks: list[Block] = [
        Paragraph(f"The set that loses least is {settings}: {percent(best['regret'])} on average.", "good")
    ]
    if ends := [
        axis["key"]
        for axis in result["axes"]
        if len(axis["values"]) > 1 and best["set"][axis["key"]] in (axis["values"][0], axis["values"][-1])
    ]:
        blocks.append(
            Paragraph(f"It is at an end of the sweep in {', '.join(ends)}; a better one may lie beyond.")
        )
    if _WEIGHT in best["set"]:
        weights = ", ".join(
            f"{site} {own['best']['set'][_WEIGHT]:g}" for site, own in result["sites"].items()
        )
        blocks.append(Paragraph(f"The repair weight that each site implies: {weights}."))
    return blocks


def charts(result: Result) -> list[Block]:
    """A sweep's nomograms, with the site as one more axis that makes panels."""
    sites = {"key": "site", "values": list(result["sites"]), "unit": ""}
    cells = [
        own | {"feasible": own["regret"] is not None}
        for site in result["sites"].values()
        for own in site["sets"]
    ]
    if not any(own["feasible"] for own in cells):
        return []
    layout = Layout.of({"axes": [sites, *result["axes"]], "optima": cells}, panelled=1)
    regret = nomogram(
        layout, "regret", "life-cycle cost over the own optimum's (%)", "", lambda own: 100 * own["regret"]
    )
    collapse = nomogram(
        layout, "collapse", "collapses a year", "", lambda own: own["worst_collapse_rate"] or None
    )
    for panel in collapse.figure.axes if any(own["worst_collapse_rate"] for own in cells) else ():
        panel.set(yscale="log")
        panel.yaxis.set_major_formatter("{x:.0e}")
        panel.yaxis.set_minor_formatter("")
        if cap := result["collapse_rate_limit"]:
            panel.axhline(cap, color=figures.RED, linewidth=1)
    return [
        Heading("Nomograms by site"),
        Chart(
            "regret", "What each set loses at each site, as the weighted mean of the bridges.", regret.figure
        ),
        Chart(
            "collapse",
            "The worst bridge's rate of collapse, with any limit in red. A rate of zero is left out.",
            collapse.figure,
        ),
    ]


def sheets(result: Result) -> list[Sheet]:
    def flat(own: Result) -> Result:
        rest = {key: value for key, value in own.items() if key not in ("set", "design")}
        return own.get("set", {}) | rest | own.get("design", {})

    return Sheet.several(
        sets=[flat(own) | {"best": own == result["best"]} for own in result["sets"]],
        sites=[
            {"site": site} | flat(own) | {"best": own == judged["best"]}
            for site, judged in result["sites"].items()
            for own in judged["sets"]
        ],
        designs=list(map(flat, result["designs"])),
        own_optima=list(map(flat, result["own_optima"])),
        warnings=[{"warning": text} for text in result["warnings"]],
    )
