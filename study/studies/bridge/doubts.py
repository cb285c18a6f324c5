"""Doubts about a study that can be read: it may not say what its author means, or build nothing."""

from collections.abc import Iterator

import numpy as np

from study.base.errors import InputError
from study.campaigns.campaign import Document
from study.inputs.bridge import Bridge
from study.inputs.built_tables import PileTable, RcPierTable
from study.inputs.designs import Designs
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.inputs.values import Choices
from study.search.sampling import sobol
from study.store import keys
from study.studies.bridge.problem import BridgeProblem

_DESIGNS_TRIED = 256
_LEAST_CARRIED = 0.98  # of the deck's weight


def warn_of_doubts(problem: BridgeProblem) -> None:
    finders = (_typed_both_ways, _not_isolated, _overridden, _unchecked_yield, weight_lost)
    if not problem.bridge.is_plain:
        warn_once(problem.source, *(doubt for finder in finders for doubt in finder(problem.bridge)))
    elif problem.bridge.slides:
        warn_once(problem.source, *weight_lost(problem.bridge))


def warn_if_changed(designs: Designs, source: Source, options: Document) -> None:
    """An optimum holds only for the bridge that it was found for."""
    theirs = options.get("design", {}).get("models", ())
    for way, key in zip(designs.builder.directions, theirs, strict=False):
        models = designs.models(way)
        shape = keys.digest(keys.shape_text(models).encode())
        if key and keys.model_keys(shape, keys.number_lists(models.values)) != [key]:
            warn_once(source, "This bridge differs from the one that the optimum was found for.")


def _typed_both_ways(bridge: Bridge) -> Iterator[str]:
    typed = [p for p in bridge.members if p.endswith((".pier", ".foundation")) and p not in bridge.built]
    if typed and len(bridge.directions) > 1:
        yield f"{', '.join(typed)}: the typed values are used across the axis as well as along it."


def _not_isolated(bridge: Bridge) -> Iterator[str]:
    rules = bridge.file.rules.pier
    isolated = any(isinstance(each.table.pier, RcPierTable) and each.is_isolated for each in bridge.supports)
    if isolated and rules.isolated is None and rules.safety_factor is None:
        yield (
            "The bearings yield, but the piers are checked as those of a bridge that is not isolated. "
            "Set rules.pier.isolated to true, which doubles the safety factor on ductility, or to false."
        )


def _overridden(bridge: Bridge) -> Iterator[str]:
    for table in (support.table for support in bridge.supports):
        if isinstance(piles := table.foundation, PileTable) and piles.alternatives:
            for key in type(piles.alternatives[0]).model_fields:
                if getattr(piles, key) and all(getattr(each, key) for each in piles.alternatives):
                    yield f"{table.name}.foundation.{key} is not used: every alternative has its own."


def _unchecked_yield(bridge: Bridge) -> Iterator[str]:
    for table in () if bridge.file.pile_yielding else (support.table for support in bridge.supports):
        if isinstance(piles := table.foundation, PileTable) and any(
            each.yield_coefficient or each.transverse_yield_coefficient
            for each in (piles, *piles.alternatives)
        ):
            yield "A foundation's yield_coefficient is not used: without [pile_yielding], nothing checks it."


def weight_lost(bridge: Bridge) -> Iterator[str]:
    """More than the deck's weight may be meant, such as that of a neighbouring span. Less is a slip."""
    weight = bridge.deck.values["weight"].form
    if isinstance(weight, float):
        carried = sum(support.count * bridge.deck_load(support) for support in bridge.supports)
        if carried < _LEAST_CARRIED * weight:
            yield (
                f"With their deck_load, the supports carry {carried:,.0f} kN of a deck that weighs "
                f"{weight:,.0f} kN. One support's deck_load does not change the others'."
            )


def warn_of_nominal_only(problem: BridgeProblem, verb: str) -> None:
    file = problem.bridge.file
    given: dict[str, object] = {"[bounds]": file.bounds, "[demands]": file.demands, "[verify]": file.verify}
    given |= {
        "[checks]": problem.checks,
        "limits on forces": problem.needs_forces,
        "[risk]": problem.whole.stripes,
    }
    if unused := [
        name for name, own in (given | {"confidence": problem.demands[0].confidence}).items() if own
    ]:
        text = f"`study {verb}` takes the nominal bridge under [motions], without {', '.join(unused)}."
        warn_once(problem.source, f"{text} `study analyze` checks a design with them.")


def require_buildable(problem: BridgeProblem) -> None:
    """Refuse a study in which no design can be built, or a choice is a slip and not merely unbuildable."""
    if not problem.bridge.built:
        return
    # The diagonal meets every option of every choice.
    size = len(problem.variables)
    count = max([2, *(len(v.form.options) for v in problem.variables if isinstance(v.form, Choices))])
    diagonal = np.repeat((np.arange(count)[:, None] + 0.5) / count, size, axis=1)
    for positions in (diagonal, sobol(size, _DESIGNS_TRIED, 0)):
        if designs := problem.build(problem.points_at(positions)):
            return
    raise InputError(str(designs.refusals[0]))
