"""The two hysteresis laws, each a pure function of a spring's committed state, without branches.

A spring is a block of rows in the work table, named by the constants below.
"""

from study.base.arrays import PerDesign
from study.dynamics.flow import Rows
from study.dynamics.lanes import Lanes, Mask, Value, if_any, power_where, where
from study.dynamics.system import Bilinear, Takeda

# Every spring: the committed point, the point on trial, and the line that Newton's method has
# assumed for this step, Δf = OFFSET + TANGENT·Δδ.
DEFORMATION, FORCE, TRIAL_CHANGE, TRIAL_FORCE, TANGENT, OFFSET = range(6)
# Every spring's constants. The yielded branches are POST_YIELD·δ ± INTERCEPT.
ELASTIC, POST_YIELD, INTERCEPT, TOLERANCE = range(6, 10)
# A Takeda spring's constants, then its memory of the positive and the negative side: the furthest
# point δm, the unloading slope kr, and the reloading line, which leaves zero force at δz.
YIELD_DISPLACEMENT, UNLOADING_EXPONENT = range(10, 12)
FURTHEST_UP, FURTHEST_DOWN, UNLOADING_UP, UNLOADING_DOWN = range(12, 16)
ZERO_UP, ZERO_DOWN, RELOADING_UP, RELOADING_DOWN = range(16, 20)
EARLIER_CHANGE, SPRING_ROWS = 20, 21  # the trial before this one, within a step

# Of the yield force. Both laws are piecewise linear, so the right branch leaves only rounding.
_UNBALANCE_ALLOWED = 1e-10


def unloaded_state(law: Bilinear | Takeda) -> dict[int, PerDesign]:
    """The rows of a spring that has never moved; the others are zero."""
    if isinstance(law, Bilinear):
        tolerance = _UNBALANCE_ALLOWED * (law.qd + law.k2 * 1e-3)  # qd may be zero
        return {TANGENT: law.k1, ELASTIC: law.k1, POST_YIELD: law.k2, INTERCEPT: law.qd, TOLERANCE: tolerance}
    elastic = law.yield_force / law.yield_displacement
    slopes = (TANGENT, ELASTIC, UNLOADING_UP, UNLOADING_DOWN, RELOADING_UP, RELOADING_DOWN)
    return dict.fromkeys(slopes, elastic) | {
        POST_YIELD: law.post_yield_ratio * elastic,
        INTERCEPT: (1 - law.post_yield_ratio) * law.yield_force,
        TOLERANCE: _UNBALANCE_ALLOWED * law.yield_force,
        YIELD_DISPLACEMENT: law.yield_displacement,
        UNLOADING_EXPONENT: law.unloading_exponent,
        FURTHEST_UP: law.yield_displacement,
        FURTHEST_DOWN: -law.yield_displacement,
    }


def is_off_line(spring: Rows, change: Lanes, force: Lanes) -> Mask:
    """NaN is."""
    return ~(abs(force - spring[FORCE] - spring[TANGENT] * change - spring[OFFSET]) <= spring[TOLERANCE])


def move_line(spring: Rows, moved: Mask, tangent: Value, offset: Value) -> None:
    spring[TANGENT] = where(moved, tangent, spring[TANGENT])
    spring[OFFSET] = where(moved, offset, spring[OFFSET])


def bilinear_force(spring: Rows, change: Lanes) -> tuple[Lanes, Lanes]:
    """Force and tangent after moving by `change` from the committed point."""
    elastic = spring[FORCE] + spring[ELASTIC] * change
    middle = spring[POST_YIELD] * (spring[DEFORMATION] + change)
    upper, lower = middle + spring[INTERCEPT], middle - spring[INTERCEPT]
    force = where(upper < elastic, upper, elastic)
    force = where(lower > force, lower, force)
    return force, where((elastic > upper) | (elastic < lower), spring[POST_YIELD], spring[ELASTIC])


def takeda_force(spring: Rows, change: Lanes) -> tuple[Lanes, Lanes]:
    """Force and tangent after moving by `change` from the committed point."""
    up = change >= 0.0
    sign = where(up, 1.0, -1.0)
    deformation = spring[DEFORMATION] + change
    past_zero = deformation - where(up, spring[ZERO_UP], spring[ZERO_DOWN])

    # While the force opposes the movement, the spring unloads with the slope of the side it is leaving.
    unloading = (sign * past_zero < 0.0) & (sign * spring[FORCE] < 0.0)
    slope = where(up ^ unloading, spring[UNLOADING_UP], spring[UNLOADING_DOWN])
    steep = spring[FORCE] + slope * change

    # After that it takes the weaker of the steep line and the one aimed at the furthest point.
    reloading = where(up, spring[RELOADING_UP], spring[RELOADING_DOWN])
    aimed = reloading * past_zero
    on_steep = unloading | (sign * (steep - aimed) < 0.0)

    beyond = (deformation > spring[FURTHEST_UP]) | (deformation < spring[FURTHEST_DOWN])
    skeleton = spring[POST_YIELD] * deformation + sign * spring[INTERCEPT]
    force = where(beyond, skeleton, where(on_steep, steep, aimed))
    return force, where(beyond, spring[POST_YIELD], where(on_steep, slope, reloading))


def takeda_remember(spring: Rows) -> None:
    """Bring the memory up to date with the committed point."""
    deformation, force = spring[DEFORMATION], spring[FORCE]
    new_up, new_down = deformation > spring[FURTHEST_UP], deformation < spring[FURTHEST_DOWN]
    with if_any(new_up | new_down, rare=True):
        ductility = abs(deformation) / spring[YIELD_DISPLACEMENT]
        softened = spring[ELASTIC] * power_where(new_up | new_down, ductility, -spring[UNLOADING_EXPONENT])
        secant = force / deformation
        unloading = where(softened < secant, secant, softened)  # any softer, and a loop would create energy
        spring[FURTHEST_UP] = where(new_up, deformation, spring[FURTHEST_UP])
        spring[FURTHEST_DOWN] = where(new_down, deformation, spring[FURTHEST_DOWN])
        spring[UNLOADING_UP] = where(new_up, unloading, spring[UNLOADING_UP])
        spring[UNLOADING_DOWN] = where(new_down, unloading, spring[UNLOADING_DOWN])
        # After a partial unloading the spring aims at the new furthest point, from the old zero.
        reloading = force / (deformation - where(new_up, spring[ZERO_UP], spring[ZERO_DOWN]))
        spring[RELOADING_UP] = where(new_up, reloading, spring[RELOADING_UP])
        spring[RELOADING_DOWN] = where(new_down, reloading, spring[RELOADING_DOWN])

    # Turning back from here would reach zero force at `zero`, and then aim at the other side.
    negative = force < 0.0
    zero = deformation - force / where(negative, spring[UNLOADING_DOWN], spring[UNLOADING_UP])
    target = where(negative, spring[FURTHEST_UP], spring[FURTHEST_DOWN])
    target_force = spring[POST_YIELD] * target + where(negative, spring[INTERCEPT], -spring[INTERCEPT])
    reloading = target_force / (target - zero)
    loading = spring[TRIAL_CHANGE] * force > 0.0
    aims_up, aims_down = loading & negative, loading & ~negative
    spring[ZERO_UP] = where(aims_up, zero, spring[ZERO_UP])
    spring[ZERO_DOWN] = where(aims_down, zero, spring[ZERO_DOWN])
    spring[RELOADING_UP] = where(aims_up, reloading, spring[RELOADING_UP])
    spring[RELOADING_DOWN] = where(aims_down, reloading, spring[RELOADING_DOWN])
