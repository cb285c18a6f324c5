"""What must be said of a built pier, wherever it is shown."""

from collections.abc import Iterator, Sequence
from typing import Any

from study.structure.sections import PierCapacity, pier_capacity
from study.structure.sections.materials import MPA, TABULATED_STRENGTHS
from study.structure.sections.moment_curvature import CREDIBLE_STRAIN

_WAYS = {"longitudinal": "Along the axis", "transverse": "Across the axis"}


def limit_facts(capacity: PierCapacity) -> dict[str, Any]:
    """As JSON: the rule that ends the capacity, the strain there, and what the greatest moment gives."""
    return {
        "edition": capacity.rules.edition,
        "penetration_length": capacity.penetration_length,
        "tension_strain": capacity.curve.tension_strain,
        "tension_limit": capacity.tension_limit,
        "peak_moment": capacity.peak.moment,
        "peak_strength": capacity.peak_strength,
        "failure_mode_at_peak": capacity.failure_mode_at_peak,
    }


def pier_warnings(capacities: Sequence[PierCapacity]) -> list[str]:
    """Whole sentences, from one pier's capacity in each direction that was analysed."""
    found = [f"Detailing: {finding}." for finding in capacities[0].section.findings]
    found += _of_concrete(capacities[0])
    ways: dict[str, list[str]] = {}
    for capacity in capacities:
        for text in _one_way(capacity):
            ways.setdefault(text, []).append(_WAYS[capacity.direction])
    return found + [f"{own[0] if len(own) == 1 else 'Both ways'}, {text}." for text, own in ways.items()]


def catalog_warnings(cheapest: Sequence[PierCapacity]) -> list[str]:
    """The same for a catalogue's piers, which are counted and not named."""
    counts = {
        f"have a strain in their tension bars of over {CREDIBLE_STRAIN:.0%} at the ultimate state, which is "
        "beyond belief; see rules.pier.edition": sum(
            c.curve.tension_strain > CREDIBLE_STRAIN for c in cheapest
        ),
        "fail in shear, or in shear after yielding, with their greatest moment": sum(
            c.failure_mode_at_peak != c.failure_mode for c in cheapest
        ),
    }
    found = [f"{count} of these {len(cheapest)} piers {text}." for text, count in counts.items() if count]
    return found + list(dict.fromkeys(text for capacity in cheapest for text in _of_concrete(capacity)))


def _of_concrete(capacity: PierCapacity) -> Iterator[str]:
    concrete, weakest = capacity.section.concrete, capacity.rules.shear_stress[0][0]
    strength, (least, most) = concrete.strength / MPA, TABULATED_STRENGTHS
    if concrete.modulus is None and not least <= strength <= most:
        yield (
            f"Concrete of {strength:g} N/mm2 is outside the table of moduli ({least} to {most}). Its modulus "
            f"is taken as {round(concrete.elastic_modulus / MPA, -2):,.0f} N/mm2, from the table's end by "
            "the cube root of the strength; concrete_modulus overrides that."
        )
    if concrete.strength < weakest:
        yield (
            f"The concrete's shear stress is that of {weakest / MPA:g} N/mm2, where the table ends, which "
            f"overstates it for {strength:g}; rules.pier.shear_stress overrides that."
        )


def _one_way(capacity: PierCapacity) -> Iterator[str]:
    section, curve = capacity.section, capacity.curve
    if section.confined(capacity.direction, capacity.rules.motion_type).is_straight:
        yield "the concrete is too strong for its modulus to follow Hoshikuma's curve, and is taken as linear"
    if curve.crushes_first:
        yield "the concrete crushes before the bars yield: no ductility, and 'first yield' is the peak"
    if curve.never_crushes and not capacity.tension_limit:
        yield (
            "the concrete never reaches its ultimate strain at the compression bars, so the ultimate state "
            f"is assumed to be at a strain of {CREDIBLE_STRAIN:.0%} in the tension bars"
        )
    if curve.tension_strain > CREDIBLE_STRAIN:
        yield (
            f"the tension bars' strain at the ultimate state is {curve.tension_strain:.1%}. Over "
            f"{CREDIBLE_STRAIN:.0%} is beyond belief, since bars buckle and break first{_remedy(capacity)}"
        )
    if capacity.failure_mode_at_peak != capacity.failure_mode:
        yield (
            f"with its greatest moment the pier carries {capacity.peak_strength:,.0f} kN, not "
            f"{capacity.ultimate_strength:,.0f}, and fails in {capacity.failure_mode_at_peak}, not in "
            f"{capacity.failure_mode}"
        )


def _remedy(capacity: PierCapacity) -> str:
    if capacity.rules.edition == "2012" or capacity.failure_mode != "flexure":
        return ""
    rules = capacity.rules.with_2012_limits()
    later = pier_capacity(capacity.section, capacity.height, capacity.axial_load, capacity.direction, rules)
    return (
        f". With rules.pier.edition = 2012 it is {later.curve.tension_strain:.1%}, and the allowable "
        f"ductility {later.allowable_ductility:.1f}, not {capacity.allowable_ductility:.1f}"
    )
