"""A study as a dictionary, records as arrays, and results in a notebook."""

import copy
import io
import pickle
import re
import tomllib
from html.parser import HTMLParser
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import study
from study.api import verbs
from study.campaigns.evaluator import Evaluator
from study.studies import VERBS

PROJECT = Path(__file__).resolve().parents[1]
RELEASE = PROJECT / "tests" / "release"
TIMES = np.arange(400) * 0.01
GAL = 400 * np.sin(7 * TIMES) * np.sin(np.pi * TIMES / 4) ** 4
ARRAY = {"acceleration": GAL, "dt": 0.01, "unit": "gal"}
FIXED = {"A1.bearing.qd": 900}


def read(name):
    return tomllib.loads((RELEASE / f"{name}.toml").read_text(encoding="utf-8"))


def bridge(*records):
    return read("bridge") | {"motions": {"records": list(records)}}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_dictionary_and_its_file_are_one_campaign(cli):
    given = read("bridge")
    given["deck"]["weight"], given["supports"] = np.int64(6000), tuple(given["supports"])
    before = copy.deepcopy(given)
    first = study.analyze(given, settings=FIXED)
    second = study.analyze(RELEASE / "bridge.toml", settings=FIXED)
    assert (second.campaign, second.computed, first.computed) == (first.campaign, 0, 1)
    assert given == before


@pytest.mark.parametrize("verb", VERBS)
def test_every_verb_reads_a_dictionary_as_it_does_a_file(verb, monkeypatch):
    name = {"hazard": "nomogram"}.get(verb, verb)
    name = name if (RELEASE / f"{name}.toml").exists() else "bridge"
    monkeypatch.setattr(verbs, "_run", lambda kind, source, *rest: (kind, source.document))
    assert getattr(study, verb)(read(name)) == (verb, read(name))


def test_paths_in_a_dictionary_start_at_the_working_folder_and_an_array_is_its_file(cli):
    Path("wave.txt").write_text("\n".join(map(repr, GAL.tolist())))
    how = {"dt": "10 ms", "unit": "gal", "scale": -1.5, "end": 3.9}
    from_file = study.analyze(bridge({"file": Path("wave.txt"), **how}), settings=FIXED)
    series = study.read_record("wave.txt", unit="gal", dt=0.01)
    for entry in (
        {"acceleration": GAL, **how},
        {"acceleration": GAL.tolist(), **how},
        {"acceleration": np.c_[TIMES, GAL].astype(">f8")[:, 1], **how},
        {"acceleration": series, **how, "unit": "m/s2"},
    ):
        found = study.analyze(RELEASE / "bridge.toml", settings=FIXED | {"motions.records": [entry]})
        assert found.computed == 0 and found.peaks.equals(from_file.peaks)
        assert found.document["by_record"][0]["analysis"] == from_file.document["by_record"][0]["analysis"]
    assert len(study.sql("SELECT key FROM analyses")) == 1


def test_arrays_of_one_name_stay_apart(cli):
    strong, weak = ARRAY | {"name": "a"}, ARRAY | {"name": "a", "acceleration": GAL / 2}
    both = study.analyze(bridge(strong, weak), settings=FIXED)
    alone = [study.analyze(bridge(each), settings=FIXED) for each in (strong, weak)]
    assert len({each.campaign for each in alone}) == 2 and alone[0].peaks["deck"] > alone[1].peaks["deck"]
    assert both.peaks["deck"] == pytest.approx(np.mean([each.peaks["deck"] for each in alone]))


def test_a_campaign_of_arrays_resumes_without_them(cli, database, monkeypatch):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    values = GAL.copy()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Evaluator, "_finish", interrupt)
        study.sample(bridge(ARRAY | {"acceleration": values, "name": "mine"}), designs=8, db=database)
    values[:] = 0
    assert study.list_campaigns(db=database)["state"].tolist() == ["interrupted"]
    assert cli("resume", 1, "--db", database).status == 0
    assert study.load(1, db=database).designs.equals(study.sample(bridge(ARRAY), designs=8).designs)


def test_the_report_of_an_array_says_how_to_repeat_it(cli):
    result = study.analyze(bridge(ARRAY), settings=FIXED)
    page = study.write_report("page.html").read_text(encoding="utf-8")
    listing = next(text for text in re.findall("<pre>(.*?)</pre>", page, re.DOTALL) if "[motions]" in text)
    Path("again.toml").write_text(Page(listing).text, encoding="utf-8")
    assert cli("analyze", "again.toml", "--json").json["peaks"] == result.peaks.to_dict()
    elsewhere = cli("analyze", "again.toml", "--db", "other.db")
    assert elsewhere.status == 2 and "was given as an array" in elsewhere.err


def test_a_nomogram_takes_arrays(cli):
    sites = [{"name": "here", "records": [ARRAY | {"probability": 0.2}]}]
    grids = {"periods": np.array([0.5]), "khy": [0.1, 0.3, 0.9], "ductilities": range(2, 3)}
    found = study.nomogram({"sites": sites, "nomogram": grids, "level2": {"record": ARRAY | {"scale": 2}}})
    assert found.name == "study" and len(found.points) == 1
    assert study.resume(found.campaign).points.equals(found.points)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (GAL, "needs its step and unit"),
        (GAL.tolist(), "needs its step and unit"),
        ({"values": GAL, "dt": 0.01, "unit": "gal"}, "goes under `acceleration`"),
        ({"acceleration": GAL, "dt": 0.01}, "unit is missing"),
        ({"acceleration": GAL, "unit": "gal"}, "dt is missing"),
        (ARRAY | {"unit": "cm"}, "wrong unit"),
        (ARRAY | {"dt": 10}, "step of 10 s is outside"),
        (ARRAY | {"file": "wave.txt"}, "either acceleration or file"),
        (ARRAY | {"scael": 2}, "Did you mean 'scale'"),
        (ARRAY | {"name": "a\nb"}, "name must be"),
        (ARRAY | {"acceleration": np.c_[TIMES, GAL]}, "shape is (400, 2)"),
        (ARRAY | {"acceleration": []}, "not 0"),
        (ARRAY | {"acceleration": 0 * GAL}, "zero throughout"),
        (ARRAY | {"acceleration": GAL + 0j}, "real numbers"),
        (ARRAY | {"acceleration": [1.0, None]}, "real numbers"),
        (ARRAY | {"acceleration": [[1.0], [1.0, 2.0]]}, "real numbers"),
        (ARRAY | {"acceleration": np.r_[GAL, np.nan]}, "index 400 is nan"),
        (ARRAY | {"acceleration": np.ma.masked_where(TIMES > 2, GAL)}, "index 201 is nan"),
        (ARRAY | {"acceleration": pd.Series(GAL, 2 * TIMES)}, "steps by 0.02 s, not 0.01 s"),
        (ARRAY | {"acceleration": pd.Series(GAL, pd.to_timedelta(2 * TIMES, "s"))}, "steps by 0.02 s"),
        (ARRAY | {"acceleration": pd.Series(GAL, TIMES).drop(TIMES[9])}, "steps by 0.01 to 0.02 s"),
        (ARRAY | {"scale": None}, "None is not a value"),
    ],
)
def test_a_bad_array_is_refused_by_its_place(cli, entry, cause):
    with pytest.raises(study.InputError, match=r"^study: motions\.records\[2\]") as refusal:
        study.analyze(bridge(ARRAY, entry), settings=FIXED)
    assert cause in str(refusal.value) and not Path("study.db").exists()


def test_a_bad_dictionary_is_refused(cli):
    endless = {}
    endless["deck"] = endless
    for given, cause in [
        ([read("bridge")], "path or a dictionary, not list"),
        (read("bridge") | {"limts": {}}, "study: limts: unknown key"),
        (read("bridge") | {"deck": {"weight": np.nan}}, "deck.weight: .* nan"),
        (endless, "nested too deeply"),
    ]:
        with pytest.raises(study.InputError, match=cause):
            study.analyze(given)


def test_a_result_shows_itself_and_names_stay_text(cli, monkeypatch):
    name = "<script>alert(1)</script> $x^$ ../*"
    given = bridge(ARRAY | {"name": name}, ARRAY | {"scale": 2}) | {"name": f"{name}!"}
    given["supports"][0]["name"] = "<i>$x^$"
    result = study.analyze(given, settings={"supports.1.bearing.qd": 900})
    shown = Page(result._repr_html_())
    assert "table" in shown.tags and not shown.tags & {"script", "i", "html"}
    assert f"{name}!" in shown.text and f"{100 * result.peaks['deck']:.2f}" in shown.text
    assert result.tables["records"]["record"].iloc[0] == name

    with monkeypatch.context() as patch:
        patch.setenv("STUDY_LANG", "ja")
        in_japanese = Page(result._repr_html_()).text
    assert "変位" in in_japanese and "変位" not in shown.text and f"{name}!" in in_japanese

    monkeypatch.chdir(PROJECT)  # as a notebook may
    figures = pickle.loads(pickle.dumps(result)).figures(units="us")
    drawn = Page(figures["hysteresis"]._repr_svg_())
    assert "(in)" in drawn.text and "<i>$x^$" in drawn.text and not drawn.tags & {"script", "i"}
    figures["limits"].savefig(io.BytesIO(), format="svg")  # in the caller's style, $x^$ is bad maths
    assert all(figure.get_label() for figure in figures.values())


def test_the_notebook_runs(cli, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # so that the kernel is this Python
        monkeypatch.setenv(variable, str(Path.cwd()))
    monkeypatch.setenv("PYTHONPATH", str(PROJECT))
    notebook = nbformat.read(PROJECT / "examples" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.output_type == "stream"] == []
    assert any("One span" in output.data.get("text/html", "") for output in outputs)
    assert any("image/svg+xml" in output.data for output in outputs)
    assert study.list_campaigns()["state"].tolist() == ["done", "done"]
