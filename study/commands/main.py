"""The `study` command: its verbs, and how errors become an exit status."""

import importlib
import signal
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from study import studies
from study.base.errors import Cancellation, InputError, StudyError
from study.base.interrupts import repeat_lost_interrupts
from study.base.processes import take_over
from study.commands import db, init, records, schema, serve
from study.commands.discretion import DiscreetGroup
from study.terminal import output

# Each is the function `command` in the module of its name.
_STORED_VERBS = ("list", "show", "resume", "sql", "report", "export")
_MANAGING_VERBS = ("compare", "cancel", "delete", "reclaim")


def _with_bare_flags(base: Any) -> Any:
    """Newer releases of typer show `--json <bool>`, as if a flag took a value."""

    class BareFlags(base):
        def get_params(self, ctx: Any) -> Any:
            parameters = super().get_params(ctx)
            for parameter in parameters:
                if getattr(parameter, "is_flag", False):
                    parameter.metavar = ""
            return parameters

    return BareFlags


app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("init", rich_help_panel="Studies")(init.command)
app.command("schema", rich_help_panel="Studies")(schema.command)
for verb in studies.VERBS:
    app.command(verb, rich_help_panel="Studies")(getattr(studies.part(verb, "command"), verb))
for verb in (*_STORED_VERBS, *_MANAGING_VERBS):
    app.command(verb, rich_help_panel="Stored results")(
        importlib.import_module(f"study.commands.{verb}").command
    )
app.command("serve", rich_help_panel="Stored results")(serve.command)
app.add_typer(records.app, name="records", rich_help_panel="Studies")
app.add_typer(db.app, name="db", rich_help_panel="Stored results")
for group in (app, records.app, db.app):
    group.info.cls = _with_bare_flags(DiscreetGroup)
    for registered in group.registered_commands:
        registered.cls = _with_bare_flags(TyperCommand)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("bridge-study"))
        raise typer.Exit


@app.callback()
def _study(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Seismic cost studies of bridges. Start with `study init`, then `study optimize bridge.toml`."""


def main() -> None:
    take_over()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    repeat_lost_interrupts()
    output.survive_any_console()
    output.print_notices()
    try:
        with output.progress_log():
            app(prog_name="study")
    except Cancellation as error:
        print(f"{error}.", *getattr(error, "__notes__", ()), file=sys.stderr)
        sys.exit(130)
    except StudyError as error:
        print(f"Error: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
