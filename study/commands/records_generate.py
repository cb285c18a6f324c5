"""`study records generate`: a wave matched to a design spectrum."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from study.base.errors import InputError
from study.base.units import TIME
from study.commands import record_files
from study.commands.record_files import (
    Component,
    Damping,
    End,
    Force,
    Start,
    TargetColumn,
    TargetUnit,
    Unit,
    ZoneFactor,
    number,
)
from study.report.blocks import Block, Paragraph, Table, measure, percent
from study.report.units import shown_in
from study.terminal import output
from study.terminal.options import Json, Seed, System, Units

if TYPE_CHECKING:
    from study.motions.record import Record

_SYNTHETIC = "Synthetic phase"
_DISCLAIMER = "This is a generated wave. It is not one of a standard's own waves."


def command(
    target: Annotated[
        str, typer.Option(metavar="NAME_OR_FILE", help=record_files.TARGET_HELP)
    ] = "highway-type2-ground2",
    target_unit: TargetUnit = None,
    target_column: TargetColumn = None,
    zone_factor: ZoneFactor = "1",
    damping: Damping = "0.05",
    min_period: Annotated[str, typer.Option(metavar="SECONDS", help="The shortest period matched.")] = "0.1",
    max_period: Annotated[str, typer.Option(metavar="SECONDS", help="The longest period matched.")] = "4",
    tolerance: Annotated[
        str, typer.Option(metavar="RATIO", help="The misfit allowed at any period.")
    ] = "0.1",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The CSV to write.", show_default="TARGET-SEED.csv")
    ] = None,
    force: Force = False,
    phase: Annotated[
        str | None, typer.Option(metavar="FILE", help="Start from this record, not from synthetic phase.")
    ] = None,
    dt: Annotated[
        str | None,
        typer.Option(metavar="SECONDS", help="The step: 0.01 unless given, or else the --phase record's."),
    ] = None,
    seed: Seed = 0,
    magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="Sets how long it shakes.", rich_help_panel=_SYNTHETIC)
    ] = None,
    distance: Annotated[
        float | None,
        typer.Option(metavar="KM", help="Sets how slowly it dies down.", rich_help_panel=_SYNTHETIC),
    ] = None,
    duration: Annotated[
        str | None,
        typer.Option(metavar="SECONDS", help="The length of the wave.", rich_help_panel=_SYNTHETIC),
    ] = None,
    unit: Unit = None,
    component: Component = None,
    start: Start = None,
    end: End = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """A baseline-corrected wave that matches a design spectrum. Exits 3 if it misses the tolerance."""
    from study.motions.design_spectra import Tabulated
    from study.motions.generation import matched_wave, wave_csv

    design = record_files.load_target(target, target_unit, target_column, zone_factor, damping)
    periods = number("--min-period", min_period, TIME), number("--max-period", max_period, TIME)
    allowed = number("--tolerance", tolerance)
    phases: Iterable[Record]
    if phase is None:
        _refuse("is only for a --phase record", unit=unit, component=component, start=start, end=end)
        phases, origin = _synthetic(design.name, seed, magnitude, distance, dt, duration)
    else:
        _refuse("is not for a --phase record", magnitude=magnitude, distance=distance, duration=duration)
        reading = record_files.load_record(phase, unit, dt, component, "1", start, end)
        phases, origin = [reading.record], f"Phase: from {reading.record.name}."
    stem = Path(design.name).stem if isinstance(design.shape, Tabulated) else design.name
    out = out or Path(f"{stem}-{seed if phase is None else Path(phase).stem}.csv")
    record_files.check_writable(out, force)

    wave, misfit = matched_wave(phases, design, periods, allowed)
    match = (
        f"From {periods[0]:g} to {periods[1]:g} s, at {100 * design.damping:g}% damping and a zone factor of "
        f"{design.zone_factor:g}, it is within {percent(misfit.worst)} of the target "
        f"({percent(misfit.mean)} on average). Other periods are not matched."
    )
    notes = [_DISCLAIMER, record_files.describe_target(design), origin, match]
    record_files.write_csv(out, wave_csv(wave, notes))

    result = {
        "file": str(out),
        "target": design.name,
        "seed": seed if phase is None else None,
        **_peaks(wave),
    }
    result |= {"mean_misfit": misfit.mean, "worst_misfit": misfit.worst, "passed": misfit.worst <= allowed}
    if as_json:
        output.print_json(result | {"notes": notes})
    else:
        with shown_in(units):
            output.print_blocks(_blocks(result, notes, allowed, from_record=phase is not None))
    if not result["passed"]:
        raise typer.Exit(3)


def _refuse(reason: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} {reason}")


def _synthetic(
    target: str,
    seed: int,
    magnitude: float | None,
    distance: float | None,
    dt: str | None,
    duration: str | None,
) -> tuple[Iterable["Record"], str]:
    """The waves to start from, and a sentence that says how they were drawn."""
    from study.motions.generation import default_scenario, synthetic_phases
    from study.motions.synthesis import noda_envelope

    usual = default_scenario(target)
    magnitude = usual[0] if magnitude is None else magnitude
    distance = usual[1] if distance is None else distance
    step, length = number("--dt", dt or "0.01", TIME), record_files.seconds("--duration", duration)
    origin = (
        f"Phase: synthetic, seed {seed}, with the envelope of magnitude {magnitude:g} at {distance:g} km "
        "(Noda et al. 2002; coefficients recalled, not confirmed)."
    )
    return synthetic_phases(noda_envelope(magnitude, distance), seed, step, length), origin


def _peaks(wave: "Record") -> dict[str, Any]:
    from study.motions.baseline import significant_duration, velocity_and_displacement

    pgv, pgd = (float(abs(history).max()) for history in velocity_and_displacement(wave))
    strong = round(significant_duration(wave), 9)
    peaks = {"pga": wave.pga, "pgv": pgv, "pgd": pgd}
    return {"dt": wave.dt, "points": wave.points, **peaks, "significant_duration": strong}


def _blocks(result: dict[str, Any], notes: list[str], allowed: float, from_record: bool) -> list[Block]:
    rows = [
        ("Time step", f"{result['dt']:g} s"),
        ("Points", f"{result['points']:,}"),
        ("Strong shaking (5 to 95% of the energy)", f"{result['significant_duration']:g} s"),
        ("PGA", measure(result["pga"], "gal", 4)),
        ("PGV", measure(result["pgv"], "cm/s", 4)),
        ("PGD", measure(result["pgd"], "cm", 3)),
    ]
    blocks: list[Block] = [Table("", ("Wave", result["file"]), rows, left=(0, 1)), *map(Paragraph, notes)]
    if result["passed"]:
        return [*blocks, Paragraph(f"Wrote {result['file']}.", "good")]
    remedy = (
        f"another {'record' if from_record else '--seed'}, a narrower range of periods or a wider --tolerance"
    )
    verdict = f"Wrote {result['file']}, but it misses the tolerance of {percent(allowed)}. Try {remedy}."
    return [*blocks, Paragraph(verdict, "bad")]
