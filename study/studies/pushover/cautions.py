"""What a pushover's user must be told, beside its numbers."""

from collections.abc import Iterator

from study.campaigns.campaign import Document
from study.design.members import RcPier
from study.design.segments import LEAST_HARDENING
from study.studies.pushover.model import PushedBridge

# With fewer segments in the yielded length, the ultimate displacement can be over 5% from its limit.
_LEAST_PLASTIC_SEGMENTS = 2
_MOST_OVER_HINGE = 1.15  # δu, over that of the specification's plastic hinge
_LEAST_AT_CONTROL = 0.8  # of the deck's largest peak


def cautions(bridge: PushedBridge, result: Document) -> list[str]:
    texts = [*_of_piers(bridge), *(text for curve in result["curves"].values() for text in _of_curve(curve))]
    texts += _of_control_point(result) if bridge.study.table.control_point is not None else ()
    texts += _of_steps(result)
    described = bridge.study.problem.bridge
    if any(described.limits("transverse", support) for support in described.supports):
        texts.append("The file's limits are not checked here; `study analyze` does that.")
    return list(dict.fromkeys(texts))


def _of_piers(bridge: PushedBridge) -> Iterator[str]:
    typed = []
    for position, pier in bridge.study.piers.items():
        name, segments = bridge.support_name(position), bridge.study.table.segments
        foundation = bridge.study.supports[position - 1].members["foundation"]
        yield from (f"{name}: {text}" for text in foundation.warnings)
        if pier.failure_mode is None:
            typed.append(name)
            continue
        built = bridge.study.supports[position - 1].members["pier"]
        if isinstance(built.real, RcPier):
            yield from (f"{name}: {text}" for text in built.real.warnings(["transverse"]))
        if pier.failure_mode != "flexure":
            yield (
                f"{name} fails in {pier.failure_mode} across the axis, so it has no ductility: "
                "the curve ends when it yields or reaches its shear capacity."
            )
        if pier.column is None and segments > 1:
            yield (
                f"{name}'s section gains under {LEAST_HARDENING - 1:.0%} from first yield to its ultimate "
                "point, or loses strength. Segments cannot follow a zero or negative tangent, so the pier "
                "stays whole, with the specification's plastic hinge and its post_yield_ratio."
            )
        elif pier.column and 0 < pier.plastic_length < _LEAST_PLASTIC_SEGMENTS * pier.height / segments:
            enough = int(_LEAST_PLASTIC_SEGMENTS * pier.height / pier.plastic_length) + 1
            yield (
                f"{name} yields over only {pier.plastic_length:.2f} m, so its ultimate displacement "
                f"depends on the cut; set pushover.segments to {enough} or more."
            )
        by_hinge = built.values["transverse"]
        if (times := pier.ultimate_displacement / by_hinge["ultimate_displacement"]) > _MOST_OVER_HINGE:
            yield (
                f"{name}'s ultimate displacement is {times:.2f} times that of `study section`, since it "
                "yields over more than the specification's plastic hinge. The curve's end, the ductility "
                "and the verdict may be too hopeful; pushover.segments = 1 keeps to the specification."
            )
    if typed:
        yield (
            f"{', '.join(typed)}: a pier with typed values has no section to cut. It is one segment, and its "
            "values are taken to be those across the axis."
        )


def _of_steps(result: Document) -> Iterator[str]:
    for record in result["by_record"]:
        step = record["step"]
        start = f"Under {record['record']} the time step of {step['dt']:.3g} s"
        if step["change"] is None:
            yield f"{start} is not checked for convergence: half of it would take too many steps."
        elif not step["converged"]:
            found = f"{start} is not converged: a peak or a ductility changes by {step['change']:.1%}"
            if result["step_is_set"]:
                yield f"{found} at half or a quarter of it. Leave motions.dt out to have the step chosen."
            else:
                yield f"{found} over its last halvings. Trust the results no closer than that."


def _of_control_point(result: Document) -> Iterator[str]:
    control = result["curves"][result["curve"]]["control_node"]
    peak = next(node["dynamic"] for node in result["nodes"] if node["node"] == control)
    if peak < _LEAST_AT_CONTROL * (largest := result["dynamic_peaks"]["deck"]):
        yield (
            f"The control point moves only {peak / largest:.0%} as far as the deck's largest peak. "
            "The estimate, khy and the ductility depend on it; leave pushover.control_point out to take "
            "where the deck moves most."
        )


def _of_curve(curve: Document) -> Iterator[str]:
    which = f"Under the {curve['pattern']} pattern"
    for event in curve["events"]:
        where = f"{which}, at {100 * event['displacement']:.1f} cm,"
        if event["event"] == "mechanism":
            yield (
                f"{where} the bridge becomes a mechanism, with no tangent stiffness in "
                f"{', '.join(event['members'])}. It has no period there, so the last pattern is kept, and "
                "the curve goes on as if they had a millionth of their elastic stiffness."
            )
        elif event["event"] == "no pattern":
            yield f"{where} the ground excites none of the modes taken; the last pattern is kept."
        elif event["event"] == "reversal":
            yield (
                f"{where} the control point turns back, and the curve ends before any member is spent; "
                "choose another pushover.control_point."
            )
    if curve["levelled"]:
        yield f"{which}, the fit's second slope would be negative; it is level, with the same energy."
    if outside := curve["periods_outside_spectrum"]:
        periods = " to ".join(dict.fromkeys(f"{period:.3g}" for period in outside))
        yield f"Modes of {periods} s lie outside the spectrum, and take the Sa of its nearer end."
    if curve["oscillator"]["post_yield_ratio"] == 1 and any(
        e["event"] == "yield" for e in curve["events"][:-2]
    ):
        yield f"{which}, members yield but the curve does not soften, so the oscillator is elastic."
