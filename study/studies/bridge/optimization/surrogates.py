"""A search's surrogate, as it is stored and as a result tells of it."""

import json
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.search.archive import Archive
from study.search.encoding import Encoding
from study.search.evolution import BATCH
from study.search.surrogate import Surrogate
from study.store import keys
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View

_MOST_CHECKS = 32


def last_surrogate(archive: Archive, encoding: Encoding) -> Surrogate | None:
    """That of a population's last generation, with the designs that were analysed after it as its test."""
    end = len(archive) - BATCH
    has_guessed = np.isfinite(archive.predicted + archive.responses).any()
    if end <= 0 or not has_guessed or not (regression := archive.surrogate(end)):
        return None
    basis = {
        "coordinates": [*encoding.ranges, *(variable.columns for variable in encoding.discrete)],
        "centre": regression.centre,
        "spread": regression.spread,
        "points": regression.points.round(6),
    }
    coefficients = np.vstack([regression.mean, regression.weights])
    training = [archive.labels[row] for row in archive.recent(end)]
    predicted = np.exp(regression(archive.positions[end:]))
    return Surrogate("gaussian-process", basis, coefficients, training, predicted, archive.responses[end:])


def surrogate_row(problem: BridgeProblem, surrogate: Surrogate, view: View) -> dict[str, Any]:
    """`view` has the analyses that it was fitted to."""
    space = problem.space
    hashed = json.dumps(
        {
            "form": surrogate.form,
            "variables": [variable.name for variable in problem.variables],
            "min": space.lower.tolist(),
            "max": space.upper.tolist(),
            "basis": surrogate.basis,
            "responses": problem.columns,
            "combine": problem.demands[0].combine,
            "models": surrogate.training,
            "loadings": [loading.hashed for loadings in view.loadings for loading in loadings],
        },
        default=np.ndarray.tolist,
        separators=(",", ":"),
    )
    rms, worst = surrogate.errors()
    return {
        "key": keys.digest(hashed.encode()),
        "form": surrogate.form,
        "training_designs": len(surrogate.training),
        "test_designs": len(surrogate.observed),
        "rms_error": rms,
        "worst_error": worst,
        "coefficients": f"[{','.join(keys.number_lists(surrogate.coefficients))}]",
        "hashed": hashed,
    }


def surrogate_facts(row: dict[str, Any]) -> Document:
    return {name: value for name, value in row.items() if name not in ("coefficients", "hashed")}


def surrogate_checks(predicted: Floats, analysed: Floats) -> Document:
    """Some predictions beside their analyses, for the report."""
    sound = np.flatnonzero(np.isfinite(predicted + analysed).all(axis=1))
    rows = sound[:: max(1, -(-len(sound) // _MOST_CHECKS))]
    return {"predicted": predicted[rows].round(5).tolist(), "analysed": analysed[rows].round(5).tolist()}
