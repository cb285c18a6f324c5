"""Bridges that are drawn at random, so that the search is judged on problems that it was not tuned on."""

from typing import Any

import numpy as np

from benchmarks.common import shared_folder
from benchmarks.kernel import mean_peaks
from study.inputs.source import open_source
from study.search.sampling import sobol_alike
from study.studies.bridge.problem import BridgeProblem

_RECORDS = (
    "NIS090.AT2",
    "RSN1106_KOBE_KJM000.AT2",
    "RSN1106_KOBE_KJM090.AT2",
    "RSN1120_KOBE_TAK090.AT2",
    "RSN6_IMPVALL.I_I-ELC180-hor1.AT2",
    "RSN753_LOMAP_CLS000-hor1.AT2",
    "RSN77_SFERN_PUL164-hor1.AT2",
)


def bridge_of_ranges(number: int) -> dict[str, Any]:
    """Settings on the benchmark bridge: unequal piers, three real records, and tight limits."""
    random = np.random.default_rng([2027, number])
    records = [f"../records/{name}" for name in random.choice(_RECORDS, 3, replace=False)]
    settings: dict[str, Any] = {"motions.records": records, f"P{random.integers(1, 4)}.count": 1}
    settings |= {f"{name}.pier.height": int(random.integers(7, 15)) for name in ("P1", "P3")}
    problem = BridgeProblem.read(open_source(shared_folder() / "studies" / "five_span.toml", settings))
    designs = problem.space.designs(sobol_alike(problem.space.roles, 128, number))
    peaks = mean_peaks(problem, designs)
    middling = peaks[np.argsort(problem.minimised(problem.build(designs), peaks))[random.integers(5, 50)]]
    for kind, factors in {"bearing": (0.7, 1.1), "pier": (1.0, 2.5), "foundation": (0.6, 1.1)}.items():
        worst = max(peak for peak, name in zip(middling, problem.columns, strict=True) if name.endswith(kind))
        settings[f"limits.{kind}"] = round(float(worst * random.uniform(*factors)), 3)
    return settings


def bridge_of_built_members(number: int) -> dict[str, Any]:
    """A whole study: three to six spans on lead-rubber bearings, concrete piers and piles.

    Every other one is shaken in both directions, and every third has ranges among its steps.
    """
    random = np.random.default_rng([2028, number])
    in_both_directions, has_ranges = number % 2 == 0, number % 3 == 0
    spans = (5 * random.integers(6, 11, random.integers(3, 6 if in_both_directions else 7))).tolist()
    deck: dict[str, Any] = {"weight": int(sum(spans) * random.uniform(120, 170)), "spans": spans}
    deck |= {"transverse_rigidity": 1.2e9, "segments": 2} if in_both_directions else {}
    bearing = {
        "law": "lead_rubber",
        "pads": int(random.integers(4, 6)),
        "diameter": {"min": 0.6, "max": 1.2, "step": 0.05},
        "plug_diameter": {"min": 0.1, "max": 0.28} | ({} if has_ranges else {"step": 0.02}),
        "layers": {"min": 5, "max": 13, "step": 1},
        "layer_thickness": float(random.choice([0.014, 0.018, 0.022])),
        "shear_modulus": float(random.choice([800, 1000, 1200])),
    }
    pier = {
        "width_along": {"min": 1.8, "max": 3.4, "step": 0.2},
        "width_across": float(random.choice([4.0, 5.0, 6.0])),
        "bar": {"choices": ["D25", "D29", "D32", "D35", "D38"]},
        "bar_layers": 2,
        "hoop": str(random.choice(["D19", "D22"])),
        "hoop_spacing": 0.15,
        "cap_weight": 1300,
    } | {"post_yield_ratio": 0.0, "unloading_exponent": 0.4, "damping": 0.02}
    layers = [{"thickness": 12, "kind": "sand", "n_value": int(random.integers(8, 25))}]
    layers.append({"thickness": 8, "kind": "sand", "n_value": 50})
    foundation = {"pile_diameter": 1.2, "piles": {"choices": [9, 12, 16]}, "pile_length": 16, "damping": 0.1}
    piers = [{"name": f"P{n}", "pier": {"height": int(random.integers(6, 19))}} for n in range(1, len(spans))]
    limit = float(random.choice([0.25, 0.3, 0.35, 0.4]))
    return {
        "name": f"invented {number}",
        "motions": {"records": [f"type2-ground2-{n}" for n in (1, 2, 3)]},
        "deck": deck,
        "limits": {"bearing": limit, "deck": limit + float(random.choice([0.1, 0.15, 0.2]))},
        "prices": {"rubber": int(random.uniform(15000, 30000)), "lead": 12000, "concrete": 18.5}
        | {"formwork": 8, "reinforcement": int(random.uniform(120, 180)), "piles": [[1.0, 65], [1.5, 87]]},
        "rules": {"pier": {"edition": 2012, "isolated": False}},
        "typical": {
            "bearing": bearing,
            "pier": pier,
            "foundation": foundation | {"soil": {"overburden": 40, "layers": layers}},
        },
        "supports": [{"name": "A1", "abutment": True}, *piers, {"name": "A2", "abutment": True}],
    }
