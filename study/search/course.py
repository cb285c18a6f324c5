"""A search under way, which can be saved between two steps and taken up again in any process."""

from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.search.problem import Found, Observed, Roughly, Search
from study.search.tournament import Match


class Course:
    """It has `asked` for designs, by a `view` unless they are wanted whole, until it has `found` the best.

    Its state has an entry for each thing that the search has yielded: what was observed of a batch of
    starts, or where a match stands. Given those, the search's own few lines come to the same place at once,
    with no analysis and no step of a descent.
    """

    asked: Floats

    def __init__(self, search: Search, saved: Sequence[Any] = ()) -> None:
        self.view: Any = None
        self.found: Found | None = None
        self.state: list[Any] = []
        self.is_between_steps = True  # otherwise `state` lacks the step that it is in
        self._following = self._follow(search, deque(saved))
        self._send(None)

    def tell(self, observed: Observed) -> None:
        # A sum's last bit can depend on how its array lies in memory, which saving does not keep.
        samples = observed.samples and [np.ascontiguousarray(each) for each in observed.samples]
        self.is_between_steps = False
        self._send(replace(observed, responses=np.ascontiguousarray(observed.responses), samples=samples))

    def _send(self, observed: Any) -> None:
        try:
            self.asked = self._following.send(observed)
        except StopIteration as end:
            self.found = end.value

    def _follow(self, search: Search, saved: deque[Any]) -> Generator[Floats, Observed, Found]:
        answer: Any = None
        while True:
            try:
                request = search.send(answer)
            except StopIteration as end:
                return end.value
            wanted, self.view = (
                (request.wanted, request.view) if isinstance(request, Roughly) else (request, None)
            )
            self.is_between_steps = True
            if not isinstance(wanted, Match):
                answer = saved.popleft() if saved else (yield wanted)
                self.state.append(answer)
                continue
            if saved:
                wanted.restore(saved.popleft())
            self.state.append(wanted.saved())
            while wanted.goes_on():
                yield from wanted.step()
                self.state[-1], self.is_between_steps = wanted.saved(), True
            self.state[-1], answer = wanted.saved(), None
