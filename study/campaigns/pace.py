"""How fast a run is going, and how long its stage will take, from the last half minute."""

import time
from collections import deque
from dataclasses import dataclass, field

from study.base.figures import significant, time_unit

_WINDOW, _SHORTEST, _EVERY = 30.0, 2.0, 0.2  # s


@dataclass
class _Trend:
    readings: deque[tuple[float, float]] = field(default_factory=deque)

    def note(self, value: float) -> None:
        now = time.monotonic()
        if len(self.readings) > 1 and now - self.readings[-2][0] < _EVERY:
            self.readings.pop()
        self.readings.append((now, value))
        while len(self.readings) > 2 and now - self.readings[1][0] > _WINDOW:
            self.readings.popleft()

    @property
    def slope(self) -> float | None:
        """None until there is enough to go by."""
        if not self.readings:
            return None
        (start, first), (end, last) = self.readings[0], self.readings[-1]
        return (last - first) / (end - start) if end - start >= _SHORTEST and last > first else None


class Pace:
    def __init__(self) -> None:
        self.stage, self.fraction = "Starting", 0.0
        self.rate: float | None = None  # analyses computed in a second
        self.seconds_left: float | None = None  # of the stage
        self._computed, self._fractions = _Trend(), _Trend()

    def note(self, stage: str, fraction: float, computed: int) -> None:
        if stage != self.stage or fraction < self.fraction - 0.2:
            self._fractions = _Trend()
        self.stage, self.fraction = stage, fraction
        self._computed.note(computed)
        self._fractions.note(fraction)
        self.rate, slope = self._computed.slope, self._fractions.slope
        self.seconds_left = (1 - fraction) / slope if slope else None


def pace_in_words(rate: float | None, failed: int | None, seconds_left: float | None) -> str:
    """Of what is known."""
    parts = [
        f"{significant(rate, 2)} analyses/s" if rate else "",
        f"{failed:,} failed" if failed else "",
    ]
    parts.append("" if seconds_left is None else f"about {duration(seconds_left)} left in this stage")
    return ", ".join(filter(None, parts))


def duration(seconds: float) -> str:
    size, unit = time_unit(seconds, ("s", "min", "h"))
    return f"{significant(max(1, round(seconds / size)), 2)} {unit}"
