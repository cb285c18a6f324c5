import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base import ceilings
from study.base.errors import InputError
from study.base.text import decode, read_bytes

TEXT = 'name = "第１橋脚 ﾃｽﾄ"\nweight = "５４ MN"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end_gives_the_same_text(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), "f") == TEXT


@pytest.mark.parametrize("text", ["acc (cm/s²)", "Accélération", "Città – 1"])
def test_western_text_is_not_taken_for_shift_jis(text):
    assert decode(text.encode("cp1252"), "f") == text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "汶川 长江大桥 北京 杭州湾 P1墩 时间,加速度"),
        ("cp949", "서울 한강대교 포항 P1교각 시간,가속도"),
        ("cp1251", "Мост Сочи Южно-Сахалинск Київ время,ускорение"),
        ("cp950", "集集地震 花蓮 橋墩"),
        ("cp932", "橋 秒 鷹取 ① kN/㎡ ｺｳﾍﾞ ｶｿｸﾄﾞ ﾀｶﾄﾘ ﾋｮｳｺﾞｹﾝﾅﾝﾌﾞ"),
        ("cp1252", "l\u2019eau Größe Conceição “A” µm²"),
    ],
)
def test_one_short_name_shows_the_code_page(encoding, names):
    for name in names.split():
        text = f'name = "{name}"\n'
        assert decode(text.encode(encoding), "f") == text


def test_only_a_close_call_between_code_pages_is_warned_of(caplog):
    decode("경주 지진 기록".encode("cp949"), "f")
    assert not caplog.records
    decode("合肥".encode("gbk"), "f")
    assert "合肥" in caplog.text and "save it as UTF-8" in caplog.text


def test_an_old_end_of_file_mark_is_dropped():
    assert decode(b"1\r\n2\r\n\x1a", "f") == "1\n2\n"


def test_a_binary_file_is_refused():
    with pytest.raises(InputError, match="f is not plain text: line 2"):
        decode(b"SQLite format 3 and so on and so forth\n\x01\x10", "f")


@given(st.binary(max_size=200))
def test_any_bytes_give_text_or_a_message(data):
    try:
        assert "\r" not in decode(data, "f")
    except InputError as error:
        assert str(error).startswith("f ")


def test_files_that_cannot_be_read(tmp_path, monkeypatch):
    file = tmp_path / "橋 1.txt"
    file.write_bytes(b"12345")
    assert read_bytes(file) == b"12345"
    monkeypatch.setattr(ceilings, "FILE_BYTES", 4)
    for path, message in [
        (file, "larger than the limit"),
        (tmp_path, "is a folder"),
        (tmp_path / "absent", "no such file"),
        (tmp_path / "a\0b", "not a possible file name"),
    ]:
        with pytest.raises(InputError, match=message):
            read_bytes(path)
