"""The verbs that run campaigns. Each does what the command of its name does, and prints nothing.

`file` is a study file's path, or a dictionary of the same tables. `settings` changes its values by their
dotted keys, as --set does. A design that breaks its limits is a result like any other: look at `feasible` or
`passed`.
"""

from collections.abc import Mapping
from typing import Any, Literal

from study.api.dictionaries import Study, plain, study_source
from study.api.results import (
    Analysis,
    Check,
    Nomogram,
    Optimum,
    Pushover,
    Result,
    Risk,
    Sample,
    Sharing,
    Sweep,
)
from study.api.stored import File, database, load
from study.base import ceilings
from study.base.errors import InputError
from study.campaigns.campaign import Document, Resources
from study.inputs.source import Source
from study.studies import dispatch

Settings = Mapping[str, Any] | None
Design = int | str | None  # a stored optimum: the id of its campaign, or its key


def _resources(db: File | None, jobs: int | None, cluster: str | None = None) -> Resources:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    return Resources(database(db), jobs, cluster)


def _run(kind: str, source: Source, options: Document, resources: Resources) -> Any:
    options = plain(options)
    for name in options.keys() & {"seed", "designs"}:
        if type(options[name]) is not int or not 0 <= options[name] < 2**31:
            raise InputError(f"{name} must be a whole number from 0 to {2**31 - 1:,}, not {options[name]!r}")
    effort = options.get("effort", 1)
    if type(effort) is not int or not 1 <= effort <= ceilings.EFFORT:
        raise InputError(f"effort must be a whole number from 1 to {ceilings.EFFORT}, not {effort!r}")
    return load(dispatch.start(kind, source, options, resources)["campaign"], db=resources.db)


def _given(seed: int | None) -> Document:
    return {} if seed is None else {"seed": seed}


def analyze(
    file: Study,
    *,
    design: Design = None,
    seed: int | None = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
) -> Analysis:
    """One bridge with no variables left."""
    return _run(
        "analyze", study_source(file, settings), {"design": design} | _given(seed), _resources(db, jobs)
    )


def sample(
    file: Study,
    *,
    designs: int = 1024,
    seed: int = 0,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Sample:
    """Designs spread over the ranges."""
    return _run(
        "sample",
        study_source(file, settings),
        {"designs": designs, "seed": seed},
        _resources(db, jobs, cluster),
    )


def optimize(
    file: Study,
    *,
    method: Literal["verified", "paper"] = "verified",
    seed: int = 0,
    effort: int = 1,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Optimum:
    """The cheapest design within the limits."""
    return _run(
        "optimize",
        study_source(file, settings),
        {"method": method, "seed": seed, "effort": effort},
        _resources(db, jobs, cluster),
    )


def risk(
    file: Study,
    *,
    design: Design = None,
    seed: int | None = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Risk:
    """One bridge over its site's hazard."""
    return _run(
        "risk", study_source(file, settings), {"design": design} | _given(seed), _resources(db, jobs, cluster)
    )


def sweep(
    file: Study,
    *,
    seed: int = 0,
    thorough: bool = False,
    effort: int = 1,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Sweep:
    """An optimum for each cell of [sweep]."""
    return _run(
        "sweep",
        study_source(file, settings),
        {"seed": seed, "thorough": thorough, "effort": effort},
        _resources(db, jobs, cluster),
    )


def calibrate(
    file: Study,
    *,
    seed: int = 0,
    thorough: bool = False,
    effort: int = 1,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Result:
    """What each swept limit costs, and the limits to set."""
    return _run(
        "calibrate",
        study_source(file, settings),
        {"seed": seed, "thorough": thorough, "effort": effort},
        _resources(db, jobs, cluster),
    )


def section(
    file: Study,
    *,
    design: Design = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
) -> Result:
    """One RC pier's moment-curvature and capacity."""
    return _run("section", study_source(file, settings), {"design": design}, _resources(db, jobs))


def catalog(
    file: Study,
    *,
    design: Design = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
) -> Result:
    """The cheapest real piers and piles for each strength and stiffness."""
    return _run("catalog", study_source(file, settings), {"design": design}, _resources(db, jobs))


def share(
    file: Study,
    *,
    method: Literal["branch-and-bound", "paper"] = "branch-and-bound",
    seed: int = 0,
    design: Design = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
) -> Sharing:
    """Bearings and reinforcement for target shares of the load."""
    return _run(
        "share",
        study_source(file, settings),
        {"method": method, "seed": seed, "design": design},
        _resources(db, jobs),
    )


def hazard(
    file: Study,
    *,
    seed: int = 0,
    waves: bool = False,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Result:
    """Each site's hazard curve and levels, and its waves if asked."""
    return _run(
        "hazard", study_source(file, settings), {"seed": seed, "waves": waves}, _resources(db, jobs, cluster)
    )


def nomogram(
    file: Study,
    *,
    seed: int = 0,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> Nomogram:
    """Each site's yield coefficient of least total cost."""
    return _run("nomogram", study_source(file, settings), {"seed": seed}, _resources(db, jobs, cluster))


def pushover(
    file: Study,
    *,
    design: Design = None,
    seed: int | None = None,
    settings: Settings = None,
    db: File | None = None,
    jobs: int | None = None,
) -> Pushover:
    """Peaks by adaptive pushover, beside the full time history."""
    return _run(
        "pushover", study_source(file, settings), {"design": design} | _given(seed), _resources(db, jobs)
    )


def check(
    file: Study, *, settings: Settings = None, db: File | None = None, jobs: int | None = None
) -> Check:
    """A structure against a stored nomogram."""
    return _run("check", study_source(file, settings), {}, _resources(db, jobs))


def resume(
    campaign: int, *, db: File | None = None, jobs: int | None = None, cluster: str | None = None
) -> Result:
    """Finish a campaign that stopped."""
    return load(dispatch.resume(campaign, _resources(db, jobs, cluster))["campaign"], db=db)
