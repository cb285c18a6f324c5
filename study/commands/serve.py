import sys
from typing import Annotated

import typer

from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json, Lang, Language, System, Units


def command(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free one.")] = 8765,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. There is no password.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Another name that browsers may call it by.")
    ] = None,
    db: Db = DEFAULT_DB,
    units: Units = System.si,
    lang: Lang = Language.en,
    as_json: Json = False,
) -> None:
    """Watch, explore and compare the campaigns in a browser. It only reads."""

    def announce(url: str) -> None:
        if as_json:
            output.print_json({"url": url})
        else:
            print(f"Open {url} in a browser. Ctrl-C stops the server.")
        sys.stdout.flush()

    with output.progress_log() as show:
        show("", 0, 0)  # waiting for a browser is not work to report
        from study.web.server import serve

        serve(db, host, port, allow_host or [], units.value, lang.value, announce)
