"""Every kind of model that can be analysed and stored, and how each becomes a system."""

from collections.abc import Callable

from study.dynamics.system import System
from study.structure.bilinear_oscillator import assemble_bilinear_oscillator
from study.structure.bridge import assemble_bridge
from study.structure.models import GROUND_FACTOR, Models
from study.structure.oscillator import assemble_oscillator
from study.structure.segmented import assemble_segmented
from study.structure.transverse import assemble_transverse

# Part of every analysis' key. Raise it whenever the same model would give other results.
PHYSICS_VERSION = 1

_ASSEMBLERS: dict[str, Callable[[Models], System]] = {
    "bilinear_oscillator": assemble_bilinear_oscillator,
    "bridge": assemble_bridge,
    "oscillator": assemble_oscillator,
    "segmented_bridge": assemble_segmented,
    "transverse_bridge": assemble_transverse,
}


def assemble(models: Models) -> System:
    system = _ASSEMBLERS[models.kind](models)
    if GROUND_FACTOR in models.names:
        system.ground_factor = models[GROUND_FACTOR]
    return system
