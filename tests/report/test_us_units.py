"""US units: every number moves with its label, and nothing that is stored or exported moves at all."""

import lzma
import re
from pathlib import Path

import numpy as np
import pytest

import study
from study.campaigns.campaign import saved_result
from study.inputs.source import Source
from study.report import figures
from study.report.blocks import Chart, Heading, Paragraph, Table
from study.report.members import shown_description
from study.report.units import shown_in
from study.store.campaigns import load_campaign
from study.store.database import Store
from study.studies import part
from study.studies.calibration import summary as calibration
from study.studies.load_sharing.summary import all_cases
from study.studies.sweep.file import read_grid
from study.studies.sweep.labels import setting_label

RELEASE = Path(__file__).parents[1] / "release"
CAMPAIGNS = {"sweep": 5, "calibrate": 6, "section": 7, "catalog": 8, "share": 10}
CAMPAIGNS |= {"hazard": 11, "nomogram": 12, "check": 13, "pushover": 14}
# What takes each metric unit's place, and how many of it make one.
US = {
    "m": ("ft", 3.280840),
    "cm": ("in", 0.3937008),
    "per cm": ("per in", 2.54),
    "1/m": ("1/in", 0.0254),
    "cm/s": ("in/s", 0.3937008),
    "gal": ("g", 1.019716e-3),
    "m/s²": ("g", 0.1019716),
    "kN": ("kip", 0.2248089),
    "kN/m": ("kip/in", 5.710147e-3),
    "MN/m": ("kip/in", 5.710147),
    "kN*m": ("kip*ft", 0.7375621),
    "kN·m": ("kip·ft", 0.7375621),
    "MN·m": ("thousand kip·ft", 0.7375621),
    "MN*m/rad": ("kip*ft/rad", 737.5621),
    "GN·m/rad": ("million kip·ft/rad", 0.7375621),
    "N/mm2": ("ksi", 0.1450377),
}
METRIC = re.compile(r"\b(?:[kMG]N|[cm]m[2²]?|m[2²]?|gal|centimetres)\b")
STAYS_METRIC = re.compile(r"formulas in kN and m|Vs30 = \d+ m/s|D29 at 125 mm")
NUMBER = re.compile(r"(?:governs, )?(-?[\d,]+(?:\.(\d+))?)")


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "study.db"
    path.write_bytes(lzma.decompress((RELEASE / "0.1.0.db.xz").read_bytes()))
    return path


@pytest.fixture(scope="module")
def both_ways(released):
    """Each kind's result, and its blocks in metric and in US units."""
    found = {}
    with Store(str(released), create=False) as store, figures.chart_style():
        for kind, number in CAMPAIGNS.items():
            saved = load_campaign(store, number)
            found[kind] = [result := saved_result(saved)]
            for system in ("si", "us"):
                with shown_in(system):
                    found[kind].append(
                        part(kind, "summary").summary(result) + part(kind, "charts").charts(saved, store)
                    )
    return found


def words(blocks):
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            yield block.text
        elif isinstance(block, Table):
            yield from (block.title, *block.columns, *(cell for row in block.rows for cell in row))
        else:
            yield block.caption
            yield from (each.get_text() for each in block.figure.findobj(lambda it: hasattr(it, "get_text")))


def factors(metric, us):
    """Of the units that a label names, which must have changed with it."""
    named = [
        name
        for name in US
        if f"({name})" in metric or metric == name or (name == "per cm" and name in metric)
    ]
    assert all(US[name][0] in us for name in named), (metric, us)
    return [US[name][1] for name in named]


@pytest.mark.parametrize("kind", CAMPAIGNS)
def test_no_metric_unit_is_left_but_in_stored_warnings(both_ways, kind):
    result, _, us = both_ways[kind]
    stored = result.get("warnings", []) if kind != "share" else []  # its own are worded again
    assert [
        text for text in words(us) if METRIC.search(STAYS_METRIC.sub("", text)) and text not in stored
    ] == []


@pytest.mark.parametrize("kind", [kind for kind in CAMPAIGNS if kind != "check"])
def test_each_number_in_a_table_follows_the_unit_of_its_column_row_or_title(both_ways, kind):
    _, metric, us = both_ways[kind]
    # Under a title's unit, these columns have none; and these take the unit of the column before.
    plain, as_before = ("khe",), ("from edge", "α")
    converted = 0
    for old, new in zip(metric, us, strict=True):
        for old_row, new_row in zip(old.rows, new.rows, strict=True) if isinstance(old, Table) else ():
            for n, cells in enumerate(zip(old_row, new_row, strict=True)):
                before, after = map(NUMBER.fullmatch, cells)
                if not before:
                    continue
                column = n - (old.columns[n] in as_before)
                named = factors(old.columns[column], new.columns[column]) or factors(old_row[0], new_row[0])
                if not named and old.columns[n] not in plain:
                    named = factors(old.title, new.title)
                    named = named[::-1] if old.columns[n].startswith("moment") else named
                factor = named[0] if named else 1
                was, now = (float(each[1].replace(",", "")) for each in (before, after))
                rounding = factor * 10.0 ** -len(before[2] or "") + 10.0 ** -len(after[2] or "")
                assert now == pytest.approx(was * factor, abs=rounding), (old.title, old.columns[n], cells)
                converted += factor != 1
    assert converted


def drawn(axes):
    """Every line's points and every annotation's, and then the limits of all the data."""
    points = [line.get_xydata() for line in axes.lines if line.get_transform() is axes.transData]
    points += [[text.xy] for text in axes.texts if hasattr(text, "arrow_patch")]
    return np.vstack([*points, axes.dataLim.get_points()])


@pytest.mark.parametrize("kind", [kind for kind in CAMPAIGNS if kind != "check"])
def test_each_point_of_a_chart_follows_the_unit_of_its_axis(both_ways, kind):
    _, metric, us = both_ways[kind]
    converted = 0
    for old, new in zip(metric, us, strict=True):
        # These two name their levels and cells in tick labels.
        if not isinstance(old, Chart) or old.name in ("shares", "governing"):
            continue
        for panels in zip(old.figure.axes, new.figure.axes, strict=True):
            for n, way in enumerate("xy"):
                labels = [label_of(panel, way) for panel in panels]
                [factor] = factors(*labels) or [1]
                before, after = (drawn(panel)[:, n] for panel in panels)
                assert after == pytest.approx(before * factor, rel=1e-6, nan_ok=True), (old.name, labels)
                converted += factor != 1
    assert converted


def label_of(panel, way):
    siblings = getattr(panel, f"get_shared_{way}_axes")().get_siblings(panel)
    labels = [getattr(each, f"get_{way}label")() for each in siblings]
    return max(labels) or getattr(panel.figure, f"get_sup{way}label")()


@pytest.mark.parametrize(
    ("stored", "us"),
    [
        (
            "1.8288 x 3.6576 m, 64 bars 1006 mm² in 2 layers, hoops 199 mm² at 152.4 mm",
            "6 x 12 ft, 64 bars #11 in 2 layers, hoops #5 at 6 in",
        ),
        (
            "1.524 m round, 40 bars D32, hoops 322.6 mm² at 127 mm",
            "5 ft round, 40 bars D32, hoops 0.5 in² at 5 in",
        ),
        ("3 pads of 50.8 x 60.96 cm, with 12.70 cm of rubber", "3 pads of 20 x 24 in, with 5 in of rubber"),
        (
            "6 piles of 1.2192 m, 2 x 3 at 2.5D x 3D, footing 6.096 x 9.754 m",
            "6 piles of 4 ft, 2 x 3 at 2.5D x 3D, footing 20 x 32 ft",
        ),
    ],
)
def test_a_members_description_is_converted(stored, us):
    assert shown_description(stored) == stored
    with shown_in("us"):
        assert shown_description(stored) == us


@pytest.mark.parametrize(
    ("key", "unit", "values", "metric", "us"),
    [
        ("limits.bearing", "m", [0.254], "bearing limit 25.4 cm", "bearing limit 10 in"),
        ("P1.pier.height", "m", [9.144], "P1.pier.height 9.144 m", "P1.pier.height 30 ft"),
        ("limits.shear", "kN", [4448.2216], "shear limit 4,448.22 kN", "shear limit 1,000 kip"),
        ("limits.shaking", "m/s2", [4.903325], "shaking limit 4.90332 m/s2", "shaking limit 0.5 g"),
        ("limits.ductility", "", [4.0], "ductility limit 4", "ductility limit 4"),
        ("A1.bearing.qd", "kN", [444.82216, "k2 / 10"], "A1.bearing.qd 444.822", "A1.bearing.qd 100 kip"),
    ],
)
def test_an_axis_is_converted_by_its_own_unit(key, unit, values, metric, us):
    axis = {"key": key, "unit": unit, "values": values}
    assert setting_label(axis, values[0]) == metric
    with shown_in("us"):
        assert setting_label(axis, values[0]) == us


def test_a_swept_density_in_pounds_is_reported_as_a_density():
    swept = {"prices": {"footing_steel": ["170 lb/yd3", "80 kg/m3"]}}
    [axis] = read_grid(Source("file", {"sweep": swept}, Path())).axes
    assert axis.values == pytest.approx([0.08, 0.100857], rel=1e-5)


def test_calibration_gives_prices_per_inch_and_never_rounds_an_advised_limit_down(both_ways):
    result = both_ways["calibrate"][0] | {"price_per_cm": {"bearing": 100}, "ceilings": {"bearing": 0.307975}}
    result["cheapest"] = result["cheapest"] | {"limits": {"bearing": 0.25}}  # 9.8425 in
    with shown_in("us"):
        advice = next(b for b in calibration.summary(result) if isinstance(b, Table) and not b.title)
    assert [row[:2] for row in advice.rows[:3]] == [
        ["ceilings", "12.125"],
        ["price per in over", "254"],
        ["cheapest", "9.85"],
    ]


def test_a_load_sharing_warning_is_worded_again(both_ways):
    def lengths(unit):
        return [
            float(each) for each in re.findall(rf"([\d.]+) {unit}\b", all_cases(result)[0][1]["warnings"][0])
        ]

    result = both_ways["share"][0]
    metric = lengths("cm")
    with shown_in("us"):
        assert lengths("in") == pytest.approx([each / 2.54 for each in metric], abs=0.08) and metric


def test_a_checked_pier_is_converted(both_ways):
    pier = {"direction": "longitudinal", "failure_mode": "flexure", "failure_mode_at_peak": "flexure"}
    pier |= {"strength": 4448.2, "peak_strength": 4893.0, "weight": 8896.4, "tension_strain": 0.02}
    pier |= {
        "yield_displacement": 0.0254,
        "ultimate_displacement": 0.127,
        "safety_factor": 1.5,
        "fixed_base": True,
    }
    result = both_ways["check"][0]
    with shown_in("us"):
        blocks = part("check", "summary").summary(
            result | {"structure": result["structure"] | {"pier": pier}}
        )
    shown = "|".join(words(blocks))
    assert "strength (kip)|weight (kip)|δy (in)|δu (in)|longitudinal|flexure|1,000|2,000|1.00|5.00" in shown
    assert "it is 1,100 kip" in shown


PIER = ("height=30ft", "axial_load=1500 kips", "bar=#11", "concrete_strength=4000psi")


def test_a_pier_typed_in_us_units_is_shown_in_them_and_stored_in_metric(cli, monkeypatch):
    run = (
        "section",
        RELEASE / "section.toml",
        *(word for each in PIER for word in ("--set", f"pier.{each}")),
    )
    shown = cli(*run, "--units", "US", "--plot", "pier.svg").out
    assert "Concrete 4, " in shown and "ksi; 30 ft high, under 1,500 kip" in shown and "bars #11" in shown
    assert "moment (kip·ft)" in Path("pier.svg").read_text(encoding="utf-8")
    document = cli(*run, "--json", "--units", "us").json
    assert document == cli(*run, "--json", "--db", "other.db").json
    assert list(study.list_campaigns()["key"]) == list(study.list_campaigns(db="other.db")["key"])

    assert "9.144 m high" in cli("show", 1).out
    monkeypatch.setenv("STUDY_UNITS", "us")
    assert "30 ft high" in cli("show", 1).out and "30 ft high" in cli("resume", 1).out
    assert "9.144 m high" in cli("resume", 1, "--units", "si").out
    assert cli("report", "--out", "command.html").status == 0
    assert "30 ft high" in Path("command.html").read_text(encoding="utf-8")
    assert "30 ft high" in study.write_report("page.html").read_text(encoding="utf-8")
    assert "9.144 m high" in study.write_report("page.html", units="si").read_text(encoding="utf-8")

    assert cli("show", 1, "--units", "imperial").status == 2
    with pytest.raises(study.InputError, match="si or us"):
        study.write_report("page.html", units="imperial")
    refused = cli(*run, "--set", "pier.height=6'-3\"")
    assert refused.status == 2 and "6.25 ft" in refused.err


def test_a_dry_run_shows_its_cells_in_us_units(cli):
    swept = 'sweep={ limits.bearing = ["10 in", "1 ft"], objective.repair_weight = [2] }'
    shown = cli("sweep", RELEASE / "bridge.toml", "--dry-run", "--set", swept, "--units", "us").out
    assert re.search(r"bearing limit \(in\) +repair_weight\W+1 +10 +2\s+2 +12 +2\s", shown)
    assert "Not converted, so in kN, m, s and t if not plain numbers: objective.repair_weight." in shown


def test_records_are_shown_in_g_and_inches_and_saved_in_gal(cli):
    info = cli("records", "info", "type2-ground2-1", "--units", "us").out
    assert "0.74835 g at 9.44 s" in info and "42.21 in/s" in info  # 733.88 gal and 107.2 cm/s
    spectrum = (
        "records",
        "spectrum",
        "type2-ground2-1",
        "--periods",
        "1",
        "--target",
        "aashto,As=0.4,SDS=1,SD1=0.6",
    )
    shown = cli(*spectrum, "--units", "us", "--out", "us.csv").out
    assert re.search(r"Target \(g\) +Ratio\W+1 +1\.821 +17\.73 +1\.812 +0\.600 +3\.02", shown)
    cli(*spectrum, "--out", "si.csv")
    assert Path("us.csv").read_text(encoding="utf-8") == Path("si.csv").read_text(encoding="utf-8")
