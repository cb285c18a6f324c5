"""Where a system comes to rest, if it is let go slowly at the end of its record.

What still vibrates then is no residual displacement. So each spring goes on by its own law to static
equilibrium, and dampers creep until they carry nothing. The kernel does it, in steps too long for inertia.
"""

import numpy as np

from study.base.arrays import Floats
from study.dynamics import devices, hysteresis
from study.dynamics.kernel import Kernel
from study.dynamics.plan import DISPLACEMENT, LIVE, MOMENTUM, STUCK, Plan, aligned_zeros, lay_out
from study.dynamics.system import System

_ITERATIONS, _MOST_TRIES = 30, 300
_STEP, _STEPS = 1e3, 3  # s; each further step clears what the dashpots held back
_SLACK = 1e-20  # of a damper's force
_STILL = np.zeros(2)  # the ground, over one step


def let_go(system: System, shaken: Floats, records: int, kernel: Kernel) -> Floats:
    """The work tables at rest. A lane that does not get there is no longer LIVE."""
    workspace, plan = lay_out(system, [_STEP] * records), kernel.plan
    tables = workspace.tables(kernel.width)
    for row in (hysteresis.ELASTIC, devices.KNEE_FORCE, devices.KNEE_FLOW, devices.STEP_STIFFNESS):
        tables[:, plan.dampers[:, 0] + row] *= _SLACK
    dampers = plan.dampers[:, :1] + np.arange(hysteresis.SPRING_ROWS)
    kept = [LIVE, *np.setdiff1d(workspace.state, dampers)]
    tables[:, kept] = shaken[:, kept]
    for table in tables:
        _release(plan, table, kernel)
    return tables


def _release(plan: Plan, table: Floats, kernel: Kernel) -> None:
    """Where Newton's method cannot release all that is out of balance, it goes back and takes a share."""
    yielding = np.concatenate([plan.bilinear[:, 0], plan.takeda[:, 0]])
    share, whole_steps = np.ones(table.shape[1]), np.zeros(table.shape[1])
    still, unread = np.full(kernel.width, _STILL.ctypes.data), aligned_zeros(*table.shape)
    for _ in range(_MOST_TRIES):
        if (done := (whole_steps >= _STEPS) | (table[LIVE] == 0)).all():
            return
        before = table.copy()
        table[yielding + hysteresis.TANGENT] = table[yielding + hysteresis.ELASTIC]
        # The kernel balances both ends' forces together, less the momentum.
        table[plan.freedoms[:, 0] + MOMENTUM] = (2 - share) * _unbalanced(plan, table)
        kernel.advance(table, still, (0, 1), _ITERATIONS, unread)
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
    owners = np.repeat(springs[:, 0], springs[:, 2] - springs[:, 1])
    np.add.at(forces, loaded, table[weights] * table[owners + hysteresis.FORCE])
    return forces[plan.freedoms[:, 0]]
