"""`permbees compile`"""

import logging
from typing import Annotated

from permbees.cli import options
from permbees.cli.help import Group, option
from permbees.core.checks import check_whole
from permbees.core.errors import InputError
from permbees.core.files import cache_folder, is_writable
from permbees.core.team import allowed_cores


def command(
    threads: Annotated[int | None, option(Group.WORKERS, "N", "Default: all cores.")] = None,
    quiet: options.Quiet = False,
) -> None:
    """Compile everything now, so that no later run waits.

    Use it when you build a container image.
    """
    from permbees.precompile import compile_everything

    threads = allowed_cores() if threads is None else threads
    check_whole("the number of threads", threads, 1)
    folder = cache_folder() / "kernels"
    folder.mkdir(parents=True, exist_ok=True)
    if not is_writable(folder):
        raise InputError(f"{folder} cannot be written; set PERMBEES_CACHE to a folder that can")
    compile_everything(threads)
    logging.getLogger("permbees").info("The compiled code is in %s.", folder)
