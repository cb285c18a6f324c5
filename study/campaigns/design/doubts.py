"""Warnings about a study that can be run, but may not say what its author means."""

import logging
from collections.abc import Iterator

from study.inputs.design_study import DesignStudy
from study.inputs.real_tables import PileTable, RcPierTable
from study.inputs.source import Source

_log = logging.getLogger(__name__)


def warn_of_doubts(study: DesignStudy, source: Source) -> None:
    """Each once, however many cases or cells the file has."""
    for doubt in (*_typed_both_ways(study), *_not_isolated(study), *_overridden(study)):
        if doubt not in source.memo:
            source.memo[doubt] = True
            _log.warning("%s", doubt)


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
