"""Which kind of bridge study a file is, and whether it can be run, before anything is stored."""

import numpy as np

from study.base.errors import InputError
from study.inputs.bridge import beyond_plain, read_tables
from study.inputs.design_study import BuiltBridge
from study.inputs.settings import as_settings
from study.inputs.source import Source
from study.inputs.values import Choices
from study.search.sampling import sobol
from study.studies.bridge.built_problem import DesignProblem

_DESIGNS_TRIED = 256
_MOST_CASES = 12


def is_plain(source: Source) -> bool:
    """Typed members, shaken along the axis, with limits on displacement."""
    return beyond_plain(*read_tables(source)) is None


def require_buildable(problem: DesignProblem) -> None:
    """Refuse a study in which no design can be built, or a choice is a slip and not merely unbuildable."""
    variables, space = problem.study.bridge.variables, problem.plain.space
    # The diagonal meets every option of every choice.
    count = max([2, *(len(v.form.options) for v in variables if isinstance(v.form, Choices))])
    diagonal = np.repeat((np.arange(count)[:, None] + 0.5) / count, len(variables), axis=1)
    for positions in (diagonal, sobol(max(len(variables), 1), _DESIGNS_TRIED, 0)[:, : len(variables)]):
        designs = space.designs(positions)
        for column, variable in enumerate(variables):
            if isinstance(variable.form, Choices):
                options = np.array(variable.form.options)
                designs[:, column] = options[(positions[:, column] * len(options)).astype(int)]
        outcomes = problem.study.build_each(designs)
        if any(isinstance(outcome, BuiltBridge) for outcome in outcomes):
            return
    raise InputError(str(outcomes[0]))


def case_sources(source: Source) -> dict[str, Source]:
    """The study as each table of [cases] changes it."""
    cases = source.document.get("cases") or {}
    if len(cases) > _MOST_CASES:
        raise InputError(
            f"{source.name}: cases: {len(cases)} is over the limit of {_MOST_CASES}; use [sweep]"
        )
    return {name: source.changed({**as_settings(settings), "cases": {}}) for name, settings in cases.items()}
