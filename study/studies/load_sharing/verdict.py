"""One verdict on a design: by the static method, and by the dynamic check."""

from collections.abc import Callable

from study.campaigns.campaign import Document
from study.studies.load_sharing.dynamic import allowed_displacements
from study.studies.load_sharing.method import ROUNDING


def judged(
    result: Document, length: Callable[[float], str] = lambda metres: f"{100 * metres:.1f} cm"
) -> Document:
    """The result with its verdict. It needs nothing else, so a result stored without one can be judged.

    `length` words the warnings' displacements, by default as they are stored.
    """
    bearings = _unreduced_bearings(result)
    broken = result["dynamic"]["broken_limits"] if "dynamic" in result else None
    static = "Feasible" if result["feasible"] else "NOT feasible"
    static += " by the static method"
    if missed := misses_share_error(result):
        static += ", OUTSIDE the allowed share error"
    if broken is None:
        dynamic = "no dynamic check was made"
        if over := [own["support"] for own in bearings if own["over"]]:
            dynamic += f", and without khe's reduction the bearings at {', '.join(over)} pass their limits"
    elif broken:
        dynamic = f"FAILS the dynamic check at {', '.join(broken)}"
    else:
        dynamic = "passes the dynamic check"
    return result | {
        "passed": result["feasible"] and not missed and not broken,
        "dynamic_passed": None if broken is None else not broken,
        "verdict": f"{static}; {dynamic}.",
        "unreduced_bearings": bearings,
        "warnings": [_warning(own, length) for own in bearings if own["over"]]
        + result.get("pier_warnings", []),
    }


def misses_share_error(result: Document) -> bool:
    return bool(result["share_error"] > result.get("allowed_share_error", 1))


def _unreduced_bearings(result: Document) -> list[Document]:
    """Equation 5 loads a bearing with khe, as if its support gave way at that force.

    A pier gives way only at Pa, and a rigid abutment never: there the bearing moves as far as the deck.
    """
    limits, rows = allowed_displacements(result), []
    for support in result["supports"]:
        times = result["khc"] / support["khe"]
        if strength := support["constraints"].get("strength"):
            times = min(times, strength["capacity"] / strength["demand"])
        checked = support["force"] / support["bearing"]["stiffness"]
        allowed = limits.get(f"{support['name']}.bearing")
        if times > 1 + ROUNDING:
            row = {"support": support["name"], "abutment": "pier" not in support, "checked": checked}
            over = allowed is not None and times * checked > allowed * (1 + ROUNDING)
            rows.append(row | {"unreduced": times * checked, "allowed": allowed, "over": over})
    return rows


def _warning(bearing: Document, length: Callable[[float], str]) -> str:
    checked, unreduced, allowed = (length(bearing[key]) for key in ("checked", "unreduced", "allowed"))
    start = f"Equation 5 checks the bearing at {bearing['support']} at {checked}, but"
    if bearing["abutment"]:
        return (
            f"{start} on a rigid abutment it moves with the deck: {unreduced} under khc, over its limit of "
            f"{allowed}. Set seismic.abutment_ductility = 1 to design it for that."
        )
    return f"{start} the pier can pass on a force that moves it {unreduced}, over its limit of {allowed}."
