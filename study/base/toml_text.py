"""A study as TOML text, laid out as one is written by hand.

The libraries that write TOML put a table's values before its subtables, and a sweep's cells are numbered by
the order of its keys.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

_WIDTH = 100


def as_toml(document: Mapping[str, Any]) -> str:
    plain = {key: value for key, value in document.items() if not _has_header(value)}
    parts = ["\n".join(_lines(plain))]
    for key, value in document.items():
        if key not in plain:
            header = f"[[{_key(key)}]]" if isinstance(value, list) else f"[{_key(key)}]"
            tables = value if isinstance(value, list) else [value]
            parts += ["\n".join([header, *_lines(table)]) for table in tables]
    return "\n\n".join(filter(None, parts)) + "\n"


def _has_header(value: Any) -> bool:
    entries = value if isinstance(value, list) and value else [value]
    return all(isinstance(entry, dict) for entry in entries)


def _lines(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        if value is None:  # from Python, for a key that is left out
            continue
        line = f"{prefix}{_key(key)} = {_value(value)}"
        if len(line) > _WIDTH and value and isinstance(value, dict):
            yield from _lines(value, f"{prefix}{_key(key)}.")
        elif len(line) > _WIDTH and isinstance(value, list) and _has_header(value):
            yield from [f"{prefix}{_key(key)} = [", *(f"  {_value(entry)}," for entry in value), "]"]
        else:
            yield line


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(own)}" for key, own in value.items() if own is not None)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
