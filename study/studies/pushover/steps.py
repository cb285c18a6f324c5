"""The time step of a pushover's time histories: halved until what is reported has settled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.campaigns.loadings import Loading
from study.studies.pushover.model import PushedBridge
from study.studies.pushover.results import RecordRun

SETTLED = 0.01
# Peaks do not converge steadily, and two steps can agree by chance; three seldom do.
_COMPARED = 3
_MOST_HALVINGS = 6


@dataclass(frozen=True)
class Stepped:
    run: RecordRun
    change: float | None  # the most that a value differs at the steps compared; None if there was no other

    @property
    def converged(self) -> bool:
        return self.change is not None and self.change <= SETTLED

    @property
    def facts(self) -> Document:
        loading = self.run.loading
        return {"dt": loading.record.dt / loading.parts, "change": self.change, "converged": self.converged}


def settle(
    bridge: PushedBridge,
    loadings: Sequence[Loading],
    analyse: Callable[[dict[int, Loading]], list[RecordRun]],
    keep_step: bool,
) -> list[Stepped]:
    """Each record at the first step that agrees with the two before it.

    With `keep_step`, at its own step instead, which is compared with the next two.
    """
    runs: list[list[RecordRun]] = [[] for _ in loadings]
    found: dict[int, Stepped] = {}
    waiting = dict(enumerate(loadings))
    for _ in range(_COMPARED if keep_step else 1 + _MOST_HALVINGS):
        for n, run in zip(list(waiting), analyse(waiting), strict=True):
            runs[n].append(run)
            kept, *others = runs[n] if keep_step else runs[n][::-1][:_COMPARED]
            found[n] = Stepped(kept, max((_change(bridge, kept, other) for other in others), default=None))
            waiting[n] = replace(run.loading, parts=2 * run.loading.parts)
            settled = len(runs[n]) >= _COMPARED and found[n].converged
            if settled or waiting[n].steps > ceilings.ANALYSIS_STEPS:
                del waiting[n]
        if not waiting:
            break
    return list(found.values())


def _change(bridge: PushedBridge, kept: RecordRun, other: RecordRun) -> float:
    ours, theirs = (_watched(bridge, run) for run in (kept, other))
    return float(np.max(np.abs(theirs - ours)[ours > 0] / ours[ours > 0], initial=0.0))


def _watched(bridge: PushedBridge, run: RecordRun) -> Floats:
    """The time history's reported peaks and ductilities, and the demands that the estimates follow from."""
    return np.array(
        [
            *bridge.main_peaks(run.dynamic).values(),
            *(run.dynamic[bridge.columns[node.response]] for node in bridge.nodes),
            *(bridge.curvature_ductility(position, run.dynamic) for position in bridge.study.piers),
            *(each.demand for each in run.estimates.values()),
        ]
    )
