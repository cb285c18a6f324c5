"""Writing a file so that a failure leaves the old one whole."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from study.base.errors import InputError
from study.store.database import Store


@contextmanager
def replacing(path: Path, store: Store) -> Iterator[Path]:
    """Yields a draft to write, which then takes the place of `path`. The database is never replaced."""
    if store.location.file and path.exists() and path.samefile(store.location.file):
        raise InputError(f"{path} is the database; choose another name")
    draft = path.parent / f".{path.name}.{uuid.uuid4().hex[:8]}.draft"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is a folder or a device; give the name of a file")
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
