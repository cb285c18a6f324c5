"""Running many jobs: in teams, for a few seconds at a time, here or in the workers.

A team's designs make one batch, which shares the cost of building and looking up. After each such leg its
jobs are saved, so that any process can go on with them. None of this has any bearing on results.
"""

import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.campaigns.campaign import Campaign
from study.campaigns.errands import Errands
from study.campaigns.evaluator import Evaluator
from study.search.evolution import Evolution, Start
from study.search.problem import Observed, Request
from study.search.saving import prefixed, under
from study.studies.bridge.optimization.jobs import (
    JobResult,
    SearchJob,
    packed,
    result_of,
    saved_states,
    stored_results,
    unpacked,
)
from study.studies.bridge.optimization.low_fidelity import choose_low_fidelity
from study.studies.bridge.optimization.search_problem import FAILED, Assessor, SearchProblem, analyse, floored
from study.studies.bridge.views import View

_LARGEST_TEAM = 8
_LEG = 1.5  # s; the most that a kill can lose of a job's thinking. Its analyses are stored more often.
_SECONDS_A_DESIGN = 5e-4  # at the least
_TIMED_STEPS = (3, 10)  # the first ones compile the kernel and build the members, and are not counted
_PROBLEMS_KEPT = 2 * _LARGEST_TEAM


@dataclass(frozen=True)
class _Standing:
    """A job between two legs: its result, or else its state, which it lacks before the first leg."""

    job: SearchJob
    low_fidelity: View | None = None
    state: bytes | None = None
    result: JobResult | None = None


class _Runner:
    def __init__(self, standing: _Standing) -> None:
        self.job, self.low_fidelity = standing.job, standing.low_fidelity
        problem = self.job.problem
        share = self.low_fidelity.analyses / problem.whole.analyses if self.low_fidelity else 1.0
        self.assessor, self.counts = Assessor(problem), {"asked": 0, "failed": 0}
        self.evolution = Evolution(self.assessor, self.job.encoding, self.job.start, share)
        if standing.state:
            state = unpacked(standing.state)
            self.evolution.restore(state)
            self.counts = under("counts", state)
            self.assessor.left_out.update(under("left out", state))
        self.request: Request | None = None  # None between two steps
        self._step: Generator[Request, Observed, None]

    @property
    def view(self) -> View:
        """The analyses that its request is for."""
        return (self.request and self.request.low_fidelity and self.low_fidelity) or self.job.problem.whole

    def begin_step(self) -> None:
        self._step = self.evolution.step()
        self.request = next(self._step, None)

    def tell(self, observed: Observed, failed: list[int]) -> None:
        """`failed` has a design's row for each of its analyses that failed."""
        problem = self.job.problem
        self.counts["asked"] += len(observed.labels) * self.view.analyses * len(problem.bridge.directions)
        self.counts["failed"] += len(failed)
        self.assessor.left_out.update([FAILED] * len(set(failed)))
        try:
            self.request = self._step.send(floored(problem, observed))
        except StopIteration:
            self.request = None

    def save(self, evaluator: Evaluator) -> tuple[bytes | None, JobResult | None, float]:
        job, evolution, left_out = self.job, self.evolution, self.assessor.left_out
        if evolution.is_finished:
            view = self.low_fidelity or job.problem.whole
            result, rows = result_of(job, evolution, view, self.counts, left_out)
            evaluator.outbox.add(rows)
            evaluator.outbox.states[job.key] = None
            return None, result, 1.0
        state = packed(evolution.state() | prefixed("counts", self.counts) | prefixed("left out", left_out))
        evaluator.outbox.states[job.key] = state
        return state, None, evolution.generation / (1 + job.start.generations)


def _answer(evaluator: Evaluator, runners: list[_Runner]) -> None:
    """Their requests are for the same analyses, and so make one batch."""
    requests = [runner.request.designs for runner in runners if runner.request]
    observed, failed = analyse(runners[0].job.problem, np.vstack(requests), evaluator, runners[0].view)
    first = 0
    for runner, designs in zip(runners, requests, strict=True):
        end = first + len(designs)
        part = Observed(observed.responses[first:end], observed.labels[first:end])
        runner.tell(part, [row for row in failed if first <= row < end])
        first = end


_Reached = list[tuple[bytes | None, JobResult | None, float]]


def _step(evaluator: Evaluator, runners: list[_Runner]) -> None:
    """One generation of each that has not finished."""
    going = [runner for runner in runners if not runner.evolution.is_finished]
    for runner in going:
        runner.begin_step()
    while asking := [runner for runner in going if runner.request]:
        batches: dict[View | None, list[_Runner]] = {}  # at full fidelity, a family has the same analyses
        for runner in asking:
            batches.setdefault(runner.view if runner.view is runner.low_fidelity else None, []).append(runner)
        for batch in batches.values():
            _answer(evaluator, batch)


def _run_leg(evaluator: Evaluator, team: list[_Standing], seconds: float) -> _Reached:
    """Until each job has finished, or the time is up."""
    runners, until = [_Runner(standing) for standing in team], time.monotonic() + seconds
    _step(evaluator, runners)
    while time.monotonic() < until and not all(runner.evolution.is_finished for runner in runners):
        _step(evaluator, runners)
    reached = [runner.save(evaluator) for runner in runners]
    evaluator.write()
    return reached


# A worker keeps the problems that it was last sent, with the members that it has built for them.
_problems: dict[tuple[str, str], SearchProblem] = {}


def _run_leg_in_worker(evaluator: Evaluator, team: list[_Standing], seconds: float) -> _Reached:
    if len(_problems) > _PROBLEMS_KEPT:
        _problems.clear()
    kept = []
    for standing in team:
        job = standing.job
        searched = _problems.setdefault((job.searched.key, job.problem.source.name), job.searched)
        kept.append(replace(standing, job=SearchJob(searched, job.start)))
    return _run_leg(evaluator, kept, seconds)


def run_jobs(
    jobs: Sequence[SearchJob], campaign: Campaign, progress: Callable[[float], None]
) -> list[JobResult]:
    """Those that are stored are not run again. `progress` is told what share of the others' work is done."""
    results, tally = stored_results(jobs, campaign.store), campaign.evaluator.tally
    for key in results.keys() - tally.searches:
        tally.count_stored(results[key].asked, results[key].failed)
    tally.searches.update(job.key for job in jobs)
    missing = {job.key: job for job in jobs if job.key not in results}
    states = saved_states(campaign.key, list(missing), campaign.store)
    problems = {job.searched.key: job.problem for job in missing.values()}
    views = {key: choose_low_fidelity(problem, campaign.evaluator) for key, problem in problems.items()}
    waiting = deque(
        # Designs that are only to be analysed, and not searched from, need all their analyses.
        _Standing(job, views[job.searched.key] if job.start.generations else None, states.get(key))
        for key, job in missing.items()
    )
    sizes = {key: job.start.most_designs for key, job in missing.items()}
    done = dict.fromkeys(missing, 0.0)

    def note(team: list[_Standing], reached: _Reached) -> None:
        unfinished = []
        for standing, (state, result, share) in zip(team, reached, strict=True):
            done[standing.job.key] = share * sizes[standing.job.key]
            if result:
                results[result.key] = result
            else:
                unfinished.append(replace(standing, state=state))
        if len(waiting) > campaign.workers.jobs * _LARGEST_TEAM:
            waiting.extendleft(reversed(unfinished))  # so that few states are held at once
        else:  # the last jobs take turns, so that all workers end together
            waiting.extend(unfinished)
        progress(sum(done.values()) / sum(sizes.values()))

    if _are_worth_sending(waiting, campaign):
        _run_in_workers(waiting, campaign, note)
    while waiting:
        team = _take_team(waiting, _LARGEST_TEAM)
        note(team, _run_leg(campaign.evaluator, team, _LEG))
    return [results[job.key] for job in jobs]


def _are_worth_sending(waiting: Sequence[_Standing], campaign: Campaign) -> bool:
    """Otherwise they run here, and only their analyses are sent. That keeps more workers busy."""
    workers, designs = campaign.workers, sum(standing.job.start.most_designs for standing in waiting)
    has_many_analyses = any(standing.low_fidelity for standing in waiting)
    fewest = max(2, workers.jobs / 2) if has_many_analyses else 2
    return len(waiting) >= fewest and workers.will_send(_SECONDS_A_DESIGN * designs)


def _take_team(waiting: deque[_Standing], size: int) -> list[_Standing]:
    """Jobs of one family, which give a design the same peaks."""
    team, family = list[_Standing](), waiting[0].job.problem.family
    while waiting and len(team) < size and waiting[0].job.problem.family == family:
        team.append(waiting.popleft())
    return team


def _run_in_workers(
    waiting: deque[_Standing], campaign: Campaign, note: Callable[[list[_Standing], _Reached], None]
) -> None:
    errands, workers, away = Errands(campaign), campaign.workers.jobs, 0
    while waiting or errands:
        while waiting and len(errands) < workers:
            team = _take_team(waiting, min(_LARGEST_TEAM, max(1, (len(waiting) + away) // workers)))
            errands.send(team, _run_leg_in_worker, team, _LEG)
            away += len(team)
        team, reached = errands.collect()
        away -= len(team)
        note(team, reached)


def seconds_a_design(searched: SearchProblem, starts: Sequence[Start], evaluator: Evaluator) -> float:
    """Of one core, with searching and storing. It is timed on some generations of these populations."""
    view = choose_low_fidelity(searched.problem, evaluator)
    runners = [_Runner(_Standing(SearchJob(searched, start), view)) for start in starts]
    for steps in _TIMED_STEPS:
        started, before = time.perf_counter(), sum(len(runner.evolution.archive) for runner in runners)
        for _ in range(steps):
            _step(evaluator, runners)
        evaluator.write()
    designs = sum(len(runner.evolution.archive) for runner in runners) - before
    return (time.perf_counter() - started) / max(1, designs)
