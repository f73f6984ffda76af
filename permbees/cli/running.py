"""What surrounds every command: its messages, its signals, and how it ends."""

import atexit
import gc
import io
import logging
import os
import shlex
import sys
from collections.abc import Collection

import typer

from permbees.cli.output import BAD_INPUT, INTERRUPTED, MessageHandler, say_error, warnings_said
from permbees.core.compiling.parallel import progress_log
from permbees.core.errors import InputError, PermbeesError
from permbees.core.interrupts import terminations_as_interrupts
from permbees.core.options import spelt_as_flags


def _check_command(words: list[str], commands: Collection[str]) -> None:
    """The commonest slip is to leave out `solve`."""
    if words and words[0] not in commands and os.path.isfile(words[0]):  # noqa: PTH113 (never raises)
        raise InputError(f"a command must come first, as in: permbees solve {shlex.join(words)}")


def run(app: typer.Typer, commands: Collection[str]) -> None:
    atexit.register(gc.freeze)  # or Python spends 0.25 s on Numba's objects as it shuts down
    log = logging.getLogger("permbees")
    log.setLevel(logging.INFO)
    log.handlers = [MessageHandler()]
    progress_log.setLevel(logging.DEBUG)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings_said(), spelt_as_flags(), terminations_as_interrupts():
            _check_command(sys.argv[1:], commands)
            app(prog_name="permbees")
    except (PermbeesError, OSError) as error:
        say_error(error)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
