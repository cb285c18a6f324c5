"""Pages, spreadsheets and scripts: that they are right, and that a user's names stay text in them."""

import csv
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from study.campaigns.loadings import Loading
from study.motions.record import Record
from study.report.analysis_export import opensees_script
from study.store.analyses import LoadedAnalysis
from study.structure.bridge import bridges
from study.structure.kinds import assemble
from study.structure.oscillator import oscillators
from study.structure.transverse import transverse_bridges
from tests.support import ONE_DESIGN

AWKWARD = """=1+1<script>'橋'; --\"\"\"$x$ {{ 7*7 }} [bold]"""
NAMES = tuple(f"--set={key}={AWKWARD}" for key in ("name", "objective.currency", "P1.name"))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href", "xlink:href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_a_report_stands_alone_and_shows_names_as_they_are(cli, small_study):
    assert f"{AWKWARD}.bearing.qd" in cli("optimize", small_study, "--method", "paper", *NAMES).out
    files = cli("report", "--out", "橋.html", "--figures", "charts", "--format", "png", "--json").json[
        "files"
    ]
    page = Page("橋.html")
    assert "script" not in page.tags and all(link.startswith(("#", "data:")) for link in page.links)
    assert page.texts.count(f"{AWKWARD}.bearing") >= 4  # in tables, and on the axes of charts
    charts = {Path(file).stem for file in files[1:]}
    assert {"limits", "costs", "hysteresis", "spectra", "convergence", "surrogate"} <= charts
    assert page.tags.count("svg") == len(charts)
    assert all(Path(file).read_bytes().startswith(b"\x89PNG") for file in files[1:])


def test_spreadsheets_hold_numbers_as_numbers_and_names_as_text(cli, small_study):
    result = cli("analyze", small_study, *ONE_DESIGN, *NAMES, "--json").json
    peak = result["peaks"][f"{AWKWARD}.bearing"]
    for out in ("peaks.csv", "peaks.xlsx"):
        assert cli("export", 1, "--table", "peaks", "--out", out).status == 0
    assert Path("peaks.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(Path("peaks.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[2][:2] == [f"'{AWKWARD}.bearing", str(peak)]
    name, number, *_ = openpyxl.load_workbook("peaks.xlsx")["peaks"][3]
    assert (name.value, name.data_type, number.value) == (f"{AWKWARD}.bearing", "s", pytest.approx(peak))
    assert cli("sql", "SELECT name FROM campaigns", "--json").json == [{"name": AWKWARD}]


def test_an_output_never_replaces_the_database_or_the_study(cli, small_study):
    cli("analyze", small_study, *ONE_DESIGN)
    assert cli("report", "--out", "study.db").status == cli("report", "--out", small_study).status == 2
    assert cli("db", "copy", "study.db", "odd.csv").status == 0
    assert "is the database" in cli("export", 1, "--db", "odd.csv", "--out", "odd.csv").err
    assert cli("list", "--json").json[0]["state"] == "done"


def run_script(path):
    ended = subprocess.run([sys.executable, "-I", path], capture_output=True, text=True, timeout=120)
    rows = re.findall(r"^(\S+) +([\d.e-]+) +[\d.e-]+ +\S+%$", ended.stdout, re.MULTILINE)
    return ended.returncode, [float(peak) for _, peak in rows]


def test_an_analysis_exports_its_history_and_a_script_that_reproduces_it(cli, small_study, opensees):
    coupled = "--set=P1.foundation.coupling=-3e6"
    first = cli("analyze", small_study, *ONE_DESIGN, coupled, *NAMES, "--json").json["by_record"][0]
    peaks = list(first["peaks"].values())
    history = cli("export", first["analysis"], "--json").json
    assert max(abs(row["1.pier"]) for row in history) == pytest.approx(peaks[2], rel=1e-10)

    cli("export", first["analysis"], "--out", "check.py")
    script = Path("check.py").read_text()
    assert "橋" not in script and "import study" not in script
    shear = next(force for name, force in first["forces"].items() if name.endswith(".shear"))
    assert run_script("check.py") == (0, pytest.approx([*peaks, shear, shear], rel=1e-4))
    Path("check.py").write_text(script.replace("'deck.weight': 12000.0", "'deck.weight': 13000.0"))
    assert run_script("check.py")[0] == 1


ABUTMENT = {"bearing": {"law": "bilinear", "k1": 30000, "k2": 4000, "qd": 600}}
STIFF_ABUTMENT = {"bearing": {"law": "linear", "k": 20000}}


@pytest.mark.parametrize(
    "models",
    [
        oscillators(0.6, 0.2, 0.05, 0.05, 0.4),
        bridges(9000, [ABUTMENT | {"count": 2}, STIFF_ABUTMENT]),
        transverse_bridges(9000, 2e7, [40], [ABUTMENT, STIFF_ABUTMENT], segments=2),
    ],
    ids=lambda models: models.kind,
)
def test_other_models_have_scripts_too(models, opensees, tmp_path):
    loading = Loading.of(Record("sine", 0.02, 6 * np.sin(np.arange(150) * 0.15)))
    peaks = loading.shake(assemble(models)).peaks[0].tolist()
    script = opensees_script(LoadedAnalysis("0" * 32, models, loading.record, loading.parts, peaks, None))
    (tmp_path / "check.py").write_text(script)
    assert run_script(tmp_path / "check.py") == (0, pytest.approx(peaks, rel=1e-4))
