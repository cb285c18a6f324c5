"""The errors that reach a user as one message, without a traceback."""

import difflib
from collections.abc import Iterable

from study.base.passwords import without_passwords


class StudyError(Exception):
    """The work cannot be done, though the input is sound: an analysis that does not converge."""

    def __init__(self, *args: object) -> None:
        # A database's URL may have been given as a file, an id or anything else that a message repeats.
        super().__init__(*(without_passwords(arg) if isinstance(arg, str) else arg for arg in args))


class Interruption(StudyError):
    """The work stopped for a passing reason, and can be resumed: a full disk, a lost connection."""


class Cancellation(Interruption):
    """The campaign was stopped by `study cancel`."""


class InputError(StudyError, ValueError):
    """The user's input is wrong. The message names the cause and, where it can, the remedy."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to `word`, or else lists them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Known here: {', '.join(by_folded.values()) or 'nothing'}."
