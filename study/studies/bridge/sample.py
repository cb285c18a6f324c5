"""A space-filling parametric study, and which variables drive each response."""

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.inputs.source import Source
from study.inputs.values import Choices
from study.search.sampling import sobol
from study.search.sensitivity import main_effects
from study.store import keys
from study.store.tables.campaigns import Sample, SampleColumn
from study.studies.bridge.appraisal import setting_of, warn_of_collapse
from study.studies.bridge.problem import BridgeProblem

_DESIGNS_AT_ONCE = 16_384  # bounds the memory that models and rows take


def prepare(source: Source, options: Document) -> BridgeProblem:
    problem = BridgeProblem.read(source)
    if not problem.study.variables:
        raise InputError(f"{source.name}: nothing to vary; give a value as {{ min = ..., max = ... }}")
    if not 1 <= options["designs"] <= ceilings.SAMPLE_DESIGNS:
        raise InputError(
            f"--designs must be from 1 to {ceilings.SAMPLE_DESIGNS:,}, not {options['designs']:,}"
        )
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    count = campaign.options["designs"]
    positions = sobol(len(problem.study.variables), count, campaign.options["seed"])
    designs = _designs(problem, positions)
    _store_columns(problem, campaign)
    peaks = np.concatenate(
        [_analyse(problem, campaign, designs, first) for first in range(0, count, _DESIGNS_AT_ONCE)]
    )

    sound = np.isfinite(peaks).all(axis=1)
    feasible = (peaks <= problem.limits).all(axis=1)
    outputs = dict(zip(problem.responses, peaks[sound].T, strict=True))
    result: Document = {"designs": count, "failed_designs": int((~sound).sum())}
    result |= {"feasible_designs": int(feasible.sum()), "limits": problem.study.limits, "cheapest": None}
    names = [variable.name for variable in problem.study.variables]
    if not problem.study.missing_for_costs():
        costs = problem.costs(designs, peaks)
        outputs["total_cost"] = costs.total[sound]
        if feasible.any():
            best = np.where(feasible, getattr(costs, problem.study.objective.minimize), np.inf).argmin()
            members = problem.priced_members(designs[[best]], peaks[[best]])
            collapsed = [member.name for member in members if member.damage[0] >= 1]
            warn_of_collapse([f"{name} of the cheapest design" for name in collapsed])
            result["cheapest"] = {
                "beyond_ultimate": collapsed,
                "design": dict(zip(names, designs[best].tolist(), strict=True)),
                **{f"{part}_cost": getattr(costs, part)[best] for part in ("initial", "repair", "total")},
            }
    effects = main_effects(positions[sound], np.column_stack(list(outputs.values())))
    result["responses"] = {
        name: {"min": values.min(), "median": np.median(values), "max": values.max()}
        | {"drivers": None if effects is None else dict(zip(names, effects[:, n].tolist(), strict=True))}
        for n, (name, values) in enumerate(outputs.items())
        if sound.any()
    }
    return result | setting_of(problem)


def _designs(problem: BridgeProblem, positions: Floats) -> Floats:
    designs = problem.space.designs(positions)
    for column, variable in enumerate(problem.study.variables):
        if isinstance(variable.form, Choices):
            options = np.array(variable.form.options)
            designs[:, column] = options[(positions[:, column] * len(options)).astype(int)]
    return designs


def _store_columns(problem: BridgeProblem, campaign: Campaign) -> None:
    lists = {"variables": [variable.name for variable in problem.study.variables], "peaks": problem.responses}
    rows = [
        {"campaign_key": campaign.key, "list_name": list_name, "position": position, "name": name}
        | {"allowed": problem.study.limits.get(name) if list_name == "peaks" else None}
        for list_name, names in lists.items()
        for position, name in enumerate(names)
    ]
    campaign.store.add([(SampleColumn, rows)])


def _analyse(problem: BridgeProblem, campaign: Campaign, all_designs: Floats, first: int) -> Floats:
    designs = all_designs[first : first + _DESIGNS_AT_ONCE]

    def progress(done: int, total: int) -> None:
        campaign.progress("Analysing", first + len(designs) * done / total, len(all_designs))

    analyses = campaign.evaluator.analyse(problem.study.models(designs), problem.loadings, progress)
    peaks = problem.combine(analyses)
    sound = np.isfinite(peaks.sum(axis=1)).tolist()
    costs = problem.costs(designs, peaks)
    priced = not problem.study.missing_for_costs()
    columns = {
        "design": range(first + 1, first + len(designs) + 1),
        "model_key": analyses.model_keys,
        "feasible": (peaks <= problem.limits).all(axis=1).tolist(),
        "variables": keys.number_lists(designs),
        "peaks": [text if ok else None for text, ok in zip(keys.number_lists(peaks), sound, strict=True)],
    }
    for part in ("initial", "repair", "total"):
        amounts = zip(getattr(costs, part).tolist(), sound, strict=True)
        columns[f"{part}_cost"] = [amount if ok and priced else None for amount, ok in amounts]
    rows = [
        dict(zip(columns, row, strict=True), campaign_key=campaign.key)
        for row in zip(*columns.values(), strict=True)
    ]
    campaign.store.add([(Sample, rows)])
    return peaks
