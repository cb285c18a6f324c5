"""What the searches of a sweep or a calibration would take, before anything is stored."""

import tempfile
from pathlib import Path

import numpy as np
from joblib import cpu_count

from study.base.processes import one_thread
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Workers
from study.store.database import Store
from study.studies.bridge.optimization.low_fidelity import analyses_of_design
from study.studies.bridge.optimization.runner import seconds_a_design
from study.studies.bridge.optimization.searching import whole_search
from study.studies.sweep.amounts import Work, bytes_of

_TIMED_CELLS = 3
_SECONDS_TO_SETTLE, _SECONDS_TO_START = 0.05, 2.0  # a cell's optimum; the command and its workers


def estimate(work: Work, jobs: int | None) -> Document:
    """For an empty database. It times a few generations of some cells on this machine."""
    jobs, seconds = min(jobs or cpu_count(), cpu_count()), _SECONDS_TO_SETTLE * len(work)
    with one_thread(), tempfile.TemporaryDirectory() as folder, Store(Path(folder) / "timing.db") as store:
        for part in np.array_split(np.arange(len(work)), min(_TIMED_CELLS, len(work))):
            timed, _ = work[part[len(part) // 2]]
            designs = sum(work[n][1] for n in part)
            starts = whole_search(timed.searched, 0, 1).populations(0, [])[:2]
            seconds += designs * seconds_a_design(timed.searched, starts, Evaluator(store, Workers(1)))
    analyses = [
        n * analyses_of_design(plan.problem) * len(plan.problem.bridge.directions) for plan, n in work
    ]
    return {
        "designs": round(sum(designs for _, designs in work)),
        "analyses": round(sum(analyses)),
        "jobs": jobs,
        "seconds": _SECONDS_TO_START + seconds / jobs,
        "bytes": round(bytes_of(work)),
    }
