"""What is said while files are read is stored with the result, printed once, and translated."""

import re
import shutil
from pathlib import Path

import pytest

import study
from study.inputs.motions import MotionsTable
from study.inputs.notices import READERS, kept_notices
from study.inputs.risk import RiskTable, read_risk
from study.inputs.source import Source
from study.report.language import say, spoken_in

MADE_UP = Path(__file__).parents[1] / "motions" / "made_up"
RECORD = "pair/a_000.AT2"


def test_they_are_stored_and_a_report_does_not_print_them_again(cli):
    run = cli("analyze", MADE_UP / "peer_folder.toml", "--json")
    factors, verticals = run.json["input_warnings"]
    [skipped] = run.json["input_notes"]
    assert "scale factors" in factors and "vertical" in verticals and "_SearchResults.csv" in skipped
    assert [run.err.count(text) for text in (factors, verticals, skipped)] == [1, 1, 1]
    assert cli("report").err == ""
    assert "left out, as vertical components" in Path("report.html").read_text(encoding="utf-8")


def assert_translated(texts):
    with spoken_in("ja"):
        for text in texts:
            # Two English words in a row; a file's name or a key is only one.
            assert not re.search(r"[a-z]{2} [a-z]{2}", say(text)), say(text)


@pytest.mark.parametrize(
    ("motions", "content", "said"),
    [
        ({"records": [{"folder": "peer"}]}, "", "has scale factors"),
        ({"records": [{"manifest": "peer/_SearchResults.csv"}]}, "", "vertical components under"),
        ({"records": [{"manifest": "f.csv"}]}, f"file,use\n{RECORD},1\n", "'use' is not applied"),
        ({"records": [{"manifest": "f.csv"}]}, f"file,foo\n{RECORD},2.5\n", "'foo' is not applied"),
        ({"records": [{"manifest": "f.csv"}]}, f"file\n{RECORD}\n#{RECORD}\n", "begins with #"),
        ({"records": [RECORD, RECORD]}, "", "listed twice"),
        ({"records": [RECORD], "target": "f.csv"}, "T (s),Sa (gal)\n0.1,1\n4,0.2\n", "Check its unit"),
        ({"records": [RECORD], "target": "en1998,type=1,ground=C,ag=0.3g"}, "", "only one record"),
        (
            {"records": [RECORD], "target": {"name": "highway-type1-ground2", "zone_factor": 0.85}},
            "",
            "zone factor of Type II",
        ),
    ],
)
def test_each_kind_is_kept_and_has_its_japanese(motions, content, said, tmp_path):
    shutil.copytree(MADE_UP, tmp_path, dirs_exist_ok=True)
    (tmp_path / "f.csv").write_text(content, encoding="utf-8")
    MotionsTable.model_validate(motions).load(source := Source("study.toml", {}, tmp_path))
    texts = [text for kind in kept_notices(source).values() for text in kind]
    assert any(said in text for text in texts)
    assert_translated(texts)


def test_those_of_a_hazard_curve():
    read_risk(RiskTable.model_validate({"curve": "bump.csv"}), source := Source("study.toml", {}, MADE_UP))
    [text] = kept_notices(source)["input_warnings"]
    assert "rises a little" in text
    assert_translated([text])


def test_every_reader_that_logs_is_listed():
    root = Path(study.__file__).parent
    logging = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts)
        for path in (root / "motions").rglob("*.py")
        if "getLogger" in path.read_text(encoding="utf-8")
    }
    assert logging - set(READERS) == {"study.motions.synthesis"}  # it reads no file
