"""Built members and their checks, as JSON in kN, m and s."""

from dataclasses import asdict

from study.campaigns.campaign import Document
from study.design.members import Built, RcPier
from study.design.pier_warnings import limit_facts
from study.inputs.designs import Designs
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.piles import FoundationPushover, PileGroup
from study.structure.responses import response_name
from study.structure.rubber import RubberBearing
from study.structure.sections import DIRECTIONS, CircularSection, PierCapacity, Section, bar_name
from study.studies.bridge.checks import PileCheck, pile_checks, utilisations
from study.studies.bridge.editions import editions
from study.studies.bridge.problem import BridgeProblem


def section_in_words(section: Section) -> str:
    if isinstance(section, CircularSection):
        size = f"{section.diameter:g} m round"
    else:
        size = f"{section.width_along:g} x {section.width_across:g} m"
    layers = f" in {section.bars.layers} layers" if section.bars.layers > 1 else ""
    hoops = f"hoops {bar_name(section.hoop_area)} at {section.hoops.spacing * 1000:g} mm"
    return f"{size}, {section.bar_count} bars {bar_name(section.bar_area)}{layers}, {hoops}"


def in_words(real: RubberBearing | LeadRubberBearing | RcPier | PileGroup) -> str:
    if isinstance(real, LeadRubberBearing):
        rubber = f"{real.layers} layers of {1000 * real.layer_thickness:.4g} mm"
        return (
            f"{real.count} bearings {100 * real.diameter:.4g} cm round, with plugs of "
            f"{100 * real.plug_diameter:.4g} cm and {rubber}"
        )
    if isinstance(real, RubberBearing):
        plan = f"{100 * real.width_along:.4g} x {100 * real.width_across:.4g} cm"
        return f"{real.count} pads of {plan}, with {100 * real.height:.2f} cm of rubber"
    if isinstance(real, RcPier):
        return section_in_words(real.section)
    footing = " x ".join(f"{real.footing_width(way):.4g}" for way in DIRECTIONS)
    return f"{real.describe()}, footing {footing} m"


def describe_capacity(capacity: PierCapacity) -> Document:
    points = {
        name: asdict(getattr(capacity.curve, name))
        for name in ("cracking", "first_yield", "yielding", "ultimate")
    }
    facts = (
        "yield_moment",
        "ultimate_strength",
        "first_yield_displacement",
        "yield_displacement",
        "ultimate_displacement",
        "hinge_length",
        "allowable_ductility",
        "shear_capacity",
        "static_shear_capacity",
        "lateral_capacity",
        "failure_mode",
        "allowable_residual_displacement",
    )
    points["peak"] = asdict(capacity.peak)
    return {"points": points} | {name: getattr(capacity, name) for name in facts} | limit_facts(capacity)


def describe_member(member: Built) -> Document:
    """`longitudinal` and `transverse` hold its dimensions with the values that were analysed."""
    assert member.real
    facts: Document = {
        "description": in_words(member.real),
        **{way: dict(v) for way, v in member.values.items()},
    }
    if isinstance(member.real, RcPier):
        facts |= {"axial_load": member.real.axial_load, "safety_factor": member.real.rules.alpha}
        facts["findings"] = list(member.real.section.findings)
        for way in member.values:
            facts[way] |= describe_capacity(member.real.capacity(way)) | member.values[way]
            facts[way]["strength_ratio"] = member.real.strength_ratio(way)
        facts["edition"] = member.real.rules.edition
        facts["tension_strain"] = max(facts[way]["tension_strain"] for way in member.values)
    return facts | {
        "warnings": member.warnings,
        "cost": member.cost,
        "bill": [asdict(item) | {"cost": item.cost} for item in member.bill if item.price],
    }


def describe_check(check: PileCheck) -> Document:
    result = check.result
    pushed = isinstance(check.foundation, FoundationPushover)
    return {
        "support": check.support,
        "direction": check.direction,
        "khc": check.khc,
        **{name: value for name, value in asdict(result).items() if name != "rules"},
        "yield_cause": getattr(check.foundation, "cause", "") if pushed else "given in the study file",
        "limits": {name: getattr(result.rules, name) for name in ("ductility", "displacement", "rotation")},
        **{
            name: getattr(result, name)
            for name in ("yields", "may_yield", "utilisation", "passed", "verdict")
        },
        "at_peak": {
            name: getattr(check.at_peak, name)
            for name in ("pier_coefficient", "utilisation", "passed", "verdict")
        },
    }


def describe_built(problem: BridgeProblem, designs: Designs, peaks: dict[str, float]) -> Document:
    """What an appraisal adds for built members, choices, or both directions."""
    bridge, [uses] = problem.bridge, utilisations(problem, designs, piles=True)
    members = {path: describe_member(designs.member(path)) for path in bridge.built}
    for path, facts in members.items():
        if isinstance(pier := designs.member(path).real, RcPier):
            for way in bridge.directions:
                ductility = peaks[response_name(way, path)] / facts[way]["yield_displacement"]
                residual = pier.capacity(way).residual_displacement(ductility, facts[way]["post_yield_ratio"])
                facts[way] |= {"ductility": ductility, "residual_displacement": residual}
        if isinstance(bearing := designs.member(path).real, LeadRubberBearing):
            for way in bridge.directions:
                facts[way] |= _describe_lead_rubber(bearing, peaks[response_name(way, path)])
    checks = [describe_check(check) for check in pile_checks(problem, designs)[0]]
    rules = editions(
        [designs.member(path).real for path in bridge.built],
        bridge.suite.records,
        bridge.suite.target,
        coefficients=bool(checks),
        yielding=bool(checks),
    )
    return {
        "directions": list(bridge.directions),
        "utilisations": uses,
        "failed_checks": [name for name, use in uses.items() if use > 1],
        "pile_yielding": checks,
        "real_members": members,
        "editions": rules if members else [],
        "warnings": _warnings(members, checks),
    }


def _describe_lead_rubber(bearing: LeadRubberBearing, peak: float) -> Document:
    facts = ("shape_factor", "compression_modulus", "load", "buckling_load", "stable_displacement")
    return {name: getattr(bearing, name) for name in facts} | {
        "shear_strain": peak / bearing.height,
        "displaced_buckling_load": bearing.displaced_buckling_load(peak),
        **{
            name: getattr(bearing.rules, name)
            for name in ("lead_stress", "bulk_modulus", "displaced_buckling_safety")
        },
    }


def _warnings(members: Document, checks: list[Document]) -> list[str]:
    """Those of the members, each text once; and pile checks that the pier's greatest moment would change."""
    owners: dict[str, list[str]] = {}
    for path, member in members.items():
        for text in member["warnings"]:
            owners.setdefault(text, []).append(path)
    return [f"{', '.join(paths)}: {text}" for text, paths in owners.items()] + [
        f"{response_name(check['direction'], check['support'])}.foundation: With the pier's greatest moment, "
        f"khp is {peak['pier_coefficient']:.2f}, not {check['pier_coefficient']:.2f}, and the foundation "
        f"{peak['verdict']}: it {'passes' if peak['passed'] else 'FAILS'}."
        for check in checks
        if (peak := check["at_peak"])["verdict"] != check["verdict"]
    ]
