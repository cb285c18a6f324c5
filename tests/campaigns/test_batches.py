"""Batches and tasks that are under way together."""

import multiprocessing
import threading
from concurrent.futures import Future

import numpy as np
import pytest

from study.campaigns import evaluator as evaluator_module
from study.campaigns import workers
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Job, Workers
from study.inputs.source import open_source
from study.store.database import Store
from study.studies.bridge.problem import BridgeProblem
from tests.processes import analyses_in


@pytest.mark.parametrize("write", [True, False])
def test_an_analysis_that_is_asked_for_twice_counts_once(small_study, database, monkeypatch, write):
    monkeypatch.setattr(evaluator_module, "_MOST_IN_A_BATCH", 16)
    problem = BridgeProblem.read(open_source(small_study))
    positions = np.random.default_rng(0).random((20, len(problem.variables)))
    models = problem.build(problem.space.designs(positions)).models()
    with Store(database) as store:
        evaluator = Evaluator(store, Workers(1))
        twice = evaluator.analyse(models.take([*range(20), *range(20)]), problem.loadings, write=write).peaks
        again = evaluator.analyse(models.take(slice(5)), problem.loadings).peaks
    assert (evaluator.tally.computed, evaluator.tally.reused, analyses_in(database)) == (40, 50, 40)
    assert np.array_equal(twice[:20], twice[20:]) and np.array_equal(again, twice[:5])


def test_a_slow_task_does_not_hold_up_a_quick_one():
    slow, quick = Job(list, Future()), Job(list, Future())
    threading.Timer(0.01, quick.future.set_result, [None]).start()
    assert Workers(2).first_done([slow, quick]) is quick


def test_a_campaign_inside_a_caller_s_own_pool_works_alone(cli, small_study, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    monkeypatch.setattr(workers, "_WORTH_SENDING", 0)
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert cli("sample", small_study, "--designs", 64, "--jobs", 2).status == 0
