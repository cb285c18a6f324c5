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

_ITERATIONS, _MOST_TRIES = 30, 300
_STEP, _STEPS = 1e3, 3  # s; each further step clears what the dashpots held back
_SLACK = 1e-20  # of a damper's force


def let_go(system: System, shaken: Workspace, advance: Advance) -> Floats:
    """The work tables at rest. A lane that does not get there is no longer LIVE."""
    tables, plan = lay_out(system, _STEP, shaken.width).tables, shaken.plan
    for row in (hysteresis.ELASTIC, devices.KNEE_FORCE, devices.KNEE_FLOW, devices.STEP_STIFFNESS):
        tables[:, plan.dampers[:, 0] + row] *= _SLACK
    dampers = plan.dampers[:, :1] + np.arange(hysteresis.SPRING_ROWS)
    kept = [LIVE, *np.setdiff1d(shaken.state, dampers)]
    tables[:, kept] = shaken.tables[:, kept]
    for table in tables:
        _release(plan, table, advance)
    return tables


def _release(plan: Plan, table: Floats, advance: Advance) -> None:
    """Where Newton's method cannot release all that is out of balance, it goes back and takes a share."""
    yielding = np.concatenate([plan.bilinear[:, 0], plan.takeda[:, 0]])
    share, whole_steps = np.ones(table.shape[1]), np.zeros(table.shape[1])
    for _ in range(_MOST_TRIES):
        if (done := (whole_steps >= _STEPS) | (table[LIVE] == 0)).all():
            return
        before = table.copy()
        table[yielding + hysteresis.TANGENT] = table[yielding + hysteresis.ELASTIC]
        # The kernel balances both ends' forces together, less the momentum.
        table[plan.freedoms[:, 0] + MOMENTUM] = (2 - share) * _unbalanced(plan, table)
        advance(table, np.zeros(2), 0, _ITERATIONS, np.empty_like(table), np.empty((0, 0, 0)))
        stuck = table[STUCK] > 0
        table[:, stuck | done] = before[:, stuck | done]
        whole_steps += ~stuck & (share == 1)
        share = np.where(stuck, share / 4, np.minimum(2 * share, 1))
    table[LIVE, whole_steps < _STEPS] = 0.0


def _unbalanced(plan: Plan, table: Floats) -> Floats:
    """K u + Bᵀ f, by freedom."""
    forces = np.zeros((plan.freedoms.max() + 1, table.shape[1]))
    loaded, twice, moved = plan.elastic_terms.T
    np.add.at(forces, loaded, table[twice] / 2 * table[moved + DISPLACEMENT])
    springs, (weights, loaded) = plan.springs, plan.spring_terms.T
    owners = np.repeat(springs[:, 0], np.diff(springs[:, 1].astype(int), prepend=0))
    np.add.at(forces, loaded, table[weights] * table[owners + hysteresis.FORCE])
    return forces[plan.freedoms[:, 0]]
