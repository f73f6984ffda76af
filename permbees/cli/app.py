"""The `permbees` command: its subcommands, and how it ends."""

import atexit
import gc
import io
import logging
import os
import shlex
import sys
from typing import Annotated

import typer

import permbees
from permbees.cli import bench, compile, evaluate, example, fetch, listing, report, reproduce, solve
from permbees.cli.help import GroupedCommand
from permbees.cli.output import BAD_INPUT, INTERRUPTED, MessageHandler, say, warnings_said
from permbees.core.compiling.parallel import progress_log
from permbees.core.errors import InputError, PermbeesError
from permbees.core.interrupts import terminations_as_interrupts

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help starts sooner, and keeps errors to one line
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
COMMANDS = {
    "solve": solve,
    "evaluate": evaluate,
    "example": example,
    "list": listing,
    "fetch": fetch,
    "bench": bench,
    "report": report,
    "reproduce": reproduce,
    "compile": compile,
}
for name, module in COMMANDS.items():
    app.command(name, cls=GroupedCommand)(module.command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"permbees {permbees.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Solve tours, job shops, orderings and continuous functions with bee algorithms.

    Try: permbees solve sunflower200 --plot tour.png
    """


def _check_command(words: list[str]) -> None:
    """The commonest slip is to leave out `solve`."""
    if words and words[0] not in COMMANDS and os.path.isfile(words[0]):  # noqa: PTH113 (never raises)
        raise InputError(f"a command must come first, as in: permbees solve {shlex.join(words)}")


def _in_words(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def main() -> None:
    atexit.register(gc.freeze)  # or Python spends 0.25 s on Numba's objects as it shuts down
    log = logging.getLogger("permbees")
    log.setLevel(logging.INFO)
    log.handlers = [MessageHandler()]
    progress_log.setLevel(logging.DEBUG)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings_said(), terminations_as_interrupts():
            _check_command(sys.argv[1:])
            app(prog_name="permbees")
    except (PermbeesError, OSError) as error:
        say(f"permbees: {_in_words(error)}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
