"""One step of Newmark's method, β = 1/4 and γ = 1/2, for one group of lanes.

Adding the equations of motion at both ends of a step removes the accelerations and C·v:

    (4M/dt² + 2C/dt + K) Δu + Bᵀ Δf = −M r (a₀ + a₁) + 4M v₀/dt − 2 (K u₀ + Bᵀ f₀)

Newton's method takes each spring to be a line, solves, and checks the springs against their laws.
Without dampers the laws are piecewise linear, so most steps are exact at once and reuse the last factors.
A lane that has converged keeps its lines, and so gets the same bits however long its neighbours take.
Stored results rest on the order of every sum here.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from study.dynamics.devices import commit_damper, stopper_remember, try_damper, try_stopper
from study.dynamics.flow import Held, Index, Rows
from study.dynamics.hysteresis import (
    DEFORMATION,
    EARLIER_CHANGE,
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
from study.dynamics.lanes import Lanes, Mask, where
from study.dynamics.plan import CHANGE, DISPLACEMENT, INERTIA, LIVE, MOMENTUM, SHAKEN_MASS

Lists = Any  # a Plan, whose lists are Python's or `Listed`


def factorise(plan: Lists, work: Rows) -> None:
    for entry, value in plan.constant_entries:
        work[entry] = work[value]
    for entry, weight, spring in plan.tangent_terms:
        work[entry] += work[weight] * (work + spring)[TANGENT]
    for diagonal, _, first_multiplier, multipliers_end, first_update, updates_end in plan.pivots:
        work[diagonal] = inverse = 1.0 / work[diagonal]
        for multiplier, entry, _, _ in plan.multipliers[first_multiplier:multipliers_end]:
            work[multiplier] = work[entry] * inverse
        for entry, multiplier, other in plan.updates[first_update:updates_end]:
            work[entry] -= work[multiplier] * work[other]


def solve(plan: Lists, work: Rows, ground_sum: Lanes) -> None:
    """Each freedom's CHANGE over the step, were every spring to stay on its line."""
    for (first,) in plan.freedoms:
        freedom = work + first
        freedom[CHANGE] = freedom[MOMENTUM] - freedom[SHAKEN_MASS] * ground_sum
    for loaded, stiffness, moved in plan.elastic_terms:
        (work + loaded)[CHANGE] -= work[stiffness] * (work + moved)[DISPLACEMENT]
    for springs in (plan.bilinear, plan.takeda, plan.stoppers, plan.dampers):
        for row, first, end in springs:
            force = 2.0 * (work + row)[FORCE] + (work + row)[OFFSET]
            for weight, loaded in plan.spring_terms[first:end]:
                (work + loaded)[CHANGE] -= work[weight] * force

    for multiplier, _, row, column in plan.multipliers:
        (work + row)[CHANGE] -= work[multiplier] * (work + column)[CHANGE]
    for inverse, row, *_ in plan.pivots:
        (work + row)[CHANGE] *= work[inverse]
    for multiplier, _, row, column in reversed(plan.multipliers):
        (work + column)[CHANGE] -= work[multiplier] * (work + row)[CHANGE]


def _weighted_sum(work: Rows, terms: Iterable[Sequence[Index]], quantity: int) -> Lanes:
    total = Held(work.code.lanes(-0.0))  # adding to -0 changes no number, so the compiler can leave it out
    for weight, row in terms:
        total.value += work[weight] * (work + row)[quantity]
    return total.value


def try_springs(plan: Lists, work: Rows) -> Mask:
    """The lanes that are not yet in equilibrium. A device's line is moved at once, the others' later."""
    unbalanced = Held(work.code.lanes(0.0) > 0.0)
    for springs, law in ((plan.bilinear, bilinear_force), (plan.takeda, takeda_force)):
        for row, first, end in springs:
            spring, change = work + row, _weighted_sum(work, plan.spring_terms[first:end], CHANGE)
            force, _ = law(spring, change)
            spring[TRIAL_CHANGE], spring[TRIAL_FORCE] = change, force
            unbalanced.value |= is_off_line(spring, change, force)
    for springs, try_device in ((plan.stoppers, try_stopper), (plan.dampers, try_damper)):
        for row, first, end in springs:
            change = _weighted_sum(work, plan.spring_terms[first:end], CHANGE)
            off_line = try_device(work + row, change)
            unbalanced.value |= off_line
    return unbalanced.value & (work[LIVE] > 0.0)


def move_lines(plan: Lists, work: Rows, guarded: Mask) -> None:
    """Where a law's force is off its line. If `guarded`, a spring that is thrown to and fro restarts."""
    for springs, law in ((plan.bilinear, bilinear_force), (plan.takeda, takeda_force)):
        for row, *_ in springs:
            spring = work + row
            change = spring[TRIAL_CHANGE]
            force, tangent = law(spring, change)
            offset = force - spring[FORCE] - tangent * change
            thrown_back = (change * spring[EARLIER_CHANGE] < 0.0) & (abs(spring[OFFSET]) > spring[TOLERANCE])
            restarts, spring[EARLIER_CHANGE] = guarded & thrown_back, change
            tangent, offset = where(restarts, spring[ELASTIC], tangent), where(restarts, 0.0, offset)
            move_line(spring, is_off_line(spring, change, force), tangent, offset)


def commit(plan: Lists, work: Rows) -> None:
    for springs, remember in (
        (plan.bilinear, None),
        (plan.takeda, takeda_remember),
        (plan.stoppers, stopper_remember),
    ):
        for row, *_ in springs:
            spring = work + row
            spring[DEFORMATION] += spring[TRIAL_CHANGE]
            spring[FORCE], spring[OFFSET] = spring[TRIAL_FORCE], 0.0
            if remember:
                remember(spring)
    for row, *_ in plan.dampers:
        commit_damper(work + row)
    for (first,) in plan.freedoms:
        freedom = work + first
        freedom[DISPLACEMENT] += freedom[CHANGE]
        freedom[MOMENTUM] = freedom[INERTIA] * freedom[CHANGE] - freedom[MOMENTUM]
    for value, first, end in plan.gauges:
        work[value] = _weighted_sum(work, plan.gauge_terms[first:end], 0)
    for value, greatest in plan.watched:
        size, peak = abs(work[value]), work[greatest]
        work[greatest] = where(size > peak, size, peak)
