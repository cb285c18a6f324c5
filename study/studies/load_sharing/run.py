"""Bearings and reinforcement for target load shares."""

import logging
from dataclasses import dataclass, replace

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.campaigns.loadings import Loading
from study.design.pier_warnings import limit_facts
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.store.optima import store_cells
from study.structure.sections import naming
from study.studies.bridge.doubts import short_of_the_deck
from study.studies.bridge.editions import editions
from study.studies.bridge.planning import case_sources
from study.studies.load_sharing.candidates import ShareStudy, read_share
from study.studies.load_sharing.dynamic import dynamic_check
from study.studies.load_sharing.optimum import METHODS, find_optimum
from study.studies.load_sharing.rows import store_dynamic_checks
from study.studies.load_sharing.solving import Solver
from study.studies.load_sharing.verdict import judged

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Case:
    name: str | None  # None for the study as it is written
    study: ShareStudy
    loadings: list[Loading]


def prepare(source: Source, options: Document) -> list[Case]:
    if options["method"] not in METHODS:
        raise InputError(f"the method is {' or '.join(map(repr, METHODS))}, not {options['method']!r}")
    cases = [_case(None, source, options["method"])]
    for name, changed in case_sources(source).items():
        cases.append(_case(name, replace(changed, name=f"{source.name}: case {name}"), options["method"]))
    return cases


def _case(name: str | None, source: Source, method: str) -> Case:
    study = read_share(source)
    if method == "paper" and study.file.objective.allowed_share_error:
        raise InputError(
            f"{source.name}: objective.allowed_share_error: picks from the trade-off, "
            "which the paper's method does not give; use the weights, or the default method"
        )
    carried = sum(support.count * support.deck_load for support in study.problem.supports)
    warn_once(source, *short_of_the_deck(carried, study.problem.deck_weight))
    motions = study.file.motions
    with naming(f"{source.name}: motions"):
        return Case(
            name, study, [Loading.of(record, motions.dt) for record in study.records] if motions else []
        )


def _editions(study: ShareStudy) -> list[Document]:
    piers = [own.pier for own in study.supports if own.pier]
    members = [member for own in piers for member in (own.piers[0], own.foundation.real)]
    abutments = 0 < len(piers) < len(study.supports) and not study.file.seismic.abutment_ductility
    return editions(members, study.records, coefficients=True, rubber=True, abutments=abutments)


def _pier_warnings(study: ShareStudy, optimum: Document) -> list[str]:
    return [
        f"{own.name}: {text}"
        for own in study.supports
        if own.pier
        for text in own.pier.chosen(optimum["design"]).warnings(["longitudinal"])
        + own.pier.foundation.warnings
    ]


def run(cases: list[Case], campaign: Campaign) -> Document:
    solvers: dict[str, Solver] = {}
    results = []
    for case in cases:
        result = find_optimum(
            case.study, campaign, solvers, f"Case {case.name}" if case.name else "Searching"
        )
        if motions := case.study.file.motions:
            campaign.progress("Dynamic check", 0, 0)
            check = dynamic_check(case.study, result, case.loadings, motions.combine, campaign.evaluator)
            result |= {"dynamic": check}
        for own, support in zip(case.study.supports, result["supports"], strict=True):
            if own.pier:
                support["pier"] |= limit_facts(own.pier.chosen(result["design"]).capacity("longitudinal"))
        notes = {"editions": _editions(case.study), "pier_warnings": _pier_warnings(case.study, result)}
        result = judged(result | notes)
        for text in result["warnings"] + [result["verdict"]] * (result["dynamic_passed"] is False):
            _log.warning("%s%s", f"Case {case.name}: " if case.name else "", text)
        results.append(result)
    others = {case.name: result for case, result in zip(cases[1:], results[1:], strict=True)}
    cells = [results[0], *(result | {"cell": {"case": name}} for name, result in others.items())]
    store_cells(campaign.store, campaign.key, cells)
    store_dynamic_checks(campaign.store, campaign.key, cells)
    return results[0] | ({"cases": others} if others else {})
