"""The package as users get it: from a wheel or a git URL, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]
SHIPPED = ("pyproject.toml", "README.md", "study", "migrations", "ground_motions", "examples")


def run(*command, **options):
    ended = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stderr
    return ended


def pip(*arguments):
    run(sys.executable, "-m", "pip", *arguments, "--quiet", "--no-deps", "--no-index", "--no-build-isolation")


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    for name in SHIPPED:
        if (PROJECT / name).is_dir():
            shutil.copytree(PROJECT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(PROJECT / name, folder)
    return folder


def test_a_wheel_and_a_git_url_install_what_the_main_job_needs(sources, tmp_path):
    wheel, cloned, work = (tmp_path / name for name in ("from wheel", "from git", "作業"))
    pip("wheel", sources, "--wheel-dir", tmp_path)
    pip("install", *tmp_path.glob("*.whl"), "--no-compile", "--target", wheel)
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Sources"]):
        run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *command, cwd=sources)
    pip("install", f"git+{sources.as_uri()}", "--no-compile", "--target", cloned)
    installed = files_in(wheel / "study")
    assert installed == files_in(cloned / "study")

    for path in (wheel, *wheel.rglob("*")):
        path.chmod(0o555)
    work.mkdir()
    environment = os.environ | {"PYTHONPATH": str(wheel), "STUDY_CACHE": str(tmp_path / "cache")}
    environment |= {"PYTHONDONTWRITEBYTECODE": "1", "STUDY_DB": "study.db"}

    def python(*arguments):
        return run(sys.executable, *arguments, cwd=work, env=environment)

    assert python("-c", "import study; print(study.__file__)").stdout.startswith(str(wheel))
    listed = python(wheel / "bin" / "study", "init", "--list").stdout
    assert all(example.stem in listed for example in (PROJECT / "examples").glob("*.toml"))
    python("-m", "study", "init")
    fewer = ("--set=motions.generate=5", "--set=motions.confidence=false", "--set=verify=false")
    optimised = python("-m", "study", "optimize", "bridge.toml", *fewer, "--jobs", 1, "--json")
    assert json.loads(optimised.stdout)["feasible"] and "Compiling" in optimised.stderr
    python("-m", "study", "report")
    assert "<svg" in (work / "report.html").read_text(encoding="utf-8")
    assert files_in(wheel / "study") == installed  # root may write anywhere, so look


def test_help_answers_without_the_numerical_libraries():
    ended = run(sys.executable, "-X", "importtime", "-m", "study", "--help")
    imported = {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}
    assert "typer" in imported and "optimize" in ended.stdout
    assert not imported & {"numpy", "scipy", "numba", "pandas", "sqlalchemy", "matplotlib", "pydantic"}


def test_output_survives_a_console_that_is_not_utf_8(tmp_path):
    arguments = ("analyze", PROJECT / "tests/release/bridge.toml", "--set", "A1.bearing.qd=2000")
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "STUDY_DB": "study.db"}
    assert (
        "release-\\u6a4b"
        in run(sys.executable, "-m", "study", *arguments, cwd=tmp_path, env=environment).stdout
    )
