"""Problems and algorithms as bytes, so that a worker needs none of the user's files."""

import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from permbees.core.errors import InputError


def pickled(thing: Any, what: str, with_code_of: type) -> bytes:
    """The module that defines the class travels with it, unless that is an installed one."""
    import cloudpickle

    home = sys.modules.get(with_code_of.__module__)
    travels = home is not None and not _is_installed(home)
    if travels:
        cloudpickle.register_pickle_by_value(home)
    try:
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:
        advice = "make that object inside your function, or give a suite by name, such as bbob"
        cause = f"{what} cannot be sent to a worker process: {error}"
        raise InputError(f"{cause}; {advice}") from error
    finally:
        if travels:
            cloudpickle.unregister_pickle_by_value(home)


def _is_installed(module: ModuleType) -> bool:
    folders = Path(getattr(module, "__file__", None) or "").parts
    is_ours = module.__name__.partition(".")[0] == "permbees"
    return is_ours or "site-packages" in folders or "dist-packages" in folders
