from study.base.figures import significant
from study.report.blocks import Block, Heading, Paragraph, Result, Table
from study.report.units import labelled, shown
from study.studies.bridge import member_tables, risk_tables


def summary(result: Result) -> list[Block]:
    blocks = [
        Heading(f"{result['name']}: risk over {result['risk']['years']:g} years"),
        *risk_tables.risk(result),
    ]
    blocks += _fragility(result)
    if "passed" in result:
        cap = risk_tables.rate(result["limits"]["collapse_rate"])
        verdict = "is within" if result["passed"] else "BREAKS"
        blocks.append(
            Paragraph(
                f"The rate of collapse {verdict} its limit of {cap}.", "good" if result["passed"] else "bad"
            )
        )
    blocks += [Paragraph(text, "bad") for text in result["cautions"]]
    return [*blocks, *member_tables.assumptions(result)]


def _fragility(result: Result) -> list[Block]:
    unit, fits = risk_tables.level_unit(result), result["fragility"]

    def level(value: float | None) -> str:
        return significant(value and shown(value, unit), 3)

    rows = [
        {
            "limit": name,
            labelled("median", unit): level(own["median"]),
            f"its {result['band_confidence']:.0%} "
            "band": f"{level(own['median_low'])} to {level(own['median_high'])}" if own["median"] else "-",
            "dispersion": f"{own['dispersion']:.2f}" if own["median"] else "-",
            "rate by the fit": risk_tables.rate(own["fitted_rate"]),
        }
        for name, own in fits.items()
    ]
    note = (
        "Lognormal, by maximum likelihood on how many records fail at each level. The bands allow for the "
        "same "
        "records at every level. The rates above come from the records themselves, and not from these fits."
    )
    if not all(own["median"] for own in fits.values()):
        note += " There is no fit unless some record fails at a lower level than one at which another stands."
    return [
        Table.of(f"Fragility in {result['risk']['measure']} at the foundations", rows),
        Paragraph(note, "note"),
    ]
