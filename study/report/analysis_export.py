"""One stored analysis, as its time history or as a script for OpenSees."""

import json
import pprint
import textwrap
from importlib.metadata import version

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from study.base.errors import StudyError
from study.dynamics.system import Force, Residual, Resultant, Spring, System
from study.dynamics.time_history import subdivide, time_history
from study.report.spreadsheets import Sheet
from study.store.analyses import LoadedAnalysis
from study.structure.kinds import assemble


def history_sheet(analysis: LoadedAnalysis) -> Sheet:
    """Computed anew, since only peaks are stored.

    A spring's `.force` is that of all the supports that one stands for, and the later forces are of one.
    """
    system, record = assemble(analysis.model), analysis.record
    springs = {name: watched for name, watched in system.responses.items() if isinstance(watched, Spring)}
    system.responses |= {f"{name}.force": Force(spring) for name, spring in springs.items()}
    system.responses |= {name: own for name, own in system.forces.items() if not isinstance(own, Residual)}
    response = time_history(system, record.acceleration, record.dt, analysis.parts, history=True)
    if response.failures or response.history is None:
        raise StudyError(f"this analysis fails ({response.failures[0]}), so it has no time history")
    ground = subdivide(system.ground_factor * record.acceleration, analysis.parts)
    times = np.round(np.arange(len(ground)) * response.dt, 10)
    table = np.vstack([times, ground, response.history[0]]).T
    return Sheet("history", ["time", "ground_acceleration", *response.names], (row.tolist() for row in table))


def opensees_script(analysis: LoadedAnalysis) -> str:
    """It holds no text of the user's: only numbers, and names that go by position."""
    model, system = analysis.model, assemble(analysis.model)
    parameters = dict(zip(model.names, model.values[0].tolist(), strict=True))
    template = model.kind if model.kind in ("bridge", "oscillator") else "system"
    stored = dict(zip(system.responses, analysis.peaks or [], strict=False))
    forces = zip(system.forces.items(), analysis.forces or [], strict=False)
    for (name, watched), peak in forces:
        if isinstance(watched, Resultant) and name != "deck_acceleration":
            system.responses[name], stored[name] = watched, peak
    environment = Environment(
        loader=PackageLoader("study.report"),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    environment.filters["python"] = lambda value: pprint.pformat(
        value, sort_dicts=False, width=100, compact=True
    )
    samples = json.dumps((system.ground_factor * analysis.record.acceleration).tolist())[1:-1]
    return environment.get_template(f"opensees_{template}.py.jinja").render(
        analysis=analysis,
        version=version("bridge-study"),
        parameters=parameters,
        stored=stored,
        sides={
            n: own["stopper"] for n, own in enumerate(model.shape.get("supports", ()), 1) if "stopper" in own
        },
        system=_as_numbers(system) if template == "system" else None,
        samples=textwrap.fill(
            samples, 100, initial_indent=" " * 8, subsequent_indent=" " * 8, break_on_hyphens=False
        ),
    )


def _as_numbers(system: System) -> dict[str, object]:
    def number(value: object) -> float:
        return float(np.ravel(np.asarray(value))[0])

    def numbers(mapping: object) -> dict:
        return {key: number(value) for key, value in dict(mapping).items()}  # type: ignore[call-overload]

    def watched(response: object) -> object:
        if isinstance(response, Force):
            return {system.springs.index(response.spring): 1.0}, {}
        if isinstance(response, Resultant):
            forces = {system.springs.index(spring): own for spring, own in response.forces.items()}
            return numbers(forces), numbers(response.movement)
        return numbers(response.along if isinstance(response, Spring) else response)

    return {
        "masses": [number(mass) for mass in system.masses],
        "shaken": system.shaken,
        "stiffness": numbers(system.stiffness),
        "dashpot": numbers(system.damping),
        "springs": [
            (type(s.law).__name__.lower(), numbers(vars(s.law)), numbers(s.along)) for s in system.springs
        ],
        "responses": {name: watched(response) for name, response in system.responses.items()},
    }
