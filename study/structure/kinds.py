"""Every kind of model that can be analysed and stored, and how each becomes a system."""

from collections.abc import Callable

from study.dynamics.system import System
from study.structure.bridge import assemble_bridge
from study.structure.models import Models
from study.structure.oscillator import assemble_oscillator
from study.structure.transverse import assemble_transverse

# Part of every analysis' key. Raise it whenever the same model would give other results.
PHYSICS_VERSION = 1

_ASSEMBLERS: dict[str, Callable[[Models], System]] = {
    "bridge": assemble_bridge,
    "oscillator": assemble_oscillator,
    "transverse_bridge": assemble_transverse,
}


def assemble(models: Models) -> System:
    return _ASSEMBLERS[models.kind](models)
