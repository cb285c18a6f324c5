"""One bridge, under every record at every level."""

import math
from dataclasses import replace

import numpy as np

from study.base.arrays import Flags, Floats
from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.design.fragility import CONFIDENCE, fit_fragility
from study.design.losses import COLLAPSE
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.report.blocks import money
from study.store.risks import store_risks
from study.studies.bridge.appraisal import require_converged, setting_of
from study.studies.bridge.doubts import warn_if_changed, warn_of_doubts
from study.studies.bridge.life_cycle import describe_risk, limits_at_risk, site_facts
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.review import model_cautions
from study.studies.bridge.stripes import Stripes, exposed_members, ladder


def prepare(source: Source, options: Document) -> BridgeProblem:
    if "risk" not in source.document:
        raise InputError(f'{source.name}: risk: is missing; add [risk], with curve = "hazard.csv"')
    whole = BridgeProblem.read(source, dynamic=False)
    if unused := [
        key for key in ("bounds", "demands", "verify", "checks", "cases") if source.document.get(key)
    ]:
        listed = ", ".join(f"[{key}]" for key in unused)
        warn_once(source, f"`study risk` takes the nominal bridge under [motions], without {listed}.")
    plain = (
        source.changed({"bounds": {}, "demands": {}, "verify": None}) if whole.bridge.file.motions else source
    )
    problem = BridgeProblem.read(plain, at_risk=True)
    warn_if_changed(problem.build_one(), source, options)
    warn_of_doubts(problem)
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    assert problem.whole.stripes
    # Levels beyond the curve cost nothing, but a fragility needs them.
    stripes = replace(problem.whole.stripes, levels=ladder(problem.whole.stripes.risk))
    view, designs = replace(problem.whole, stripes=stripes), problem.build_one()
    shaken = problem.shake(
        designs, campaign.evaluator, view, lambda part: campaign.progress("Analysing", part, 1)
    )
    require_converged(shaken.analyses, view)
    peaks, limits = shaken.by_record[-1][:, 0].transpose(2, 1, 0), limits_at_risk(problem, designs)
    ends = [
        (n, ultimate)
        for each in exposed_members(designs)
        if each.can_collapse
        for n, _, ultimate in each.ways
    ]
    failed = {COLLAPSE: np.any([peaks[n] >= ultimate for n, ultimate in ends], axis=0)}
    failed |= {
        name: own > limits[name] for name, own in zip(limits, peaks, strict=True) if limits[name] < math.inf
    }
    result = {
        "initial_cost": float(problem.initial_costs(designs)[0]),
        **describe_risk(problem, designs, shaken, stripes),
        **setting_of(problem),
        "directions": list(problem.bridge.directions),
        "limits": {name: limit for name, limit in limits.items() if limit < math.inf},
        "levels": list(stripes.levels),
        "responses": {name: _rounded(own) for name, own in zip(limits, peaks, strict=True)},
        "fragility": {name: _fragility(stripes, own) for name, own in failed.items()},
        "band_confidence": CONFIDENCE,
    }
    if cap := problem.bridge.file.limits.collapse_rate:
        result["limits"]["collapse_rate"], result["passed"] = cap, result["collapse_rate"] <= cap
    result |= site_facts(problem, result)
    theirs = campaign.options.get("design", {}).get("life_cycle_cost")
    if theirs and not math.isclose(theirs, result["life_cycle_cost"], rel_tol=1e-6):
        result["cautions"].append(
            f"The optimum was found with a life-cycle cost of {money(theirs)}, so its site, life, records "
            "or prices "
            "differ from this file's. Give its own with --set."
        )
    result["cautions"] = warn([*model_cautions(problem, designs), *result["cautions"]])
    store_risks(campaign.store, campaign.key, [result])
    return result


def _rounded(peaks: Floats) -> list[list[float]]:
    return [[float(f"{peak:.6g}") for peak in row] for row in peaks.tolist()]


def _fragility(stripes: Stripes, failed: Flags) -> Document:
    """`failed` is (records, levels). Where there is no fit, only the counts are given."""
    levels, facts = np.array(stripes.levels), {"failures": failed.sum(axis=0).tolist()}
    if not (fit := fit_fragility(levels, failed)):
        return facts | dict.fromkeys(("median", "dispersion", "median_low", "median_high", "fitted_rate"))
    edges, (low, high) = stripes.quadrature.edges, fit.band(levels)
    return facts | {
        "median": fit.median,
        "dispersion": fit.dispersion,
        **dict(zip(("median_low", "median_high"), fit.median_band, strict=True)),
        "fitted_rate": float(fit(np.sqrt(edges[:-1] * edges[1:])) @ stripes.quadrature.rates),
        "low": low.tolist(),
        "high": high.tolist(),
    }
