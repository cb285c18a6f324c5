"""`study records`: what a record holds, its response spectrum, and matched waves."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from study.base.errors import InputError
from study.base.units import GRAVITY, TIME, plain_text
from study.commands import record_files, records_generate
from study.commands.record_files import (
    Component,
    Damping,
    End,
    Force,
    RecordFile,
    Scale,
    Start,
    Step,
    TargetColumn,
    TargetUnit,
    Unit,
    ZoneFactor,
)
from study.report.blocks import Block, Paragraph, Table, measure
from study.report.units import fixed, is_metric, labelled, shown, shown_in
from study.terminal import output
from study.terminal.options import Json, System, Units

app = typer.Typer(
    no_args_is_help=True, help="Ground motions: read a record, compute its spectrum, make a wave."
)

_Columns = dict[tuple[str, str], list[float | None]]  # by heading and metric unit; in m and s
_PERIODS = "0.05 0.1 0.15 0.2 0.25 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1 1.2 1.4 1.6 1.8 2 2.5 3 3.5 4 5"


@app.command()
def info(
    file: RecordFile,
    unit: Unit = None,
    dt: Step = None,
    component: Component = None,
    scale: Scale = "1",
    start: Start = None,
    end: End = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """What a record holds, and how its file was understood."""
    from study.motions.baseline import significant_duration, velocity_and_displacement

    reading = record_files.load_record(file, unit, dt, component, scale, start, end)
    record = reading.record
    facts: dict[str, Any] = {
        "name": record.name,
        "format": reading.format,
        "component": reading.component,
        "file_unit": reading.unit,
        "dt": record.dt,
        "points": record.points,
        "duration": round(record.duration, 9),
        "pga": record.pga,
        "pga_time": round(int(abs(record.acceleration).argmax()) * record.dt, 9),
        "pgv": float(abs(velocity_and_displacement(record)[0]).max()),
        "significant_duration": round(significant_duration(record), 9),
    }
    if as_json:
        output.print_json(facts)
        return
    with shown_in(units):
        pga, pgv = measure(record.pga, "gal", 5), measure(facts["pgv"], "cm/s", 4)
        pga += f" ({record.pga / GRAVITY:.3g} g)" if is_metric() else ""
    rows = [
        ("Format", reading.format),
        *([("Component", reading.component)] if reading.component else []),
        ("Unit of the file", reading.unit),
        ("Time step", f"{record.dt:g} s"),
        ("Points", f"{record.points:,}"),
        ("Duration", f"{record.duration:g} s"),
        ("Strong shaking (5 to 95% of the energy)", f"{facts['significant_duration']:g} s"),
        ("PGA", f"{pga} at {facts['pga_time']:g} s"),
        ("PGV (integrated, not filtered)", pgv),
    ]
    output.print_blocks([Table("", ("Record", record.name), rows, left=(0, 1))])


@app.command()
def spectrum(
    file: RecordFile,
    periods: Annotated[
        str,
        typer.Option(
            metavar="LIST",
            help="In seconds: 0.5,1,2; or 0.1:4:200 for 200 on a logarithmic axis.",
            show_default="0.05 to 5 s",
        ),
    ] = _PERIODS,
    damping: Damping = "0.05",
    target: Annotated[
        str | None, typer.Option(metavar="NAME_OR_FILE", help=f"Compare with {record_files.TARGET_HELP}")
    ] = None,
    target_unit: TargetUnit = None,
    target_column: TargetColumn = None,
    zone_factor: ZoneFactor = "1",
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also save the table as CSV.")] = None,
    force: Force = False,
    unit: Unit = None,
    dt: Step = None,
    component: Component = None,
    scale: Scale = "1",
    start: Start = None,
    end: End = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """A record's elastic response spectrum, beside a design spectrum if one is named."""
    from study.motions.spectra import acceleration_peaks, displacement_spectrum, response_spectrum

    if target is None and (target_unit is not None or zone_factor != "1"):
        raise InputError("--zone-factor and --target-unit need a --target")
    if target is None and target_column is not None:
        raise InputError("--target-column needs a --target")
    if out is not None:
        record_files.check_writable(out, force)
    wanted, ratio = _periods(periods), record_files.number("--damping", damping)
    design = None
    if target is not None:
        design = record_files.load_target(target, target_unit, target_column, zone_factor, damping)
    record = record_files.load_record(file, unit, dt, component, scale, start, end).record

    result: dict[str, Any] = {
        "name": record.name,
        "damping": ratio,
        "periods": wanted,
        "acceleration": response_spectrum(record, wanted, ratio).tolist(),
        "displacement": displacement_spectrum(record, wanted, ratio).tolist(),
        "pseudo_acceleration": abs(acceleration_peaks(record, wanted, ratio, pseudo=True)[0]).tolist(),
    }
    notes: list[Block] = []
    if design is not None:
        first, last = design.period_range
        result["target"] = design.name
        result["target_acceleration"] = [float(design(at)) if first <= at <= last else None for at in wanted]
        notes.append(Paragraph(record_files.describe_target(design), "note"))
    columns = _spectrum_columns(result, bool(design and design.is_pseudo))
    if out is not None:
        record_files.write_csv(out, _as_csv(columns))
        notes.append(Paragraph(f"Wrote {out}."))
    if as_json:
        output.print_json(result)
        return
    title = f"{record.name}: absolute acceleration and relative displacement at {100 * ratio:g}% damping"
    with shown_in(units):
        output.print_blocks([_as_table(title, columns), *notes])


app.command("generate")(records_generate.command)


def _periods(text: str) -> list[float]:
    import numpy as np

    from study.base.ceilings import SPECTRUM_PERIODS

    text = plain_text(text)
    if ":" not in text:
        # A space before a unit does not begin a new period.
        items = [item for item in re.split(r"[,;、]|\s+(?=[\d.-])", text) if item.strip()] or [""]
        return [record_files.number("--periods", item, TIME) for item in items]
    found = re.fullmatch(r"([^:]+):([^:]+): *([0-9]{1,9})", text)
    if found:
        first, last = (record_files.number("--periods", found[at], TIME) for at in (1, 2))
        if 0 < first < last and 2 <= int(found[3]) <= SPECTRUM_PERIODS:
            return np.geomspace(first, last, int(found[3])).tolist()
    raise InputError(
        f"--periods: a range is SHORTEST:LONGEST:COUNT, such as 0.1:4:200, above 0 s and of 2 to "
        f"{SPECTRUM_PERIODS:,} periods, not '{text}'"
    )


def _spectrum_columns(result: dict[str, Any], is_pseudo: bool) -> _Columns:
    columns = {
        ("Period", "s"): result["periods"],
        ("Acceleration", "gal"): result["acceleration"],
        ("Displacement", "cm"): result["displacement"],
    }
    if "target" in result:
        compared, aims = (
            result["pseudo_acceleration" if is_pseudo else "acceleration"],
            result["target_acceleration"],
        )
        if is_pseudo:
            columns["Pseudo-acceleration", "gal"] = compared
        columns["Target", "gal"] = aims
        columns["Ratio", ""] = [
            value / aim if aim else None for value, aim in zip(compared, aims, strict=True)
        ]
    return columns


def _as_csv(columns: _Columns) -> str:
    cells = [
        [
            labelled(heading, metric),
            *("" if value is None else f"{shown(value, metric):.7g}" for value in values),
        ]
        for (heading, metric), values in columns.items()
    ]
    return "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _as_table(title: str, columns: _Columns) -> Table:
    cells = [
        [
            f"{value:.4g}" if metric == "s" else fixed(value, metric, 1 if metric == "gal" else 2)
            for value in values
        ]
        for (_, metric), values in columns.items()
    ]
    return Table(title, [labelled(*column) for column in columns], list(zip(*cells, strict=True)), left=())
