"""The waves of a generated suite: many, quickly, each from a random stream of its own."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np

from study.motions.design_spectra import DesignSpectrum
from study.motions.generation import default_scenario
from study.motions.record import Record
from study.motions.synthesis import group_delay_wave, noda_envelope, quick_match

VERSION = 1  # raise it whenever a recipe would give other samples
_SAMPLE = "<f4"


@dataclass(frozen=True)
class Recipe:
    """All that a wave depends on, but for its number."""

    target: DesignSpectrum
    periods: tuple[float, float]
    seed: int
    stream: str

    @property
    def scenario(self) -> tuple[float, float]:
        return default_scenario(self.target.name)

    @property
    def dt(self) -> float:
        return 0.01 if self.periods[0] >= 0.05 else 0.005

    @property
    def key(self) -> str:
        """Of the target's values, so that neither a file's name nor its unit counts."""
        values = (*self.target(np.geomspace(*self.periods, 1000)), *self.periods, *self.scenario)
        values += (self.target.damping, self.target.is_pseudo)
        text = " ".join([*(f"{value:.9g}" for value in values), str(self.seed), self.stream])
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    def samples(self, number: int) -> bytes:
        """The wave as it is stored."""
        stream = int.from_bytes(hashlib.sha256(self.stream.encode()).digest()[:16])
        rng = np.random.default_rng([stream, number, self.seed])
        envelope = noda_envelope(*self.scenario)
        duration = math.ceil(max(envelope.decay + 2, 2.5 * self.periods[1]))
        phase = group_delay_wave(envelope, rng, self.dt, duration)
        wave = quick_match(phase, self.target, self.periods, self.target.damping)
        return wave.acceleration.astype(_SAMPLE).tobytes()

    def record(self, number: int, samples: bytes) -> Record:
        name = "wave" if self.stream == "search" else f"{self.stream} wave"
        return Record(f"{name} {number}", self.dt, np.frombuffer(samples, _SAMPLE).astype(np.float64))
