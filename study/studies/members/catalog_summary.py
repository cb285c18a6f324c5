from study.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Result,
    Table,
    money,
    percent,
    short_length,
    warning_blocks,
    with_unit,
)
from study.report.members import shown_description
from study.report.units import fixed, is_metric, labelled, shown, unit
from study.studies.bridge.edition_tables import section_assumptions
from study.studies.bridge.member_tables import COST_ASSUMPTIONS, PILE_ASSUMPTIONS
from study.studies.bridge.tables import left_out


def distinct(result: Result) -> dict[str, Result]:
    """Members whose catalogues are the same, under one title."""
    groups: list[tuple[list[str], Result]] = []
    for path, catalog in result["catalogs"].items():
        same = next((paths for paths, other in groups if other == catalog), None)
        if same:
            same.append(path)
        else:
            groups.append(([path], catalog))
    return {", ".join(paths): catalog for paths, catalog in groups}


def summary(result: Result) -> list[Block]:
    blocks: list[Block] = []
    in_metric = "" if is_metric() else " (formulas in kN and m)"  # as a study file takes it
    for title, catalog in distinct(result).items():
        curves = [
            [name, curve["formula"], percent(curve["worst_error"])]
            for name, curve in catalog["curves"].items()
        ]
        blocks += [
            Heading(f"{result['name']}: {title}"),
            Paragraph(f"{catalog['candidates']:,} candidates. Left out: {left_out(catalog['left_out'])}."),
            _frontier(catalog, result["currency"]),
            *warning_blocks(catalog),
            Table(
                f"Curves through these{in_metric}, and the worst error of each",
                ["key", "formula", "error"],
                curves,
                left=(0, 1),
            ),
        ]
        if lines := [[f"{shown(line['width'], 'm'):g}", line["formula"]] for line in catalog["cost_lines"]]:
            blocks.append(
                Table(f"Cost at each width{in_metric}", [labelled("width", "m"), "cost"], lines, left=(1,))
            )
    return blocks + assumptions(result)


def assumptions(result: Result) -> list[Block]:
    kinds = {catalog["key"] for catalog in result["catalogs"].values()}
    firsts = [catalog["frontier"][0] for catalog in result["catalogs"].values()]
    blocks: list[Block] = [section_assumptions(firsts)] if "yield_moment" in kinds else []
    blocks += [PILE_ASSUMPTIONS] if "rocking" in kinds else []
    return [*blocks, COST_ASSUMPTIONS]


def _frontier(catalog: Result, currency: str | None) -> Table:
    if catalog["key"] == "yield_moment":
        title, columns = (
            "The cheapest pier for each yield moment",
            [labelled("My", "kN*m"), labelled("dy", "cm"), labelled("du", "cm"), "bar strain"],
        )
        values = [
            [
                fixed(e["yield_moment"], "kN*m"),
                short_length(e["yield_displacement"]),
                short_length(e["ultimate_displacement"], 1),
                percent(e.get("tension_strain")),
            ]
            for e in catalog["frontier"]
        ]
    else:
        title = "The cheapest foundation for each rocking stiffness"
        columns = [unit("MN*m/rad"), labelled("sway", "MN/m")]
        values = [[fixed(e["rocking"], "MN*m/rad"), fixed(e["sway"], "MN/m")] for e in catalog["frontier"]]
    rows = [
        [shown_description(entry["description"]), *own, money(entry["cost"], catalog["frontier"][-1]["cost"])]
        for entry, own in zip(catalog["frontier"], values, strict=True)
    ]
    return Table(
        with_unit(f"{title}, and its cost", currency), ["along x across the axis", *columns, "cost"], rows
    )
