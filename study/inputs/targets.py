"""A target spectrum as users give it, in a study file or as an option: a name, a table or a file."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import ACCELERATION, GRAVITY, RATIO, TIME, plain_text, quantity
from study.inputs.hazard_tables import NameOrNumber
from study.inputs.notices import keeping_notices
from study.inputs.schema import KeyedError, Table, Text, measured, one_of, whole
from study.inputs.shapes import NUMBER_OR_TEXT, QUANTITY, TEXT, Piece, Reader, Written, either
from study.inputs.source import Source
from study.motions import design_spectra
from study.motions.design_spectra import DesignSpectrum
from study.motions.readers.spectrum_file import parse_spectrum

# The keys that each kind needs, and those that it may have.
_KEYS = {
    "en1998": (("type", "ground", "ag"), ("s", "tb", "tc", "td")),
    "aashto": (("as", "sds", "sd1"), ()),
    "file": (("file",), ("unit", "pseudo", "column")),
}
_NAMES = {"en1998": r"en ?1998(-1)?|ec ?8|eurocode( ?8)?", "aashto": "aashto"}


def _is_bare(given: object) -> bool:
    return not re.search(r"[^\W\d_e]", plain_text(str(given)), re.IGNORECASE)


def _in_g(given: object) -> float:
    """AASHTO's coefficients are fractions of g."""
    value = quantity(given, RATIO) if _is_bare(given) else quantity(given, ACCELERATION) / GRAVITY
    if not 0 < value <= 6:
        raise InputError(f"must be above zero and at most 6 g, not {given}")
    return value


def _with_unit(given: object) -> float:
    if _is_bare(given):
        raise InputError(f'needs its unit: "{given} g" or "{given} m/s2"')
    return _in_g(given)


class TargetTable(Table):
    name: Text | None = None
    zone_factor: Annotated[Any, Written(NUMBER_OR_TEXT)] = 1
    file: Text | None = None
    unit: Text | None = None
    pseudo: bool | None = None
    column: NameOrNumber = None
    type: Annotated[int, whole(1, 2)] | None = None
    ground: Annotated[str, one_of(*"ABCDE")] | None = None
    ag: Annotated[float, Reader(_with_unit, shape=QUANTITY | TEXT)] | None = (
        None  # in g, as AASHTO's three are
    )
    s: Annotated[float, measured(RATIO)] | None = None
    tb: Annotated[float, measured(TIME)] | None = None
    tc: Annotated[float, measured(TIME)] | None = None
    td: Annotated[float, measured(TIME)] | None = None
    as_: Annotated[float, Reader(_in_g, shape=QUANTITY)] | None = Field(None, alias="as")
    sds: Annotated[float, Reader(_in_g, shape=QUANTITY)] | None = None
    sd1: Annotated[float, Reader(_in_g, shape=QUANTITY)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        given = _table_of(given) if isinstance(given, str) else given
        if not isinstance(given, dict):
            raise InputError(f"must be a spectrum's name, a file or a table, not {given!r}")
        folded = {key.casefold(): value for key, value in given.items()}
        if len(folded) < len(given):
            raise InputError("gives a key twice, in different letter cases")
        return folded

    @classmethod
    def as_written(cls, piece: Piece) -> Piece:
        keys = piece["properties"]
        keys["name"]["examples"] = list(design_spectra.KINDS)
        any_case = {"^" + "".join(f"[{c}{c.upper()}]" for c in key) + "$": own for key, own in keys.items()}
        return either(TEXT, piece) | {"patternProperties": any_case, "examples": list(design_spectra.SPECTRA)}

    @model_validator(mode="after")
    def _has_its_kinds_keys(self) -> "TargetTable":
        needed, optional = _KEYS.get(self.kind, (("name",), ()))
        if not self.kind:
            raise KeyedError("name", "is missing; give a spectrum's name, or a file")
        given = {key.rstrip("_") for key, value in self if value is not None}
        named = () if self.kind == "file" else ("name",)
        for key in sorted(given - {*needed, *optional, *named, "zone_factor"}):
            raise KeyedError(key, f"is not for {self.name if named else 'a spectrum in a file'}")
        for key in needed:
            if key not in given:
                raise KeyedError(key, "is missing" + (f"; give {', '.join(needed)}" if needed[1:] else ""))
        return self

    @property
    def kind(self) -> str:
        """Told by the name, or else by the keys."""
        if self.name and not self.file:
            name = plain_text(self.name).casefold()
            return next((kind for kind, spelt in _NAMES.items() if re.fullmatch(spelt, name)), name)
        told = {"file": self.file, "aashto": self.sds or self.sd1, "en1998": self.ag or self.ground}
        return next((kind for kind, value in told.items() if value), "")

    def load(self, read: Callable[[str], bytes]) -> DesignSpectrum:
        """`read` gives a file's content."""
        if self.file:
            spectrum = parse_spectrum(read(self.file), self.file, self.unit, self.column)
            if self.pseudo is not None:
                spectrum = replace(spectrum, is_pseudo=self.pseudo)
        elif self.type and self.ground and self.ag:
            annex = (self.s, self.tb, self.tc, self.td)
            spectrum = design_spectra.eurocode_spectrum(self.type, self.ground, self.ag, annex)
        elif self.as_ and self.sds and self.sd1:
            spectrum = design_spectra.aashto_spectrum(self.as_, self.sds, self.sd1)
        else:
            spectrum = design_spectra.design_spectrum(self.name or "")
        try:
            spectrum = spectrum.adjusted(design_spectra.zone_factor(self.zone_factor, spectrum.name))
        except InputError as error:
            raise InputError(f"zone_factor: {error}") from None
        design_spectra.warn_of_unit(spectrum)
        return spectrum


def _table_of(text: str) -> dict[str, Any]:
    """A name, a path, or a table as a shell lets one type it: en1998,type=1,ground=C,ag=0.3g."""
    plain = plain_text(text)
    if "=" not in plain or re.fullmatch(r"(?!file *=).*\.[a-zA-Z]{2,4}", plain):
        return {"file" if re.search(r"[./\\¥]", text) else "name": text}
    first, *pairs = re.split(r"(?:^|[\s,;:])\s*(\w+)\s*=", plain.strip("{} "))
    keys, values = ["name", *pairs[::2]], [value.strip("\"' ,;:") for value in (first, *pairs[1::2])]
    entries = list(zip(keys, values, strict=True))[0 if values[0] else 1 :]
    if len(dict(entries)) < len(entries):
        raise InputError(f"'{text}' gives a key twice")
    return dict(entries)


def load_target(table: TargetTable, source: Source) -> DesignSpectrum:
    try:
        with keeping_notices(source):
            return table.load(source.read)
    except InputError as error:
        raise InputError(str(error).replace("--target-unit gal", 'unit = "gal" beside `file`')) from None
