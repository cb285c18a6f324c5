"""The tables of a bridge's forces, devices, checks and hand check."""

from study.design import isolation
from study.report.blocks import Block, Paragraph, Result, Table, measure, percent, short_length
from study.report.units import fixed, labelled, unit
from study.structure.responses import kind_of, shown_unit
from study.studies.bridge.risk_tables import rate

_DECIMALS = {"kN": 0, "cm": 2, "m/s2": 2, "%": 2, "s": 2}
_AT_SUPPORTS = {
    "shear": "shear",
    "bearing_force": "bearing",
    "damper_force": "damper",
    "damper_stroke": "its stroke",
    "stopper_force": "stopper",
    "stopper_stroke": "pushed by",
    "bearing_residual": "left in bearing",
    "pier_residual": "left in pier",
}
_UTILISATIONS = ("recentring", "wind", "braking", "thermal_gap")
_RULES = {
    "aashto": "Re-centring (AASHTO, recalled): the bearings' Kd x d add up to at least "
    f"{isolation.AASHTO_RESTORING_SHARE:.1%} of the deck's weight, and its period on Kd is at most "
    f"{isolation.AASHTO_LONGEST_PERIOD:g} s. d is the mean peak.",
    "en1998-2": f"Re-centring (EN 1998-2, recalled): d / d0 is at least {isolation.EUROCODE_LEAST_TRAVEL:g}, "
    "where d0 = sum of Qd / sum of Kd, and d is the mean peak.",
}


def amount(response: str, value: float | None) -> str:
    """A bare number, in the unit that this response is shown in."""
    if response == "collapse_rate":
        return rate(value)
    return fixed(value, shown_unit(response), _DECIMALS[shown_unit(response)])


def unit_shown(response: str) -> str:
    return unit(shown_unit(response))


def forces(result: Result, combined: str) -> list[Block]:
    """Results of release 0.1.0 have none."""
    if not (found := result.get("forces")):
        return []
    kinds = {kind: word for kind, word in _AT_SUPPORTS.items() if kind in map(kind_of, found)}
    if not kinds.keys() & {"damper_force", "stopper_force"}:
        del kinds["bearing_force"]  # it is the shear
    rows = [
        [place, *(amount(kind, found.get(f"{place}.{kind}")) for kind in kinds)] for place in result["shears"]
    ]
    columns = ["support", *(labelled(word, shown_unit(kind)) for kind, word in kinds.items())]
    texts = [
        f"{way}the deck's acceleration is {amount(name, found[name])} {unit_shown(name)}, and it is left "
        f"{short_length(found[f'{prefix}deck_residual'])} {unit('cm')} from where it began."
        for prefix, way in (("", "Along the axis "), ("transverse.", "Across it "))
        if (name := f"{prefix}deck_acceleration") in found
    ]
    whose = " of the nominal bridge" * bool(result.get("variants"))
    title = f"Peak forces and residuals at one support{whose}, {combined}"
    return [Table(title, columns, rows), Paragraph(" ".join(texts))]


def devices(result: Result) -> list[Block]:
    rows = [[path, _in_words(own)] for path, own in result.get("devices", {}).items()]
    return [Table("Devices at one support", ["device", "is"], rows, left=(0, 1))] if rows else []


def _in_words(own: Result) -> str:
    def of(key: str, metric: str) -> str:
        return measure(own[key], metric, 4)

    if "friction" in own:
        curved = f", radius {of('radius', 'm')}" if "radius" in own else ""
        restoring = f", Kd {of('k2', 'kN/m')}" if curved else ""
        return (
            f"{own['law']}, friction {own['friction']:.3g}{curved}; under {of('deck_load', 'kN')}, Qd "
            f"{of('qd', 'kN')}{restoring}"
        )
    if "exponent" in own:
        return (
            f"{of('c', 'kN')} at {measure(1, 'm/s', 4)}, exponent {own['exponent']:.3g}, on a spring of "
            f"{of('k', 'kN/m')}"
        )
    sides = "on both sides" if own["side"] == "both" else f"on the {own['side']} side"
    strength = f"up to {of('strength', 'kN')}" if "strength" in own else "without yielding"
    return f"a gap of {of('gap', 'cm')} {sides}, then {of('k', 'kN/m')} {strength}"


def rule_notes(result: Result) -> list[Block]:
    rules, values, texts = result.get("rules", {}), result.get("check_values", {}), []
    if "recentring" in rules:
        texts.append(_RULES[rules["recentring"]])
    if loads := [f"{key} of {measure(rules[key], 'kN', 4)}" for key in ("wind", "braking") if key in rules]:
        texts.append(f"The sum of Qd must pass the {' and the '.join(loads)}, in every variant (recalled).")
    if "temperature_change" in rules:
        moves = [
            f"{name.rpartition('.')[0]} {short_length(value)}"
            for name, value in values.items()
            if kind_of(name) == "thermal"
        ]
        texts.append(
            f"At ±{rules['temperature_change']:g} °C and {rules['expansion']:g} for each °C, the bearings "
            "move by "
            f"{', '.join(moves)} {unit('cm')}, if the piers are rigid. That must not close a stopper's "
            "gap, and "
            f"{rules['thermal_share']:.0%} of it is added to the earthquake's against the bearing's limit "
            "(recalled). The time histories start without it."
        )
    if any(kind_of(name) == "residual_drift" for name in values):
        texts.append("A residual drift is the highway specification's cR (μ − 1)(1 − r) δy / h (seen).")
    if "least_displacement" in rules:
        texts.append(
            "AASHTO's least displacement of the deck, and each bearing's part of it, must also be within "
            "their longitudinal limits."
        )
    if any(kind_of(name) in _UTILISATIONS for name in values):
        texts.append("A rule's value in % is what it asks over what the bridge has.")
    if shares := result.get("p_delta"):
        name = max(shares, key=shares.__getitem__)
        texts.append(
            f"P-delta is at most {percent(shares[name], 0)} of a yield moment, at {name}, if the deck's "
            "load moves "
            f"with the whole bearing. Up to {isolation.P_DELTA_SHARE:.0%} may be left out (recalled)."
        )
    return [Paragraph(" ".join(texts), "note")] if texts else []


def hand_check(result: Result) -> list[Block]:
    if not (checks := result.get("hand_checks")):
        return []
    rows = [{"demand": own["demand"] or "[motions]"} if result.get("demands") else {} for own in checks]
    has_least = any("least_displacement" in check for check in checks)
    for row, own in zip(rows, checks, strict=True):
        row |= {"variant": own["variant"], "period (s)": fixed(own["period"], "s", 2)}
        row |= {"damping": percent(own["damping"], 0), "on the spectrum": percent(own["damping_factor"], 0)}
        row[labelled("deck by hand", "cm")] = short_length(own["displacement"], 1)
        row[labelled("by time history", "cm")] = short_length(own["time_history"], 1)
        row["difference"] = percent(own["displacement"] and own["displacement"] / own["time_history"] - 1, 0)
        if has_least:
            row[labelled("least", "cm")] = short_length(own.get("least_displacement"), 1)
    note = (
        "It takes secant stiffnesses and equivalent damping, leaves out the masses of piers and footings, "
        "and "
        f"reduces the target by {' or '.join(dict.fromkeys(own['rule'] for own in checks))}. No limit is "
        "set against it."
    )
    if has_least:
        note += (
            " AASHTO takes an analysed displacement as at least 8 SD1 T / B inches, with the period and "
            "the damping of this estimate."
        )
    if any(own["displacement"] is None for own in checks):
        note += " A dash means that the target gives no displacement, within its periods and 5 m."
    if any((own["damping"] or 0) > 0.3 or (own["period"] or 0) > 3 for own in checks):
        note += " Codes allow it only up to about 30% of damping and 3 s (recalled)."
    return [
        Table.of("Hand check along the axis: equivalent-linear, on the target", rows, ("variant",)),
        Paragraph(note, "note"),
    ]


def assumptions(result: Result) -> list[Block]:
    bridges = (result, *result.get("cases", {}).values())
    own = [device for each in bridges for device in each.get("devices", {}).values()]
    texts = {
        "A residual is where the bridge rests if it is let go slowly at the record's end.": "forces"
        in result,
        "Friction is constant, whatever the speed, pressure or heat, under a constant dead load with no "
        "uplift.": any("friction" in each for each in own),
        f"A damper's c is its force at its velocity, or else at {measure(1, 'm/s', 4)}. It acts in each "
        "direction as given, never runs out of stroke, and creeps to no force at "
        "rest.": any("exponent" in each for each in own),
        "A stopper loses no energy but by yielding, which widens its gap for good. It has the same gap in "
        "each direction.": any("gap" in each for each in own),
        "Dampers and stoppers need no repair.": "total_cost" in result and any("k" in each for each in own),
    }
    said = [text for text, holds in texts.items() if holds]
    return [Paragraph(" ".join(said), "note")] if said else []
