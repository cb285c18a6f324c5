"""Where a system comes to rest, if it is let go slowly at the end of its record.

What still vibrates then is no residual displacement. So each spring goes on by its own law to static
equilibrium, and dampers creep until they carry nothing. The kernel does it, in steps too long for inertia.
"""

import numpy as np

from study.base.arrays import Floats
from study.dynamics import devices, hysteresis
from study.dynamics.kernel import Advance
from study.dynamics.plan import DISPLACEMENT, LIVE, MOMENTUM, STUCK, Plan, Workspace, lay_out
from study.dynamics.system import System

_STEP, _STEPS, _ITERATIONS = 1e3, 3, 200  # s; each further step clears what the dashpots held back
_SLACK = 1e-20  # of a damper's force


def let_go(system: System, shaken: Workspace, advance: Advance) -> Floats:
    """The work tables at rest. A lane that does not get there is no longer LIVE."""
    tables, plan = lay_out(system, _STEP, shaken.width).tables, shaken.plan
    for row in (hysteresis.ELASTIC, devices.KNEE_FORCE, devices.KNEE_FLOW, devices.STEP_STIFFNESS):
        tables[:, plan.dampers[:, 0] + row] *= _SLACK
    dampers = plan.dampers[:, :1] + np.arange(hysteresis.SPRING_ROWS)
    kept = [LIVE, *np.setdiff1d(shaken.state, dampers)]
    tables[:, kept] = shaken.tables[:, kept]
    yielding = np.concatenate([plan.bilinear[:, 0], plan.takeda[:, 0]])
    for _ in range(_STEPS):
        tables[:, yielding + hysteresis.TANGENT] = tables[:, yielding + hysteresis.ELASTIC]
        _cancel_the_first_end(plan, tables)
        for table in tables:
            advance(table, np.zeros(2), 0, _ITERATIONS, np.empty_like(table), np.empty((0, 0, 0)))
        tables[:, LIVE] *= 1 - tables[:, STUCK]
    return tables


def _cancel_the_first_end(plan: Plan, tables: Floats) -> None:
    """The kernel balances both ends' forces together. With K u₀ + Bᵀ f₀ as momentum, only the last's."""
    tables[:, plan.freedoms[:, 0] + MOMENTUM] = 0.0
    for freedom, twice, moved in plan.elastic_terms:
        tables[:, freedom + MOMENTUM] += tables[:, twice] / 2 * tables[:, moved + DISPLACEMENT]
    first = 0
    for spring, last in plan.springs:
        for weight, freedom in plan.spring_terms[first:last]:
            tables[:, freedom + MOMENTUM] += tables[:, weight] * tables[:, spring + hysteresis.FORCE]
        first = last
