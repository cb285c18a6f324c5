from pathlib import Path
from typing import Annotated

import typer

from study.base.bundled import bundled_folder
from study.base.errors import InputError, suggestion

_DEFAULT = "five_span_verified"


def command(
    name: Annotated[
        str, typer.Argument(help="The file to write; an example's name gives that example.")
    ] = "bridge",
    example: Annotated[str | None, typer.Option(metavar="NAME", help="The example to start from.")] = None,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a commented study file to start from."""
    examples = {path.stem: path for path in sorted(bundled_folder("examples").glob("*.toml"))}
    if list_examples:
        for stem, path in examples.items():
            print(f"{stem:<20}{path.read_text(encoding='utf-8').splitlines()[0].lstrip('# ')}")
        return
    target = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
    chosen = (
        example.removesuffix(".toml") if example else target.stem if target.stem in examples else _DEFAULT
    )
    if chosen not in examples:
        raise InputError(f"there is no example '{chosen}'. {suggestion(chosen, examples)}")
    if target.exists():
        raise InputError(f"{target} is there already; give another name")

    files = {target: examples[chosen]}
    files |= {
        target.parent / path.relative_to(bundled_folder("examples")): path
        for path in _named_by(examples[chosen])
    }
    for destination, original in files.items():
        if destination.exists():
            if destination.read_bytes() != original.read_bytes():
                print(f"Kept your own {destination}, which the example reads.")
            continue
        try:
            destination.parent.mkdir(parents=True, exist_ok=True)
            destination.write_bytes(original.read_bytes())
        except OSError as error:
            raise InputError(f"{destination} cannot be written: {error.strerror}") from None
        print(f"Wrote {destination}.")
    print("The comments at its top say how to run it.")


def _named_by(example: Path) -> list[Path]:
    """The other bundled files that an example reads."""
    folder, text = bundled_folder("examples"), example.read_text(encoding="utf-8")
    others = (path for path in sorted(folder.rglob("*")) if path.is_file() and path != example)
    return [path for path in others if f'"{path.relative_to(folder).as_posix()}"' in text]
