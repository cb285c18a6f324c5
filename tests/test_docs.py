"""Runs what the manual shows: its sh, python and sql blocks, on the files that its toml blocks name."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
import typer

import study
from study.commands.main import app

PROJECT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(PROJECT.glob("README*.md")), *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(page):
    """Each fenced block as its language, the file name after that if any, and its text."""
    return re.findall(
        r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def run_line(line, cli):
    words = shlex.split(line, comments=True)
    if words and words[0] == "study":
        ended = cli(*words[1:])
        assert ended.status == (3 if line.endswith("# exits 3") else 0), f"{line}\n{ended.err}"
    else:
        subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"sh", "python"} & {block[0] for block in blocks(page)}],
    ids=lambda p: p.name,
)
def test_what_a_page_shows_runs(page, cli, request):
    shutil.copytree(PROJECT / "examples", "examples")
    names = {}
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                run_line(line, cli)
        elif language == "python":
            exec(text, names)

    if queries := [text for language, _, text in blocks(page) if language == "sql"]:
        postgres = request.getfixturevalue("postgres")
        cli("db", "copy", "study.db", postgres)
        for query in queries:
            here, served = study.sql(query), study.sql(query, db=postgres)
            assert len(here) > 0 and here.shape == served.shape, query
            numbers = here.select_dtypes("float").columns
            assert here[numbers].to_numpy() == pytest.approx(served[numbers].to_numpy(float), nan_ok=True), (
                query
            )


def commands(group, prefix=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*prefix, name))
        else:
            yield (
                " ".join((*prefix, name)),
                {flag for each in command.params for flag in each.opts if flag[:2] == "--"},
            )


FLAGS = dict(commands(typer.main.get_command(app)))


def test_the_commands_that_are_too_slow_to_run_at_least_exist():
    texts = [text for page in PAGES for language, _, text in blocks(page) if language == "console"]
    lines = re.findall(r"^\$ study (.*)", "\n".join(texts), re.MULTILINE)
    assert lines
    for line in lines:
        verb = next(verb for verb in FLAGS if f"{line} ".startswith(f"{verb} "))
        assert set(re.findall(r" (--[\w-]+)", line)) <= FLAGS[verb], line
        assert all((PROJECT / file).exists() for file in re.findall(r"examples/\S+", line)), line


def test_every_verb_flag_and_public_name_is_in_the_manual():
    manual = "".join(
        (PROJECT / "docs" / name).read_text(encoding="utf-8") for name in ("commands.md", "records.md")
    )
    for verb, flags in FLAGS.items():
        assert f"study {verb}" in manual
        assert [flag for flag in flags if flag not in manual] == [], verb
    api = (PROJECT / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert [name for name in study.__all__ if f"`{name}" not in api] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_source_files_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not heading or heading in anchors(linked), f"{target}#{heading}"
    for path in re.findall(r"`((?:study|tests|benchmarks|examples)/[\w/.]+)`", text):
        assert (PROJECT / path).exists(), path
    for name in re.findall(r"-m benchmarks\.(\w+)", text):
        assert (PROJECT / "benchmarks" / f"{name}.py").exists(), name
