"""What typer does for every verb, at whichever version is installed."""

import re

import pytest
from typer.main import get_command

from study.commands.main import app


def verbs(command, path=()):
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from verbs(each, (*path, name))


VERBS = dict(verbs(get_command(app)))


@pytest.mark.parametrize("path", VERBS, ids=" ".join)
def test_a_flag_is_shown_without_a_value(cli, path):
    ended = cli(*path, "--help")
    assert ended.status == 0
    assert re.search(r"--help +Show this", ended.out)
    assert not re.search("<bool>|BOOLEAN", ended.out)


@pytest.mark.parametrize(
    "path", [path for path, verb in VERBS.items() if any(each.required for each in verb.params)], ids=" ".join
)
def test_a_missing_argument_is_named(cli, path):
    ended = cli(*path)
    assert ended.status == 2
    assert re.search("Missing (argument|option) '", ended.err)
