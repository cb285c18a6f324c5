"""Filling each support in from [typical]."""

from collections.abc import Sequence
from typing import Any

from study.base import ceilings
from study.base.errors import InputError
from study.base.units import plain_text
from study.inputs.bridge_tables import BEARING_LAWS, TYPED_AND_BUILT, table_for
from study.inputs.schema import KeyPath, Schema, dotted, validate
from study.inputs.settings import Document

_LAW_KEYS = {law: set(schema.model_fields) for law, schema in BEARING_LAWS.items()}
_FORMS = {"min", "max", "choices"}


def read_supports(
    schema: type[Schema],
    supports: list[Document],
    typical: Document,
    file: str,
    reserved: set[str],
    added_keys: Sequence[str],
) -> list[Schema]:
    """Each support on top of [typical]. Their names must differ, and differ from the `reserved` ones."""
    if len(supports) > ceilings.SUPPORTS:
        raise InputError(f"{file}: supports: {len(supports):,} is over the limit of {ceilings.SUPPORTS}")
    if "name" in typical:
        raise InputError(f"{file}: typical.name: each support needs a name of its own")
    taken = set(reserved)
    tables = []
    for position, own in enumerate(supports):
        tables.append(_read_support(schema, own, typical, file, position, added_keys))
        name = plain_text(dict(tables[-1])["name"])
        if "." in name or name in taken:
            cause = "cannot hold a dot" if "." in name else "is already the name of a support or a table"
            raise InputError(f"{file}: supports[{position + 1}].name: '{own['name']}' {cause}")
        taken.add(name)
    return tables


def _read_support(
    schema: type[Schema],
    own: Document,
    typical: Document,
    file: str,
    position: int,
    added_keys: Sequence[str],
) -> Schema:
    inherited = _inherited(own, typical)

    def locate(path: KeyPath) -> str:
        """Name the key where the user wrote it."""
        if not _holds(own, path) and _holds(inherited, path):
            return dotted(("typical", *path))
        named = isinstance(own.get("name"), str) and path != ("name",)
        return dotted((own["name"], *path) if named else ("supports", position, *path))

    return validate(schema, _overlay(inherited, own), file, locate, added_keys)


def _inherited(own: Document, typical: Document) -> Document:
    inherited = dict(typical)
    if own.get("abutment") is True:
        inherited.pop("pier", None)
        inherited.pop("foundation", None)
    laws = [_law(table.get("bearing")) for table in (typical, own)]
    if laws[0] != laws[1] and all(law in _LAW_KEYS for law in laws):
        foreign = _LAW_KEYS[laws[0]] - _LAW_KEYS[laws[1]]
        inherited["bearing"] = {key: value for key, value in typical["bearing"].items() if key not in foreign}
    for given, other in (("height", "layers"), ("layers", "height")):
        if _holds(own, ("bearing", given)) and _holds(inherited, ("bearing", other)):
            inherited["bearing"] = {key: value for key, value in inherited["bearing"].items() if key != other}
    for kind in TYPED_AND_BUILT.keys() & inherited.keys():
        general, particular = (table_for(kind, table.get(kind)) for table in (typical, own))
        if general and particular and general is not particular:
            foreign = general.model_fields.keys() - particular.model_fields.keys()
            inherited[kind] = {key: value for key, value in typical[kind].items() if key not in foreign}
    return inherited


def _law(bearing: object) -> str:
    return plain_text(str(bearing.get("law"))).casefold() if isinstance(bearing, dict) else ""


def _overlay(under: Any, over: Any) -> Any:
    """Tables merge key by key. A whole range or list of choices replaces the typical one."""
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    if _FORMS & under.keys() and ("choices" in over or {"min", "max"} <= over.keys()):
        return over
    return under | {key: _overlay(under.get(key), value) for key, value in over.items()}


def _holds(table: Any, path: KeyPath) -> bool:
    for key in path:
        if not isinstance(table, dict) or key not in table:
            return False
        table = table[key]
    return True
