"""Values that are legal but probably not meant, such as centimetres typed without their unit."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from study.base.errors import InputError
from study.inputs.members import Numbers
from study.inputs.settings import flatten
from study.inputs.source import Source

_log = logging.getLogger(__name__)

# The least and the most that is usual, in kN and m, for members whose stiffness is typed.
_USUAL = {
    "deck.weight": (200, 5e6),
    "bearing.k": (100, 1e10),
    "bearing.k1": (100, 1e10),
    "bearing.ultimate_displacement": (0.01, 3),
    "bearing.friction": (0.005, 0.5),
    "bearing.radius": (0.3, 15),
    "damper.k": (1000, 1e11),
    "stopper.k": (1000, 1e11),
    "stopper.gap": (0, 1.5),
    "pier.height": (0.5, 200),
    "pier.top_weight": (20, 5e5),
    "pier.yield_moment": (300, 1e7),
    "pier.yield_displacement": (5e-4, 0.9),
    "pier.ultimate_displacement": (0.005, 5),
    "foundation.thickness": (0, 30),
    "foundation.weight": (20, 1e6),
}
_LOOSEST_LIMIT = 1.2  # m
_CONCRETE_STIFFNESS_LENGTH = 1.2e6  # m: Young's modulus over unit weight
_USUAL_DECK_WIDTH, _POSSIBLE_DECK_WIDTH = (2, 60), (0.5, 5000)  # m; a very wide one stands for a rigid deck


def warn_once(source: Source, *texts: str) -> None:
    """Once for a study, however many cells or cases are read from it."""
    for text in texts:
        if text not in source.memo:
            source.memo[text] = True
            _log.warning("%s", text)


def warn_of_odd_sizes(
    source: Source, members: Mapping[str, Numbers], limits: Iterable[tuple[str, float]]
) -> None:
    """`members` has each one's numbers at both ends of the ranges."""
    for key, values in _numbers(members):
        least, most = _USUAL.get(key, (-np.inf, np.inf))
        for value in (value for value in (values.min(), values.max()) if not least <= value <= most):
            warn_once(
                source,
                f"A {key} of {value:g} is unusual. A bare number is in kN and m; put a unit in quotes.",
            )
    for response, limit in limits:
        kind = response.rpartition(".")[2]
        # A deck moves by as much as its bearings and piers together.
        if limit > _LOOSEST_LIMIT * (2 if kind == "deck" else 1):
            warn_once(source, f'The limit on the {kind} is {limit:g} m. Write centimetres as "{limit:g} cm".')


def check_rigidity(source: Source, deck: Numbers, spans: Sequence[float]) -> None:
    """EI in plan is judged by the width of the solid concrete slab that has it, at the deck's weight."""
    rigidities = np.ravel(deck["transverse_rigidity"] + 0 * deck["weight"])
    widths = np.sqrt(12 * rigidities * sum(spans) / deck["weight"] / _CONCRETE_STIFFNESS_LENGTH)
    for rigidity, width in zip(rigidities, widths, strict=True):
        slab = f"a concrete slab {float(f'{width:.2g}'):,g} m wide"
        text = (
            f"deck.transverse_rigidity: {rigidity:g} kN*m2 is that of {slab}, at the deck's weight. "
            "It is E times I in plan, and a bare number is in kN*m2"
        )
        if not _POSSIBLE_DECK_WIDTH[0] <= width <= _POSSIBLE_DECK_WIDTH[1]:
            raise InputError(f"{source.name}: {text}")
        if not _USUAL_DECK_WIDTH[0] <= width <= _USUAL_DECK_WIDTH[1]:
            warn_once(source, f"{text}.")


def _numbers(members: Mapping[str, Numbers]) -> Iterator[tuple[str, Any]]:
    for path, numbers in members.items():
        for key, value in numbers.items():
            yield f"{path.rpartition('.')[2]}.{key}", np.asarray(value)


def warn_of_idle_typicals(source: Source, typical: Mapping[str, Any], supports: Sequence[Mapping]) -> None:
    own = [flatten(support) for support in supports]
    for key in flatten(typical):
        if all(key in keys for keys in own):
            warn_once(source, f"typical.{key} changes nothing, since every support has its own.")
