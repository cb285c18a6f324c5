"""Nonlinear time history of a batch of systems under one ground motion."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from study.base.arrays import Flags, Floats
from study.dynamics import hysteresis
from study.dynamics.kernel import Advance, kernel_for, width_for
from study.dynamics.lanes import aligned_zeros
from study.dynamics.plan import DISPLACEMENT, LIVE, MOMENTUM, STUCK, Table, Workspace, lay_out
from study.dynamics.rest import let_go
from study.dynamics.system import Residual, System

ITERATIONS = 30
# A step that does not converge is cut into this many parts, and so on, this many times over.
_PARTS, _CUTS = 4, 3
_NO_RESIDUAL = 1e-8  # m; less is rounding
_NO_HISTORY = np.empty((0, 0, 0))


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
    ground = subdivide(np.asarray(acceleration, dtype=float), parts)
    ground[0] = 0.0  # the system starts with zero acceleration, so the first sample is never felt
    run = _Run(system, dt / parts, iterations)
    workspace = run.workspace(0)
    width = workspace.width
    histories = []
    for group, table in enumerate(workspace.tables):
        used = min(width, system.designs - group * width)
        histories.append(np.zeros((len(ground), len(system.responses), used)) if history else _NO_HISTORY)
        for lane, sample in run.integrate(group, table, ground, histories[-1]).items():
            if lane < used:
                run.failures[group * width + lane] = f"no equilibrium at {sample * run.dt:.6g} s"

    def by_design(rows: Table, tables: Floats = workspace.tables) -> Floats:
        return tables[:, rows].transpose(0, 2, 1).reshape(-1, len(rows))[: system.designs]

    peaks = by_design(workspace.plan.watched[:, 1])
    ends = by_design(workspace.plan.freedoms[:, 0] + DISPLACEMENT)
    for design in np.flatnonzero(~(np.isfinite(peaks).all(axis=1) & np.isfinite(ends).all(axis=1))):
        run.failures.setdefault(int(design), "the response is not finite")
    if residuals := [n for n, each in enumerate(system.responses.values()) if isinstance(each, Residual)]:
        rested = let_go(system, workspace, run.advance)
        left = np.abs(by_design(workspace.plan.watched[residuals, 0], rested))
        left[left < _NO_RESIDUAL] = 0.0
        peaks[:, residuals] = np.where(by_design(np.array([LIVE]), rested) > 0, left, np.nan)
    failed = list(run.failures)
    peaks[failed] = np.nan
    whole = None
    if history:
        whole = np.concatenate(histories, axis=2).transpose(2, 1, 0)
        whole[failed] = np.nan
    return Response(tuple(system.responses), peaks, run.failures, run.dt, whole)


@dataclass
class _Run:
    system: System
    dt: float
    iterations: int
    failures: dict[int, str] = field(default_factory=dict)
    _workspaces: dict[int, Workspace] = field(default_factory=dict)

    @cached_property
    def advance(self) -> Advance:
        return kernel_for(self.workspace(0), self.system.designs)

    def workspace(self, cuts: int) -> Workspace:
        if cuts not in self._workspaces:
            width = width_for(len(self.system.masses), self.system.designs)
            self._workspaces[cuts] = lay_out(self.system, self.dt / _PARTS**cuts, width)
        return self._workspaces[cuts]

    def integrate(
        self, group: int, table: Floats, ground: Floats, history: Floats, cuts: int = 0
    ) -> dict[int, int]:
        """Take one group's table to the end of `ground`. Returns the lanes that failed, and where."""
        plan = self.workspace(cuts).plan
        before = np.empty_like(table)
        failed: dict[int, int] = {}
        sample = 0
        while sample < len(ground) - 1 and table[LIVE].any():
            sample = self.advance(table, ground, sample, self.iterations, before, history)
            stuck = table[STUCK] > 0
            if not stuck.any():
                break
            if cuts < _CUTS:
                stuck = self._retry(group, table, before, stuck, ground[sample - 1 : sample + 1], cuts)
            table[LIVE, stuck] = 0.0
            failed |= dict.fromkeys(np.flatnonzero(stuck).tolist(), sample)
            if len(history):
                history[sample] = table[plan.watched[:, 0], : history.shape[2]]
        return failed

    def _retry(
        self, group: int, table: Floats, before: Floats, stuck: Flags, ground: Floats, cuts: int
    ) -> Flags:
        """Take the stuck lanes through one step in smaller ones. Returns those that still fail."""
        finer = self.workspace(cuts + 1)
        plan = finer.plan
        momentum = plan.freedoms[:, 0] + MOMENTUM
        springs = plan.springs[:, 0]
        small = aligned_zeros(*table.shape)
        small[:] = finer.tables[group]
        small[finer.state] = before[finer.state]
        small[LIVE] = stuck
        small[momentum] *= _PARTS
        small[springs + hysteresis.TANGENT] = small[springs + hysteresis.ELASTIC]
        small[springs + hysteresis.OFFSET] = 0.0
        self.integrate(group, small, subdivide(ground, _PARTS), _NO_HISTORY, cuts + 1)
        small[momentum] /= _PARTS
        mended = np.ix_(np.array(finer.state), np.flatnonzero(stuck))
        table[mended] = small[mended]
        return stuck & (small[LIVE] == 0)
