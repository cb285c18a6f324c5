"""What a sweep would cost, before anything is stored."""

import time

from joblib import cpu_count

from study.campaigns.campaign import Document
from study.dynamics.time_history import time_histories
from study.inputs.source import Source
from study.search.sampling import sobol
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem
from study.studies.sweep.axes import describe_axes
from study.studies.sweep.grid_search import is_thorough
from study.studies.sweep.run import prepare

# Usual figures, from the benchmarks: new designs a cell for each variable, and what each design costs.
_BRIEF_DESIGNS, _THOROUGH_DESIGNS, _DISCRETE_DESIGNS = 140, 650, 600
_BYTES_AN_ANALYSIS, _BYTES_A_DESIGN = 400, 1000
_SECONDS_A_DESIGN = 3e-4  # of searching and storing, beside the analyses
_SECONDS_A_REAL_STEP = 1.5e-7
_STAGED_SHARE, _RISK_SHARE = 0.15, 0.04
_TIMED_DESIGNS = 128


def estimate(source: Source, thorough: bool, jobs: int | None) -> Document:
    """For an empty database; whatever is stored already is not computed again."""
    sweep = prepare(source, {})
    jobs = min(jobs or cpu_count(), cpu_count())
    plain = [cell.problem for cell in sweep.cells.values() if cell.problem.is_smooth]
    seconds_a_step = _timed_step(plain[0]) if plain else 0.0
    a_variable = _THOROUGH_DESIGNS if is_thorough(sweep.cells.values(), thorough) else _BRIEF_DESIGNS
    designs = analyses = 0
    computing = 0.0
    for problem in (cell.problem for cell in sweep.cells.values()):
        rate, each = (
            (a_variable, seconds_a_step) if problem.is_smooth else (_DISCRETE_DESIGNS, _SECONDS_A_REAL_STEP)
        )
        own, directions = rate * len(problem.variables), len(problem.bridge.directions)
        whole = problem.whole
        if problem.is_staged:  # about what the rough designs and the whole ones come to
            own = round(own * (_RISK_SHARE if whole.stripes else _STAGED_SHARE))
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
    thinking = designs * _SECONDS_A_DESIGN  # in one process, however many workers there are
    return {
        "name": source.title,
        "axes": describe_axes(sweep.grid, sweep.cells),
        "cells": [sweep.grid.cell(place) for place in sweep.cells],
        "estimate": {
            "designs": designs,
            "analyses": analyses,
            "jobs": jobs,
            "seconds": max(thinking, (thinking + computing) / jobs),
            "bytes": designs * _BYTES_A_DESIGN + analyses * _BYTES_AN_ANALYSIS,
        },
    }


def _timed_step(problem: BridgeProblem) -> float:
    """One design's time for one step, on this machine. The first pass compiles."""
    designs = problem.space.designs(sobol(len(problem.variables), _TIMED_DESIGNS, 0))
    for _ in range(2):
        started = time.perf_counter()
        time_histories(assemble(problem.build(designs).models()), [problem.loadings[0].motion])
    return (time.perf_counter() - started) / _TIMED_DESIGNS / problem.loadings[0].steps
