"""Files read and decoded, however they were saved. Every reader of users' files starts here."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from study.base import ceilings
from study.base.code_pages import likeliest_code_page
from study.base.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Minus signs as word processors and Japanese keyboards type them.
_MINUS = re.compile(r"[−‐‑]|[–—―ー](?=\.?\d)")
_POWER_OF_NUMBER = re.compile(r"(?<=[\d)])(?=[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹])")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def existing_file(text: str) -> Path | None:
    """As typed, or with Windows' separators. On a Japanese keyboard the backslash is the yen sign."""
    for spelling in (text, re.sub(r"[\\¥]", "/", text)):
        try:
            if Path(spelling).exists():
                return Path(spelling)
        except OSError:  # too long, or in a folder that may not be searched
            continue
    return None


def read_bytes(path: Path) -> bytes:
    """The file's content, or an InputError that says why it cannot be had."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(ceilings.FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{str(path)!r} is not a possible file name") from None
    check_size(data, str(path))
    return data


def check_size(data: bytes, name: str) -> None:
    if len(data) > ceilings.FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {ceilings.FILE_BYTES // 2**20} MB for a file")


def decode(data: bytes, name: str) -> str:
    """Text with LF line ends, from UTF-8, UTF-16, UTF-32 or one of Windows' code pages.

    Full-width characters are kept, since names hold them; `half_width` folds them where numbers stand.
    """
    for encoding in _likely_encodings(data, name):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        # Old Fortran programs end a file with Ctrl-Z or pad it with NUL; joined files repeat the mark.
        if text.rstrip("\r\n").endswith(("\x00", "\x1a")):
            text = text.rstrip("\x00\x1a\r\n") + "\n"
        text = re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", ""))
        if control := _CONTROL.search(text):
            line = text.count("\n", 0, control.start()) + 1
            raise InputError(
                f"{name} is not plain text: line {line} holds the control character {ord(control[0]):#04x}"
            )
        return text
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Shift_JIS; save it as UTF-8 text")


def half_width(text: str) -> str:
    """Full-width digits and letters, superscripts and typographic minus signs, as ASCII."""
    if text.isascii():
        return text
    folded = unicodedata.normalize("NFKC", _POWER_OF_NUMBER.sub("^", text))  # 10³ must not become 103
    return _MINUS.sub("-", folded).replace("∕", "/").replace("\u200b", "")


def _likely_encodings(data: bytes, name: str) -> Iterator[str]:
    # Unmarked UTF-16 shows by the zero byte of each ASCII character.
    start = data[:4096].rstrip(b"\x00")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        yield marked
    elif max(even, odd) > len(start) / 20:
        yield "utf-16-le" if odd > even else "utf-16-be"
    else:
        yield "utf-8"
        if code_page := likeliest_code_page(data, name):
            yield code_page
