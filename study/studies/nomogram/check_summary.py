from study.base.figures import significant
from study.report.blocks import Block, Heading, Paragraph, Result, Table, measure, percent, short_length
from study.report.units import labelled, shown
from study.studies.bridge.edition_tables import pier_editions
from study.studies.nomogram.method_summary import CONDITIONED, NONLINEAR
from study.studies.nomogram.summary import DISCLAIMER, oscillator_text


def summary(result: Result) -> list[Block]:
    structure, safety, recovery, nomogram = (
        result[key] for key in ("structure", "safety", "recoverability", "nomogram")
    )
    bound = {"at most": ("≤ ", "≥ "), "more than": ("> ", "< "), None: ("", "")}[recovery["bound"]]
    rows = [
        [
            "Level 2 safety",
            f"{safety['response_ductility']:.2f}",
            f"{safety['allowed_ductility']:.2f}",
            _margin(safety["margin"]),
            _verdict(safety),
        ],
        [
            "recoverability",
            f"{bound[0]}{recovery['demanded_ductility']:.2f}",
            f"{structure['ductility']:.2f}",
            bound[1] + _margin(recovery["margin"]),
            _verdict(recovery),
        ],
    ]
    curves = ", ".join(f"{each['khy']:.3g} for μM = {each['ductility']:g}" for each in recovery["curves"])
    read = f"At this period the nomogram's khy is {curves}."
    if recovery["required_khy"]:
        read += (
            f" With this structure's ductility it must be {recovery['required_khy']:.3g}, a margin of "
            f"{_margin(recovery['khy_margin'])} in strength."
        )
    return [
        Heading(f"{result['name']}: safety and recoverability at {nomogram['site']}"),
        Paragraph(
            f"Period {structure['period']:.3g} s, yield coefficient {structure['khy']:.3g}, ductility "
            f"{structure['ductility']:.3g}; against the nomogram '{nomogram['name']}' (campaign "
            f"{nomogram['campaign']})."
        ),
        *_pushover(result["pushover"]),
        *_pier(structure["pier"]),
        Table("Ductility", ["check", "demand", "capacity", "margin", "result"], rows, left=(0, 4)),
        Paragraph(read),
        conclusion(result),
        assumptions(result),
    ]


def assumptions(result: Result) -> Paragraph:
    nomogram = result["nomogram"]
    return Paragraph(
        f"Assumed: {oscillator_text(result)} The nomogram's ground and costs suit this structure. "
        + (f"{CONDITIONED} " if nomogram.get("spectrum") == "conditional" else "")
        + (f"{NONLINEAR} " if nomogram.get("ground_method") == "nonlinear" else "")
        + DISCLAIMER,
        "note",
    )


def _margin(margin: float | None) -> str:
    return "-" if margin is None else f"{margin:+.1%}"


def _verdict(part: Result) -> str:
    return "passes" if part["passed"] else "FAILS"


def conclusion(result: Result) -> Paragraph:
    if result["passed"]:
        return Paragraph("The structure passes both checks.", "good")
    failed = [
        name
        for name, key in (("Level 2 safety", "safety"), ("recoverability", "recoverability"))
        if not result[key]["passed"]
    ]
    return Paragraph(
        f"The structure fails {' and '.join(failed)}. Give it more strength or ductility, and check again.",
        "bad",
    )


def _pushover(pushover: Result | None) -> list[Block]:
    if not pushover:
        return []
    return [
        Paragraph(
            f"The structure is the bilinear fit of the pushover '{pushover['name']}' (campaign "
            f"{pushover['campaign']}). It is shaken as the nomogram's oscillator is, with that one's damping "
            "and hysteresis."
        )
    ]


def _pier(pier: Result | None) -> list[Block]:
    if not pier:
        return []
    row = [
        pier["direction"],
        pier["failure_mode"],
        significant(shown(pier["strength"], "kN"), 4),
        significant(shown(pier["weight"], "kN"), 4),
    ]
    row += [short_length(pier["yield_displacement"]), short_length(pier["ultimate_displacement"])]
    columns = [
        "direction",
        "fails in",
        labelled("strength", "kN"),
        labelled("weight", "kN"),
        labelled("δy", "cm"),
        labelled("δu", "cm"),
    ]
    limits = []
    if "tension_strain" in pier:
        text = (
            f"At δu the tension bars' strain is {percent(pier['tension_strain'])}. The strength is from the "
            "ultimate moment; with the curve's greatest it is "
            f"{measure(pier['peak_strength'], 'kN', 4)}, failing in {pier['failure_mode_at_peak']}."
        )
        limits.append(Paragraph(text))
    note = (
        f"The pier's capacity follows {pier_editions([pier])}; the rules are partly recalled. "
        f"It has μM = δu / δy and a safety factor of {pier['safety_factor']:g} on its plastic displacement "
        "under Level 2. "
        + (
            "Its base is fixed, and its bearings are rigid."
            if pier["fixed_base"]
            else "Its bearings are rigid."
        )
    )
    return [
        Table("The pier, from its section", columns, [row], left=(0, 1)),
        *limits,
        Paragraph(note, "note"),
    ]
