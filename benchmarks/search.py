"""How reliable the default search is. Name any of valley, built, ranges, known and peers.

`peers` needs pymoo, which the extra "benchmarks" installs. Only `built` runs without ../shared.
"""

import json
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks.common import PROJECT, listed, new_database, release, run_parts, run_study, shared_folder
from benchmarks.invented import bridge_of_built_members, bridge_of_ranges
from benchmarks.peers import plain_evolution, pymoo_mixed, scipy_evolution
from study.base.toml_text import as_toml
from study.inputs.source import open_source
from study.search.multistart import starts_agree
from study.studies.bridge.problem import BridgeProblem

VALLEY_BEST = 131_136
SEEDS, SEEDS_OF_KNOWN = 10, 2
RANGES, SEEDS_OF_RANGES = 20, 4
BUILT, SEEDS_OF_BUILT, REFERENCE_DESIGNS = 10, 2, 15_000
SEEDS_OF_PEERS = 3
Result = dict[str, Any]


def study_file(name: str) -> Path:
    return shared_folder() / "studies" / f"{name}.toml"


def optimise(file: Path, settings: Mapping[str, Any], *flags: object, source: Path = PROJECT) -> Result:
    changes = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    with new_database() as database:
        return run_study(
            "optimize", file, *changes, *flags, "--jobs", 1, "--db", database, source=source
        ).result


def cost_of(result: Result) -> float:
    return result[f"{result['minimize']}_cost"] if result["feasible"] else np.inf


def is_warned_of(result: Result) -> bool:
    return not starts_agree(result["evidence"]["starts"], result["evidence"]["agreeing_starts"])


@cache
def _on_seed(file: Path, settings: str, seed: int) -> Result:
    """Parts that are run together share these."""
    return optimise(file, json.loads(settings), "--seed", seed)


def on_seeds(file: Path, settings: Mapping[str, Any], seeds: int) -> list[Result]:
    return Parallel(2, "threading")(delayed(_on_seed)(file, json.dumps(settings), n) for n in range(seeds))


def summarise(label: str, results: Sequence[Result], least: Sequence[float]) -> None:
    gaps = 100 * (np.array([cost_of(result) for result in results]) / least - 1)
    warned, designs = np.array(list(map(is_warned_of, results))), [result["designs"] for result in results]
    print(
        f"{label}: {(gaps <= 0.5).sum()} of {len(gaps)} within 0.5%, from {gaps.min():+.3f}% to "
        f"{gaps.max():+.3f}%; {np.median(designs):,.0f} designs, at most {max(designs):,}; "
        f"{warned.sum()} with the warning",
        flush=True,
    )
    for gap, has_warning in zip(gaps[gaps > 0.5], warned[gaps > 0.5], strict=True):
        print(f"  a miss of {gap:+.2f}%, {'with' if has_warning else 'WITHOUT'} the warning")


def valley() -> None:
    summarise("valley.toml", on_seeds(study_file("valley"), {}, SEEDS), [VALLEY_BEST])


def known() -> None:
    for case in json.loads((shared_folder() / "reference" / "best_known.json").read_text()):
        limits = "/".join(f"{100 * limit:g}" for limit in case["limits"].values())
        settings = {f"limits.{kind}": limit for kind, limit in case["limits"].items()}
        settings["objective.minimize"] = case["minimize"]
        results = on_seeds(study_file("five_span"), settings, SEEDS_OF_KNOWN)
        summarise(f"{limits} cm, {case['minimize']}", results, [case["cost"]])
        by_paper = optimise(study_file("five_span"), settings, "--method", "paper")
        worst = max(by_paper["peaks"][name] / limit for name, limit in by_paper["limits"].items())
        print(f"  --method paper: its worst peak is {worst:.0%} of its limit")


def _against_others(label: str, runs: list[tuple[list[Result], dict[str, float]]]) -> None:
    """Each bridge has our results, and the costs of other methods by name."""
    ours, least, gaps = [], [], {name: [] for name in runs[0][1]}
    for results, others in runs:
        if (best := min(*map(cost_of, results), *others.values())) < np.inf:
            ours, least = ours + results, least + [best] * len(results)
            for name, cost in others.items():
                gaps[name].append(100 * (cost / best - 1))
    summarise(label, ours, least)
    for name, found in gaps.items():
        within = sum(gap <= 0.5 for gap in found)
        print(
            f"  {name}: {within} of {len(found)} within 0.5%; the worst {listed(sorted(found)[-3:], '+.2f')}%"
        )


def _runs_of_ranges(number: int, released: Path) -> tuple[list[Result], dict[str, float]]:
    file, settings = study_file("five_span"), bridge_of_ranges(number)
    results = [optimise(file, settings, "--seed", seed) for seed in range(SEEDS_OF_RANGES)]
    others = {"release 0.2.0": cost_of(optimise(file, settings, source=released))}
    print(f"  bridge {number}: {listed([*map(cost_of, results), *others.values()], ',.0f')}", flush=True)
    return results, others


def ranges() -> None:
    with release("0.2.0") as released:
        runs = Parallel(2)(delayed(_runs_of_ranges)(number, released) for number in range(RANGES))
    _against_others("invented bridges of ranges", runs)


def _runs_of_built(number: int, released: Path) -> tuple[list[Result], dict[str, float]]:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "bridge.toml").write_text(as_toml(bridge_of_built_members(number)))
        results = [optimise(file, {}, "--seed", seed) for seed in range(SEEDS_OF_BUILT)]
        others = {"release 0.2.0": cost_of(optimise(file, {}, source=released))}
        others["plain evolution"] = plain_evolution(
            BridgeProblem.read(open_source(file)), REFERENCE_DESIGNS, 0
        )
    costs = listed([*map(cost_of, results), *others.values()], ",.0f")
    print(f"  bridge {number}, {len(results[0]['design'])} variables: {costs}", flush=True)
    return results, others


def built() -> None:
    with release("0.2.0") as released:
        runs = Parallel(2)(delayed(_runs_of_built)(number, released) for number in range(BUILT))
    _against_others("invented bridges of built members", runs)


def peers() -> None:
    """Each peer may analyse as many designs as our search did on the same seed."""
    cases = {"valley.toml": (study_file("valley"), {})}
    cases["the first invented bridge of ranges"] = study_file("five_span"), bridge_of_ranges(0)
    for label, (file, settings) in cases.items():
        results, problem = (
            on_seeds(file, settings, SEEDS_OF_PEERS),
            BridgeProblem.read(open_source(file, settings)),
        )
        ours = np.median([cost_of(result) for result in results])
        print(f"{label}: our median cost is {ours:,.0f}")
        for peer in (pymoo_mixed, scipy_evolution):
            costs = Parallel(2)(
                delayed(peer)(problem, found["designs"], n) for n, found in enumerate(results)
            )
            print(f"  {peer.__name__}: {np.median(costs) / ours - 1:+.2%}", flush=True)


if __name__ == "__main__":
    run_parts(valley, built, ranges, known, peers)
