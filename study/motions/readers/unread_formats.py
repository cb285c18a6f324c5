"""Formats that are recognised only so that the refusal can name them."""

import re

from study.base.errors import InputError

_EXPORT = "export its corrected acceleration as columns of time and acceleration"
_BINARY = {
    rb"[\d \x00]{6}[DRQM][ \x00][\w ]{12}(?:[\x07\x08].|.[\x07\x08])[\x00\x01]|MS\x03": "miniSEED",
    rb"\d{6}V[ *]0(?:05|08|10)": "SEED",
    # The header's version, 6 or 7 in either byte order, and the mark of a value that is not set.
    rb"(?=.{304}(?:[\x06\x07]\0{3}|\0{3}[\x06\x07])).{0,630}(?:-12345|\0\xe4@\xc6|\xc6@\xe4\0)": "SAC",
    rb"KMI[\x00-\x1f]": "Kinemetrics EVT",
    rb"\x89HDF": "HDF5 (such as ASDF)",
    rb"MATLAB \d\.\d MAT": "MATLAB",
    rb"\x93NUMPY": "NumPy",
}
_TEXT = {
    rb"(?i)corrected accelerogram[^\n]*(?:GNS Science|Geological (?:and|&) Nuclear)": "GeoNet (V1A or V2A)",
    rb"(?:-12345\.0*\s+){5}": "alphanumeric SAC",
}
# Some files of these can be read as plain columns, so they are named only once that has failed.
_LOOSE = {
    rb"(?m)^TIMESERIES \S+, \d+ samples": "SLIST or TSPAIR",
    rb"(?m)^WID2 \d{4}/": "GSE2",
    rb"ARCHIVO ESTANDAR DE ACELERACION": "Mexican ASA",
    rb"(?i)\A\W*<(?:!doctype html|html)": "HTML (a web page)",
    rb"\A\W*<\?xml": "XML",
}


def refuse_unread_format(data: bytes, name: str, *, has_failed: bool = False) -> None:
    start = data[:3000]
    found = [kind for mark, kind in _BINARY.items() if re.match(mark, start, re.DOTALL)]
    text = start.replace(b"\x00", b"")  # so that UTF-16 reads as ASCII
    found += [
        kind for mark, kind in (_TEXT | (_LOOSE if has_failed else {})).items() if re.search(mark, text)
    ]
    if found:
        raise InputError(f"{name} is in the {found[0]} format, which is not read; {_EXPORT}")
