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
SHORT_STARTS = 8  # each finds a narrow optimum about one time in three


def whole_search(searched: SearchProblem, seed: int, effort: int) -> Multistart:
    """That of `study optimize`."""
    problem, identical = searched.problem, searched.identical_encoding
    plan = Multistart(searched.encoding.size, identical.size if identical else 0, seed, effort)
    if not problem.has_like_supports:
        return plan
    # The mean of many records is smooth, so with equal supports there are few local optima.
    if has_low_fidelity(problem) and problem.is_smooth:
        return replace(plan, starts=3, rounds=1, length=0.6)
    # The best design then often has nearly identical supports, in a place too narrow for other starts.
    return replace(plan, short_starts=SHORT_STARTS)


@dataclass(eq=False)
class Search:
    searched: SearchProblem
    plan: Multistart
    given: list[Start] = field(default_factory=list)  # further populations of its first stage
    results: list[JobResult] = field(default_factory=list)

    @property
    def outcomes(self) -> list[Outcome]:
        return [result.outcome for result in self.results]

    def jobs(self, stage: int) -> list[SearchJob]:
        starts = self.plan.populations(stage, self.outcomes) if stage < self.plan.stages else []
        return [SearchJob(self.searched, start) for start in (starts if stage else starts + self.given)]


def run_searches(searches: Sequence[Search], campaign: Campaign, progress: Callable[[float], None]) -> None:
    """Fills in their results. `progress` is told what share of all the work is done."""
    stages, done = max((search.plan.stages for search in searches), default=0), 0.0
    for stage in range(stages):
        wanted = [(search, job) for search in searches for job in search.jobs(stage)]
        work = sum(job.start.most_designs for _, job in wanted)
        later = sum(
            search.plan.usual_designs(n) for search in searches for n in range(stage + 1, search.plan.stages)
        )
        part = (1 - done) * work / ((work + later) or 1)

        def report(share: float, done: float = done, part: float = part) -> None:
            progress(done + share * part)

        report(0.0)
        results, done = run_many_jobs([job for _, job in wanted], campaign, report), done + part
        for (search, _), result in zip(wanted, results, strict=True):
            search.results.append(result)


def run_many_jobs(
    jobs: Sequence[SearchJob], campaign: Campaign, progress: Callable[[float], None]
) -> list[JobResult]:
    # Those of a family come together, since they can share the kernel's lanes.
    ordered, results = sorted(jobs, key=lambda job: job.problem.family), dict[str, JobResult]()
    for first in range(0, len(ordered), _JOBS_AT_ONCE):
        some = ordered[first : first + _JOBS_AT_ONCE]

        def report(share: float, first: int = first, count: int = len(some)) -> None:
            progress((first + share * count) / len(ordered))

        results |= {result.key: result for result in run_jobs(some, campaign, report)}
    return [results[job.key] for job in jobs]
