"""Newmark's method, β = 1/4 and γ = 1/2, for one group of lanes.

Adding the equations of motion at both ends of a step removes the accelerations and C·v:

    (4M/dt² + 2C/dt + K) Δu + Bᵀ Δf = −M r (a₀ + a₁) + 4M v₀/dt − 2 (K u₀ + Bᵀ f₀)

Newton's method takes each spring to be a line, solves, and checks the springs against their laws.
Without dampers the laws are piecewise linear, so most steps are exact at once and reuse the last factors.
A lane that has converged keeps its lines, and so gets the same bits however long its neighbours take.
"""

import functools
from collections.abc import Callable
from typing import Any

from study.base.arrays import Floats
from study.base.compiled import compiled, inlined
from study.dynamics import devices, hysteresis, lanes, power
from study.dynamics import plan as layout
from study.dynamics.devices import commit_damper, stopper_remember, try_damper, try_stopper
from study.dynamics.hysteresis import (
    DEFORMATION,
    ELASTIC,
    FORCE,
    OFFSET,
    TANGENT,
    TOLERANCE,
    TRIAL_CHANGE,
    TRIAL_FORCE,
    bilinear_force,
    is_off_line,
    move_line,
    takeda_force,
    takeda_remember,
)
from study.dynamics.lanes import (
    NARROW,
    WIDTH,
    Lanes,
    Mask,
    Rows,
    any_lane,
    narrow_rows,
    where,
    wide_rows,
    zero_row,
)
from study.dynamics.plan import CHANGE, DISPLACEMENT, INERTIA, LIVE, MOMENTUM, SHAKEN_MASS, STUCK, Plan, Table

# From this iteration on, a spring that is thrown back and forth restarts from its elastic line.
_GUARD_AFTER = 3
# A batch this large is part of a study, which repays compiling for its shape, unless that is huge.
_DESIGNS_WORTH_TAILORING, _MOST_FREEDOMS_TAILORED = 48, 64

_CALLEES = (devices, hysteresis, lanes, layout, power)

Advance = Callable[[Floats, Floats, int, int, Floats, Floats], int]
_tailored: dict[bytes, Advance] = {}


@inlined
def _factorise(plan: Plan, work: Rows) -> None:
    for n in range(len(plan.constant_entries)):
        work[plan.constant_entries[n, 0]] = work[plan.constant_entries[n, 1]]
    terms = plan.tangent_terms
    for n in range(len(terms)):
        work[terms[n, 0]] += work[terms[n, 1]] * (work + terms[n, 2])[TANGENT]
    multiplier, update = 0, 0
    for n in range(len(plan.pivots)):
        inverse = 1.0 / work[plan.pivots[n, 0]]
        work[plan.pivots[n, 0]] = inverse
        while multiplier < plan.pivots[n, 2]:
            work[plan.multipliers[multiplier, 0]] = work[plan.multipliers[multiplier, 1]] * inverse
            multiplier += 1
        while update < plan.pivots[n, 3]:
            work[plan.updates[update, 0]] -= work[plan.updates[update, 1]] * work[plan.updates[update, 2]]
            update += 1


@inlined
def _load_springs(plan: Plan, work: Rows, springs: Table, term: int) -> int:
    for n in range(len(springs)):
        spring = work + springs[n, 0]
        force = 2.0 * spring[FORCE] + spring[OFFSET]
        while term < springs[n, 1]:
            (work + plan.spring_terms[term, 1])[CHANGE] -= work[plan.spring_terms[term, 0]] * force
            term += 1
    return term


@inlined
def _solve(plan: Plan, work: Rows, ground_sum: float) -> None:
    """Each freedom's CHANGE over the step, were every spring to stay on its line."""
    for n in range(len(plan.freedoms)):
        freedom = work + plan.freedoms[n, 0]
        freedom[CHANGE] = freedom[MOMENTUM] - freedom[SHAKEN_MASS] * ground_sum
    terms = plan.elastic_terms
    for n in range(len(terms)):
        (work + terms[n, 0])[CHANGE] -= work[terms[n, 1]] * (work + terms[n, 2])[DISPLACEMENT]
    term = _load_springs(plan, work, plan.takeda, _load_springs(plan, work, plan.bilinear, 0))
    _load_springs(plan, work, plan.dampers, _load_springs(plan, work, plan.stoppers, term))

    lower = plan.multipliers
    for n in range(len(lower)):
        (work + lower[n, 2])[CHANGE] -= work[lower[n, 0]] * (work + lower[n, 3])[CHANGE]
    for n in range(len(plan.pivots)):
        (work + plan.pivots[n, 1])[CHANGE] *= work[plan.pivots[n, 0]]
    for n in range(len(lower) - 1, -1, -1):
        (work + lower[n, 3])[CHANGE] -= work[lower[n, 0]] * (work + lower[n, 2])[CHANGE]


@inlined
def _weighted_sum(work: Rows, terms: Table, first: int, last: Any, quantity: int) -> Lanes:
    total = zero_row(work)
    while first < last:
        total += work[terms[first, 0]] * (work + terms[first, 1])[quantity]
        first += 1
    return total


@inlined
def _check(spring: Rows, change: Lanes, force: Lanes, tangent: Lanes, guarded: bool) -> Mask:
    """Where the law's force is off the spring's line, move the line. Returns those lanes."""
    off_line, offset = is_off_line(spring, change, force), force - spring[FORCE] - tangent * change
    if guarded:
        thrown_back = (change * spring[TRIAL_CHANGE] < 0.0) & (abs(spring[OFFSET]) > spring[TOLERANCE])
        tangent, offset = where(thrown_back, spring[ELASTIC], tangent), where(thrown_back, 0.0, offset)
    move_line(spring, off_line, tangent, offset)
    spring[TRIAL_CHANGE], spring[TRIAL_FORCE] = change, force
    return off_line


@inlined
def _try_springs(plan: Plan, work: Rows, guarded: bool) -> Mask:
    """The lanes that are not yet in equilibrium."""
    unbalanced = zero_row(work) > 0.0
    term = 0
    for n in range(len(plan.bilinear)):
        spring = work + plan.bilinear[n, 0]
        change = _weighted_sum(work, plan.spring_terms, term, plan.bilinear[n, 1], CHANGE)
        term = int(plan.bilinear[n, 1])
        force, tangent = bilinear_force(spring, change)
        unbalanced = unbalanced | _check(spring, change, force, tangent, guarded)
    for n in range(len(plan.takeda)):
        spring = work + plan.takeda[n, 0]
        change = _weighted_sum(work, plan.spring_terms, term, plan.takeda[n, 1], CHANGE)
        term = int(plan.takeda[n, 1])
        force, tangent = takeda_force(spring, change)
        unbalanced = unbalanced | _check(spring, change, force, tangent, guarded)
    for n in range(len(plan.stoppers)):
        change = _weighted_sum(work, plan.spring_terms, term, plan.stoppers[n, 1], CHANGE)
        term = int(plan.stoppers[n, 1])
        unbalanced = unbalanced | try_stopper(work + plan.stoppers[n, 0], change)
    for n in range(len(plan.dampers)):
        change = _weighted_sum(work, plan.spring_terms, term, plan.dampers[n, 1], CHANGE)
        term = int(plan.dampers[n, 1])
        unbalanced = unbalanced | try_damper(work + plan.dampers[n, 0], change)
    return unbalanced & (work[LIVE] > 0.0)


@inlined
def _commit_spring(spring: Rows) -> None:
    spring[DEFORMATION] += spring[TRIAL_CHANGE]
    spring[FORCE] = spring[TRIAL_FORCE]
    spring[OFFSET] = 0.0


@inlined
def _commit(plan: Plan, work: Rows) -> None:
    for n in range(len(plan.bilinear)):
        _commit_spring(work + plan.bilinear[n, 0])
    for n in range(len(plan.takeda)):
        _commit_spring(work + plan.takeda[n, 0])
        takeda_remember(work + plan.takeda[n, 0])
    for n in range(len(plan.stoppers)):
        _commit_spring(work + plan.stoppers[n, 0])
        stopper_remember(work + plan.stoppers[n, 0])
    for n in range(len(plan.dampers)):
        commit_damper(work + plan.dampers[n, 0])
    for n in range(len(plan.freedoms)):
        freedom = work + plan.freedoms[n, 0]
        freedom[DISPLACEMENT] += freedom[CHANGE]
        freedom[MOMENTUM] = freedom[INERTIA] * freedom[CHANGE] - freedom[MOMENTUM]
    term = 0
    for n in range(len(plan.gauges)):
        work[plan.gauges[n, 0]] = _weighted_sum(work, plan.gauge_terms, term, plan.gauges[n, 1], 0)
        term = int(plan.gauges[n, 1])
    for n in range(len(plan.watched)):
        size, peak = abs(work[plan.watched[n, 0]]), work[plan.watched[n, 1]]
        work[plan.watched[n, 1]] = where(size > peak, size, peak)


@inlined
def _advance(
    plan: Plan,
    work: Rows,
    table: Floats,
    ground: Floats,
    start: int,
    iterations: int,
    before: Floats,
    history: Floats,
) -> int:
    """Step from sample `start` of `ground` to its end, or until some lane does not converge.

    Returns the sample reached. If lanes are STUCK, `before` is the table as it was one sample earlier.
    `work` is `table`, seen as Rows of its width.
    `history` has shape (samples, responses, lanes wanted), or no samples.
    """
    work[STUCK] = 0.0
    _factorise(plan, work)
    for sample in range(start + 1, len(ground)):
        iteration = 0
        while True:
            _solve(plan, work, ground[sample - 1] + ground[sample])
            unbalanced = _try_springs(plan, work, iteration >= _GUARD_AFTER)
            iteration += 1
            stuck = any_lane(unbalanced)
            if not stuck or iteration == iterations:
                break
            _factorise(plan, work)
        if stuck:
            work[STUCK] = where(unbalanced, 1.0, 0.0)
            for row in range(len(table)):
                for lane in range(table.shape[1]):
                    before[row, lane] = table[row, lane]
        _commit(plan, work)
        if len(history):
            for response in range(history.shape[1]):
                for lane in range(history.shape[2]):
                    history[sample, response, lane] = table[plan.watched[response, 0], lane]
        if stuck:
            return sample
    return len(ground) - 1


@compiled(*_CALLEES)
def _advance_any_shape(
    plan: Plan, table: Floats, ground: Floats, start: int, iterations: int, before: Floats, history: Floats
) -> int:
    return _advance(plan, wide_rows(table), table, ground, start, iterations, before, history)


@compiled(*_CALLEES)
def _advance_narrow(
    plan: Plan, table: Floats, ground: Floats, start: int, iterations: int, before: Floats, history: Floats
) -> int:
    return _advance(plan, narrow_rows(table), table, ground, start, iterations, before, history)


def tailor(plan: Plan) -> Advance:
    """The kernel with the plan's lists as constants. LLVM unrolls them, and the bits stay the same."""

    @compiled(*_CALLEES, variant=_fingerprint(plan))
    def advance(
        table: Floats, ground: Floats, start: int, iterations: int, before: Floats, history: Floats
    ) -> int:
        return _advance(plan, wide_rows(table), table, ground, start, iterations, before, history)

    return advance


def _fingerprint(plan: Plan) -> bytes:
    return b"".join(len(table).to_bytes(4) + table.tobytes() for table in plan)


def width_for(freedoms: int, designs: int) -> int:
    """Spare lanes cost time and cache, but only a huge model repays compiling a narrow kernel."""
    return NARROW if designs <= NARROW and freedoms > _MOST_FREEDOMS_TAILORED else WIDTH


def kernel_for(workspace: layout.Workspace, designs: int) -> Advance:
    """`_advance` for this workspace's plan and tables."""
    plan = workspace.plan
    if workspace.width == NARROW:
        return functools.partial(_advance_narrow, plan)
    shape = _fingerprint(plan)
    worthwhile = designs >= _DESIGNS_WORTH_TAILORING and len(plan.freedoms) <= _MOST_FREEDOMS_TAILORED
    if worthwhile and shape not in _tailored:
        _tailored[shape] = tailor(plan)
    return _tailored.get(shape) or functools.partial(_advance_any_shape, plan)
