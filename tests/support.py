"""Running the `study` command as a user would, and a small study that runs in a moment."""

import json
import logging
import signal
import sys
from dataclasses import dataclass, replace
from itertools import compress

import pytest

from study.campaigns import evaluator, tasks
from study.commands.main import main
from study.store.keys import parse_number_lists


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


def run_in_process(arguments, capsys, monkeypatch):
    """Through `main`, so that errors become exit statuses; a traceback fails the test."""
    logger = logging.getLogger("study")
    monkeypatch.setattr(sys, "argv", ["study", *map(str, arguments)])
    before = logger.handlers[:], logger.propagate, logger.level, signal.getsignal(signal.SIGTERM)
    capsys.readouterr()
    try:
        with pytest.raises(SystemExit) as end:
            main()
    finally:
        logger.handlers[:], logger.propagate, logger.level = before[:3]
        signal.signal(signal.SIGTERM, before[3])
    return Finished(end.value.code or 0, *capsys.readouterr())


SMALL_STUDY = """
name = "small"

[motions]
records = [{ file = "type2-ground2-1", end = 9 }, { file = "type2-ground2-2", end = 9 }]

[deck]
weight = 12000

[limits]
bearing = "30 cm"
pier = "12 cm"
foundation = "3 cm"
deck = "60 cm"

[objective]
currency = "thousand yen"

[[supports]]
name = "P1"
count = 2

[supports.bearing]
law = "bilinear"
k1 = 54000
k2 = 6000
qd = { min = 500, max = 4500 }
ultimate_displacement = "75 cm"
cost = "3 * qd + 0.15 * k2 + 5000"

[supports.pier]
height = 10
top_weight = 3000
yield_moment = { min = 40000, max = 130000 }
yield_displacement = "0.036 * (yield_moment / 88000) ** -0.45"
ultimate_displacement = 0.31
post_yield_ratio = 0.0
unloading_exponent = 0.4
damping = 0.02
cost = "0.06 * yield_moment + 7500"

[supports.foundation]
thickness = 2.5
weight = 5500
rotary_inertia = 3500
sway = 2.46e6
coupling = 0
rocking = { min = 8e6, max = 1.5e8 }
damping = 0.1
cost = "1e-4 * rocking + 8400"
"""
# With these, the small study has no variables left.
ONE_DESIGN = (
    *("--set", "P1.bearing.qd=2000"),
    *("--set", "P1.pier.yield_moment=70000"),
    *("--set", "P1.foundation.rocking=5e7"),
)


def fail_analyses(monkeypatch, fails):
    """`fails(models, loading)` flags the models that find no equilibrium under it."""

    def failing(task, site):
        computed = tasks.compute(task)
        models = replace(task.models, values=parse_number_lists(task.parameter_lists, len(task.models.names)))
        for loading, keys in zip(task.loadings, task.analysis_keys, strict=True):
            computed.outcomes |= dict.fromkeys(
                compress(keys, fails(models, loading)), (None, "no equilibrium")
            )
        return computed

    monkeypatch.setattr(evaluator, "compute", failing)
