"""Writes campaigns.db.xz: tiny campaigns of release 0.2.0, most of whose inputs it misread.

Run this file with release 0.2.0 on the PYTHONPATH.
"""

import contextlib
import lzma
import shutil
import sqlite3
import tempfile
from pathlib import Path

import study

HERE = Path(__file__).parent
BRIDGE = """
deck.weight = 10000
[[supports]]
name = "A"
bearing = { law = "bilinear", k1 = 50000, k2 = 5000, qd = 600, ultimate_displacement = 0.4, cost = 1000 }
"""
OLD_PIER = """
deck.weight = 8000
prices = { concrete = 18.5, formwork = 8, reinforcement = 150 }
[[supports]]
name = "P1"
bearing = { law = "linear", k = 200000, ultimate_displacement = 0.5, cost = 1000 }
foundation = { thickness = 2, weight = 3000, rotary_inertia = 1500, sway = 2e6, coupling = 0, rocking = 6e7, \
damping = 0.1, cost = 10000 }
pier = { height = 6, width_along = 2.0, width_across = 3.5, bar = "D32", bar_layers = 2, hoop = "D13", \
hoop_spacing = 0.3, hoop_length = 3, cap_weight = 800, post_yield_ratio = 0.0, unloading_exponent = 0.4, \
damping = 0.02 }
"""
FILES = {
    "two_scales.csv": "file,SF1,SF2\npair/a_000.AT2,2,3\n",
    "damped.csv": "Period (s),Sa (g) 2% damping\n0.05,0.4\n0.2,0.86\n0.6,0.86\n2,0.26\n6,0.03\n",
    "curve.csv": "PGA (g),annual rate\n0.05,0.02\n0.1,0.008\n0.3,0.001\n1,0.00005\n2,0.000005\n",
}
ONE = 'motions.records = ["pair/a_000.AT2"]\n'
SCALED = 'motions.records = [{ manifest = "multiplier.csv" }]\n'
REFUSED = 'motions.records = [{ manifest = "two_scales.csv" }]\n'
CURVE = 'risk.curve = "curve.csv"\n'
RANGED = BRIDGE.replace("qd = 600", "qd = { choices = [300, 900] }")
STUDIES = {
    "unaffected": (
        study.analyze,
        ONE + 'bounds.upper.qd = 1.3\nmotions.target = "highway-type2-ground2"' + BRIDGE,
    ),
    "unaffected_risk": (study.risk, ONE + CURVE + BRIDGE),
    "verticals": (study.analyze, 'motions.records = [{ folder = "peer" }]' + BRIDGE),
    "scale_column": (study.analyze, SCALED + BRIDGE),
    "two_scale_columns": (study.analyze, REFUSED + BRIDGE),
    "damped_target": (study.analyze, ONE + 'motions.target = "damped.csv"' + BRIDGE),
    "target_from_zero": (study.analyze, ONE + 'motions.target = "ramp.csv"' + BRIDGE),
    "generated_from_zero": (study.analyze, 'motions = { target = "ramp.csv", generate = 1 }' + BRIDGE),
    "signed_percentage": (study.analyze, ONE + 'bounds.upper.qd = "+30%"' + BRIDGE),
    "stiff_stopper": (study.analyze, ONE + BRIDGE + "stopper = { gap = 0.1, k = 1e8 }"),
    "shear": (study.analyze, 'motions.records = [{ file = "pair/a_000.AT2", scale = 2 }]' + OLD_PIER),
    "shear_risk": (study.risk, ONE + CURVE + OLD_PIER),
    "scaled_verification": (
        study.analyze,
        'motions.records = ["pair/b_000.AT2"]\nverify.records = [{ manifest = "multiplier.csv" }]' + BRIDGE,
    ),
    "per_mille": (study.risk, ONE + 'risk.curve = "per_mille.csv"' + BRIDGE),
    "scaled_sample": (study.sample, SCALED + "limits.bearing = 0.001" + RANGED),
    "refused_sample": (study.sample, REFUSED + RANGED),
    "scaled_sweep": (study.sweep, SCALED + "sweep.limits.bearing = [0.5]" + RANGED),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(shutil.copytree(HERE.parents[1] / "motions" / "made_up", Path(temporary) / "inputs"))
        for name, text in FILES.items():
            (folder / name).write_text(text, encoding="utf-8")
        with contextlib.chdir(folder):  # so that no path of this machine is stored
            for name, (command, text) in STUDIES.items():
                Path(f"{name}.toml").write_text(text, encoding="utf-8")
                command(f"{name}.toml", db="study.db", jobs=1, **({"designs": 4} if "sample" in name else {}))
            with contextlib.closing(sqlite3.connect("study.db", isolation_level=None)) as connection:
                connection.executescript("UPDATE campaigns SET host = 'host'; VACUUM")
        (HERE / "campaigns.db.xz").write_bytes(lzma.compress((folder / "study.db").read_bytes()))
