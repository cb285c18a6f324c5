"""Nonlinear time history of a batch of systems under ground motions. A lane is one design under one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from study.base.arrays import Flags, Floats
from study.dynamics import hysteresis
from study.dynamics.kernel import NO_HISTORY, Kernel
from study.dynamics.plan import DISPLACEMENT, LIVE, MOMENTUM, STUCK, Table, aligned_zeros, lay_out
from study.dynamics.rest import let_go
from study.dynamics.system import Residual, System

ITERATIONS = 30
# A step that does not converge is cut into this many parts, and so on, this many times over.
_PARTS, _CUTS = 4, 3
_NO_RESIDUAL = 1e-8  # m; less is rounding


class Motion(NamedTuple):
    acceleration: Floats  # m/s²
    dt: float  # s
    parts: int = 1  # into which each step is cut

    @property
    def steps(self) -> int:
        return (len(self.acceleration) - 1) * self.parts


@dataclass(frozen=True)
class Response:
    names: tuple[str, ...]
    peaks: Floats  # (designs, responses): the largest absolute values; NaN if failed, or never at rest
    failures: dict[int, str]  # why, by design
    dt: float
    history: Floats | None  # (designs, responses, samples), if it was asked for


def parts_per_step(record_dt: float, longest_dt: float) -> int:
    """The fewest equal parts of a record's step that are no longer than `longest_dt`."""
    return max(1, math.ceil(record_dt / longest_dt * (1 - 1e-9)))


def subdivide(acceleration: Floats, parts: int) -> Floats:
    if parts == 1:
        return acceleration.copy()
    fractions = np.arange(parts) / parts
    between = acceleration[:-1, None] + np.diff(acceleration)[:, None] * fractions
    return np.append(between.ravel(), acceleration[-1])


def time_history(
    system: System,
    acceleration: Floats,
    dt: float,
    parts: int = 1,
    *,
    history: bool = False,
    iterations: int = ITERATIONS,
) -> Response:
    """Shake the system, from rest, by `acceleration` (m/s², every `dt` s), each step cut into `parts`."""
    return time_histories(system, [Motion(acceleration, dt, parts)], history=history, iterations=iterations)[
        0
    ]


def time_histories(
    system: System, motions: Sequence[Motion], *, history: bool = False, iterations: int = ITERATIONS
) -> list[Response]:
    """Under each motion. Those of like length share a group of lanes, so that few designs can fill them."""
    order = sorted(range(len(motions)), key=lambda n: -motions[n].steps)
    run = _Run(system, [motions[n] for n in order], iterations, history=history)
    histories = [run.shake(group) for group in range(len(run.tables))]
    peaks = run.peaks().reshape(len(motions), system.designs, -1)
    by_lane = [lane for own in histories for lane in own.transpose(2, 1, 0)]
    failures: list[dict[int, str]] = [{} for _ in motions]
    for lane, reason in run.failures.items():
        failures[lane // system.designs][lane % system.designs] = reason
    responses = {}
    for n, (given, failed) in enumerate(zip(order, failures, strict=True)):
        whole = None
        if history:
            lanes = by_lane[n * system.designs : (n + 1) * system.designs]
            whole = np.array([lane[:, : motions[given].steps + 1] for lane in lanes])
            whole[list(failed)] = np.nan
        responses[given] = Response(tuple(system.responses), peaks[n], failed, run.steps[n], whole)
    return [responses[n] for n in range(len(motions))]


class _Run:
    """Motions come longest first."""

    def __init__(self, system: System, motions: list[Motion], iterations: int, *, history: bool) -> None:
        self.system, self.iterations, self.history = system, iterations, history
        self.steps, self.lanes = [each.dt / each.parts for each in motions], len(motions) * system.designs
        self.failures: dict[int, str] = {}  # by lane
        self.workspace = lay_out(system, self.steps)
        self.kernel = Kernel(self.workspace.plan, self.lanes, history=history)
        self.tables = self.workspace.tables(self.kernel.width)
        self._finer: dict[int, Floats] = {}
        self._before = [aligned_zeros(*self.tables.shape[1:]) for _ in range(_CUTS + 1)]
        self._grounds = [
            subdivide(np.asarray(each.acceleration, dtype=float), each.parts) for each in motions
        ]
        for ground in self._grounds:
            ground[0] = 0.0  # the system starts with zero acceleration, so the first sample is never felt

    def shake(self, group: int) -> Floats:
        """Take each lane of a group to the end of its record. Returns their history, if that is wanted."""
        table, width, first = self.tables[group], self.kernel.width, group * self.kernel.width
        own = [min(lane, self.lanes - 1) // self.system.designs for lane in range(first, first + width)]
        grounds, used = [self._grounds[n] for n in own], min(width, self.lanes - first)
        history = (
            np.zeros((len(grounds[0]), len(self.system.responses), used)) if self.history else NO_HISTORY
        )
        lengths, start, ended = [len(ground) for ground in grounds], 0, []
        for length in sorted(set(lengths)):
            for lane, sample in self._integrate(group, table, grounds, (start, length - 1), history).items():
                if lane < used and length <= lengths[lane]:
                    self.failures[first + lane] = f"no equilibrium at {sample * self.steps[own[lane]]:.6g} s"
            start = length - 1
            if longer := lengths.index(length):
                # Lanes that have ended are set aside, and shadow the first, which costs no further iteration.
                ended.append((lanes := slice(longer, longer + lengths.count(length)), table[:, lanes].copy()))
                table[:, lanes], grounds[lanes] = table[:, :1], grounds[:1] * lengths.count(length)
        for lanes, kept in ended:
            table[:, lanes] = kept
        return history

    def peaks(self) -> Floats:
        """By lane; NaN for one that failed."""
        plan, responses = self.kernel.plan, self.system.responses.values()

        def by_lane(rows: Table, tables: Floats = self.tables) -> Floats:
            return tables[:, rows].transpose(0, 2, 1).reshape(-1, len(rows))[: self.lanes]

        peaks, ends = by_lane(plan.watched[:, 1]), by_lane(plan.freedoms[:, 0] + DISPLACEMENT)
        for lane in np.flatnonzero(~(np.isfinite(peaks).all(axis=1) & np.isfinite(ends).all(axis=1))):
            self.failures.setdefault(int(lane), "the response is not finite")
        if residuals := [n for n, each in enumerate(responses) if isinstance(each, Residual)]:
            rested = let_go(self.system, self.tables, len(self.steps), self.kernel)
            left = np.abs(by_lane(plan.watched[residuals, 0], rested))
            left[left < _NO_RESIDUAL] = 0.0
            peaks[:, residuals] = np.where(by_lane(np.array([LIVE]), rested) > 0, left, np.nan)
        peaks[list(self.failures)] = np.nan
        return peaks

    def _integrate(
        self,
        group: int,
        table: Floats,
        grounds: Sequence[Floats],
        span: tuple[int, int],
        history: Floats = NO_HISTORY,
        cuts: int = 0,
    ) -> dict[int, int]:
        """Take one group's table over a span of samples. Returns the lanes that failed, and where."""
        addresses = np.array([ground.ctypes.data for ground in grounds])
        (sample, end), before, failed = span, self._before[cuts], dict[int, int]()
        while sample < end and table[LIVE].any():
            sample = self.kernel.advance(table, addresses, (sample, end), self.iterations, before, history)
            stuck = table[STUCK] > 0
            if not stuck.any():
                break
            if cuts < _CUTS:
                step = [subdivide(ground[sample - 1 : sample + 1], _PARTS) for ground in grounds]
                stuck = self._retry(group, table, stuck, step, cuts)
            table[LIVE, stuck] = 0.0
            failed |= dict.fromkeys(np.flatnonzero(stuck).tolist(), sample)
            if len(history):
                history[sample] = table[self.kernel.plan.watched[:, 0], : history.shape[2]]
        return failed

    def _retry(self, group: int, table: Floats, stuck: Flags, grounds: list[Floats], cuts: int) -> Flags:
        """Take the stuck lanes through one step in smaller ones. Returns those that still fail."""
        if cuts not in self._finer:
            steps = [step / _PARTS ** (cuts + 1) for step in self.steps]
            self._finer[cuts] = lay_out(self.system, steps).tables(self.kernel.width)
        plan, state = self.kernel.plan, self.workspace.state
        momentum, springs = plan.freedoms[:, 0] + MOMENTUM, plan.springs[:, 0]
        small = aligned_zeros(*table.shape)
        small[:] = self._finer[cuts][group]
        small[state] = self._before[cuts][state]
        small[LIVE] = stuck
        small[momentum] *= _PARTS
        small[springs + hysteresis.TANGENT] = small[springs + hysteresis.ELASTIC]
        small[springs + hysteresis.OFFSET] = 0.0
        self._integrate(group, small, grounds, (0, _PARTS), cuts=cuts + 1)
        small[momentum] /= _PARTS
        mended = np.ix_(np.array(state), np.flatnonzero(stuck))
        table[mended] = small[mended]
        return stuck & (small[LIVE] == 0)
