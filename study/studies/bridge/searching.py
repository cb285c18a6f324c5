"""Running many searches: in teams, a few seconds at a time, here or in the workers.

A team's designs make one batch, which shares the cost of building and looking up. After each such leg its
searches are saved, so any process can go on with them. None of this has any bearing on results.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign
from study.campaigns.errands import Errands
from study.campaigns.evaluator import Evaluator
from study.search.course import Course
from study.search.problem import Observed
from study.studies.bridge.quests import (
    Ending,
    Quest,
    ending_of,
    packed,
    saved_states,
    stored_endings,
    unpacked,
)

_LARGEST_TEAM = 8
_LEG = 2.0  # s; the thinking that a kill can lose. Its analyses are stored more often.
_SHORT_LEG = 0.5  # s, once few searches wait: a worker that runs out then soon gets a share of the others'
_SECONDS_A_DESIGN = 5e-4  # at the least


@dataclass(frozen=True)
class _Standing:
    """Where a search is after a leg: its ending, or else its state."""

    ending: Ending | None = None
    state: bytes | None = None
    designs: int = 0


class _Runner:
    def __init__(self, quest: Quest, state: bytes | None) -> None:
        self.quest = quest
        saved, visited, failed = unpacked(state) if state else ((), (), 0)
        self.failed: int = failed
        self.course = Course(quest.begin(), saved)
        self.visited: dict[bytes, Floats] = {row.tobytes(): row for row in visited}  # those analysed whole

    def tell(self, observed: Observed, failed: int) -> None:
        course, problem = self.course, self.quest.problem
        responses = np.maximum(observed.responses, problem.floors)
        if course.view is None:
            self.visited.update({row.tobytes(): row for row in np.hstack([course.asked, responses])})
        self.failed += failed
        course.tell(
            replace(observed, responses=responses, samples=observed.samples if problem.is_staged else None)
        )

    def save(self, evaluator: Evaluator) -> _Standing:
        visited, found = np.array(list(self.visited.values())), self.course.found
        if found:
            ending, rows = ending_of(self.quest, found, visited, self.failed)
            evaluator.outbox.add(rows)
            standing = _Standing(ending)
        else:
            standing = _Standing(None, packed([self.course.state, visited, self.failed]), len(visited))
        evaluator.outbox.states[self.quest.key] = standing.state
        return standing


def _run_leg(evaluator: Evaluator, team: list[_Runner], seconds: float) -> list[_Standing]:
    """Until each has ended, or the time is up and it is between two steps."""
    going, until = [each for each in team if not each.course.found], time.monotonic() + seconds
    while going:
        problem, view = going[0].quest.problem, going[0].course.view or going[0].quest.problem.whole
        designs = problem.build(np.vstack([each.course.asked for each in going]))
        shaken = problem.shake(designs, evaluator, view, write=False)
        observed, first = Observed(shaken.peaks, shaken.analyses[0].model_keys, shaken.by_record), 0
        failed = [model % len(designs) for each in shaken.analyses for model, _ in each.failures]
        for runner in going:
            own = range(first, first := first + len(runner.course.asked))
            runner.tell(observed[own.start : own.stop], sum(row in own for row in failed))
        is_late = time.monotonic() > until
        going = [
            each for each in going if not (each.course.found or (is_late and each.course.is_between_steps))
        ]
    standings = [runner.save(evaluator) for runner in team]
    evaluator.write()
    return standings


# A worker is mostly sent its own team again, and need not then read the states that it has just saved.
_of_last_leg: dict[tuple[str, bytes | None], _Runner] = {}


def _run_leg_in_worker(
    evaluator: Evaluator, quests: list[Quest], states: list[bytes | None], seconds: float
) -> list[_Standing]:
    kept = [_of_last_leg.pop((quest.key, state), None) for quest, state in zip(quests, states, strict=True)]
    team = [own or _Runner(quest, state) for own, quest, state in zip(kept, quests, states, strict=True)]
    _of_last_leg.clear()
    standings = _run_leg(evaluator, team, seconds)
    _of_last_leg.update(
        {(each.quest.key, own.state): each for each, own in zip(team, standings, strict=True) if own.state}
    )
    return standings


def run_searches(
    quests: Sequence[Quest], campaign: Campaign, progress: Callable[[float], None]
) -> list[Ending]:
    """`progress` is told how many searches are done, with each counted by its designs."""
    distinct, tally = {quest.key: quest for quest in quests}, campaign.evaluator.tally
    standings = {
        key: _Standing(ending) for key, ending in stored_endings(list(distinct), campaign.store).items()
    }
    for key, standing in standings.items():
        assert standing.ending
        tally.asked += standing.ending.designs * distinct[key].problem.whole.analyses
        tally.failed += standing.ending.failed
    waiting = [quest for key, quest in distinct.items() if key not in standings]
    for key, state in saved_states(campaign.key, [quest.key for quest in waiting], campaign.store).items():
        standings[key] = _Standing(state=state)

    most = {key: quest.most_designs for key, quest in distinct.items()}

    def note(team: list[Quest], reached: list[_Standing]) -> None:
        standings.update(zip([quest.key for quest in team], reached, strict=True))
        done = sum(
            most[key] if own.ending else min(0.95 * most[key], own.designs) for key, own in standings.items()
        )
        progress(len(quests) * done / sum(most.values()))

    def state_of(quest: Quest) -> bytes | None:
        return standings.get(quest.key, _Standing()).state

    if waiting:
        note([], [])
    run = _run_in_workers if _are_worth_sending(waiting, campaign) else _run_here
    run(deque(waiting), campaign, state_of, note)
    return [ending for quest in quests if (ending := standings[quest.key].ending)]


_StateOf = Callable[[Quest], bytes | None]
_Note = Callable[[list[Quest], list[_Standing]], None]


def _are_worth_sending(quests: list[Quest], campaign: Campaign) -> bool:
    """Otherwise they run here, and only their analyses are sent, which a large suite has enough of."""
    workers, staged = campaign.workers, any(quest.problem.is_staged for quest in quests)
    seconds = _SECONDS_A_DESIGN * sum(
        quest.most_designs * quest.problem.whole.analyses / 3 for quest in quests
    )
    fewest = max(2, workers.jobs / 2) if staged else 1 if workers.are_started else 2
    return len(quests) >= fewest and workers.will_send(seconds)


def _take_team(waiting: deque[Quest], size: int) -> list[Quest]:
    """Those of a family give a design the same peaks. A staged search has views of its own."""
    team, first = list[Quest](), waiting[0].problem
    while (
        waiting and len(team) < (1 if first.is_staged else size) and waiting[0].problem.family == first.family
    ):
        team.append(waiting.popleft())
    return team


def _run_here(waiting: deque[Quest], campaign: Campaign, state_of: _StateOf, note: _Note) -> None:
    runners: dict[Quest, _Runner] = {}
    while waiting:
        team = _take_team(waiting, _LARGEST_TEAM)
        running = [
            runners.pop(quest) if quest in runners else _Runner(quest, state_of(quest)) for quest in team
        ]
        reached = _run_leg(campaign.evaluator, running, _LEG if len(team) > 1 else _LEG / 2)
        runners |= {each.quest: each for each in running if not each.course.found}
        waiting.extendleft(quest for quest in reversed(team) if quest in runners)
        note(team, reached)


def _run_in_workers(waiting: deque[Quest], campaign: Campaign, state_of: _StateOf, note: _Note) -> None:
    errands, jobs, away = Errands(campaign), campaign.workers.jobs, 0
    while waiting or errands:
        while waiting and len(errands) < jobs:
            left = len(waiting) + away
            team = _take_team(
                waiting, min(_LARGEST_TEAM, -(-left // jobs), -(-len(waiting) // (jobs - len(errands))))
            )
            seconds = _LEG if left > 2 * jobs * _LARGEST_TEAM else _SHORT_LEG
            errands.send(team, _run_leg_in_worker, team, list(map(state_of, team)), seconds)
            away += len(team)
        team, reached = errands.collect()
        away -= len(team)
        waiting.extendleft(
            quest for quest, own in zip(team[::-1], reached[::-1], strict=True) if not own.ending
        )
        note(team, reached)
