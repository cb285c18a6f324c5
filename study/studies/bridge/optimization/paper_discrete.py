"""`--method paper` for choices and built members: the second paper's branch and bound, and its loop.

The loop optimises without the pile check, checks the piles, raises the smallest foundation, and repeats.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import prod

import numpy as np

from study.base.arrays import Flags, Floats, Ints
from study.base.errors import InputError, StudyError
from study.campaigns.campaign import Campaign, Document
from study.campaigns.evaluator import Evaluator
from study.inputs.designs import Designs
from study.inputs.values import Choices
from study.search.encoding import DiscreteVariable, Encoding
from study.search.published.discrete import DiscreteResult, search_discrete
from study.search.published.mixed_problem import Trial, Trials
from study.search.surrogate import Surrogate
from study.store import keys
from study.store.tables.optima import StoredSurrogate
from study.structure.sections import Unbuildable
from study.studies.bridge.appraisal import judge
from study.studies.bridge.checks import check_utilisations, enforces_piles
from study.studies.bridge.optimization.alternatives import cheapest_identical
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.optimization.optimum import ALL_FAILED, identity, keep, reused_optimum
from study.studies.bridge.optimization.search_problem import FAILED, discrete_variables, ratios_of
from study.studies.bridge.problem import BridgeProblem

_USUAL_DESIGNS_A_VARIABLE = 300  # only for the progress bar


class DiscreteProblem:
    """It is a `study.search.published.mixed_problem.MixedProblem`, without the pile check."""

    def __init__(
        self, problem: BridgeProblem, discrete: Sequence[DiscreteVariable], evaluator: Evaluator
    ) -> None:
        self.problem, self.encoding, self._evaluator = (
            problem,
            Encoding.of(problem.space, discrete),
            evaluator,
        )
        self.sizes, self.dimensions = [len(v.options) for v in discrete], len(self.encoding.ranges)
        self.columns: list[str] = []  # what `evaluate` returns
        self.labels: dict[bytes, str] = {}  # each analysed design's models
        self.analysed: list[AnalysedDesigns] = []
        self.left_out: Counter[str] = Counter()
        self.first_refusal: Unbuildable | None = None

    def designs(self, options: Ints, places: Floats) -> Floats:
        return self.encoding.designs(np.hstack([places, (options + 0.5) / self.sizes]))

    def design(self, trial: Trial) -> Floats:
        return self.designs(np.array([trial.combination], dtype=np.int64), trial.place[None])[0]

    def best_of(self, trials: Trials) -> Trial:
        if trials.best is None:
            raise self.first_refusal or StudyError(ALL_FAILED)
        return trials.best

    def _build(self, options: Ints, places: Floats) -> Designs:
        designs = self.problem.build(self.designs(options, places))
        self.left_out.update(refusal.cause for refusal in designs.refusals)
        self.first_refusal = self.first_refusal or next(iter(designs.refusals), None)
        return designs

    def admits(self, options: Ints, places: Floats) -> Flags:
        designs = self._build(options, places)
        admitted = designs.sound.copy()
        for ratios in check_utilisations(self.problem, designs, piles=False).values() if designs else ():
            admitted[designs.sound] &= ratios <= 1
        return admitted

    def evaluate(self, options: Ints, places: Floats) -> Floats:
        problem, designs = self.problem, self._build(options, places)
        if not designs:
            return np.full((len(options), 1), np.nan)
        shaken = problem.shake(designs, self._evaluator)
        self.analysed.append(AnalysedDesigns.of(problem, designs.points, shaken.peaks))
        ratios = ratios_of(problem, designs, np.maximum(shaken.peaks, problem.floors), piles=False)
        self.columns = [f"{problem.objective.minimize}_cost", *ratios]
        models = [analyses.model_keys for analyses in shaken.analyses]
        for point, *labels in zip(designs.points, *models, strict=False):
            self.labels[point.tobytes()] = " ".join(labels)
        failed = np.isnan(shaken.peaks).any(axis=1)
        self.left_out.update([FAILED] * int(failed.sum()))
        cost = np.where(failed, np.nan, problem.minimised(designs, shaken.peaks))
        rows = np.full((len(options), len(self.columns)), np.nan)
        rows[designs.sound] = np.column_stack([cost, *ratios.values()])
        return rows


def foundation_ranks(problem: BridgeProblem) -> dict[str, str]:
    """For each support whose foundation has a choice, the name of that variable."""
    ranks: dict[str, str] = {}
    for support in problem.bridge.supports:
        variables = support.members["foundation"].variables if "foundation" in support.members else []
        names = [variable.name for variable in variables if isinstance(variable.form, Choices)]
        if len(names) > 1:
            raise InputError(
                f"{problem.source.name}: {support.name}.foundation: the paper's method raises one rank, and "
                f"this has {len(names)} sets of choices; list its `alternatives`, or use the default method"
            )
        if names:
            ranks[support.name] = names[0]
    return ranks


def optimum_by_branch_and_bound(problem: BridgeProblem, campaign: Campaign) -> Document:
    hashed = identity(problem, "paper", campaign.options["seed"])
    if stored := reused_optimum(problem, hashed, campaign):
        return stored
    analysed: list[AnalysedDesigns] = []
    if enforces_piles(problem):
        found = _follow_loop(problem, campaign, analysed)
    else:
        found = _search(problem, discrete_variables(problem), campaign, "Searching", analysed)
    designs = AnalysedDesigns.joined(analysed).best_first()
    found |= {"alike": cheapest_identical(problem, designs)} if problem.bridge.counterparts else {}
    return keep(problem, hashed, found, designs, campaign)


def _follow_loop(problem: BridgeProblem, campaign: Campaign, analysed: list[AnalysedDesigns]) -> Document:
    """The last pass, with every pass under `passes`. It ends failing when no foundation can be raised."""
    by_name = {problem.variables[v.columns[0]].name: v for v in discrete_variables(problem)}
    ranks, passes = foundation_ranks(problem), list[Document]()
    while True:
        found = _search(problem, list(by_name.values()), campaign, f"Pass {len(passes) + 1}", analysed)
        smallest = {name: float(by_name[name].options[0, 0]) for name in ranks.values()}
        passes.append(found | {"smallest_allowed": smallest, "pile_yielding_enforced": False})
        failing = {ranks.get(check["support"]) for check in found["pile_yielding"] if not check["passed"]}
        raised = {
            name: replace(variable, options=variable.options[1:])
            for name, variable in by_name.items()
            if name in failing and len(variable.options) > 1
        }
        if not raised:
            return passes[-1] | {"designs": sum(one["designs"] for one in passes), "passes": passes}
        by_name |= raised


def _search(
    problem: BridgeProblem,
    discrete: Sequence[DiscreteVariable],
    campaign: Campaign,
    stage: str,
    analysed: list[AnalysedDesigns],
) -> Document:
    """The best design, judged, with notes on how it was found. Its designs are added to `analysed`."""
    mixed, history = DiscreteProblem(problem, discrete, campaign.evaluator), []
    usual = _USUAL_DESIGNS_A_VARIABLE * mixed.encoding.size

    def on_round(trials: Trials) -> None:
        best = mixed.best_of(trials)
        history.append([len(mixed.labels), float(np.exp(best.logs[0])), float(np.expm1(best.violation))])
        campaign.progress(stage, len(trials), max(usual, 1.1 * len(trials)))

    found = search_discrete(mixed, campaign.options["seed"], on_round)
    on_round(found.trials)
    analysed += mixed.analysed
    return judge(problem, mixed.design(mixed.best_of(found.trials)), campaign.evaluator) | {
        "designs": len(mixed.labels),
        "combinations": prod(mixed.sizes),
        "combinations_tried": found.combinations_tried,
        "nodes": found.nodes,
        "left_out": dict(mixed.left_out),
        "history": history,
        "surrogate": _store_surrogate(found, mixed, campaign),
    }


def _store_surrogate(found: DiscreteResult, mixed: DiscreteProblem, campaign: Campaign) -> Document | None:
    """The last one that was fitted, with its error on the designs that were analysed after it."""
    if found.surrogate is None:
        return None
    later, variables = found.unseen, mixed.problem.variables
    options = np.array([trial.combination for trial in later], dtype=np.int64)
    options = options.reshape(len(later), len(mixed.sizes))
    places = np.array([trial.place for trial in later]).reshape(len(later), mixed.dimensions)
    observed = np.array([trial.logs for trial in later]).reshape(len(later), len(mixed.columns))
    ranges = [variables[column] for [column] in mixed.encoding.ranges]
    hashed = {
        "form": "additive",
        "choices": [
            {variables[v.columns[0]].name: v.options[:, 0].tolist()} for v in mixed.encoding.discrete
        ],
        "ranges": {variable.name: [variable.form.lower, variable.form.upper] for variable in ranges},
        "responses": mixed.columns,
        "problem": mixed.problem.key,
        "models": [mixed.labels[mixed.design(trial).tobytes()] for trial in found.fitted],
    }
    coefficients, predicted = found.surrogate.coefficients, np.exp(found.surrogate.predict(options, places))
    rms, worst = Surrogate("additive", {}, coefficients, [], predicted, np.exp(observed)).errors()
    facts = {"key": keys.key_of(hashed), "form": "additive", "rms_error": rms, "worst_error": worst}
    facts |= {"training_designs": len(found.fitted), "test_designs": len(later)}
    texts = {"coefficients": json.dumps(coefficients.tolist()), "hashed": keys.canonical(hashed)}
    campaign.store.add([(StoredSurrogate, [facts | texts])])
    return facts
