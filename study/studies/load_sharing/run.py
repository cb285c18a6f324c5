"""Bearings and reinforcement for target load shares."""

import logging

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.design.members import RcPier
from study.design.pier_warnings import limit_facts
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.studies.bridge.doubts import warn_of_nominal_only, weight_lost
from study.studies.bridge.editions import editions
from study.studies.bridge.optimize import cases_of, with_cases
from study.studies.bridge.problem import BridgeProblem
from study.studies.load_sharing.candidates import ShareStudy, read_share
from study.studies.load_sharing.dynamic import dynamic_check
from study.studies.load_sharing.optimum import METHODS, find_optimum
from study.studies.load_sharing.rows import store_dynamic_checks
from study.studies.load_sharing.solving import Solver
from study.studies.load_sharing.verdict import judged

_log = logging.getLogger(__name__)


def prepare(source: Source, options: Document) -> dict[str | None, ShareStudy]:
    if options["method"] not in METHODS:
        raise InputError(f"the method is {' or '.join(map(repr, METHODS))}, not {options['method']!r}")
    studies = {name: read_share(case) for name, case in cases_of(source).items()}
    for study in studies.values():
        if options["method"] == "paper" and study.file.objective.allowed_share_error:
            raise InputError(
                f"{study.problem.source.name}: objective.allowed_share_error: picks from the trade-off, "
                "which the paper's method does not give; use the weights, or the default method"
            )
        warn_of_nominal_only(study.problem, "share")
        warn_once(source, *weight_lost(study.problem.bridge))
    return studies


def run(studies: dict[str | None, ShareStudy], campaign: Campaign) -> Document:
    solvers: dict[str, Solver] = {}
    results = {}
    for name, study in studies.items():
        optimum = find_optimum(study, campaign, solvers, f"Case {name}" if name else "Searching")
        results[name] = result = judged(_checked(study, optimum, campaign))
        for text in result["warnings"] + [result["verdict"]] * (result["dynamic_passed"] is False):
            _log.warning("%s%s", f"Case {name}: " if name else "", text)
    result, cells = with_cases(results, campaign)
    store_dynamic_checks(campaign.store, campaign.key, cells)
    return result


def _checked(study: ShareStudy, optimum: Document, campaign: Campaign) -> Document:
    """With all that is no part of its key: the dynamic check, and what must be said of its members."""
    problem, warnings = study.problem, []
    designs = problem.build_one([optimum["design"][variable.name] for variable in problem.variables])
    if problem.loadings:
        campaign.progress("Dynamic check", 0, 0)
        optimum["dynamic"] = dynamic_check(problem, designs, optimum, campaign.evaluator)
    for support, facts in zip(designs.supports(), optimum["supports"], strict=True):
        warnings += [
            f"{support.name}: {text}" for member in support.members.values() for text in member.warnings
        ]
        if "pier" in facts and isinstance(pier := support.members["pier"].real, RcPier):
            facts["pier"] |= limit_facts(pier.capacity("longitudinal"))
    if unchecked := _unchecked(problem):
        warnings.append(f"Not checked here: {', '.join(unchecked)}. `study analyze --design ID` checks all.")
    has_piers = {bool(own.pier) for own in study.supports}
    abutments = len(has_piers) > 1 and not study.file.seismic.abutment_ductility
    members = [designs.member(path).real for path in problem.bridge.built]
    rules = editions(members, problem.bridge.suite.records, coefficients=True, abutments=abutments)
    return optimum | {"editions": rules, "pier_warnings": warnings}


def _unchecked(problem: BridgeProblem) -> list[str]:
    bridge = problem.bridge
    limits = {key for support in bridge.supports for key in bridge.limits("longitudinal", support)}
    dynamic = limits & {"pier", "foundation", "deck", "ductility"} if problem.loadings else set()
    static = sorted(limits - dynamic - {"bearing", "shear_strain"})
    others = {
        "shaking across the axis": len(bridge.directions) > 1,
        "[pile_yielding]": bridge.file.pile_yielding,
        "[checks]": bridge.file.checks.model_fields_set,
    }
    return [f"limits.{key}" for key in static] + [name for name, given in others.items() if given]
