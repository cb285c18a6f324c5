"""Which files of a folder or a pattern are records, and what the user must know of the others."""

import posixpath
import re
from collections.abc import Sequence

from study.base.errors import InputError
from study.inputs.notices import note_and_keep, warn_and_keep
from study.inputs.source import Source, slashed
from study.motions.readers.manifest import parse_manifest
from study.motions.readers.manifest_table import lists_files, manifest_lines

# VT2 and DT2 are the velocities and displacements that come with PEER's accelerations.
_NO_RECORD = re.compile(
    r"(\.|~\$).*|.*[/~]|(manifest|read_?me|licen[cs]e|_searchresults)(\..*)?|desktop\.ini"
    r"|.*\.(md|pdf|png|jpe?g|svg|html?|docx?|toml|db|db-wal|db-shm|zip|vt2|dt2)",
    re.IGNORECASE,
)
_MAY_BE_LIST = re.compile(r"(?i)(?!\.|~\$).*\.(csv|tsv|txt|dat|xlsx|lst|list)|manifest")
_LARGEST_LIST = 2**20  # bytes; PEER's list of 100 records, with their spectra, is half of it


def some_of(names: Sequence[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def record_files(source: Source, path: str, is_folder: bool) -> list[str]:
    if is_folder and not source.is_folder(path):
        raise InputError(
            f"{path} is a file, not a folder" if source.is_file(path) else f"{path}: no such folder"
        )
    found = source.listing(posixpath.join(path, "*") if is_folder else path)
    files, skipped = [], []
    for file in found:
        name = re.sub(r".*/(?=.)", "", file)
        if _NO_RECORD.fullmatch(name) or (_MAY_BE_LIST.fullmatch(name) and is_list(source, file)):
            skipped.append(name)
        else:
            files.append(file)
    if not files:
        cause = f"the folder {path} holds no records" if is_folder else f"no record matches {path}"
        raise InputError(cause + (f", only {some_of(skipped)}" if skipped else ""))
    if skipped:
        note_and_keep(source, f"{path}: skipped, as no records: {some_of(skipped)}.")
    _warn_of_scale_factors(source, path, files)
    return files


def is_list(source: Source, file: str) -> bool:
    key = (is_list, source.subfolder, file)
    if key not in source.memo:
        source.memo[key] = _is_list(source.read(file), file)
    return bool(source.memo[key])


def _is_list(data: bytes, name: str) -> bool:
    try:
        return len(data) <= _LARGEST_LIST and lists_files(manifest_lines(data, name))
    except InputError:  # the reader of records says what is wrong with it
        return False


def _warn_of_scale_factors(source: Source, path: str, files: list[str]) -> None:
    """A download's records are unscaled, and their factors are in a list beside them."""
    records = set(files)
    names = {posixpath.basename(file).casefold() for file in files}
    folders = {posixpath.dirname(file) for file in files}
    for folder in sorted(folders | {path.partition("*")[0].rpartition("/")[0]} if "*" in path else folders):
        for file in source.files_in(folder):
            if file in records or not _MAY_BE_LIST.fullmatch(posixpath.basename(file)):
                continue
            data = source.peek(file, _LARGEST_LIST)
            if _is_list(data, file) and (verb := _scaling_by(data, file, names)):
                text = (
                    f"{path}: {file} {verb} scale factors for these records, and they are not applied. "
                    f'To apply them, list the records as {{ manifest = "{file}" }}.'
                )
                warn_and_keep(source, text)


def _scaling_by(data: bytes, file: str, names: set[str]) -> str | None:
    """Whether the list "has" factors for any of these records, or "may have" them."""
    try:
        manifest = parse_manifest(data, file)
    except InputError:
        text = "\n".join(manifest_lines(data, file)).casefold()
        return "may have" if any(name in text for name in names) else None
    listed = [row for row in manifest.records if posixpath.basename(slashed(row.file)).casefold() in names]
    if any(row.options.scale != 1 for row in listed):
        return "has"
    return "may have" if listed and manifest.warnings else None
