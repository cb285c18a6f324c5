"""The browser, the chart of scatter and Python show the checked value where it is not the nominal peak."""

import pytest

import study
from study.inputs.settings import parse_settings
from study.studies.bridge.scatter_charts import scatter_charts
from study.web.design_columns import columns
from tests.support import ONE_DESIGN


def test_thermal_movement_is_in_the_checked_value(small_study, tmp_path):
    settings = parse_settings([*ONE_DESIGN[1::2], "deck.spans=[60]", "checks.temperature_change=30"])
    result = study.analyze(small_study, settings=settings, db=tmp_path / "study.db", jobs=1)
    expected = result.peaks["P1.bearing"] + 0.5 * 1.2e-5 * 30 * 30
    assert result.checked["P1.bearing"] == pytest.approx(expected)

    shown = {column.label: column for column in columns([result.document | {"feasible": True}], [], None)}
    [label] = [label for label in shown if "checked" in label]
    assert label == "checked value of P1.bearing (cm)"
    assert 0 <= float(shown[label].texts[0]) - 100 * expected < 0.01

    [chart] = scatter_charts(result.document)
    marks = [line for panel in chart.figure.axes for line in panel.lines if "checked" in line.get_label()]
    assert [line.get_ydata()[0] for line in marks] == pytest.approx([100 * expected])
