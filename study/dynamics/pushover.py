"""Pushover from event to event (Ozaki, Nariyuki, Hirao and Matsumoto, steps 5 and 6). Units: kN, m, s, t.

Between two events everything is linear, so each event is met exactly and nothing iterates to equilibrium.
A yielded spring that turns back does so at its elastic slope.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from study.base.arrays import Flags, Floats
from study.base.errors import StudyError
from study.dynamics.modes import Matrices, Modes, Solve, movement_matrix, natural_modes
from study.dynamics.patterns import ModalPattern, Weighing
from study.dynamics.system import Spring, System

# "no pattern": the ground excites none of the modes taken. "reversal": the control point would move back.
EventKind: TypeAlias = Literal["yield", "unloading", "mechanism", "no pattern", "ultimate", "reversal"]

# A level branch keeps this much of its elastic slope, so that a mechanism has one way to move.
_LEAST_SLOPE = 1e-6
_TOGETHER = 1e-6  # events this near, as a share of the yield force or of the ultimate value, are one
_STILL = 1e-9  # a spring that moves this much less than the fastest does not count as moving
_EVENTS_A_SPRING = 20
_STALLED = "the pushover does not get on: members yield and unload by turns"


@dataclass(frozen=True)
class Event:
    point: int  # of the curve
    kind: EventKind
    responses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Pushover:
    """The state at rest and at every event. The last event says why the curve ends."""

    displacements: Floats  # (points, freedoms)
    loads: Floats  # (points, freedoms)
    responses: Floats  # (points, the system's responses)
    control: str  # the response that is D_t
    events: list[Event]
    weighings: list[Weighing]  # behind each adaptive pattern, from the elastic one on


def push(
    system: System,
    pattern: ModalPattern | Floats,
    ultimates: Mapping[str, float],
    controls: Sequence[str],
) -> Pushover:
    """Load the system's first design until one of the responses in `ultimates` reaches its value.

    `pattern` is fixed loads, or is found anew after every event. The control point is whichever of
    `controls` moves most at first. Every response is a movement, and every spring is a response.
    """
    names, matrices = list(system.responses), Matrices.of(system)
    watched = [each for each in system.responses.values() if isinstance(each, Spring | Mapping)]
    gauges = movement_matrix((w.along if isinstance(w, Spring) else w for w in watched), len(system.masses))
    named = {each: name for name, each in zip(names, watched, strict=True) if isinstance(each, Spring)}
    spring_names = np.array([named[spring] for spring in system.springs])
    limits = np.array([ultimates.get(name, np.inf) for name in names])

    springs, loading = _Springs.at_rest(matrices), _Loading(matrices, pattern)
    displacements, loads = [np.zeros(len(system.masses))], [np.zeros(len(system.masses))]
    events: list[Event] = []
    control = None

    def note(kind: EventKind, responses: Sequence[str] | np.ndarray = ()) -> None:
        events.append(Event(len(loads) - 1, kind, tuple(map(str, responses))))

    for _ in range(_EVENTS_A_SPRING * (len(system.springs) + 1)):
        solve = matrices.solver(springs.slopes)
        if trouble := loading.adapt(solve, springs):
            note(trouble, spring_names[springs.level] if trouble == "mechanism" else ())
        flowed = springs.flowing.copy()
        movement = springs.settle(solve, loading.loads)
        if (turned := flowed & ~springs.flowing).any():
            note("unloading", spring_names[turned])

        rates = gauges @ movement
        if control is None:
            control = _furthest([names.index(name) for name in controls], rates)
        if rates[control] <= 0 and len(loads) == 1:
            raise StudyError("the control point moves against the load; choose another")
        if rates[control] <= 0:
            note("reversal", [names[control]])
            break
        step = min(springs.step_to_yield(movement), _step_to(limits, gauges @ displacements[-1], rates))
        if not np.isfinite(step):
            raise StudyError("the pushover has no end: nothing that moves has an ultimate displacement")
        displacements.append(displacements[-1] + step * movement)
        loads.append(loads[-1] + step * loading.loads)
        if (yielded := springs.move(step * movement)).any():
            note("yield", spring_names[yielded])
        if (spent := np.abs(gauges @ displacements[-1]) >= limits * (1 - _TOGETHER)).any():
            note("ultimate", np.array(names)[spent])
            break
    else:
        raise StudyError(_STALLED)
    path = np.array(displacements)
    return Pushover(path, np.array(loads), (gauges @ path.T).T, names[control], events, loading.weighings)


def _furthest(candidates: list[int], rates: Floats) -> int:
    """Of two that symmetry makes equal, the first."""
    return candidates[int(np.argmax(rates[candidates] >= rates[candidates].max() * (1 - 1e-6)))]


def _step_to(bounds: Floats, values: Floats, rates: Floats) -> float:
    """The least multiple of `rates` that takes one of `values` to plus or minus its bound."""
    moving = rates != 0
    return float(np.min((bounds - np.sign(rates) * values)[moving] / np.abs(rates[moving]), initial=np.inf))


@dataclass
class _Springs:
    matrices: Matrices
    post_yield: Floats
    excess: Floats  # the force, less post_yield·δ: it lies between ± the intercept
    flowing: Flags  # on a post-yield branch

    @classmethod
    def at_rest(cls, matrices: Matrices) -> "_Springs":
        post_yield = np.maximum(matrices.post_yield, _LEAST_SLOPE * matrices.elastic)
        return cls(matrices, post_yield, np.zeros(len(post_yield)), np.zeros(len(post_yield), dtype=bool))

    @property
    def slopes(self) -> Floats:
        return np.where(self.flowing, self.post_yield, self.matrices.elastic)

    @property
    def level(self) -> Flags:
        return self.flowing & (self.post_yield > self.matrices.post_yield)

    @property
    def _at_yield(self) -> Flags:
        return np.abs(self.excess) >= self.matrices.intercept * (1 - _TOGETHER)

    def _elastic_gain(self, movement: Floats) -> Floats:
        return (self.matrices.elastic - self.post_yield) * (self.matrices.springs @ movement)

    def settle(self, solve: Solve, loads: Floats) -> Floats:
        """The movement under `loads`, with each yielded spring on the branch that it then follows.

        Changing only the first that is wrong ends, but for rounding (Murty's rule).
        """
        for _ in range(_EVENTS_A_SPRING * (len(self.flowing) + 1)):
            movement = solve(loads)
            outward = np.sign(self.excess) * self._elastic_gain(movement) / self.matrices.intercept
            moves = np.abs(outward) > _STILL * np.abs(outward).max(initial=0.0)
            wrong = np.flatnonzero(self._at_yield & moves & (self.flowing != (outward > 0)))
            if not len(wrong):
                return movement
            self.flowing[wrong[0]] ^= True
            solve = self.matrices.solver(self.slopes)
        raise StudyError(_STALLED)

    def step_to_yield(self, movement: Floats) -> float:
        gain = self._elastic_gain(movement)
        gain[self.flowing | (self._at_yield & (gain * self.excess > 0))] = 0.0
        return _step_to(self.matrices.intercept, self.excess, gain)

    def move(self, movement: Floats) -> Flags:
        """Returns the springs that have just yielded."""
        gain = np.where(self.flowing, 0.0, self._elastic_gain(movement))
        self.excess = self.excess + gain
        yielded = self._at_yield & (gain * self.excess > 0)
        self.flowing |= yielded
        return yielded

    def is_mechanism(self, solve: Solve) -> bool:
        """Whether level branches hold most of the strain energy of the softest way to move."""
        if not self.level.any():
            return False
        along = self.matrices.springs[np.flatnonzero(self.level)].toarray()
        root = np.sqrt(self.post_yield[self.level])
        return bool(np.linalg.eigvalsh(root[:, None] * (along @ solve(along.T)) * root)[-1] > 0.5)


@dataclass
class _Loading:
    """The pattern in force. Where no new one can be found, the last is kept."""

    matrices: Matrices
    pattern: ModalPattern | Floats
    weighings: list[Weighing] = field(default_factory=list)
    _modes: Modes | None = None
    _trouble: EventKind | None = None

    @property
    def loads(self) -> Floats:
        return self.weighings[-1].loads if isinstance(self.pattern, ModalPattern) else self.pattern

    def adapt(self, solve: Solve, springs: _Springs) -> EventKind | None:
        """Returns what stands in the way, if it is new."""
        before, self._trouble = self._trouble, None
        if springs.is_mechanism(solve):
            self._trouble = "mechanism"
        elif isinstance(self.pattern, ModalPattern):
            self._modes = natural_modes(self.matrices, solve, self.pattern.searched, self._modes)
            weighing = self.pattern.weigh(self._modes, self.matrices.masses)
            if weighing.loads.any():
                self.weighings.append(weighing)
            elif self.weighings:
                self._trouble = "no pattern"
            else:
                raise StudyError("the ground excites none of the modes that are taken")
        return self._trouble if self._trouble != before else None
