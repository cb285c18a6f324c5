"""A usage error repeats what was typed, and that may be a database's address in the wrong place."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer.core import TyperGroup

from study.base.passwords import PASSWORD_KEY, without

_ADDRESS = re.compile(rf"\w\w:[/\\]|:.*@|(?:host|dbname|user)\s*=|{PASSWORD_KEY}", re.IGNORECASE | re.DOTALL)


class DiscreetGroup(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # A shell splits an unquoted address at its spaces, so any word after its start may be the password.
        start = next((n for n, word in enumerate(args) if _ADDRESS.search(word)), len(args))
        self._private = [word for word in args[start:] if not re.fullmatch("--[a-z-]+", word)]
        with self._hiding():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with self._hiding():
            return super().invoke(ctx)

    @contextmanager
    def _hiding(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            usage: Any = error  # by its shape: newer releases of typer have their own copy of click
            if hasattr(usage, "format_message") and self._private:
                message = usage.format_message()
                for word in sorted(self._private, key=len, reverse=True):
                    # It may be shown in quotes, or as an option up to its first =.
                    for shown in (word, repr(word)[1:-1], word.partition("=")[0] * word.startswith("-")):
                        message = without(message, shown)
                usage.format_message = lambda: message
            raise
