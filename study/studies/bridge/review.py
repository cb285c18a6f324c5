"""What a reviewer looks at beside the limits: the devices as analysed, a hand check and P-delta."""

from collections.abc import Iterator

from study.campaigns.campaign import Document
from study.design import equivalent_linear, isolation
from study.inputs.designs import Designs
from study.inputs.device_tables import DEVICE_KINDS
from study.structure.responses import response_name
from study.studies.bridge.demands import Demand
from study.studies.bridge.hand_check import HandCheck, aashto_target
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.schedule import bearing_schedule, strain_cautions

_MOST_CARRIED = 1.1  # of the deck's weight


def review(problem: BridgeProblem, designs: Designs, result: Document) -> Document:
    p_delta, supports = _p_delta(problem, designs, result), problem.bridge.supports
    cautions = model_cautions(problem, designs)
    if heavy := [name for name, share in p_delta.items() if share > isolation.P_DELTA_SHARE]:
        cautions.append(
            f"P-delta passes a quarter of the yield moment at {', '.join(heavy)}. The model leaves it out, "
            "so "
            "the peaks may be too low."
        )
    hand_checks = [row for demand in problem.demands for row in _hand_checks(demand, designs, result)]
    schedule = bearing_schedule(problem, designs, result)
    cautions += [*_under_least_displacement(problem, hand_checks), *strain_cautions(schedule, result)]
    return {
        "devices": _devices(designs),
        "device_kinds": list(
            dict.fromkeys(
                [*(s.table.bearing.law for s in supports), *(kind for s in supports for kind in s.devices)]
            )
        ),
        "rules": {
            key: value for key, value in problem.bridge.file.checks if value is not None and problem.checks
        },
        "p_delta": p_delta,
        "hand_checks": hand_checks,
        "bearing_schedule": schedule,
        "cautions": cautions,
    }


def model_cautions(problem: BridgeProblem, designs: Designs) -> list[str]:
    return [
        *_slips(designs),
        *_nothing_restores(designs),
        *_left_unsaid(problem),
    ]


def _devices(designs: Designs) -> Document:
    """By path, the values of one support's."""
    bridge, found = designs.builder.bridge, {}
    for support, built in zip(bridge.supports, designs.supports(), strict=True):
        for part in support.parts.values():
            values: Document = dict(designs.member(part.path).along)
            if "friction" in values:
                found[part.path] = {"law": support.table.bearing.law, **values, "deck_load": built.deck_load}
            elif part.kind in DEVICE_KINDS:
                values.pop("velocity", None)
                found[part.path] = values | (
                    {"side": side} if (side := getattr(part.table, "side", "")) else {}
                )
    return found


def _conditions(result: Document) -> Iterator[Document]:
    for under in (result, *result.get("demands", {}).values()):
        yield from (under, *under.get("variants", {}).values())


def _p_delta(problem: BridgeProblem, designs: Designs, result: Document) -> dict[str, float]:
    """By pier, in the variant and under the demand where it is greatest."""
    shares = {}
    for way in problem.bridge.directions:
        for support in (each for each in designs.supports() if "pier" in each.members):
            bearing, pier, base = (response_name(way, f"{support.name}.{kind}") for kind in support.members)
            shares[pier] = max(
                isolation.p_delta_share(
                    support.members["pier"].values[way],
                    support.deck_load,
                    own[pier] + own[base],
                    own[bearing],
                )
                for own in (condition["peaks"] for condition in _conditions(result))
            )
    return shares


def _hand_checks(demand: Demand, designs: Designs, result: Document) -> Iterator[Document]:
    """Along the axis, in each variant. A demand without a target has none."""
    bridge, designs = demand.bridge, demand.own(designs)
    if not (target := bridge.suite.target):
        return
    under = result.get("demands", {}).get(demand.name, result)
    for variant in bridge.variants:
        row: Document = {
            "demand": demand.name,
            "variant": variant,
            "rule": equivalent_linear.damping_rule(target)[0],
        }
        row["time_history"] = under.get("variants", {}).get(variant, under)["peaks"]["deck"]
        found = HandCheck(designs, variant, target).estimate()
        for key in ("period", "stiffness", "damping", "damping_factor", "displacement"):
            row[key] = getattr(found, key, None)
        if found and aashto_target(bridge):
            row["least_displacement"] = equivalent_linear.least_displacement(found, target)
        yield row


def _under_least_displacement(problem: BridgeProblem, hand_checks: list[Document]) -> Iterator[str]:
    is_under = any(row["time_history"] < row.get("least_displacement", 0.0) for row in hand_checks)
    if is_under and not problem.bridge.file.checks.least_displacement:
        yield (
            "The time histories move the deck less than AASHTO's least displacement. To check the limits and "
            'size the bearings for that displacement, set checks.least_displacement = "aashto".'
        )


def _slips(designs: Designs) -> Iterator[str]:
    bridge, weight = designs.builder.bridge, designs.member("deck").along["weight"]
    carried = sum(each.count * bridge.deck_load(each, weight) for each in bridge.supports)
    if bridge.slides and carried > _MOST_CARRIED * weight:
        yield (
            f"With their deck_load, the supports carry {carried / weight:.3g} times the deck's weight, and "
            "friction "
            "and pendulums are that much stronger. A deck_load is that of one support."
        )
    one_sided = [
        each.name
        for each in bridge.supports
        if each.count > 1 and each.table.stopper and each.table.stopper.side != "both"
    ]
    if one_sided:
        yield (
            f"All the supports that {', '.join(one_sided)} stands for stop the deck on the same side; they "
            "are not "
            'mirrored. For a gap at each end, list the two apart, with side = "-" and "+".'
        )


def _nothing_restores(designs: Designs) -> Iterator[str]:
    if not any(
        own.get("k") or own.get("k2") for s in designs.supports() for own in [s.members["bearing"].along]
    ):
        yield (
            "No bearing has any stiffness once it slides or yields, so nothing brings the deck back. Its "
            "displacement drifts, and depends strongly on the record. Add pendulums or rubber."
        )


def _left_unsaid(problem: BridgeProblem) -> Iterator[str]:
    bridge = problem.bridge
    free = [own.path for s in bridge.supports for own in s.devices.values() if "cost" not in own.values]
    if free and not bridge.missing_for_costs:
        yield f"No cost is given for {', '.join(free)}, so they count as free. Write cost = 0 if they are."
    keys = {
        "friction" if "friction" in each.members["bearing"].values else "qd"
        for each in bridge.supports
        if each.is_isolated
    }
    lowered = any(all(own.get(key, 1) < 1 for key in keys) for own in bridge.variants.values())
    if (bridge.file.checks.wind or bridge.file.checks.braking) and not lowered:
        yield (
            "Wind and braking are set against the nominal strength of some bearings, since no variant of "
            "[bounds] "
            f"lowers {' and '.join(sorted(keys))}."
        )
