"""Batches that are under way together, and end in any order."""

import multiprocessing
import threading
from concurrent.futures import Future

import numpy as np

from study.campaigns import workers
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Sent, Workers, first_ready
from study.inputs.source import open_source
from study.store.database import Store
from study.studies.bridge.problem import BridgeProblem


def test_a_later_batch_waits_for_the_analyses_that_an_earlier_one_claimed(small_study, tmp_path):
    problem = BridgeProblem.read(open_source(small_study))
    positions = np.random.default_rng(0).random((6, len(problem.variables)))
    models = problem.build(problem.space.designs(positions)).models()
    with Store(tmp_path / "study.db") as store:
        evaluator = Evaluator(store, Workers(1))
        earlier = evaluator.start(models.take(slice(0, 4)), problem.loadings)
        later = evaluator.start(models.take(slice(2, 6)), problem.loadings)
        last, first = evaluator.finish(later).peaks, evaluator.finish(earlier).peaks
    assert evaluator.computed == 6 * len(problem.loadings)
    assert np.array_equal(first[2:], last[:2])


def test_a_slow_batch_does_not_hold_up_a_quick_one():
    slow, done, quick = Future(), Future(), Future()
    done.set_result(None)
    threading.Timer(0.01, quick.set_result, [None]).start()
    assert first_ready([Sent(list, [done, slow]), Sent(list, [done, quick])]) == 1


def test_a_campaign_inside_a_caller_s_own_pool_works_alone(cli, small_study, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    monkeypatch.setattr(workers, "_WORTH_SENDING", 0)
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert cli("sample", small_study, "--designs", 64, "--jobs", 2).status == 0
