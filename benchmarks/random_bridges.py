"""Bridges with mixed devices, drawn at random, as the oracle and `bridges` both take them."""

from typing import Any

import numpy as np


def random_bridge(seed: int, *, dampers: bool = True) -> dict[str, Any]:
    random = np.random.default_rng(seed)

    def between(least: float, most: float) -> float:
        return float(np.exp(random.uniform(np.log(least), np.log(most))))

    def bearing(load: float) -> dict[str, Any]:
        kind = random.choice(["linear", "lead", "slider", "pendulum"])
        if kind == "linear":
            return {"law": "linear", "k": load * between(0.5, 3)}
        if kind == "lead":
            k2 = load * between(0.4, 2)
            return {"law": "bilinear", "k1": k2 * between(5, 12), "k2": k2, "qd": load * between(0.04, 0.3)}
        qd, k2 = load * between(0.02, 0.15), float(kind == "pendulum") * load / between(1.5, 6)
        return {"law": "bilinear", "k1": qd / between(5e-4, 5e-3) + k2, "k2": k2, "qd": qd}

    supports, weight = [], 0.0
    for n in range(random.integers(2, 5)):
        load, count = between(3000, 9000), int(random.integers(1, 3))
        weight += count * load
        support: dict[str, Any] = {"name": f"S{n + 1}", "count": count, "bearing": bearing(load)}
        if n or random.random() < 0.4:
            height, sway, rocking = between(6, 18), between(8e5, 4e6), between(1.5e7, 1.5e8)
            support["pier"] = {
                "height": height,
                "top_weight": between(1500, 4500),
                "yield_moment": height * load * between(0.35, 1.2),
                "yield_displacement": height * between(0.0025, 0.006),
                "post_yield_ratio": float(random.choice([0, 0.05])),
                "unloading_exponent": 0.4,
                "damping": 0.02,
            }
            support["foundation"] = {"thickness": 2.5, "weight": 5500, "rotary_inertia": 3500, "damping": 0.1}
            coupling = -float(random.uniform(0, 0.4) * np.sqrt(sway * rocking))
            support["foundation"] |= {"sway": sway, "rocking": rocking, "coupling": coupling}
        exponent = float(random.choice([0.1, 0.15, 0.3, 0.3, 0.5, 0.7, 1]))  # past 1, OpenSees takes minutes
        damper = {"c": load * between(0.04, 0.4), "exponent": exponent, "k": between(3e4, 1e6)}
        if (n == 0 or random.random() < 0.6) and dampers:
            support["damper"] = damper
        stopper: dict[str, Any] = {"gap": between(0.02, 0.25), "k": between(3e4, 1e6)}
        stopper["side"] = str(random.choice(["both", "both", "+", "-"]))
        stopper |= {"strength": load * between(0.1, 0.8)} if random.random() < 0.6 else {}
        supports.append(support | ({"stopper": stopper} if random.random() < 0.6 else {}))
    return {"deck_weight": weight, "supports": supports}
