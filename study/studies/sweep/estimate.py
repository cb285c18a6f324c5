"""What a sweep would cost, before anything is stored."""

import time

from joblib import cpu_count

from study.campaigns.campaign import Document
from study.dynamics.time_history import time_histories
from study.inputs.source import Source
from study.search.sampling import sobol
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem
from study.studies.sweep.amounts import usual_designs
from study.studies.sweep.axes import describe_axes
from study.studies.sweep.run import prepare, usual_bytes

_SECONDS_A_DESIGN = 8e-4  # of searching and storing, beside the analyses
_SECONDS_A_REAL_STEP = 6e-8
_TIMED_DESIGNS = 128


def estimate(source: Source, thorough: bool, jobs: int | None) -> Document:
    """For an empty database; whatever is stored already is not computed again."""
    sweep = prepare(source, {})
    jobs = min(jobs or cpu_count(), cpu_count())
    plain = [cell.problem for cell in sweep.cells.values() if cell.problem.is_smooth]
    seconds_a_step = _timed_step(plain[0]) if plain else 0.0
    designs = analyses = 0
    computing = 0.0
    for problem, own in usual_designs(sweep.cells.values(), thorough):
        each = seconds_a_step if problem.is_smooth else _SECONDS_A_REAL_STEP
        whole, directions = problem.whole, len(problem.bridge.directions)
        designs += own
        analyses += own * directions * whole.analyses
        steps = len(whole.variants) * sum(
            loading.steps for loadings in whole.loadings for loading in loadings
        )
        steps += (
            len(whole.stripes.levels) * sum(each.steps for each in whole.stripes.loadings)
            if whole.stripes
            else 0
        )
        computing += own * directions * each * steps
    return {
        "name": source.title,
        "axes": describe_axes(sweep.grid, sweep.cells),
        "cells": [sweep.grid.cell(place) for place in sweep.cells],
        "estimate": {
            "designs": designs,
            "analyses": analyses,
            "jobs": jobs,
            "seconds": (designs * _SECONDS_A_DESIGN + computing) / min(jobs, len(sweep.cells)),
            "bytes": round(usual_bytes(sweep, {"thorough": thorough})),
        },
    }


def _timed_step(problem: BridgeProblem) -> float:
    """One design's time for one step, on this machine. The first pass compiles."""
    designs = problem.space.designs(sobol(len(problem.variables), _TIMED_DESIGNS, 0))
    for _ in range(2):
        started = time.perf_counter()
        time_histories(assemble(problem.build(designs).models()), [problem.loadings[0].motion])
    return (time.perf_counter() - started) / _TIMED_DESIGNS / problem.loadings[0].steps
