import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from study.base import ceilings
from study.base.errors import InputError
from study.base.tabular import read_table

CLEAN = [[0.0, -1.5], [0.01, 1234.5], [0.02, 0.25]]


def table(text):
    return read_table(text.encode(), "f")


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "0,-1.5\n0.01,1234.5\n0.02,0.25",
        "0;-1,5\n0,01;1234,5\n0,02;0,25\n",
        "0;-1,5\n0,01;1.234,5\n0,02;0,25\n",
        "0\t-1,5\n0,01\t1234,5\n0,02\t0,25\n",
        "0\t-1.5\n0.01\t1,234.5\n0.02\t0.25\n",
        "0\t\t-1.5\n0.01\t1234.5\n0.02\t0.25\n",
        "0,00 -1,5\n0,01 1234,5\n0,02 0,25\n",
        '"0","-1,5"\n"0,01","1234,5"\n"0,02","0,25"\n',
        '0,-1.5\n0.01,"1,234.5"\n0.02,0.25\n',
        ",0,,-1.5,,\n,,,\n,0.01,,1234.5,\n\n,0.02,,0.25\n",
        "0.0D0-.15D+01\n.1d-1 0.12345+004\n2E-2 +.25\n",
        "０，−１．５\n０．０１，１２３４．５\n０．０２、　０．２５\n",
        "Kobe\n1995\n2026-01-02\nt,a\n0,-1.5\n# a comment\n0.01,1234.5\n0.02,0.25\nEND\n",
        't,a,note\n0,-1.5,"first, and more"\n0.01,1234.5\n0.02,0.25,last\n',
        "12:00:00,0,-1.5\n12:00:01,0.01,1234.5\n12:00:02,0.02,0.25\n",
    ],
)
def test_the_same_numbers_however_written(text):
    assert table(text).matrix().tolist() == CLEAN


def test_one_column_of_decimal_commas_is_not_two_columns():
    assert table("1,5\n0,05\n-2,25\n").matrix().tolist() == [[1.5], [0.05], [-2.25]]
    assert table("1,5\n2,50\n3,25\n").matrix().tolist() == [[1, 5], [2, 50], [3, 25]]


@pytest.mark.parametrize(
    ("header", "separator"),
    [
        ("A title\ntime,acc\n(s),(gal)", ","),
        ("# time (s) acc (gal)", " "),
        ("time (s)    acc (gal)\n-----", " "),
        ('"time (s)";"acc (gal)";remarks', ";"),
    ],
)
def test_labels_join_names_and_units(header, separator):
    assert table(f"{header}\n0{separator}1\n1{separator}2\n").labels() == ["time (s)", "acc (gal)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("a,b\n", "no line that holds only numbers"),
        ("1;1,234\n2;2,345\n", "may mark decimals or thousands"),
        ("1;0,5\n2;0.5\n", "some numbers with a comma"),
        ("0,01,1,5\n0,02,1,25\n", "commas both as decimal marks and between columns"),
        ("t,a\n0,NaN\n1,2\n2,3\n", "line 2: 'NaN' marks a missing value"),
        ("t,a\n0,1\n1,#N/A\n2,3\n", "line 3: '#N/A' marks a missing value"),
        ("t,a\n0,l.5\n1,2\n2,3\n", "line 2: 'l.5' is not a number"),
        ("t,a\nabout 0,1\n1,2\n2,3\n", "line 2: 'about' is not a number"),
        ("1\n2\n3\nsecond block\n4\n", "line 4: 'second' is not a number"),
        ("0,1,2\n1,,3\n2,3,4\n", "line 2 has an empty cell"),
        ("0,1\n1,\n2,3\n", "line 2 .* a value is missing"),
        ("0,1\n1,2\n2", "line 3 .* cut short"),
        ("0,1\n1,1e999\n", "line 2: a number is too large"),
        ("0 1.2.3\n1 2\n", "'1.2.3' is not a number"),
        ("0.25E-04\n" * 30 + "0.25", "middle of a number"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        table(text).matrix()


def test_a_workbook_reads_like_text():
    rows = [["Kobe"], [], [None, "time", "acc"], [None, 0, "-1.5"], [None, 0.01, 1234.5], [None, 0.02, 0.25]]
    found = read_table(workbook(notes=[["made in", 2026]], wave=rows), "f")
    assert (found.matrix().tolist(), found.labels()) == (CLEAN, ["time", "acc"])


def test_workbooks_and_archives_that_are_refused(monkeypatch):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("a.txt", "1")
    for data, message in [
        (workbook(NS=CLEAN, EW=CLEAN), r"several sheets \(NS, EW\)"),
        (workbook(NS=CLEAN)[:-200], "damaged workbook"),
        (archive.getvalue(), "unpack it first"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
    ]:
        with pytest.raises(InputError, match=message):
            read_table(data, "f")
    monkeypatch.setattr(ceilings, "WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_table(workbook(NS=CLEAN), "f")


@pytest.mark.parametrize(("ceiling", "what"), [("TABLE_ROWS", "rows"), ("TABLE_VALUES", "values")])
def test_limits(monkeypatch, ceiling, what):
    monkeypatch.setattr(ceilings, ceiling, 10)
    with pytest.raises(InputError, match=f"more {what} than the limit"):
        table("1 2\n" * 40)


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.floats(-1e6, 1e6), min_size=3, max_size=3), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (", ", "."), (" ", "."), ("\t", "."), (";", "."), (";", ","), ("\t", ",")]),
    st.sampled_from(["{!r}", "{:.4f}", "{:.6E}", "{:12.2f}"]),
    st.sampled_from(["", "a title\n", "題名\n\nx y z\n"]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp932"]),
)
def test_what_is_written_is_read_back_or_called_ambiguous(rows, marks, form, header, encoding):
    written = [[form.format(value) for value in row] for row in rows]
    text = header + "".join(
        marks[0].join(cell.replace(".", marks[1]) for cell in row) + "\r\n" for row in written
    )
    try:
        matrix = read_table(text.encode(encoding), "f").matrix()
    except InputError as error:
        assert marks[1] == "," and "decimals or thousands" in str(error)
    else:
        assert np.array_equal(matrix, np.array(written, dtype=float))
