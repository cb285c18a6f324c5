import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from study.motions.bundled_waves import bundled_wave_names
from study.motions.readers import ReadOptions, parse_record

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def run(cli):
    def printed(line, status=0):
        done = cli("records", *shlex.split(line))
        assert done.status == status, done.err
        return done.out

    return printed


@pytest.fixture
def run_json(run):
    return lambda line, status=0: json.loads(run(f"{line} --json", status))


def commands_in(page):
    return re.findall(r"^study records (.*)$", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE)


def samples(path):
    return parse_record(path.read_bytes(), path.name, ReadOptions()).acceleration


def test_info_on_a_file_with_an_awkward_path_and_every_option(run, run_json):
    Path("地震 波").mkdir()
    Path("地震 波/[red]a.txt").write_text("NS EW\n1 0\n2 300\n3 -100\n1 20\n2 5\n")
    line = "info '地震 波\\[red]a.txt' --unit ＧＡＬ --dt '20 ms' --component ew"
    line += " --scale 2 --start 0.02 --end 0.06"
    facts = run_json(line)
    assert (facts["dt"], facts["points"], facts["pga"], facts["component"]) == (0.02, 3, 6.0, "EW")
    assert "[red]a.txt" in run(line) and "600 gal" in run(line)


def test_a_spectrum_beside_its_target_and_saved_as_a_target_of_its_own(run, run_json):
    result = run_json("spectrum type2-ground2-1 --periods '0, 500 ms,1' --target highway-type2-ground2")
    assert result["periods"] == [0, 0.5, 1]
    assert result["target_acceleration"] == pytest.approx([0, 17.5, 17.5])
    assert result["acceleration"] == pytest.approx(
        [run_json("info type2-ground2-1")["pga"], 17.5, 17.5], rel=0.1
    )

    run("spectrum type2-ground2-1 --periods 0.1:4:20 --out own.csv")
    again = run_json("spectrum type2-ground2-1 --periods 0.05,0.1,4 --target own.csv")
    assert again["target_acceleration"][0] is None
    assert again["target_acceleration"][1:] == pytest.approx(again["acceleration"][1:], rel=1e-6)


def test_the_commands_in_the_readme_make_the_bundled_waves(run):
    for line in commands_in("ground_motions/README.md"):
        run(line)
    made = sorted(Path().glob("*.csv"))
    assert [path.stem for path in made] == bundled_wave_names()
    for path in made:
        np.testing.assert_allclose(samples(path), samples(ROOT / "ground_motions" / path.name), atol=1e-4)


def test_a_wave_from_a_records_phase_for_another_zone_and_damping(run_json):
    options = "--target railway-spectrum2-g2 --zone-factor 0.7 --damping 10%"
    made = run_json(f"generate {options} --phase type2-ground2-2 --out 波.csv")
    assert made["passed"] and made["seed"] is None
    result = run_json(f"spectrum 波.csv {options} --periods 0.1:4:99")
    assert result["acceleration"] == pytest.approx(result["target_acceleration"], rel=0.1)
    assert max(result["target_acceleration"]) == pytest.approx(26 * 0.7 * 0.8)


def test_a_missed_tolerance_exits_3_and_still_reports(run_json):
    Path("cliff.csv").write_text("T,Sa (g)\n0.5,0.1\n0.51,2\n0.6,2\n")
    made = run_json(
        "generate --target cliff.csv --min-period 0.5 --max-period 0.6 --phase type2-ground2-1", 3
    )
    assert not made["passed"] and made["worst_misfit"] > 0.1 and Path(made["file"]).exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("info type2-ground-1", "Did you mean 'type2-ground2-1'"),
        ("info absent.csv", "no such file"),
        ("info .", "is a folder"),
        ("info own.csv", "own.csv"),
        ("info type2-ground2-1 --dt 5cm", "--dt: 'cm' is the wrong unit"),
        ("spectrum type2-ground2-1 --damping 5", "0.05 is 5%"),
        ("spectrum type2-ground2-1 --periods 4:1:10", "SHORTEST:LONGEST:COUNT"),
        ("spectrum type2-ground2-1 --periods ''", "--periods"),
        ("spectrum type2-ground2-1 --zone-factor 0.7", "need a --target"),
        ("generate --target highway-type3-ground2", "not a known design spectrum"),
        ("generate --out own.csv", "own.csv exists"),
        ("generate --out wave.xlsx", "written as CSV"),
        ("generate --target own.csv", "covers 0.2 to 2 s"),
        ("generate --unit gal", "only for a --phase record"),
        ("generate --phase type2-ground2-1 --magnitude 7", "not for a --phase record"),
        ("generate --duration 5", "too short"),
        ("generate --dt 0", "points"),
        ("generate --magnitude nan", "magnitude from 4"),
        ("generate --min-period 5", "periods must rise"),
        ("generate --tolerance 10", "0.1 is 10%"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_writes_nothing(cli, line, message):
    Path("own.csv").write_text("T,Sa (g)\n0.2,1\n2,0.5\n")
    done = cli("records", *shlex.split(line))
    assert (done.status, done.out, done.err.count("Error: ")) == (2, "", 1)
    assert message in done.err
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "own.csv": "T,Sa (g)\n0.2,1\n2,0.5\n"
    }


@pytest.mark.parametrize(("console", "name"), [("ascii", r"\u5730\u9707\xe9"), ("cp932", r"地震\xe9")])
def test_a_console_that_is_not_utf8_gets_results_and_errors(tmp_path, console, name):
    (tmp_path / "地震é.txt").write_text("dt = 0.01\n0\n300\n-100\n0\n")

    def study(*arguments):
        command = [sys.executable, "-m", "study", "records", *arguments, "地震é.txt"]
        environment = os.environ | {"PYTHONIOENCODING": console}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding=console)

    info, refused = study("info", "--unit", "gal"), study("spectrum")
    assert info.returncode == 0 and name in info.stdout and "300 gal" in info.stdout
    assert refused.returncode == 2 and name in refused.stderr and "unit" in refused.stderr


@pytest.mark.parametrize(
    ("target", "zone", "factor"),
    [("type1", "B1", 1.2), ("type2", "b1", 0.85), ("type1", "C", 0.8), ("level1", "C", 0.7)],
)
def test_a_zone_gives_each_type_of_motion_its_own_factor(cli, target, zone, factor):
    spectrum = ("records", "spectrum", "type2-ground2-1", "--target", f"highway-{target}-ground2", "--json")
    named, typed = (cli(*spectrum, "--zone-factor", given) for given in (zone, factor))
    assert named.json == typed.json != cli(*spectrum).json and not named.err


def test_type_2s_zone_factor_on_a_type_1_spectrum_is_warned_of(cli):
    spectrum = ("records", "spectrum", "type2-ground2-1", "--target")
    assert (
        "1.2 in zone B1 or 1 in zone B2" in cli(*spectrum, "highway-type1-ground2", "--zone-factor", 0.85).err
    )
    assert cli(*spectrum, "railway-spectrum2-g3", "--zone-factor", "B1").status == 2
