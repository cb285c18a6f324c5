"""The default search of one or many problems, stage by stage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from study.campaigns.campaign import Campaign
from study.search.evolution import Start
from study.search.multistart import Multistart, Outcome
from study.studies.bridge.optimization.jobs import JobResult, SearchJob
from study.studies.bridge.optimization.low_fidelity import has_low_fidelity
from study.studies.bridge.optimization.runner import run_jobs
from study.studies.bridge.optimization.search_problem import SearchProblem

_JOBS_AT_ONCE = 1024  # bounds the memory that their problems take
# Later populations begin among good designs, and usually end after this share of their generations.
_FOLLOWING_WORK = 0.7


def whole_search(searched: SearchProblem, seed: int, effort: int) -> Multistart:
    """That of `study optimize`."""
    problem, identical = searched.problem, searched.identical_encoding
    plan = Multistart(searched.encoding.size, identical.size if identical else 0, seed, effort)
    # The mean of many records is smooth, so with equal supports there are few local optima.
    if has_low_fidelity(problem) and problem.is_smooth and problem.has_like_supports:
        return replace(plan, starts=3, identical_starts=1, rounds=1)
    return plan


def usual_designs(plan: Multistart, stage: int) -> float:
    return plan.most_designs(stage) * (_FOLLOWING_WORK if stage else 1.0) if stage < plan.stages else 0.0


@dataclass(eq=False)
class Search:
    searched: SearchProblem
    plan: Multistart
    given: list[Start] = field(default_factory=list)  # further populations of its first stage
    results: list[JobResult] = field(default_factory=list)

    @property
    def outcomes(self) -> list[Outcome]:
        return [result.outcome for result in self.results]

    def jobs(, stage: int) -> float:
        if stage >= self.plan.stages:
            return 0.0
        return self.plan.most_designs(stage) * (FOLLOWING_WORK if stage else 1.0)

    def jobs(self, stage: int) -> list[SearchJob]:
        starts = self.plan.populations(stage, self.outcomes) if stage < self.plan.stages else []
        return [SearchJob(self.searched, start) for start in (starts if stage else starts + self.given)]


def run_searches(searches: Sequence[Search], campaign: Campaign, progress: Callable[[float], None]) -> None:
    """Fills in their results. `progress` is told what share of all the work is done."""
    stages = range(max((search.plan.stages for search in searches), default=0))
    work = [sum(usual_designs(search.plan, stage) for search in searches) for stage in stages]
    for stage in stages:

        def report(share: float, stage: int = stage) -> None:
            progress((sum(work[:stage]) + share * work[stage]) / sum(work))

        report(0.0)
        wanted = [(search, job) for search in searches for job in search.jobs(stage)]
        results = run_many_jobs([job for _, job in wanted], campaign, report)
        for (search, _), result in zip(wanted, results, strict=True):
            search.results.append(result)


def run_many_jobs(
    jobs: Sequence[SearchJob], campaign: Campaign, progress: Callable[[float], None]
) -> list[JobResult]:
    # Those of a family come together, since they can share the kernel's lanes.
    ordered, results = sorted(jobs, key=lambda job: job.problem.family), {}
    for first in range(0, len(ordered), _JOBS_AT_ONCE):
        some = ordered[first : first + _JOBS_AT_ONCE]

        def report(share: float, first: int = first, count: int = len(some)) -> None:
            progress((first + share * count) / len(ordered))

        results |= {result.key: result for result in run_jobs(some, campaign, report)}
    return [results[job.key] for job in jobs]
