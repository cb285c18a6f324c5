"""Warnings about a study that can be run, but may not say what its author means."""

from collections.abc import Iterator

from study.inputs.bridge import MEMBER_KINDS
from study.inputs.design_study import DesignStudy
from study.inputs.real_tables import PileTable, RcPierTable
from study.inputs.slips import too_loose, warn_once
from study.inputs.source import Source

_LEAST_CARRIED = 0.98  # of the deck's weight


def warn_of_doubts(study: DesignStudy, source: Source) -> None:
    finders = (_typed_both_ways, _not_isolated, _overridden, _unchecked_yield, _weight_lost, _loose_limits)
    warn_once(source, *(doubt for finder in finders for doubt in finder(study)))


def _typed_both_ways(study: DesignStudy) -> Iterator[str]:
    real = study.real_members()
    typed = [p for p in study.bridge.members if p.endswith((".pier", ".foundation")) and p not in real]
    if typed and len(study.directions) > 1:
        yield f"{', '.join(typed)}: the typed values are used across the axis as well as along it."


def _not_isolated(study: DesignStudy) -> Iterator[str]:
    rules = study.file.rules.pier
    isolated = [t for t in study.tables if isinstance(t.pier, RcPierTable) and getattr(t.bearing, "qd", None)]
    if isolated and rules.isolated is None and rules.safety_factor is None:
        yield (
            "The bearings yield, but the piers are checked as those of a bridge that is not isolated. "
            "Set rules.pier.isolated to true, which doubles the safety factor on ductility, or to false."
        )


def _overridden(study: DesignStudy) -> Iterator[str]:
    for table in study.tables:
        if isinstance(piles := table.foundation, PileTable) and piles.alternatives:
            for key in type(piles.alternatives[0]).model_fields:
                if getattr(piles, key) and all(getattr(each, key) for each in piles.alternatives):
                    yield f"{table.name}.foundation.{key} is not used: every alternative has its own."


def _unchecked_yield(study: DesignStudy) -> Iterator[str]:
    for table in () if study.file.pile_yielding else study.tables:
        if isinstance(piles := table.foundation, PileTable) and any(
            each.yield_coefficient or each.transverse_yield_coefficient
            for each in (piles, *piles.alternatives)
        ):
            yield "A foundation's yield_coefficient is not used: without [pile_yielding], nothing checks it."


def _weight_lost(study: DesignStudy) -> Iterator[str]:
    weight = study.file.deck.weight.form
    if isinstance(weight, float):
        carried = sum(table.count * study.deck_load(n, weight) for n, table in enumerate(study.tables))
        yield from short_of_the_deck(carried, weight)


def short_of_the_deck(carried: float, weight: float) -> Iterator[str]:
    """More than the deck's weight may be meant, such as that of a neighbouring span. Less is a slip."""
    if carried < _LEAST_CARRIED * weight:
        yield (
            f"With their deck_load, the supports carry {carried:,.0f} kN of a deck that weighs "
            f"{weight:,.0f} kN. One support's deck_load does not change the others'."
        )


def _loose_limits(study: DesignStudy) -> Iterator[str]:
    for direction in study.directions:
        for position in range(len(study.tables)):
            for key, limit in study.limits(direction, position).items():
                if key in ("deck", *MEMBER_KINDS):
                    yield from too_loose(key, limit)
