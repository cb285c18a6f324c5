"""The bearing schedule as tables and as exported rows, in the units that are shown."""

from collections.abc import Sequence
from typing import NamedTuple

from study.base.figures import significant
from study.design.total_strain import AASHTO_TOTAL_STRAIN
from study.report.blocks import Block, Paragraph, Result, Table, percent
from study.report.units import labelled, shown


class _Column(NamedTuple):
    key: str
    label: str
    unit: str = ""  # the metric one
    digits: int = 3


_DIMENSIONS = (
    _Column("diameter", "diameter", "mm", 4),
    _Column("plug_diameter", "lead core", "mm", 4),
    _Column("width_along", "length", "mm", 4),
    _Column("width_across", "width", "mm", 4),
    _Column("layers", "layers"),
    _Column("layer_thickness", "one layer", "mm"),
    _Column("rubber_height", "total rubber", "mm", 4),
    _Column("shear_modulus", "G", "N/mm2"),
    _Column("radius", "radius", "m"),
    _Column("friction", "friction"),
    _Column("dead_load", "dead load", "kN"),
)
_PROPERTIES = (
    _Column("qd", "Qd", "kN"),
    _Column("kd", "Kd", "kN/m"),
    _Column("design_displacement", "d", "mm"),
    _Column("effective_stiffness", "Keff", "kN/m"),
    _Column("energy_per_cycle", "EDC", "kN*m"),
)
_STRAINS = (
    _Column("compression_strain", "γc"),
    _Column("shear_strain", "γs"),
    _Column("rotation_strain", "γr"),
    _Column("total_shear_strain", "total strain"),
)
_UNITS = {column.key: column.unit for column in (*_DIMENSIONS, *_PROPERTIES)} | {"k1": "kN/m", "force": "kN"}


def schedule(result: Result) -> list[Block]:
    """Results of releases up to 0.2.0 have none."""
    if not (rows := result.get("bearing_schedule")):
        return []
    blocks: list[Block] = [*_dimensions(rows)]
    properties = [
        _names(row, rows) | _cells(row, _PROPERTIES) | {"damping": percent(row["effective_damping"], 0)}
        for row in rows
    ]
    blocks += [Table.of("Bearing schedule: properties", properties, ("earthquake level", "variant"))]
    return [*blocks, Paragraph(_note(rows), "note"), *_strains(rows)]


def _cells(row: Result, columns: Sequence[_Column]) -> dict[str, str]:
    cells = {}
    for key, label, unit, digits in columns:
        value = shown(row[key], unit) if unit and key in row else row.get(key)
        cells[labelled(label, unit)] = "-" if value is None else significant(value, digits)
    return cells


def _names(row: Result, rows: Sequence[Result]) -> dict[str, str]:
    names = {"bearing": row["member"]}
    if any(other["demand"] for other in rows):
        names["earthquake level"] = row["demand"] or "[motions]"
    if any(other["variant"] != row["variant"] for other in rows):
        names["variant"] = row["variant"]
    return names


def _dimensions(rows: Sequence[Result]) -> list[Block]:
    """A bearing's first row is its nominal one. Those that are defined by properties have no dimensions."""
    nominal: dict[str, Result] = {}
    for row in rows:
        if row["bearings"] or "friction" in row:
            nominal.setdefault(row["member"], row)
    columns = [column for column in _DIMENSIONS if any(column.key in row for row in nominal.values())]
    table = [
        {"bearing": member, "number": str(row["bearings"] or "-")} | _cells(row, columns)
        for member, row in nominal.items()
    ]
    return [Table.of("Bearing schedule: dimensions", table)] if table else []


def _note(rows: Sequence[Result]) -> str:
    texts = []
    if any(row["bearings"] for row in rows):
        texts.append("The number counts the bearings on one support, and each row describes one of them.")
    if unnumbered := dict.fromkeys(row["member"] for row in rows if not row["bearings"]):
        texts.append(f"The values of {', '.join(unnumbered)} are the sum for all bearings on one support.")
    texts.append(
        "The design displacement d is that of the more severe direction, without thermal movement. Keff is "
        "the effective stiffness at d, and EDC is the energy dissipated in one cycle."
    )
    return " ".join(texts)


def _strains(rows: Sequence[Result]) -> list[Block]:
    """Of each bearing, where its total is greatest."""
    greatest: dict[str, Result] = {}
    for row in rows:
        if row.get("total_shear_strain", 0) > greatest.get(row["member"], {}).get("total_shear_strain", 0):
            greatest[row["member"]] = row
    if not greatest:
        return []
    table = [
        _names(row, rows) | {column.label: percent(row[column.key], 0) for column in _STRAINS}
        for row in greatest.values()
    ]
    rotations = ", ".join(dict.fromkeys(f"{row['rotation']:g}" for row in greatest.values()))
    note = (
        f"AASHTO limits the total γc + γs + 0.5 γr to {AASHTO_TOTAL_STRAIN:.0%} (not confirmed against the "
        f"standard). The three strains come from the dead load, from d, and from a rotation of {rotations} "
        "rad, which rules.rubber.rotation sets."
    )
    title = "Greatest total shear strain of the rubber"
    return [Table.of(title, table, ("earthquake level", "variant")), Paragraph(note, "note")]


def schedule_rows(result: Result) -> list[Result]:
    """For an export. It is written for a maker, so its headings name their units, which follow --units."""
    rows = []
    for row in result.get("bearing_schedule", ()):
        converted = {}
        for key, value in row.items():
            unit = _UNITS.get(key, "")
            converted[labelled(key, unit)] = float(f"{shown(value, unit):.12g}") if unit else value
        rows.append(converted)
    return rows
