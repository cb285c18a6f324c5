"""An optimum's variables; how it was mapped back from curves; and optima side by side."""

from study.base.figures import significant
from study.report.blocks import (
    Block,
    Paragraph,
    Result,
    Table,
    measure,
    money,
    percent,
    short_length,
    with_unit,
)
from study.report.members import variable_unit, variable_value
from study.report.units import fixed, labelled, shown
from study.studies.bridge import member_tables
from study.studies.bridge.member_tables import WAYS
from study.studies.bridge.risk_tables import cost_words, rate
from study.studies.bridge.tables import worst_of


def design_table(result: Result) -> Table:
    rows = []
    for name, value in result["design"].items():
        variable = result["variables"][name]
        unit, span = (
            variable["unit"],
            " to ".join(variable_value(variable[end], variable["unit"]) for end in ("min", "max")),
        )
        among = f"{len(variable['choices'])} choices, {span}" if "choices" in variable else span
        row = {
            "variable": name,
            "value": variable_value(value, unit),
            "unit": variable_unit(value, unit),
            "from": among,
        }
        row["on bound"] = result["on_bounds"].get(name, "")
        rows.append(
            row
            | (
                {"identical supports": variable_value(alike["design"][name], unit)}
                if (alike := result.get("alike")) and "alternatives" not in result
                else {}
            )
        )
    return Table.of("Design", rows, words=("unit", "from", "on bound"))


def mapping(result: Result) -> list[Block]:
    if "mapping" not in result:
        return []
    rows = [
        [
            path,
            labelled(own["key"].replace("_", " "), unit),
            *(
                significant(shown(value, unit), 4)
                for value in (own["ideal"], own["first"]["value"], own["built"]["value"])
            ),
        ]
        for path, own in result["mapping"].items()
        for unit in ["kN*m" if own["key"] == "yield_moment" else "kN*m/rad"]
    ]
    cost, first = f"{result['minimize']}_cost", result["first_mapped"]
    rows.append(
        [
            "all",
            cost_words(result["minimize"]),
            money(result["ideal"][cost], result[cost]),
            money(first and first["cost"], result[cost]),
            money(result[cost], result[cost]),
        ]
    )
    met = (
        "cannot be built"
        if not first
        else f"breaks a limit by {percent(first['excess'])}"
        if first["excess"]
        else "meets the limits"
    )
    text = f"With the cheapest members that reach the optimum of the curves, the bridge {met}. "
    text += f"The members that were built lie {result['moves']} places from those in the catalogues, in all."
    columns = ["member", "value", "on the curves", "first real one", "built"]
    return [Table("From the curves to real members", columns, rows, left=(0, 1)), Paragraph(text)]


def side_by_side(title: str, optima: dict[str, Result], result: Result) -> list[Block]:
    """One column for each optimum."""
    every = list(optima.values())
    rows, systems = [], [_system(optimum) for optimum in every]
    if len(set(systems)) > 1:
        rows.append(["devices", *systems])
    for name, variable in {n: v for optimum in every for n, v in optimum["variables"].items()}.items():
        unit, values = variable["unit"], [optimum["design"].get(name) for optimum in every]
        label = with_unit(name, variable_unit(variable["min"], unit))
        rows.append([label, *("-" if value is None else variable_value(value, unit) for value in values)])
    for name in dict.fromkeys(name for optimum in every for name in optimum.get("smallest_allowed", ())):
        rows.append(
            [
                f"smallest {name} allowed",
                *(
                    significant(o["smallest_allowed"][name]) if name in o.get("smallest_allowed", ()) else "-"
                    for o in every
                ),
            ]
        )
    for path in dict.fromkeys(
        p for optimum in every for p in optimum.get("real_members", {}) if p.endswith(".foundation")
    ):
        keys = [optimum.get("real_members", {}).get(path, {}).get("longitudinal") for optimum in every]
        rows.append(
            [
                f"{path} piles",
                *(f"{k['piles']:g} of {measure(k['pile_diameter'], 'm', 4)}" if k else "-" for k in keys),
            ]
        )
    strains = [
        max(
            (m["tension_strain"] for m in o.get("real_members", {}).values() if "tension_strain" in m),
            default=None,
        )
        for o in every
    ]
    if any(strains):
        rows.append(["piers' bar strain at ultimate", *map(percent, strains)])
    worst = list(map(worst_of, every))
    if all("shears" in optimum for optimum in every):
        rows.append([labelled("deck", "cm"), *(short_length(own["peaks"]["deck"], 1) for own in every)])
        rows.append(
            [labelled("greatest shear", "kN"), *(fixed(max(own["shears"].values()), "kN") for own in every)]
        )
        rows.append(
            [
                labelled("deck's residual", "cm"),
                *(short_length(own["forces"]["deck_residual"], 1) for own in every),
            ]
        )
    for name in dict.fromkeys(name for own in worst for name in own):
        uses = [own[name]["bound"] / own[name]["limit"] if name in own else None for own in worst]
        rows.append([f"use of {name}", *map(percent, uses)])
    for way, word in WAYS.items():
        checks = [[c for c in optimum.get("pile_yielding", ()) if c["direction"] == way] for optimum in every]
        if any(checks):
            rows.append([f"pile check, {word}", *map(_worst, checks)])
    if any(optimum.get("pile_yielding") for optimum in every):
        held = ["yes" if optimum.get("pile_yielding_enforced") else "no" for optimum in every]
        rows.append(["searched with the pile check", *held])
    rows.append(["limits met", *("NO" if optimum["broken_limits"] else "yes" for optimum in every)])
    if any("verified" in optimum for optimum in every):
        passed = [optimum.get("verified", {}).get("passed") for optimum in every]
        rows.append(["verified", *({True: "yes", False: "NO", None: "-"}[each] for each in passed)])
    if any("risk" in optimum for optimum in every):
        rows.append(["collapses a year", *(rate(optimum.get("collapse_rate")) for optimum in every)])
    for part in dict.fromkeys(
        ("initial", *(optimum.get("minimize") or result["minimize"] for optimum in every))
    ):
        rows.append(
            [
                with_unit(cost_words(part), result["currency"]),
                *(money(optimum.get(f"{part}_cost"), result["total_cost"]) for optimum in every),
            ]
        )
    absent = [
        Paragraph("A dash is a value that is fixed in that case, or that it does not have.", "note")
    ] * any("-" in row for row in rows)
    return [
        Table(title, ["", *optima], rows),
        *absent,
        *member_tables.warnings_of(optima, result.get("warnings", ())),
    ]


def _system(optimum: Result) -> str:
    return ", ".join(optimum.get("device_kinds", ()))


def _worst(checks: list[Result]) -> str:
    if not checks:
        return "-"
    use = max(check["utilisation"] for check in checks)
    return f"{'passes' if use <= 1 else 'FAILS'}, {percent(use, 0)}"
