from study.base.figures import significant
from study.report.blocks import Block, Heading, Paragraph, Result, Table, percent, short_length
from study.report.units import labelled, shown, unit
from study.studies.bridge.edition_tables import editions

METHOD_NAMES = {"adaptive": "adaptive", "mass": "mass ratio", "dynamic": "time history"}
_MOST_EVENTS = 16
_LARGE_ERROR = 0.15


def summary(result: Result) -> list[Block]:
    return [
        Heading(f"{result['name']}: pushover across the axis"),
        *_modes(result),
        *_curve(result),
        _peaks(result),
        *shortfall(result),
        *([_piers(result)] if result["piers"] else []),
        _records(result),
        *_steps(result),
        *outcome(result),
        *editions(result),
        assumptions(),
    ]


def record_of(result: Result) -> str:
    """Words for whose Sa shaped the curve that is shown."""
    if result["spectrum"] != "record":
        return result["spectrum"]
    return next(r["record"] for r in result["by_record"] if r["adaptive"]["curve"] == result["curve"])


def _error(fraction: float | None) -> str:
    return "-" if fraction is None else f"{round(100 * fraction, 1) + 0.0:+.1f}%"


def _fixed(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def _modes(result: Result) -> list[Block]:
    rows = [
        [
            str(mode["mode"]),
            *(f"{mode[key]:.3f}" for key in ("period", "participation")),
            *(f"{shown(mode[key], 'm/s²'):.3f}" for key in ("sa", "contribution")),  # α is |β|·Sa
            f"{mode['relative_contribution']:.3f}",
            f"{mode['mass_share']:.1%}",
            "yes" if mode["taken"] else "no",
        ]
        for mode in result["modes"]
    ]
    columns = ["mode", "T (s)", "β", labelled("Sa", "m/s²"), "α", "α/αmax", "mass", "taken"]
    taken = result["curves"][result["curve"]]["modes_taken"]
    least = result["least_contribution"]
    text = f"The pattern takes {taken[0]} mode{'s' * (taken[0] > 1)}"
    text += f": all up to the last with α/αmax of {least:g} or more" if least else ", as asked"
    if len(set(taken)) > 1:
        text += f" ({min(taken)} to {max(taken)} as members yield)"
    text += "."
    if result["mirrored"]:
        text += " Half of the bridge is modelled, so its antisymmetric modes, whose β is 0, are not counted."
    return [
        Table(f"Elastic modes, with Sa of {record_of(result)}", columns, rows, left=(7,)),
        Paragraph(text),
    ]


def main_events(events: list[Result]) -> list[Result]:
    """Of a pier's many segments, only the first to yield or to unload."""
    seen: set[tuple[str, str]] = set()
    kept = []
    for event in events:
        owners = {(event["event"], name.partition(".segment.")[0]) for name in event["members"]}
        if event["event"] not in ("yield", "unloading") or owners - seen:
            kept.append(event)
        seen |= owners
    return kept


def control_point(curve: Result) -> str:
    return f"{shown(curve['control_point'], 'm'):g} {unit('m')}"


def _curve(result: Result) -> list[Block]:
    curve, structure = result["curves"][result["curve"]], result["structure"]
    events, oscillator = curve["events"], curve["oscillator"]
    listed = events if len(events) <= _MOST_EVENTS else main_events(events)
    rows = [
        [
            e["event"],
            ", ".join(e["members"]),
            short_length(e["displacement"]),
            significant(shown(e["base_shear"], "kN"), 5),
        ]
        for e in listed
    ]
    title = f"Events of the adaptive pushover, at {control_point(curve)} along the deck"
    title += f" ({len(listed)} of {len(events)})" if len(listed) < len(events) else ""
    text = (
        f"Equivalent oscillator: period {structure['period']:.3f} s, yield coefficient "
        f"{structure['khy']:.3f}, ductility {structure['ductility']:.2f} "
        f"({structure['allowed_ductility']:.2f} allowed), post-yield ratio "
        f"{oscillator['post_yield_ratio']:.2f}, damping {oscillator['damping']:.1%}."
    )
    if sum(each["pattern"] == "adaptive" for each in result["curves"].values()) > 1:
        text += f" Each record has its own curve; this is the weakest, that of {record_of(result)}."
    columns = ["event", "where", labelled("displacement", "cm"), labelled("base shear", "kN")]
    return [Table(title, columns, rows, left=(0, 1)), Paragraph(text)]


def over_records(result: Result) -> str:
    count = len(result["records"])
    if count == 1:
        return f"under {result['records'][0]}"
    return f"{'mean' if result['combine'] == 'mean' else 'largest'} of {count} records"


def _peaks(result: Result) -> Table:
    rows = [
        [
            name,
            short_length(true),
            *(short_length(result["peaks"][name]), _error(result["errors"][name])),
            *(short_length(result["mass_peaks"][name]), _error(result["mass_errors"][name])),
        ]
        for name, true in result["dynamic_peaks"].items()
    ]
    columns = ["response", "time history", "adaptive", "error", "mass ratio", "error"]
    return Table(f"Peak displacements ({unit('cm')}), {over_records(result)}", columns, rows)


def shortfall(result: Result) -> list[Block]:
    errors = {name: error for name, error in result["errors"].items() if error is not None}
    worst = min(errors, key=lambda name: round(errors[name], 6), default=None)
    if worst is None or errors[worst] > -0.001:
        return []
    text = (
        f"The adaptive estimate falls furthest short at {worst}, by {-errors[worst]:.1%} of the time history."
    )
    return [Paragraph(text, "bad" if errors[worst] < -_LARGE_ERROR else "plain")]


def _piers(result: Result) -> Table:
    rows = []
    for name, pier in result["piers"].items():
        own = [name, short_length(pier["yield_displacement"]), short_length(pier["ultimate_displacement"])]
        own.append(percent(pier.get("tension_strain")))
        for method in ("dynamic", "adaptive", "mass"):
            state = [_fixed(pier[method][key]) for key in ("ductility", "curvature_ductility", "damage")]
            rows.append([*(own if method == "dynamic" else [""] * 4), METHOD_NAMES[method], *state])
    columns = [
        "pier",
        labelled("δy", "cm"),
        labelled("δu", "cm"),
        "bar strain at δu",
        "by",
        "ductility",
        "in curvature",
        "damage",
    ]
    return Table(f"Piers, {over_records(result)}", columns, rows, left=(0, 4))


def _records(result: Result) -> Table:
    rows = [
        [
            record["record"],
            short_length(record["dynamic_peaks"]["deck"]),
            *(short_length(record["peaks"]["deck"]), _error(record["errors"]["deck"])),
            *(short_length(record["mass_peaks"]["deck"]), _error(record["mass_errors"]["deck"])),
            f"{record['adaptive']['demand_ratio']:.0%}",
        ]
        for record in result["by_record"]
    ]
    columns = ["record", "time history", "adaptive", "error", "mass ratio", "error", "curve used"]
    return Table(f"The deck's peak ({unit('cm')}), record by record", columns, rows)


def _steps(result: Result) -> list[Block]:
    if "step_is_set" not in result:  # stored before steps were checked
        return []
    rows = [
        [
            record["record"],
            f"{step['dt']:.3g}",
            "-" if step["change"] is None else f"{step['change']:.1%}",
            "yes" if step["converged"] else "NO",
        ]
        for record in result["by_record"]
        for step in [record["step"]]
    ]
    others = "half or a quarter of" if result["step_is_set"] else "twice or four times"
    text = f"The change is the most that a peak or a ductility differs at {others} the step."
    table = Table("Time steps", ["record", "step (s)", "change", "within 1%"], rows, left=(0, 3))
    return [table, Paragraph(text, "note")]


def outcome(result: Result) -> list[Block]:
    blocks: list[Block] = []
    for record in result["by_record"]:
        for pattern in ("adaptive", "mass"):
            if not (run := record[pattern])["within_curve"]:
                curve = result["curves"][run["curve"]]
                end = curve["events"][-1]
                text = (
                    f"Under {record['record']} the demand exceeds the end of the {METHOD_NAMES[pattern]} "
                    f"curve ({end['event']}: {', '.join(end['members'])}). The oscillator moves "
                    f"{short_length(run['demand'])} {unit('cm')}, and its curve ends at "
                    f"{short_length(curve['oscillator']['ultimate_displacement'])} {unit('cm')}. "
                    "There is no estimate."
                )
                blocks.append(Paragraph(text, "bad" if pattern == "adaptive" else "note"))
        if spent := record["dynamic"]["beyond_ultimate"]:
            members = ", ".join(dict.fromkeys(name.partition(".segment.")[0] for name in spent))
            text = (
                f"Under {record['record']} the time history passes the ultimate state of {members}. "
                "Members keep their strength there in the model, so its peaks are not to be relied on."
            )
            blocks.append(Paragraph(text, "bad"))
    if result["passed"]:
        text = "Every demand lies on its adaptive curve, and no time history passes an ultimate state."
        blocks.append(Paragraph(text, "good"))
    return blocks


def assumptions() -> Paragraph:
    return Paragraph(
        "Assumed: the deck is elastic and does not twist; there is no P–Δ effect; foundations are linear. A "
        "segment's law is straight to its section's first yield and on to its ultimate point, with Takeda "
        "loops; sections follow the highway specification (partly recalled). Piers and foundations have "
        "dashpots, which keep their elastic values after yield; bearings and the deck have none. The "
        "oscillator has bilinear loops, and the damping of the elastic shape. β is of modes scaled to 1 on "
        "the deck. An estimate's error can be large: judge it by the time history. Results do not replace a "
        "check against the standard.",
        "note",
    )
