"""A cache of compiled code only saves time. Whatever state it is in, a run goes on and gives the same."""

import ctypes
import logging
import resource
import runpy
import sys
from contextlib import contextmanager
from unittest.mock import patch

import platformdirs
import pytest

from study.base import cache
from study.dynamics import machine_code

SOURCE = """
from study.base.compiled import compiled

@compiled
def twice(number):
    return 2 * number
"""
KERNEL = f"define i64 @{machine_code.ENTRY}() {{ ret i64 42 }}"
DAMAGE = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "zeros": lambda content: bytes(len(content)),
    "a hole": lambda content: content[:300] + bytes(100) + content[400:],
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("STUDY_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(params=["numba", "kernel"])
def compiles(request, tmp_path):
    """Runs a function as a new process would, checks its result, and returns whether it was compiled."""
    (tmp_path / "doubling.py").write_text(SOURCE)

    def with_numba():
        twice = runpy.run_path(str(tmp_path / "doubling.py"))["twice"]
        assert twice(21) == 42
        return bool(twice._dispatcher.stats.cache_misses)

    def with_llvm():
        written = []
        address = machine_code.address_of(b"answer", lambda: written.append(True) or KERNEL)
        assert ctypes.CFUNCTYPE(ctypes.c_int64)(address)() == 42
        return bool(written)

    return with_numba if request.param == "numba" else with_llvm


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock"]


@contextmanager
def quota(size):
    """Files can be made, but a write beyond this size fails."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        with patch.object(sys, "dont_write_bytecode", True):  # or Python would cut its own cache files
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(folder, compiles, damage):
    assert compiles()
    for path in files_in(folder):
        path.write_bytes(damage(path.read_bytes()))
    assert compiles() and not compiles()


def test_a_file_that_can_be_neither_read_nor_replaced(folder, compiles):
    compiles()
    for path in [path for path in folder.rglob("*") if path.is_file()]:
        path.unlink()
        path.mkdir()
    assert compiles()


@pytest.mark.parametrize("size", [0, 200])
def test_a_full_quota_leaves_nothing_behind(folder, compiles, size):
    with quota(size):
        compiled = compiles()
    assert compiled and not files_in(folder)
    assert compiles() and not compiles()


def test_a_folder_that_cannot_be_made_is_named_once(folder, compiles, caplog):
    folder.touch()
    cache._say_not_kept.cache_clear()
    with caplog.at_level(logging.INFO, "study"):
        assert compiles() and compiles()
    assert sum("STUDY_CACHE" in message for message in caplog.messages) == 1


def test_a_user_without_a_home_folder(compiles, monkeypatch):
    def no_home(*_, **__):
        raise RuntimeError("could not determine the home directory")

    monkeypatch.delenv("STUDY_CACHE", raising=False)
    monkeypatch.setattr(platformdirs, "user_cache_dir", no_home)
    assert compiles()


def test_each_type_of_argument_and_each_source_has_its_own_code(folder, tmp_path):
    file = tmp_path / "doubling.py"
    for factor in (2, 3):
        file.write_text(SOURCE.replace("2 *", f"{factor} *"))
        for _ in range(2):
            function = runpy.run_path(str(file))["twice"]
            assert (function(1), function(0.25)) == (factor, factor / 4)
        assert not function._dispatcher.stats.cache_misses
