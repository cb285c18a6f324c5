"""The laws of stoppers and of viscous dampers. Their rows follow those that every spring has.

A damper is a spring in series with a dashpot, so its force obeys F' = k (v − w), where w is the dashpot's own
velocity. Over a step, v is Newmark's straight line, and the equation is solved by Radau IIA with two stages.
That is of third order, and stays calm however stiff the spring is.

On F or on w alone, Newton's method would overshoot by many orders of magnitude. So a stage's unknown is its
`place` on the dashpot's curve. That counts whichever of the two matters more, on either side of the knee at
which they matter alike. The stages' iterations are those of the whole system.
"""

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.dynamics.flow import Held, Rows
from study.dynamics.hysteresis import (
    DEFORMATION,
    ELASTIC,
    FORCE,
    INTERCEPT,
    OFFSET,
    SPRING_ROWS,
    TANGENT,
    TOLERANCE,
    TRIAL_CHANGE,
    TRIAL_FORCE,
    is_off_line,
    move_line,
)
from study.dynamics.lanes import Lanes, Mask, if_any, where
from study.dynamics.power import power
from study.dynamics.system import NEVER, Damper, Stopper

# A stopper's gaps as built and as they are now, and how far it has been pushed. INTERCEPT is its strength.
BUILT_GAP_UP, BUILT_GAP_DOWN, GAP_UP, GAP_DOWN, OVERRUN = range(10, 15)
# A damper's velocity and place at the last step's end; and each stage's place, as START + SLOPE·Δδ.
VELOCITY, PLACE, FIRST_START, FIRST_SLOPE, LAST_START, LAST_SLOPE = range(10, 16)
# Its constants that depend on the step. A flow is k·dt·w: the force that the dashpot lets go in a step.
POWER, ROOT, SUBLINEAR, KNEE_FORCE, KNEE_FLOW, STEP_STIFFNESS, TWO_OVER_STEP = range(
    SPRING_ROWS, SPRING_ROWS + 7
)
# Within a step: where each stage's curve was last taken as straight, and how sharply it bends there.
FIRST_TOUCH, FIRST_BEND, LAST_TOUCH, LAST_BEND, DAMPER_ROWS = range(SPRING_ROWS + 7, SPRING_ROWS + 12)

_UNBALANCE_ALLOWED = 1e-4  # of a damper's greatest force so far
_KNEE_SHARE = 0.4  # of a step: the size of the eigenvalues of Radau's matrix
_SMALLEST_PLACE, _BELOW_ONE = 1e-12, 1 - 1e-16
_FAR = 8.0  # so that no move of over half the place is trusted


def open_stopper(law: Stopper) -> dict[int, PerDesign]:
    gaps = {
        BUILT_GAP_UP: law.gap_up,
        BUILT_GAP_DOWN: law.gap_down,
        GAP_UP: law.gap_up,
        GAP_DOWN: law.gap_down,
    }
    return gaps | {ELASTIC: law.k, INTERCEPT: law.strength, TOLERANCE: 1e-13 * law.k}


def still_damper(law: Damper, dt: Floats) -> dict[int, PerDesign]:
    exponent = np.asarray(law.exponent, dtype=float)
    # The velocity at which the dashpot's slope equals the spring's over a step. Near 1 any will do.
    apart = np.where(exponent == 1, -1e-9, exponent - 1)
    knee = np.exp(np.clip(np.log(_KNEE_SHARE * law.k * dt / (exponent * law.c)) / apart, -25, 7))
    steeper = np.maximum(exponent, 1 / exponent)
    return {
        ELASTIC: law.k,
        TOLERANCE: 1e-10 * law.c,
        POWER: steeper,
        ROOT: 1 / steeper,
        SUBLINEAR: np.where(exponent <= 1, 1.0, -1.0),
        LAST_TOUCH: NEVER,
        LAST_BEND: 1.0,
        KNEE_FORCE: law.c * knee**exponent,
        KNEE_FLOW: law.k * dt * knee,
        STEP_STIFFNESS: law.k * dt,
        TWO_OVER_STEP: 2 / dt,
    }


def try_stopper(spring: Rows, change: Lanes) -> Mask:
    """Sets its force after moving by `change`. Returns the lanes in which its line had to be moved."""
    deformation, k = spring[DEFORMATION] + change, spring[ELASTIC]
    up, down = k * (deformation - spring[GAP_UP]), k * (deformation + spring[GAP_DOWN])
    level = spring[FORCE] + spring[OFFSET]
    spring[TRIAL_CHANGE], spring[TRIAL_FORCE] = change, 0.0
    touched = (up > 0.0) | (down < 0.0) | (abs(level) + spring[TANGENT] > 0.0)
    off_line = Held(touched)
    with if_any(touched):
        off_line.value = _press_stopper(spring, change, up, down)
    return off_line.value


def _press_stopper(spring: Rows, change: Lanes, up: Lanes, down: Lanes) -> Mask:
    k, strength, level = spring[ELASTIC], spring[INTERCEPT], spring[FORCE] + spring[OFFSET]
    pressed = where(up > 0.0, up, where(down < 0.0, down, 0.0))
    force = where(pressed > strength, strength, where(pressed < -strength, -strength, pressed))
    off_line = is_off_line(spring, change, force)
    # From one level branch to another, Newton's method could leap over the contact for ever.
    in_contact = (abs(pressed) > 0.0) & (abs(pressed) <= strength)
    leaps = ~in_contact & (spring[TANGENT] <= 0.0)
    side = where(abs(level) > spring[TOLERANCE], level, force)
    through = where(leaps, where(side > 0.0, up, down), force)
    tangent = where(in_contact | leaps, k, 0.0)
    move_line(spring, off_line, tangent, through - spring[FORCE] - tangent * change)
    spring[TRIAL_FORCE] = force
    return off_line


def stopper_remember(spring: Rows) -> None:
    """Yielding widens that side's gap for good."""
    deformation = spring[DEFORMATION]
    give = spring[INTERCEPT] / spring[ELASTIC]
    up, down = deformation - give, -deformation - give
    spring[GAP_UP] = where(up > spring[GAP_UP], up, spring[GAP_UP])
    spring[GAP_DOWN] = where(down > spring[GAP_DOWN], down, spring[GAP_DOWN])
    up, down = deformation - spring[BUILT_GAP_UP], -deformation - spring[BUILT_GAP_DOWN]
    spring[OVERRUN] = where(up > 0.0, up, where(down > 0.0, down, 0.0))


def _on_curve(spring: Rows, place: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """The force and the flow at a place, their slopes, and the bend. The knee is at 1, on y = x^POWER."""
    size, steeper = abs(place), spring[POWER]
    inside = size < 1.0
    base = where(inside, where(size < _SMALLEST_PLACE, _SMALLEST_PLACE, size), 1.0 + steeper * (size - 1.0))
    ratio = power(base, where(inside, steeper, spring[ROOT]) - 1.0)
    # Inside the knee a place counts x, and beyond it y.
    counted = where(inside, place, where(place < 0.0, -base, base))
    counts_force = (_BELOW_ONE - size) * spring[SUBLINEAR] > 0.0
    counted_slope, other_slope = where(inside, 1.0, steeper), where(inside, steeper * ratio, ratio)
    other, force, flow = ratio * counted, spring[KNEE_FORCE], spring[KNEE_FLOW]
    # The second term keeps a long move from a level place from being trusted.
    bend = (
        (steeper - 1.0) * other_slope * where(counts_force, flow, force) + _FAR * spring[TOLERANCE] / base
    ) / base
    return (
        force * where(counts_force, counted, other),
        flow * where(counts_force, other, counted),
        force * where(counts_force, counted_slope, other_slope),
        flow * where(counts_force, other_slope, counted_slope),
        bend,
    )


def try_damper(spring: Rows, change: Lanes) -> Mask:
    """One of Newton's iterations on both stages, at 1/3 and 1 of the step. Otherwise as `try_stopper`.

    Near where the curve was touched, its bend shows that the line still holds, and no power is needed.
    """
    first = spring[FIRST_START] + spring[FIRST_SLOPE] * change
    last = spring[LAST_START] + spring[LAST_SLOPE] * change
    gone1, gone2 = first - spring[FIRST_TOUCH], last - spring[LAST_TOUCH]
    doubted = ~(
        spring[FIRST_BEND] * gone1 * gone1 + spring[LAST_BEND] * gone2 * gone2 <= 2.0 * spring[TOLERANCE]
    )
    on_line = spring[FORCE] + spring[OFFSET] + spring[TANGENT] * change
    spring[TRIAL_CHANGE], spring[TRIAL_FORCE] = change, on_line
    with if_any(doubted):
        _touch_curve(spring, change, first, last, doubted)
    return doubted


def _touch_curve(spring: Rows, change: Lanes, first: Lanes, last: Lanes, doubted: Mask) -> None:
    force1, flow1, force_slope1, flow_slope1, bend1 = _on_curve(spring, first)
    force2, flow2, force_slope2, flow_slope2, bend2 = _on_curve(spring, last)

    k, before = spring[ELASTIC], spring[FORCE]
    stretch1 = spring[STEP_STIFFNESS] * spring[VELOCITY] * (2 / 9) + k * change * (1 / 9)
    lack1 = before + stretch1 - force1 - flow1 * (5 / 12) + flow2 * (1 / 12)
    lack2 = before + k * change - force2 - flow1 * (3 / 4) - flow2 * (1 / 4)
    a, b = force_slope1 + flow_slope1 * (5 / 12), flow_slope2 * (-1 / 12)
    c, d = flow_slope1 * (3 / 4), force_slope2 + flow_slope2 * (1 / 4)
    inverse = 1.0 / (a * d - b * c)
    move1, move2 = (d * lack1 - b * lack2) * inverse, (a * lack2 - c * lack1) * inverse
    slope1, slope2 = (d * (1 / 9) - b) * (k * inverse), (a - c * (1 / 9)) * (k * inverse)

    force, tangent = force2 + force_slope2 * move2, force_slope2 * slope2
    move_line(spring, doubted, tangent, force - before - tangent * change)
    spring[FIRST_START] = where(doubted, first + move1 - slope1 * change, spring[FIRST_START])
    spring[LAST_START] = where(doubted, last + move2 - slope2 * change, spring[LAST_START])
    spring[FIRST_SLOPE] = where(doubted, slope1, spring[FIRST_SLOPE])
    spring[LAST_SLOPE] = where(doubted, slope2, spring[LAST_SLOPE])
    spring[FIRST_TOUCH] = where(doubted, first, spring[FIRST_TOUCH])
    spring[LAST_TOUCH] = where(doubted, last, spring[LAST_TOUCH])
    spring[FIRST_BEND] = where(doubted, bend1, spring[FIRST_BEND])
    spring[LAST_BEND] = where(doubted, bend2, spring[LAST_BEND])


def commit_damper(spring: Rows) -> None:
    """It also guesses the next step's line: that all goes on as in this one."""
    change, force = spring[TRIAL_CHANGE], spring[TRIAL_FORCE]
    velocity = spring[TWO_OVER_STEP] * change - spring[VELOCITY]
    place = spring[LAST_START] + spring[LAST_SLOPE] * change
    moved = place - spring[PLACE]
    expected = change + 2.0 * (velocity - spring[VELOCITY]) / spring[TWO_OVER_STEP]
    spring[FIRST_START] = place + moved * (1 / 3) - spring[FIRST_SLOPE] * expected
    spring[LAST_START] = place + moved - spring[LAST_SLOPE] * expected
    spring[OFFSET] = force - spring[FORCE] - spring[TANGENT] * expected
    allowed = _UNBALANCE_ALLOWED * abs(force)
    spring[TOLERANCE] = where(allowed > spring[TOLERANCE], allowed, spring[TOLERANCE])
    spring[LAST_TOUCH], spring[LAST_BEND] = NEVER, 1.0
    spring[DEFORMATION] += change
    spring[FORCE], spring[VELOCITY], spring[PLACE] = force, velocity, place
