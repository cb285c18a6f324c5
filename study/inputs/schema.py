"""What every study file's schema is made of: strict tables, quantities, and errors that name the key."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator

from study.base.errors import InputError, suggestion
from study.base.units import Dimension, plain_text, quantity
from study.inputs.shapes import QUANTITY, TEXT, Piece, Reader, noted, quantity_note

KeyPath = tuple[str | int, ...]
Schema = TypeVar("Schema", bound=BaseModel)
_LINE_BREAK = re.compile(r"[\t\r\n]+")  # or a tab


@dataclass(frozen=True)
class Rule:
    """What a number must be. `holds` takes a number or an array."""

    wording: str
    holds: Callable[[Any], Any]


ANY = Rule("a number", lambda value: value == value)
POSITIVE = Rule("above zero", lambda value: value > 0)
NOT_NEGATIVE = Rule("zero or more", lambda value: value >= 0)
FRACTION = Rule("from 0 to 1", lambda value: (value >= 0) & (value <= 1))
BELOW_ONE = Rule("at least 0 and below 1 (2% is 0.02)", lambda value: (value >= 0) & (value < 1))


def up_to(most: float, hint: str) -> Rule:
    """A bound that catches a number whose unit was left out."""
    return Rule(f"above zero and at most {most:g} {hint}", lambda value: (value > 0) & (value <= most))


class KeyedError(InputError):
    """An error about one key inside the table that is being checked."""

    def __init__(self, key: str | KeyPath, message: str) -> None:
        super().__init__(message)
        self.path: KeyPath = (key,) if isinstance(key, str) else key


class Table(BaseModel):
    """A TOML table in which every key is known."""

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True)

    # What its keys start with among those that a kind of study may add, such as "objective.".
    prefix: ClassVar[str | None] = None

    @classmethod
    def as_written(cls, piece: Piece) -> Piece:
        """Its JSON Schema, given that of its fields. A table that takes other spellings adds them."""
        return piece

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, Mapping):
            return given
        paths = [key.rpartition(".") for key in info.context or ()]
        added = [key for table, dot, key in paths if table + dot == cls.prefix]
        refuse_unknown_keys(given, [*(f.alias or name for name, f in cls.model_fields.items()), *added])
        return {key: value for key, value in given.items() if key not in added}


def refuse_unknown_keys(given: Mapping[str, Any], known: Sequence[str]) -> None:
    for key in given:
        if key not in known:
            raise KeyedError(key, f"unknown key. {suggestion(key, known)}")


def checked_quantity(given: object, dimension: Dimension, rule: Rule) -> float:
    value = quantity(given, dimension)
    if not rule.holds(value):
        raise InputError(f"must be {rule.wording}, not {given}")
    return value


def measured(dimension: Dimension, rule: Rule = POSITIVE) -> Reader:
    """For `Annotated[float, measured(LENGTH)]`: a number or a quantity, in kN, m, s and t."""
    shape = noted(QUANTITY, quantity_note(dimension, rule.wording))
    return Reader(lambda given: checked_quantity(given, dimension, rule), shape=shape)


def whole(lowest: int = 1, highest: int | None = None) -> Reader:
    """For `Annotated[int, whole()]`."""

    def check(given: object) -> int:
        if isinstance(given, str) and plain_text(given).isdecimal() and len(given) < 20:
            given = int(plain_text(given))
        if isinstance(given, bool) or not isinstance(given, int | float) or given % 1 != 0:
            raise InputError(f"must be a whole number, not {given!r}")
        if given < lowest or (highest is not None and given > highest):
            span = f"at least {lowest}" if highest is None else f"from {lowest} to {highest:,}"
            raise InputError(f"must be {span}, not {given}")
        return int(given)

    bounds = {"minimum": lowest} | ({} if highest is None else {"maximum": highest})
    return Reader(check, shape={"type": ["integer"], **bounds})


def pick(given: object, words: Sequence[str]) -> str:
    """One of `words`, in any letter case."""
    for word in words:
        if isinstance(given, str) and plain_text(given).casefold() == word.casefold():
            return word
    raise InputError(f"must be {' or '.join(map(repr, words))}, not {given!r}")


def one_of(*words: str) -> Reader:
    """For `Annotated[str, one_of("mean", "max")]`."""
    return Reader(lambda given: pick(given, words), shape=TEXT | {"enum": list(words)})


def _check_text(given: object) -> str:
    if not isinstance(given, str) or not given.strip():
        raise InputError(f"must be some text in quotes, not {given!r}")
    line = _LINE_BREAK.sub(" ", given)  # it labels rows and columns
    if any(ord(letter) < 32 or 127 <= ord(letter) < 160 for letter in line):
        raise InputError(f"{given!r} holds a control character")
    return line.strip()


Text = Annotated[str, Reader(_check_text, shape=TEXT)]

_WORDING = {
    "missing": "is missing",
    "model_type": "must be a table",
    "dict_type": "must be a table",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "too_short": "needs more entries",
    "too_long": "has too many entries",
}


def dotted(path: KeyPath) -> str:
    """("motions", "records", 0) reads motions.records[1]: users count from one."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def validate(
    schema: type[Schema],
    given: object,
    file: str,
    locate: Callable[[KeyPath], str] = dotted,
    added_keys: Sequence[str] = (),
) -> Schema:
    """Check `given`, or raise the first error as "file: key: cause"."""
    try:
        return schema.model_validate(given, context=added_keys)
    except ValidationError as errors:
        first = errors.errors()[0]
        cause = first.get("ctx", {}).get("error")
        path = (*first["loc"], *getattr(cause, "path", ()))
        message = str(cause) if cause else _WORDING.get(first["type"], first["msg"].lower())
        raise InputError(": ".join(filter(None, [file, locate(path), message]))) from None


def validate_table(schema: type[Schema], document: Mapping[str, Any], key: str, file: str) -> Schema:
    """One table of a file, which may be left out."""
    return validate(schema, document.get(key, {}), file, lambda path: dotted((key, *path)))
