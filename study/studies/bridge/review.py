"""What a reviewer looks at beside the limits: the devices as analysed, a hand check, P-delta and the step."""

import math
from collections.abc import Iterator

import numpy as np

from study.campaigns.campaign import Document
from study.design import equivalent_linear, isolation
from study.dynamics.system import Damper, Stopper
from study.inputs.designs import Designs, row_of
from study.inputs.device_tables import DEVICE_KINDS
from study.structure.kinds import assemble
from study.structure.responses import response_name
from study.studies.bridge.demands import Demand
from study.studies.bridge.problem import BridgeProblem

_STEPS_A_PERIOD = 10  # of the masses on a stopper, or on a locked damper's spring


def review(problem: BridgeProblem, designs: Designs, result: Document) -> Document:
    p_delta, supports = _p_delta(problem, designs, result), problem.bridge.supports
    cautions = model_cautions(problem, designs)
    if heavy := [name for name, share in p_delta.items() if share > isolation.P_DELTA_SHARE]:
        cautions.append(
            f"P-delta passes a quarter of the yield moment at {', '.join(heavy)}. The model leaves it out, "
            "so "
            "the peaks may be too low."
        )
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
        "hand_checks": [row for demand in problem.demands for row in _hand_checks(demand, designs, result)],
        "cautions": cautions,
    }


def model_cautions(problem: BridgeProblem, designs: Designs) -> list[str]:
    return [*_nothing_restores(designs), *_long_steps(problem, designs), *_left_unsaid(problem)]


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
    under, weight = result.get("demands", {}).get(demand.name, result), designs.member("deck").along["weight"]
    for variant in bridge.variants:
        supports = [
            equivalent_linear.Support(
                each.count,
                {
                    kind: row_of(designs.values(own.path, "longitudinal", variant), 0)
                    for kind, own in each.parts.items()
                },
            )
            for each in bridge.supports
        ]
        row: Document = {
            "demand": demand.name,
            "variant": variant,
            "rule": equivalent_linear.damping_rule(target)[0],
        }
        row["time_history"] = under.get("variants", {}).get(variant, under)["peaks"]["deck"]
        found = equivalent_linear.estimate(weight, supports, target)
        if found and not target.period_range[0] <= found.period <= target.period_range[1]:
            found = None
        for key in ("period", "stiffness", "damping", "damping_factor", "displacement"):
            row[key] = getattr(found, key, None)
        yield row


def _nothing_restores(designs: Designs) -> Iterator[str]:
    if not any(
        own.get("k") or own.get("k2") for s in designs.supports() for own in [s.members["bearing"].along]
    ):
        yield (
            "No bearing has any stiffness once it slides or yields, so nothing brings the deck back. Its "
            "displacement drifts, and depends strongly on the record. Add pendulums or rubber."
        )


def _long_steps(problem: BridgeProblem, designs: Designs) -> Iterator[str]:
    """A device's period is that of the masses at its two ends on its spring alone."""
    bridge = problem.bridge
    paths = [own.path for support in bridge.supports for own in support.devices.values()]
    step = max(each.record.dt / each.parts for demand in problem.demands for each in demand.loadings)
    needed: dict[str, float] = {}
    for way in bridge.directions if paths else ():
        system = assemble(designs.models(way))
        springs = [each for each in system.springs if isinstance(each.law, Damper | Stopper)]
        for path, spring in zip(paths, springs, strict=True):
            law = row_of(vars(spring.law), 0)
            mass = 1 / float(np.ravel(sum(w**2 / system.masses[n] for n, w in spring.along.items()))[0])
            period = 2 * math.pi * math.sqrt(mass / law["k"])
            if law.get("exponent", 0) >= 1:  # it never locks, so its dashpot may be the slower of the two
                period = max(period, 2 * math.pi * mass / law["c"])
            needed[path] = min(needed.get(path, math.inf), period / _STEPS_A_PERIOD)
    if short := {path: own for path, own in needed.items() if own < step}:
        scale = 10 ** math.floor(math.log10(least := min(short.values())))
        yield (
            f"The time step of {step:g} s is too long for {', '.join(short)}, so forces and peaks may be "
            "wrong. "
            f"Set motions.dt = {math.floor(least / scale) * scale:g}, or check k."
        )


def _left_unsaid(problem: BridgeProblem) -> Iterator[str]:
    bridge = problem.bridge
    free = [own.path for s in bridge.supports for own in s.devices.values() if "cost" not in own.values]
    if free and not bridge.missing_for_costs:
        yield f"No cost is given for {', '.join(free)}, so they count as free. Write cost = 0 if they are."
    strengths = (own.get(key, 1) for own in bridge.variants.values() for key in ("qd", "friction"))
    if (bridge.file.checks.wind or bridge.file.checks.braking) and min(strengths) >= 1:
        yield (
            "Wind and braking are set against the nominal strength, since [bounds] has no lower qd or "
            "friction."
        )
