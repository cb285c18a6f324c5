"""A record as it is hashed and applied."""

from dataclasses import dataclass

from study.base import ceilings
from study.base.errors import InputError
from study.dynamics.system import System
from study.dynamics.time_history import Motion, Response, parts_per_step, time_history
from study.motions.record import Record
from study.store import keys


@dataclass(frozen=True, eq=False)
class Loading:
    record: Record
    record_key: str
    parts: int  # into which each of its steps is cut

    @classmethod
    def of(cls, record: Record, longest_step: float = 0.01) -> "Loading":
        rounded = keys.rounded_record(record)
        parts = parts_per_step(rounded.dt, longest_step)
        if parts * record.points > ceilings.ANALYSIS_STEPS:
            raise InputError(
                f"{record.name} would take {parts * record.points:,} steps of {longest_step:g} s; "
                f"the limit is {ceilings.ANALYSIS_STEPS:,}"
            )
        return cls(rounded, keys.record_key(rounded), parts)

    @property
    def steps(self) -> int:
        return (self.record.points - 1) * self.parts

    @property
    def hashed(self) -> str:
        return keys.loading_text(self.record_key, self.parts)

    @property
    def motion(self) -> Motion:
        return Motion(self.record.acceleration, self.record.dt, self.parts)

    def shake(self, system: System, *, history: bool = False) -> Response:
        return time_history(system, *self.motion, history=history)
