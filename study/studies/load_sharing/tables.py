"""One load-sharing design: its shares, members, margins and checks."""

from study.base.figures import significant
from study.report.blocks import Block, Paragraph, Result, Table, measure, percent, short_length
from study.report.members import shown_bar
from study.report.units import fixed, labelled, shown, unit
from study.studies.load_sharing.menus import RESOLUTION
from study.studies.load_sharing.method import CONSTRAINTS
from study.studies.load_sharing.verdict import misses_share_error

_GOVERNS = 0.01  # margin
_FAR = 0.005  # from a target
# Each constraint's words, and its metric unit with the decimals in it.
_WORDS = {
    "strength": ("pier strength", "kN", 0),
    "displacement": ("bearing displacement", "cm", 1),
    "shear_strain": ("shear strain", "%", 0),
    "stress": ("bearing stress", "N/mm2", 2),
    "buckling": ("buckling", "N/mm2", 2),
}


def words(constraint: str) -> str:
    return _WORDS[constraint][0]


def points(error: float) -> str:
    return f"{100 * error:.3f}"


def _name(support: Result) -> str:
    return support["name"] + (f" (x{support['count']})" if support["count"] > 1 else "")


def _force(value: float | None) -> str:
    return fixed(value, "kN")


def _stiffness(value: float | None) -> str:
    return fixed(value, "kN/m")


def design_blocks(result: Result) -> list[Block]:
    figures = (
        f"Period {result['period']:.3f} s, khc {result['khc']:.3f}. The shares miss their targets by "
        f"{points(result['share_error'])} points (rms), "
        f"and {points(result['largest_share_error'])} at most."
    )
    blocks = [_shares(result), Paragraph(figures), _bearings(result), *_piers(result), _margins(result)]
    note = f"Optimum {result['key']}, from {result['designs']:,} designs and {result['sections']:,} sections."
    return [
        *blocks,
        *_static(result),
        *_unreduced(result),
        *_dynamic(result),
        Paragraph(note, "note"),
    ]


def _shares(result: Result) -> Table:
    rows = [
        [
            _name(own),
            percent(own["target"], 2),
            percent(own["share"], 2),
            *(
                _stiffness(own.get(member, {}).get("stiffness"))
                for member in ("bearing", "pier", "foundation")
            ),
            _stiffness(own["stiffness"]),
            f"{own['khe']:.3f}",
        ]
        for own in result["supports"]
    ]
    columns = ["support", "target", "share", "bearing", "pier", "foundation", "in series", "khe"]
    return Table(labelled("Shares, and one support's stiffnesses", "kN/m"), columns, rows)


def _bearings(result: Result) -> Table:
    rows = []
    for support in result["supports"]:
        own = support["bearing"]
        sizes = [
            significant(shown(own[key], "cm"), 4)
            for key in ("width_along", "width_across", "layer_thickness")
        ]
        layers, height = f"{own['layers']:g}", significant(shown(own["height"], "cm"), 4)
        rows.append(
            [
                _name(support),
                f"{own['pads']:g}",
                *sizes,
                layers,
                height,
                fixed(own["shear_modulus"], "N/mm2", 3),
            ]
        )
    columns = [
        "support",
        "pads",
        labelled("a", "cm"),
        labelled("b", "cm"),
        labelled("te", "cm"),
        "Ne",
        labelled("rubber", "cm"),
        labelled("G", "N/mm2"),
    ]
    return Table("Bearings", columns, rows)


def _piers(result: Result) -> list[Block]:
    def steel(pier: Result, bar: str, area: str) -> str:
        return shown_bar(pier[bar]) if bar in pier else measure(pier[area], "cm2", 5)

    def size(pier: Result) -> str:
        keys = ["diameter"] if "diameter" in pier else ["width_along", "width_across"]
        return " x ".join(f"{shown(pier[key], 'm'):g}" for key in keys) + " round" * ("diameter" in pier)

    rows = [
        [
            _name(own),
            size(pier),
            steel(pier, "bar", "steel_area"),
            steel(pier, "hoop", "hoop_area"),
            _force(pier["lateral_capacity"]),
            short_length(pier["yield_displacement"]),
            f"{own['allowable_ductility']:.2f}",
            percent(pier.get("tension_strain")),
            pier["failure_mode"],
        ]
        for own in result["supports"]
        if (pier := own.get("pier"))
    ]
    columns = [
        "support",
        labelled("size", "m"),
        "main steel",
        "hoops",
        labelled("Pa", "kN"),
        labelled("δy", "cm"),
        "μa",
        "bar strain",
        "fails in",
    ]
    tabled = {"diameter", "width_along", "width_across", "bar", "steel_area", "hoop", "hoop_area"}
    others = [
        f"{name} = {measure(value, result['variables'][name]['unit'])}"
        for name, value in result["design"].items()
        if name.split(".")[1] == "pier" and name.split(".")[2] not in tabled
    ]
    also = [Paragraph(f"Also chosen: {', '.join(others)}.")] if others else []
    return [Table("Piers", columns, rows, left=(0, 8)), *also] if rows else []


def _sides(constraint: str, check: Result) -> tuple[str, str]:
    _, metric, decimals = _WORDS[constraint]
    return fixed(check["demand"], metric, decimals), fixed(check["capacity"], metric, decimals)


def _margins(result: Result) -> Table:
    rows = [
        [
            labelled(words(name), _WORDS[name][1]),
            _name(own),
            *_sides(name, check),
            percent(check["margin"]),
            ("" if check["met"] else "BROKEN") if check["enforced"] else "off",
        ]
        for name in CONSTRAINTS
        for own in result["supports"]
        if (check := own["constraints"].get(name))
    ]
    columns = ["constraint", "support", "demand", "capacity", "margin", ""]
    return Table("Constraints (equations 4 to 8)", columns, rows, left=(0, 1, 5))


def _static(result: Result) -> list[Block]:
    checks = [(own["name"], *pair) for own in result["supports"] for pair in own["constraints"].items()]
    if not result["feasible"]:
        return _blocked(result, checks)
    governing = [
        f"{words(c)} at {at}" for at, c, own in checks if own["enforced"] and own["margin"] < _GOVERNS
    ]
    ignored = [f"{words(c)} at {at}" for at, c, own in checks if not own["met"]]
    which = "" if all(own["enforced"] for *_, own in checks) else " that is switched on"
    blocks: list[Block] = [
        Paragraph(f"Every constraint of the static method{which} is met."),
        Paragraph(f"Within 1% of their limit: {', '.join(governing) or 'none'}."),
    ]
    if ignored:
        blocks.append(Paragraph(f"Switched off, and not met: {', '.join(ignored)}.", "bad"))
    if misses_share_error(result):
        blocks.append(Paragraph("No design was found within that share error; this is the closest.", "bad"))
    elif "allowed_share_error" not in result and result["largest_share_error"] > _FAR:
        far = max(result["supports"], key=lambda own: abs(own["share"] - own["target"]))
        miss = f"{far['name']} takes {percent(far['share'])}, against a target of {percent(far['target'])}."
        blocks.append(Paragraph(miss, "bad"))
    return blocks + _proof(result)


def _proof(result: Result) -> list[Block]:
    if result.get("lower_bound") is None:
        return []
    gap = result["objective_value"] - result["lower_bound"]
    if not result["complete"]:
        proof = f"The search was cut short: a design may be better by up to {gap:.2g}."
    else:
        proof = f"No design is better by over {gap:.5f}." if result["thinned"] else "No design is better."
    if result["thinned"]:
        proof += f" Of supports within {percent(RESOLUTION, 2)} in stiffness, only the strongest was tried."
    return [Paragraph(f"The objective is {result['objective_value']:.5f}. {proof}")]


def _blocked(result: Result, checks: list[tuple[str, str, Result]]) -> list[Block]:
    broken = "; ".join(
        f"{words(name)} at {at} ({' against '.join(_sides(name, own))} {unit(_WORDS[name][1])})"
        for at, name, own in checks
        if own["enforced"] and not own["met"]
    )
    if result["method"] == "paper":
        return [
            Paragraph(f"No individual met the constraints. The fittest breaks: {broken}.", "bad"),
            Paragraph("The default method says whether any design meets them."),
        ]
    none = "No design meets" if result["complete"] else "No design was found that meets"
    return [
        Paragraph(f"{none} the constraints. With all the others met, what blocks is: {broken}.", "bad"),
        Paragraph("Widen the genes there, add pads, enlarge the pier, or relax the limit."),
    ]


def _unreduced(result: Result) -> list[Block]:
    rows = [
        [
            own["support"],
            *(short_length(own[key], 1) for key in ("checked", "unreduced", "allowed")),
            "the deck's displacement" if own["abutment"] else "the most force that the pier takes",
            "OVER" if own["over"] else "",
        ]
        for own in result["unreduced_bearings"]
    ]
    if not rows:
        return []
    columns = ["support", "equation 5", "unreduced", "allowed", "unreduced is by", ""]
    text = (
        "The paper's equation 5 loads a bearing with khe, which is khc reduced as if the support yielded at "
        "that force. A pier yields only at Pa. A rigid abutment never does, so its bearing moves as far as "
        "the deck. The search holds only equation 5 to the limit; with seismic.abutment_ductility = 1, that "
        "is the deck's displacement at an abutment."
    )
    table = Table(
        labelled("Bearing displacements without khe's reduction", "cm"), columns, rows, left=(0, 4, 5)
    )
    return [table, Paragraph(text, "note")]


def _dynamic(result: Result) -> list[Block]:
    if not (check := result.get("dynamic")):
        return [Paragraph("No dynamic check was made; give records in [motions] for one.")]
    count = len(check["records"])
    over = f"{check['combine']} of {count} records" if count > 1 else check["records"][0]
    forces = [
        [_name(own), percent(own["share"]), percent(share), _force(own["force"]), _force(force)]
        for own, share, force in zip(result["supports"], check["shares"], check["forces"], strict=True)
    ]
    peaks = [
        [
            name,
            *(short_length(check[side].get(name), 1) for side in ("static_peaks", "peaks", "limits")),
            "OVER" if name in check["broken_limits"] else "",
        ]
        for name in check["peaks"]
    ]
    columns = [
        "support",
        "static share",
        "dynamic share",
        labelled("static", "kN"),
        labelled("dynamic", "kN"),
    ]
    verdict = Paragraph("In the time histories, no bearing or pier moves more than it is allowed.", "good")
    if check["broken_limits"]:
        broken = ", ".join(check["broken_limits"])
        text = f"In the time histories, these move more than they are allowed: {broken}."
        verdict = Paragraph(f"{text} The static method alone does not make this design safe.", "bad")
    return [
        Table(f"Dynamic check: peak force on the bearings ({over})", columns, forces),
        Table(
            labelled("Peak displacements", "cm"),
            ["response", "static", "dynamic", "allowed", ""],
            peaks,
            left=(0, 4),
        ),
        verdict,
    ]
