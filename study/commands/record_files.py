"""What the `study records` verbs share: their options, and the files that they read and write."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from study.base.errors import InputError
from study.base.text import existing_file, read_bytes
from study.base.units import RATIO, TIME, Dimension, quantity
from study.motions.bundled_waves import record_path

if TYPE_CHECKING:
    from study.motions.design_spectra import DesignSpectrum
    from study.motions.readers import Reading

_READING = "Reading a record"
RecordFile = Annotated[
    str, typer.Argument(metavar="FILE", help="A record, or the name of a bundled wave.", show_default=False)
]


def _reading(flag: str, metavar: str, text: str) -> typer.models.OptionInfo:
    return typer.Option(flag, metavar=metavar, help=text, rich_help_panel=_READING, show_default=False)


Unit = Annotated[str | None, _reading("--unit", "UNIT", "gal, m/s2, g..., where the file names none.")]
Step = Annotated[str | None, _reading("--dt", "SECONDS", "The time step, where the file gives none.")]
Component = Annotated[
    str | None, _reading("--component", "NAME", "NS, EW or a number, where there are several.")
]
Scale = Annotated[str, _reading("--scale", "FACTOR", "Multiply the accelerations.")]
Start = Annotated[str | None, _reading("--start", "SECONDS", "Leave out what comes before this time.")]
End = Annotated[str | None, _reading("--end", "SECONDS", "Leave out what comes after this time.")]

TARGET_HELP = (
    "highway-level1-ground1, highway-type1-ground1 or highway-type2-ground1 (ground 1 to 3); "
    "railway-spectrum2-g0 to -g5; en1998,type=1,ground=C,ag=0.3g; aashto,As=0.4,SDS=1,SD1=0.6; "
    "or a file of periods and accelerations."
)
TargetUnit = Annotated[
    str | None, typer.Option("--target-unit", metavar="UNIT", help="Of a target file that names none.")
]
TargetColumn = Annotated[
    str | None,
    typer.Option("--target-column", metavar="NAME", help="A name or a number, of a file's several spectra."),
]
ZoneFactor = Annotated[
    str, typer.Option("--zone-factor", metavar="CZ", help="Multiplies the target; or a zone, such as B1.")
]
Damping = Annotated[str, typer.Option("--damping", metavar="RATIO", help="Of critical, as 0.05 or 5%.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the --out file if it exists.")]


def number(flag: str, text: str, dimension: Dimension = RATIO) -> float:
    """An option's value, which may carry a unit."""
    try:
        return quantity(text, dimension)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def seconds(flag: str, text: str | None) -> float | None:
    return None if text is None else number(flag, text, TIME)


def load_record(
    file: str,
    unit: str | None,
    dt: str | None,
    component: str | None,
    scale: str,
    start: str | None,
    end: str | None,
) -> "Reading":
    from study.motions.readers import ReadOptions, read_record

    path = record_path(file)
    options = ReadOptions(
        unit,
        seconds("--dt", dt),
        component,
        number("--scale", scale),
        seconds("--start", start),
        seconds("--end", end),
    )
    return read_record(read_bytes(path), path.name, options)


def load_target(
    target: str, unit: str | None, column: str | None, zone_factor: str, damping: str
) -> "DesignSpectrum":
    from study.inputs.plausibility import implausible
    from study.inputs.schema import validate
    from study.inputs.targets import TargetTable
    from study.motions import design_spectra

    table = validate(TargetTable, {"file": target} if existing_file(target) else target, "--target")
    if unit is not None and (table.unit or not table.file):
        raise InputError("--target-unit is only for a target that is a file, and is given no `unit`")
    if column is not None and (table.column is not None or not table.file):
        raise InputError("--target-column is only for a target that is a file, and is given no `column`")
    if zone_factor != "1" and "zone_factor" in table.model_fields_set:
        raise InputError("give the zone factor in --target or as --zone-factor, not both")
    path = existing_file(table.file or "") or Path(table.file or "")
    given = {"file": table.file and (path.name or str(path)), "unit": table.unit or unit}
    given |= {} if column is None else {"column": column}
    spectrum = table.model_copy(update=given).load(lambda _: read_bytes(path))
    try:
        factor = design_spectra.zone_factor(zone_factor, spectrum.name)
    except InputError as error:
        raise InputError(f"--zone-factor: {error}") from None
    for text in implausible(table if factor == 1 else table.model_copy(update={"zone_factor": factor}), ""):
        logging.getLogger(__name__).warning("%s", text)
    return spectrum.adjusted(factor, number("--damping", damping))


def describe_target(target: "DesignSpectrum") -> str:
    """Where the target comes from, and what has been assumed about it."""
    from study.motions.design_spectra import EUROCODE, Tabulated, damping_factor, eurocode_damping

    text = f"Target: {target.name}, from {target.source}."
    if not isinstance(target.shape, Tabulated):
        text += (
            " Its figures agree with public programs and worked examples; check them against the standard."
        )
    if target.is_pseudo:
        text += " It is a spectrum of pseudo-acceleration."
    if target.damping != 0.05:
        is_own = target.source.startswith(EUROCODE)
        whose, factor = (
            ("its own", eurocode_damping) if is_own else ("the highway standard's", damping_factor)
        )
        text += (
            f" It is carried from 5% to {100 * target.damping:g}% damping by {whose} factor, "
            f"{factor(target.damping):.3f}."
        )
    return text


def check_writable(out: Path, force: bool) -> None:
    try:
        if out.is_dir():
            raise InputError(f"{out} is a folder; give --out a file name")
        if out.suffix.lower() in (".xlsx", ".xls", ".at2"):
            raise InputError(f"{out}: the file is written as CSV; give it a name that ends in .csv")
        if out.exists() and not force:
            raise InputError(f"{out} exists; give another --out, or --force to replace it")
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}") from None


def write_csv(out: Path, text: str) -> None:
    """Excel needs a byte-order mark to read anything but ASCII as UTF-8."""
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"))
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}") from None
