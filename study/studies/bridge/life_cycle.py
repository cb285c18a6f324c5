"""One design over its site's hazard, as JSON: its losses and rates, how sure they are, and what to doubt."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.design.costs import repair_factor
from study.design.losses import Losses, annual, exceedances
from study.inputs.designs import Designs
from study.motions.intensity import unit_of
from study.motions.suite import GENERATED
from study.studies.bridge.demands import standard_error
from study.studies.bridge.problem import BridgeProblem, Shaken
from study.studies.bridge.stripes import Stripes, exposed_members

_NEAR_THE_START = 1.5  # times the curve's first level
_MUCH_AT_AN_END, _MUCH_SCALED = 0.1, 0.2  # of the loss
_REASONABLE_SCALE = 5.0
_ROUGH_INTEGRAL = 0.05


def describe_risk(problem: BridgeProblem, designs: Designs, shaken: Shaken, stripes: Stripes) -> Document:
    """Of a batch of one. It is what the JSON holds at its top, with the rest under `risk`."""
    costs, peaks, risk = problem.costs(designs, shaken.peaks), shaken.by_record[-1][:, 0], stripes.risk
    initial, repair = float(costs.initial[0]), float(costs.repair[0])
    losses = stripes.losses(designs, 0, peaks, initial)
    loss, collapse_rate = annual(losses.total), annual(losses.collapses)
    halves = [
        replace(stripes, levels=stripes.levels[n::2]).losses(designs, 0, peaks[n::2], initial) for n in (0, 1)
    ]
    passing = {
        name: exceedances(stripes.quadrature, peaks[:, :, n].T, limit)
        for n, (name, limit) in enumerate(limits_at_risk(problem, designs).items())
        if limit < math.inf
    }
    members = exposed_members(designs)
    rates = {name: annual(own) for name, own in passing.items()}
    each = {"annual_loss": losses.total, "collapse_rate": losses.collapses, **passing}
    errors = {name: _sampling_error(own) for name, own in each.items()}
    return {
        "annual_loss": loss,
        "life_cycle_cost": initial + risk.present_value * loss,
        "collapse_rate": collapse_rate,
        "annual_rates": rates,
        "risk": {
            **{
                key: getattr(risk.table, key)
                for key in ("amplification", "years", "discount_rate", "collapse_loss")
            },
            "closure": risk.table.closure and dict(risk.table.closure),
            "measure": risk.curve.measure,
            "unit": unit_of(risk.curve.measure),
            "present_value": risk.present_value,
            "chances": {
                name: -math.expm1(-rate * risk.table.years)
                for name, rate in ({"collapse": collapse_rate} | rates).items()
            },
            "sampling_errors": errors
            | {"life_cycle_cost": errors["annual_loss"] and risk.present_value * errors["annual_loss"]},
            "integration_errors": {
                "annual_loss": _spread([annual(half.total) for half in halves], loss),
                "collapse_rate": _spread([annual(half.collapses) for half in halves], collapse_rate),
            },
            "loss_by_member": {name: annual(own) for name, own in losses.parts.items()},
            "loss_by_level": _by_level(stripes, losses),
            "loss_by_record": losses.total.sum(axis=1).tolist(),
            "loss_shares": _shares(stripes, losses),
            "repair_before_collapse": float(repair_factor(1.0))
            * sum(m.cost for m in members if m.can_collapse)
            / (initial or 1.0),
            "foundation_failure_rate": max(
                (
                    annual(exceedances(stripes.quadrature, peaks[:, :, n].T, ultimate))
                    for m in members
                    if not m.can_collapse
                    for n, _, ultimate in m.ways
                ),
                default=0.0,
            ),
            "equivalent_repair_weight": risk.present_value * loss / repair if repair else None,
        },
    }


def limits_at_risk(problem: BridgeProblem, designs: Designs) -> dict[str, float]:
    """The limit on each response of the stripes under [motions]; infinite where there is none."""
    watched = problem.judged[: len(problem.judged) - len(problem.checks)]
    return dict(zip(watched, problem.limits_of(designs)[0, problem.first_checked :].tolist(), strict=False))


def _sampling_error(each: Floats) -> float | None:
    """The standard error of the records' mean, if they are independent."""
    return float(standard_error(each.sum(axis=1, keepdims=True))[0]) if len(each) > 1 else None


def _spread(halves: list[float], whole: float) -> float:
    """How far the figure moves with every other level left out. The whole's own error is usually smaller."""
    return max(abs(half - whole) for half in halves)


def _by_level(stripes: Stripes, losses: Losses) -> list[Document]:
    """Each level stands for the motion that is nearest to it."""
    levels, edges, rates = np.array(stripes.levels), stripes.quadrature.edges, stripes.quadrature.rates
    nearest = np.searchsorted(np.sqrt(levels[:-1] * levels[1:]), np.sqrt(edges[:-1] * edges[1:]))
    sums = [
        np.bincount(nearest, own, len(levels))
        for own in (rates, losses.total.mean(axis=0), losses.collapses.mean(axis=0))
    ]
    return [
        {"level": level, "annual_rate": rate, "annual_loss": loss, "collapse_rate": collapse}
        for level, rate, loss, collapse in np.column_stack([levels, *sums]).tolist()
        if rate
    ]


def _shares(stripes: Stripes, losses: Losses) -> dict[str, float]:
    edges, total = stripes.quadrature.edges[1:], losses.total / (losses.total.sum() or 1.0)
    scales = edges / np.array(stripes.sizes)[:, None]
    return {
        "at_start": float(total[:, edges <= _NEAR_THE_START * stripes.risk.curve.levels[0]].sum()),
        "beyond_end": float(total[:, -1].sum()),
        "collapses_beyond_end": float(losses.collapses[:, -1].sum() / (losses.collapses.sum() or 1.0)),
        "scaled_far": float(total[scales > _REASONABLE_SCALE].sum()),
    }


def site_facts(problem: BridgeProblem, result: Document) -> Document:
    """What a result with a `risk` gains that is no part of an optimum's key."""
    assert problem.whole.stripes
    risk = problem.whole.stripes.risk
    curve = {"levels": risk.curve.levels, "rates": risk.curve.rates}
    return {
        "risk": result["risk"] | {"reading": risk.reading, "credit": risk.credit, "curve": curve},
        "cautions": [*result.get("cautions", ()), *_cautions(problem, result)],
    }


def _cautions(problem: BridgeProblem, result: Document) -> Iterator[str]:
    shares, risk = result["risk"]["loss_shares"], result["risk"]
    if shares["at_start"] > _MUCH_AT_AN_END:
        yield (
            f"{shares['at_start']:.0%} of the loss lies within {_NEAR_THE_START:g} times the hazard "
            "curve's first level. "
            "Weaker motion counts as no loss, so the loss is too low. Give a curve that starts lower; "
            "points with a probability of 1 give no rate."
        )
    for share, what in ((shares["beyond_end"], "loss"), (shares["collapses_beyond_end"], "rate of collapse")):
        if share > _MUCH_AT_AN_END:
            yield (
                f"{share:.0%} of the {what} lies beyond the hazard curve's last level, and counts as that "
                "level, so "
                "it is too low. Give a curve that goes on further."
            )
    assert problem.whole.stripes
    if problem.whole.stripes.risk.lacks_amplification:
        yield (
            "The hazard curve seems to be on bedrock, but is taken as the motion at the foundations. Set "
            "risk.amplification."
        )
    if not result["annual_loss"]:
        yield "Nothing on the hazard curve damages the bridge. Check the curve's unit."
    if risk["collapse_loss"] < risk["repair_before_collapse"]:
        yield "Repair can cost more than risk.collapse_loss, so a collapse may count as a saving. Raise it."
    if risk["foundation_failure_rate"] > result["collapse_rate"]:
        yield (
            "A foundation passes its ultimate displacement more often than the bridge collapses. That "
            "counts as repair, and not as collapse."
        )
    if not result["collapse_rate"]:
        yield (
            "No record collapses the bridge within the hazard curve. Its rate of collapse is not zero, "
            "but too small for these records and this curve to tell."
        )
    if shares["scaled_far"] > _MUCH_SCALED:
        yield (
            f"{shares['scaled_far']:.0%} of the loss needs records scaled by more than "
            f"{_REASONABLE_SCALE:g}, which may no "
            "longer look like real motion of that strength. Use stronger records."
        )
    if risk["integration_errors"]["annual_loss"] > _ROUGH_INTEGRAL * result["annual_loss"]:
        yield (
            f"The annual loss moves by over {_ROUGH_INTEGRAL:.0%} with half of the levels. Raise risk.refine."
        )
    suite = problem.bridge.suite
    if len(suite.records) < 2 or GENERATED in suite.origins:
        yield (
            "One record, or waves matched to one spectrum, scatter less than real earthquakes of one "
            "level, so "
            "the rate of collapse and the loss may be too low. Use a suite of real records."
        )
    yield from _free_foundations(problem, result)


def _free_foundations(problem: BridgeProblem, result: Document) -> Iterator[str]:
    free = [
        path
        for path, member in problem.bridge.members.items()
        if member.kind == "foundation"
        and member.variables
        and "ultimate_displacement" not in member.values
        and path not in result["limits"]
    ]
    if free and problem.objective.minimize == "life_cycle":
        yield (
            f"Nothing holds {', '.join(free)}: a foundation costs nothing to repair, so the optimum makes "
            "it as soft "
            "as it may. Set limits.foundation, or give it a yield_displacement and an ultimate_displacement."
        )
