from study.report.blocks import Block, Heading, Paragraph, Result, Table, percent, short_length
from study.report.units import unit
from study.studies.bridge.edition_tables import editions
from study.studies.load_sharing.tables import design_blocks, points
from study.studies.load_sharing.verdict import judged

_ROWS_SHOWN = 11


def all_cases(result: Result) -> list[tuple[str, Result]]:
    def length(metres: float) -> str:
        return f"{short_length(metres, 1)} {unit('cm')}"

    cases = [("as written", result), *result.get("cases", {}).items()]
    return [(name, judged(own, length)) for name, own in cases]


def summary(result: Result) -> list[Block]:
    (_, result), *cases = all_cases(result)
    blocks: list[Block] = [
        Heading(f"{result['name']}: {_title(result)}"),
        _verdict(result),
        *design_blocks(result),
        *_search(result),
    ]
    for name, case in cases:
        blocks += [Heading(f"Case {name}: {_title(case)}"), _verdict(case), *design_blocks(case)]
        if not case.get("trade_off") or case["trade_off"] != result["trade_off"]:
            blocks += _search(case)
    rules = {str(own): own for _, case in all_cases(result) for own in case.get("editions", ())}
    blocks += [*editions({"editions": rules.values()}), *assumptions(result)]
    return [*blocks, _side_by_side(result) if cases else _verdict(result)]


def _verdict(result: Result) -> Paragraph:
    doubtful = result["warnings"] or "dynamic" not in result
    return Paragraph(result["verdict"], ("plain" if doubtful else "good") if result["passed"] else "bad")


def _title(result: Result) -> str:
    if not result["feasible"]:
        return "nearest design"
    if "allowed_share_error" in result:
        return f"design for an rms share error of at most {points(result['allowed_share_error'])} points"
    by = " by the paper's method" if result["method"] == "paper" else ""
    return f"design{by} for weights of {_weights(result)} on khc and the shares"


def _weights(result: Result) -> str:
    return f"{result['coefficient_weight']:.3g} : {result['share_weight']:.3g}"


def _some(rows: list[Result]) -> list[tuple[int, Result]]:
    """Evenly through the list, with both its ends, numbered from 1."""
    last = len(rows) - 1
    return [
        (n + 1, rows[n]) for n in sorted({round(k * last / (_ROWS_SHOWN - 1)) for k in range(_ROWS_SHOWN)})
    ]


def _search(result: Result) -> list[Block]:
    names = [own["name"] for own in result["supports"]]
    if generations := result.get("generations"):
        rows = [
            [
                str(number),
                *(f"{own[key]:.3g}" for key in ("best_fitness", "mean_fitness")),
                str(own["feasible_individuals"]),
                f"{own['khc']:.3f}",
                *(percent(share, 2) for share in own["shares"]),
            ]
            for number, own in _some(generations)
        ]
        title = f"Generations of {result['genetic']['population']}, with the fittest's khc and shares"
        note = (
            "Equation 10 divides by sums over one generation, so fitness does not compare across generations."
        )
        columns = ["generation", "best fitness", "mean fitness", "feasible", "khc", *names]
        return [Table(title, columns, rows, left=()), Paragraph(note, "note")]
    if len(front := result["trade_off"]) < 2:
        return (
            [Paragraph("There is no trade-off: the lowest khc comes with the best shares.")] if front else []
        )
    rows = [
        [
            str(number),
            f"{own['khc']:.3f}",
            f"{own['period']:.3f}",
            points(own["share_error"]),
            *(percent(share, 2) for share in own["shares"]),
        ]
        for number, own in _some(front)
    ]
    title = f"Trade-off between khc and share error ({len(rows)} of {len(front)} designs)"
    hint = 'To take one, give its error, as in --set objective.allowed_share_error="0.5%" for 0.5 points.'
    columns = ["point", "khc", "period (s)", "error (points)", *names]
    return [Table(title, columns, rows, left=()), Paragraph(hint, "note")]


def _side_by_side(result: Result) -> Table:
    rows = [
        [
            name,
            "-" if "allowed_share_error" in own else _weights(own),
            "feasible" if own["feasible"] else "NOT feasible",
            {True: "passes", False: "FAILS", None: "not made"}[own["dynamic_passed"]],
            f"{own['period']:.3f}",
            f"{own['khc']:.3f}",
            " ".join(f"{100 * share:.2f}" for share in own["shares"]),
        ]
        for name, own in all_cases(result)
    ]
    columns = ["case", "weights", "static method", "dynamic check", "period (s)", "khc", "shares (%)"]
    return Table("Cases", columns, rows, left=(0, 2, 3, 6))


def assumptions(result: Result) -> list[Block]:
    seismic = result["seismic"]
    ductility = [own["allowable_ductility"] for own in result["supports"] if "pier" not in own]
    abutments = (
        f" Abutments are rigid, and their khe takes a ductility of {ductility[0]:g}." if ductility else ""
    )
    static = (
        f"Assumed: Level 2 Type II along the axis, on ground {seismic['ground']} with a zone factor of "
        f"{seismic['zone_factor']:g}; khc at least {seismic['khc_floor']:g}, and khe at least "
        f"{seismic['khe_floor'] * seismic['zone_factor']:g}; a rigid deck, whose mass alone sets the period; "
        f"piers at their yield stiffness, each with its own khe, on linear foundations.{abutments} Bearing "
        "stress is the dead load on the pads' whole area. The floor on khc, the abutments' ductility, the "
        "allowable stress, the buckling formula and the piers' safety factors and shear are recalled from "
        "the highway specification. Cost, residual displacement, the foundations' "
        "strength and service loads are not considered."
    )
    dynamic = " The time histories have linear bearings without damping, and Takeda piers."
    closing = " The results do not replace a check against the standard."
    return [Paragraph(static + (dynamic if "dynamic" in result else "") + closing, "note")]
