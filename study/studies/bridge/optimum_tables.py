"""An optimum's variables; how it was mapped back from curves; and optima side by side."""

from study.report.blocks import Block, Paragraph, Result, Table, money, percent, significant, with_unit
from study.structure.sections.materials import bar_name
from study.studies.bridge import member_tables
from study.studies.bridge.member_tables import WAYS
from study.studies.bridge.tables import worst_of


def shown(value: float, unit: str) -> str:
    """A bar goes by its name."""
    return bar_name(value).replace("²", "2") if unit == "m2" and value < 0.01 else significant(value)


def unit_of(value: float, unit: str) -> str:
    return "" if unit == "m2" and value < 0.01 else unit


def design_table(result: Result) -> Table:
    rows = []
    for name, value in result["design"].items():
        variable = result["variables"][name]
        unit, span = (
            variable["unit"],
            " to ".join(shown(variable[end], variable["unit"]) for end in ("min", "max")),
        )
        among = f"{len(variable['choices'])} choices, {span}" if "choices" in variable else span
        row = {"variable": name, "value": shown(value, unit), "unit": unit_of(value, unit), "from": among}
        row["on bound"] = result["on_bounds"].get(name, "")
        rows.append(
            row
            | ({"all alike": shown(alike["design"][name], unit)} if (alike := result.get("alike")) else {})
        )
    return Table.of("Design", rows, words=("unit", "from", "on bound"))


def mapping(result: Result) -> list[Block]:
    if "mapping" not in result:
        return []
    rows = [
        [
            path,
            f"{own['key'].replace('_', ' ')} ({'kN*m' if own['key'] == 'yield_moment' else 'kN*m/rad'})",
            *(
                significant(value, 4)
                for value in (own["ideal"], own["first"]["value"], own["built"]["value"])
            ),
        ]
        for path, own in result["mapping"].items()
    ]
    cost, first = f"{result['minimize']}_cost", result["first_mapped"]
    rows.append(
        [
            "all",
            cost.replace("_", " "),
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
    text += f"Moves to a neighbouring member: {result['moves']}; any other variables were optimised again."
    columns = ["member", "value", "on the curves", "first real one", "built"]
    return [Table("From the curves to real members", columns, rows, left=(0, 1)), Paragraph(text)]


def side_by_side(title: str, optima: dict[str, Result], result: Result) -> list[Block]:
    """One column for each optimum."""
    every = list(optima.values())
    rows = []
    for name, variable in {n: v for optimum in every for n, v in optimum["variables"].items()}.items():
        unit, values = variable["unit"], [optimum["design"].get(name) for optimum in every]
        label = with_unit(name, unit_of(variable["min"], unit))
        rows.append([label, *("fixed" if value is None else shown(value, unit) for value in values)])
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
            [f"{path} piles", *(f"{k['piles']:g} of {k['pile_diameter']:g} m" if k else "-" for k in keys)]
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
    for part in dict.fromkeys(("initial", result["minimize"])):
        rows.append(
            [
                with_unit(f"{part} cost", result["currency"]),
                *(money(optimum[f"{part}_cost"], result["total_cost"]) for optimum in every),
            ]
        )
    return [Table(title, ["", *optima], rows), *member_tables.warnings_of(optima, result.get("warnings", ()))]


def _worst(checks: list[Result]) -> str:
    if not checks:
        return "-"
    use = max(check["utilisation"] for check in checks)
    return f"{'passes' if use <= 1 else 'FAILS'}, {percent(use, 0)}"
