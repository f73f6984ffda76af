"""The `permbees` command and its subcommands. Only the one that is asked for is imported."""

import gc
import importlib
import sys
from collections.abc import Collection
from typing import Annotated

import typer

import permbees
from permbees.cli.help import GroupedCommand

# Each with its module and its line in `--help`.
COMMANDS = {
    "solve": ("solve", "Find a good tour, plan or order."),
    "evaluate": ("evaluate", "Check and score a saved solution."),
    "inspect": ("inspect", "Show how a file is read, and all its faults."),
    "example": ("example", "Write out an example workbook for you to edit."),
    "list": ("listing", "List what can be named in the other commands."),
    "fetch": ("fetch", "Download instances, and print where they are."),
    "bench": ("bench", "Compare algorithms over many runs."),
    "report": ("report", "Make a campaign's tables and plots."),
    "reproduce": ("reproduce", "Run a paper's experiments, and compare the results."),
    "compile": ("compile", "Compile everything now, so that no later run waits."),
}
HELP = ("-h", "--help")


def build_app(loaded: Collection[str] = COMMANDS) -> typer.Typer:
    """The commands that are not `loaded` are only listed."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # plain help starts sooner, and keeps errors to one line
        context_settings={"help_option_names": list(HELP), "max_content_width": 100},
    )
    app.callback()(_options)
    for name, (module, summary) in COMMANDS.items():
        command = _listed_only
        if name in loaded:
            command = importlib.import_module(f"permbees.cli.{module}").command
        app.command(name, cls=GroupedCommand, short_help=summary)(command)
    return app


def _listed_only() -> None:
    raise AssertionError("a command was called without being loaded")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"permbees {permbees.__version__}")
        raise typer.Exit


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


def main() -> None:
    gc.set_threshold(50_000)  # imports make many objects and next to no garbage
    words = sys.argv[1:]
    if words and words[0] in (*HELP, "--version"):
        build_app(())(prog_name="permbees")
    from permbees.cli.running import run

    run(build_app(words[:1] if words and words[0] in COMMANDS else COMMANDS), COMMANDS)
