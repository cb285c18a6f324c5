"""What `python -m benchmarks.fuzz` has found, and that it can find anything."""

import signal
import time

import pytest

from benchmarks import fuzz
from study.base.errors import InputError

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer of processor time")


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        ("spectra", "T,Sa (" + "09" * 3000 + " g)\n0,1\n1,2\n"),
        ("curves", "pga,A\n0.1,0.5\n0.2,0.1\nSite A,-1" + "20" * 3000 + "\n"),
        ("curves", "9" * 6000 + "x,1\n0.1,0.5\n"),
    ],
    ids=["in a heading", "in a remark", "in a title"],
)
def test_thousands_of_digits_are_refused_before_any_search(reader, text):
    with pytest.raises(InputError, match="a number of over 200 digits"):
        fuzz.readers()[reader][0](text.encode(), {"unit": "g"})


@pytest.mark.filterwarnings("error")
def test_levels_that_overflow_are_refused_without_a_python_warning():
    text = "No,pga,A,B\n1,1e3081,1e3085,1e3084\n2,1e3001e3081\n3,1e3084,,1e30801\n"
    with pytest.raises(InputError, match=r"line 3: .1e3001e3081. is not a number"):
        fuzz.readers()["curves"][0](text.encode(), {"unit": "g"})


def test_thousands_of_columns_are_refused_quickly():
    started = time.process_time()
    with pytest.raises(InputError, match="holds 8000 curves"):
        fuzz.readers()["curves"][0](b"2," * 8000 + b"1\n", {"unit": "g"})
    assert time.process_time() - started < 2


def test_every_sample_is_read_before_it_is_damaged():
    for read, samples in fuzz.readers().values():
        for data, options in samples:
            read(data, options)


def test_a_reader_that_fails_on_damage_is_found(monkeypatch):
    monkeypatch.setattr(fuzz, "readers", lambda: {"frail": (lambda data, _: float(data), [(b"1.5", {})])})
    findings = fuzz.fuzz("frail", 0.02, 0)[2]
    assert [kind.split()[0] for kind in findings] == ["ValueError"]
