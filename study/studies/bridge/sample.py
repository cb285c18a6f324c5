"""A space-filling parametric study, and which variables drive each response."""

from collections import Counter

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.dynamics.kernel import WIDEST
from study.inputs.source import Source
from study.search.sampling import sobol
from study.search.sensitivity import main_effects
from study.store import keys
from study.store.optima import store_judgements
from study.store.tables.campaigns import Sample, SampleColumn
from study.studies.bridge.amounts import bytes_of_design
from study.studies.bridge.appraisal import appraise, beyond_ultimate, setting_of, warn_of_collapse
from study.studies.bridge.assurance import assure, doubts
from study.studies.bridge.checks import enforces_piles, utilisations
from study.studies.bridge.demands import require_unseen
from study.studies.bridge.descriptions import describe_built
from study.studies.bridge.doubts import require_buildable, warn_of_doubts
from study.studies.bridge.problem import BridgeProblem

_ANALYSES_AT_ONCE = 24_576  # bounds the memory that models and rows take
_BYTES_A_ROW, _BYTES_A_NUMBER = 160, 12
_PARTS = ("initial", "repair", "total")


def prepare(source: Source, options: Document) -> BridgeProblem:
    problem = BridgeProblem.read(source)
    problem.require_variables()
    if not 1 <= options["designs"] <= ceilings.SAMPLE_DESIGNS:
        raise InputError(
            f"--designs must be from 1 to {ceilings.SAMPLE_DESIGNS:,}, not {options['designs']:,}"
        )
    warn_of_doubts(problem)
    require_unseen(problem.demands)
    require_buildable(problem)
    return problem


def usual_bytes(problem: BridgeProblem, options: Document) -> float:
    row = _BYTES_A_ROW + _BYTES_A_NUMBER * (len(problem.variables) + len(problem.columns))
    return float(options["designs"] * (bytes_of_design(problem) + row))


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    count, names = campaign.options["designs"], [variable.name for variable in problem.variables]
    positions = sobol(len(names), count, campaign.options["seed"])
    left_out = Counter[str]()
    limits = {
        n: limit for n, limit in zip(problem.columns, problem.limits.tolist(), strict=True) if limit < np.inf
    }
    columns = [
        {"campaign_key": campaign.key, "list_name": list_name, "position": position, "name": name}
        | {"allowed": limits.get(name) if list_name == "peaks" else None}
        for list_name, own in {"variables": names, "peaks": problem.columns}.items()
        for position, name in enumerate(own)
    ]
    campaign.store.add([(SampleColumn, columns)])
    campaign.progress("Analysing", 0, count)
    table = np.concatenate(
        [
            _analyse(problem, campaign, positions, first, left_out)
            for first in range(0, count, _at_once(problem))
        ]
    )
    feasible, costs, peaks = table[:, 0] == 1, dict(zip(_PARTS, table[:, 1:4].T, strict=True)), table[:, 4:]
    sound = np.isfinite(peaks).all(axis=1)
    outputs = dict(zip(problem.judged, peaks[sound].T, strict=False))
    result: Document = {"designs": count, "failed_designs": int((~sound).sum()) - left_out.total()}
    result |= {"feasible_designs": int(feasible.sum()), "cheapest": None}
    own = zip(
        problem.judged,
        problem.limits[problem.first_checked :].tolist(),
        strict=False,
    )
    result["limits"] = {name: limit for name, limit in own if limit < np.inf}
    result["variants"] = list(problem.bridge.variants)[1:]
    result["demands"] = [demand.name for demand in problem.demands[1:]]
    if not problem.bridge.is_plain:
        result |= {"left_out": dict(left_out), "directions": list(problem.bridge.directions)}
    if not problem.bridge.missing_for_costs:
        outputs["total_cost"] = costs["total"][sound]
        if problem.whole.stripes:
            costs["life_cycle"] = costs["initial"] * problem.over_the_life(peaks)
            rate = peaks[:, problem.columns.index("collapse_rate")]
            outputs |= {"life_cycle_cost": costs["life_cycle"][sound], "collapse_rate": rate[sound]}
            result["limits"] |= {name: limits[name] for name in limits.keys() & {"collapse_rate"}}
        if feasible.any():
            best = np.where(feasible, costs[problem.objective.minimize], np.inf).argmin()
            [point] = problem.points_at(positions[[best]])
            collapsed = beyond_ultimate(problem, problem.build_one(point), peaks[best])
            warn_of_collapse([f"{name} of the cheapest design" for name in collapsed])
            result["cheapest"] = {
                "beyond_ultimate": collapsed,
                "design": dict(zip(names, point.tolist(), strict=True)),
                **{f"{part}_cost": own[best] for part, own in costs.items()},
            }
            if problem.bridge.built:
                built = describe_built(
                    problem,
                    problem.build_one(point),
                    dict(zip(problem.columns, peaks[best], strict=True)),
                )
                result |= {key: built[key] for key in ("real_members", "editions", "warnings")}
            result["cheapest"] = _assured(problem, result["cheapest"], point, campaign)
            if "verified" in result["cheapest"]:
                result["passed"] = result["cheapest"]["verified"]["passed"]
    effects = main_effects(positions[sound], np.column_stack(list(outputs.values())))
    result["responses"] = {
        name: {"min": values.min(), "median": np.median(values), "max": values.max()}
        | {"drivers": None if effects is None else dict(zip(names, effects[:, n].tolist(), strict=True))}
        for n, (name, values) in enumerate(outputs.items())
        if sound.any()
    }
    return result | setting_of(problem)


def _assured(problem: BridgeProblem, cheapest: Document, point: Floats, campaign: Campaign) -> Document:
    tally = campaign.evaluator.tally
    counted = tally.asked, tally.failed
    appraisal = appraise(problem, problem.build_one(point), campaign.evaluator)
    tally.asked, tally.failed = counted  # the sample has counted these already
    assured = assure(problem, appraisal | cheapest, campaign)
    store_judgements(campaign.store, campaign.key, [assured])
    warn(doubts(assured))
    return assured


def _at_once(problem: BridgeProblem) -> int:
    return max(WIDEST, _ANALYSES_AT_ONCE // max(3, problem.whole.analyses) // WIDEST * WIDEST)


def _analyse(
    problem: BridgeProblem, campaign: Campaign, positions: Floats, first: int, left_out: Counter[str]
) -> Floats:
    """Store some of the points. Each gives a row: whether it is feasible, its three costs, its peaks."""
    designs = problem.build(problem.points_at(positions[first : first + _at_once(problem)]))
    left_out.update(refusal.cause for refusal in designs.refusals)
    table = np.full((len(designs.sound), 4 + len(problem.columns)), np.nan)
    if not designs:
        return table
    shaken = problem.shake(
        designs,
        campaign.evaluator,
        progress=lambda part: campaign.progress("Analysing", first + part * len(table), len(positions)),
    )
    peaks, costs = shaken.peaks, vars(problem.costs(designs, shaken.peaks))
    passed = [
        max(own.values(), default=0) <= 1
        for own in utilisations(problem, designs, piles=enforces_piles(problem))
    ]
    feasible = (peaks <= problem.limits_of(designs)).all(axis=1) & np.array(passed)
    table[designs.sound] = np.column_stack([feasible, *costs.values(), peaks])
    sound, priced = np.isfinite(peaks.sum(axis=1)).tolist(), not problem.bridge.missing_for_costs
    columns = {
        "design": (first + 1 + np.flatnonzero(designs.sound)).tolist(),
        "model_key": shaken.analyses[0].model_keys[: len(designs)],
        "feasible": feasible.tolist(),
        "variables": keys.number_lists(designs.points),
        "peaks": [text if ok else None for text, ok in zip(keys.number_lists(peaks), sound, strict=True)],
    }
    for part, own in costs.items():
        columns[f"{part}_cost"] = [
            c if ok and priced else None for c, ok in zip(own.tolist(), sound, strict=True)
        ]
    rows = zip(*columns.values(), strict=True)
    campaign.store.add(
        [(Sample, [dict(zip(columns, row, strict=True), campaign_key=campaign.key) for row in rows])]
    )
    return table
