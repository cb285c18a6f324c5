"""A study file together with every file that it names, so that a campaign can keep them all."""

import itertools
import json
import posixpath
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from study.base.errors import InputError
from study.base.file_names import on_disk, readable
from study.base.listing import matching
from study.base.text import decode, read_bytes
from study.inputs.settings import Document, flatten, with_settings
from study.inputs.typed_toml import mend_toml
from study.motions.bundled_waves import bundled_wave


def slashed(path: str) -> str:
    """On a Japanese keyboard the backslash is the yen sign."""
    return re.sub(r"[\\¥]", "/", path)


def array_path(digest: str, name: str) -> str:
    """What a record that was given as an array is kept under. Its name may be any text."""
    return f"array {digest[:16]}/{name}"


def array_name(path: str) -> str | None:
    found = re.fullmatch(r"array [0-9a-f]{16}/(.+)", path)
    return found[1] if found else None


def _nothing_stored(paths: Sequence[str]) -> dict[str, bytes]:
    return {}


def _keep_nothing(files: Mapping[str, bytes]) -> None:
    """Without a database, files last as long as the source."""


@dataclass(frozen=True)
class Source:
    name: str  # for messages
    document: Document
    folder: Path | None  # None once it lives in the database
    files: dict[str, bytes] = field(default_factory=dict)  # all that was read, by path from `folder`
    subfolder: str = ""  # of a study file that another one names
    # What has been worked out from the files, such as parsed records; the cells of a sweep share it.
    memo: dict[Any, Any] = field(default_factory=dict, repr=False, compare=False)
    seed: int = 0  # the campaign's
    # Those of these files that earlier campaigns keep.
    stored: Callable[[Sequence[str]], dict[str, bytes]] = field(
        default=_nothing_stored, repr=False, compare=False
    )
    # Stores generated files before the campaign has begun, so that `stored` finds them after an interruption.
    keep: Callable[[Mapping[str, bytes]], None] = field(default=_keep_nothing, repr=False, compare=False)
    # Takes the stage, how much of how much is done, and the pace.
    show_progress: Callable[[str, float, float, str], None] | None = field(
        default=None, repr=False, compare=False
    )

    def __getstate__(self) -> dict[str, Any]:
        """As a worker gets it: without the disk, the database and its password, or other cells' records."""
        said = {key: value for key, value in self.memo.items() if value is True}
        local = {"folder": None, "stored": _nothing_stored, "keep": _keep_nothing, "show_progress": None}
        return vars(self) | local | {"memo": said}

    def read(self, path: str) -> bytes:
        """A file named in the study, relative to it, or a bundled wave named without a path."""
        relative = self._relative(path)
        if array_name(path) and path not in self.files:  # as in the study file that a report ends with
            self.files.update(self.stored([path]))
            if path not in self.files:
                raise InputError(f"{path} was given as an array; use the database that keeps it")
        if relative not in self.files:
            if self.folder is None:
                raise InputError(f"{path} is not among the files that this campaign keeps")
            file = on_disk(self.folder, Path(relative).expanduser())
            self.files[relative] = read_bytes(file if _exists(file) else bundled_wave(path) or file)
        return self.files[relative]

    def _relative(self, path: str) -> str:
        return path if array_name(path) else posixpath.join(self.subfolder, slashed(path))

    def _is(self, path: str, kind: Callable[[Path], bool]) -> bool:
        with suppress(OSError, ValueError, RuntimeError):
            return bool(self.folder and kind(on_disk(self.folder, Path(self._relative(path)).expanduser())))
        return False

    def is_file(self, path: str) -> bool:
        return self._relative(path) in self.files or self._is(path, Path.is_file)

    def is_folder(self, path: str) -> bool:
        return self._listed(posixpath.join(path, "*")) in self.files or self._is(path, Path.is_dir)

    def _listed(self, pattern: str) -> str:
        return f"list of {self._relative(pattern)}"

    def listing(self, pattern: str) -> list[str]:
        """The paths that match. The list is kept as a file is, since the folder may change or go."""
        kept = self._listed(pattern)
        if kept not in self.files:
            if self.folder is None:
                raise InputError(f"{pattern} is not among the files that this campaign keeps")
            folder = on_disk(self.folder, Path(self.subfolder).expanduser())
            self.files[kept] = json.dumps(matching(folder, slashed(pattern))).encode()
        return json.loads(self.files[kept])

    def files_in(self, folder: str) -> list[str]:
        """A folder's paths as they are now. Like `peek`, it is for warnings, and nothing is kept."""
        with suppress(OSError, ValueError, RuntimeError):
            if self.folder is not None:
                here = on_disk(self.folder, Path(self._relative(folder)).expanduser())
                return sorted(posixpath.join(folder, readable(file.name)) for file in here.iterdir())
        return []

    def peek(self, path: str, most_bytes: int) -> bytes:
        """Empty if the file is larger, or cannot be read."""
        with suppress(OSError, ValueError, RuntimeError):
            if self.folder is not None:
                file = on_disk(self.folder, Path(self._relative(path)).expanduser())
                if file.is_file() and file.stat().st_size <= most_bytes:
                    return file.read_bytes()
        return b""

    def nested(self, path: str) -> "Source":
        """Another study file that this one names."""
        document = parse_toml(self.read(path), path)
        return replace(self, name=path, document=document, subfolder=posixpath.dirname(self._relative(path)))

    def changed(self, settings: Mapping[str, Any]) -> "Source":
        try:
            document = with_settings(self.document, settings)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        _require_plain_values(document, self.name)
        return replace(self, document=document)

    @property
    def title(self) -> str:
        return str(self.document.get("name") or Path(self.name).stem)


def _exists(file: Path) -> bool:
    try:
        return file.exists()
    except (OSError, ValueError):
        return False


def open_source(path: Path, settings: Mapping[str, Any] | None = None) -> Source:
    """Read a study file, with any of its values set anew by their dotted keys."""
    return source_of(parse_toml(read_bytes(path), str(path)), str(path), path.parent, settings)


def source_of(document: Document, name: str, folder: Path, settings: Mapping[str, Any] | None) -> Source:
    settings = _readable(dict(settings or {}))
    # Otherwise the sweep would override the setting in silence.
    swept = flatten(document["sweep"]) if isinstance(document.get("sweep"), dict) else {}
    settings |= {f"sweep.{key}": [value] for key, value in settings.items() if key in swept}
    for key, axis in itertools.product(settings, swept):
        if axis.startswith(f"{key}.") or key.startswith(f"{axis}."):
            raise InputError(f"{name}: --set {key}: would be overridden by sweep.{axis}")
    return Source(readable(name), document, folder).changed(settings)


def _readable(value: Any) -> Any:
    """A setting may hold a file's name as the shell gave it."""
    if isinstance(value, dict):
        return {_readable(key): _readable(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_readable(entry) for entry in value]
    return readable(value) if isinstance(value, str) else value


def parse_toml(data: bytes, name: str) -> Document:
    text = decode(data, name)
    try:
        return tomllib.loads(mend_toml(text))
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be a study file") from None
    except ValueError as error:
        line = re.search(r"at line (\d+)", str(error))
        quoted = f": {text.split(chr(10))[int(line[1]) - 1].strip()[:80]}" if line else ""
        hint = (
            '. A value with a unit goes in quotes: "37.5 cm"' if re.search(r"= *[\d.]+ *\w+$", quoted) else ""
        )
        raise InputError(f"{name} is not valid TOML: {error}{quoted}{hint}") from None


def _require_plain_values(document: Document, name: str) -> None:
    for key, value in flatten(document).items():
        try:
            json.dumps(value, allow_nan=False)
        except (TypeError, ValueError):
            raise InputError(f"{name}: {key}: holds a date, inf or nan where a value is needed") from None
