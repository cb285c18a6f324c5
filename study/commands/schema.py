import json
from pathlib import Path
from typing import Annotated

import typer

from study.base.errors import InputError


def command(
    kind: Annotated[
        str | None,
        typer.Argument(help="Only this kind of file: bridge, section, hazard, nomogram or check."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it to this .json file.")] = None,
) -> None:
    """Print the JSON Schema of study files, with which an editor completes and checks keys."""
    from study.commands.file_schema import file_schema

    if out and out.suffix.lower() != ".json":
        raise InputError(f"{out}: a schema is written as .json")
    text = json.dumps(file_schema(kind), indent=1)  # ASCII, which any console and any redirection keeps
    if not out:
        print(text)
        return
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}") from None
    print(f"Wrote {out}. For a study file beside it, make this the first line:\n#:schema ./{out.name}")
