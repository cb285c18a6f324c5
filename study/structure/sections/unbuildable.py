"""The error for a member that cannot be built, which a catalogue or a search counts and passes over."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from study.base.errors import InputError


class Unbuildable(InputError):
    """`cause` is a few words to count by; `detail` has this member's numbers."""

    def __init__(self, cause: str, detail: str, member: str = "") -> None:
        super().__init__(cause, detail, member)
        self.cause, self.detail, self.member = cause, detail, member

    def __str__(self) -> str:
        return ": ".join(part for part in (self.member, self.cause, self.detail) if part)


@contextmanager
def naming(member: str) -> Iterator[None]:
    """Put the member's name, such as "P1.pier", in front of an input error raised inside."""
    try:
        yield
    except Unbuildable as error:
        raise Unbuildable(error.cause, error.detail, member) from None
    except InputError as error:
        raise InputError(f"{member}: {error}") from None


def require_metres(most: float, **lengths: float) -> None:
    """Refuse a length so large that it was meant in mm or cm."""
    for name, length in lengths.items():
        if length > most:
            raise InputError(
                f'{name} of {length:g} m is over {most:g} m; write millimetres as "{length:g} mm"'
            )


def require_positive(**values: float | None) -> None:
    """Refuse a value that is given but is not a finite number above zero."""
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"{name} must be above zero, not {value:g}")
