"""A user's move, which is compiled into our loops. Those cannot be kept on disk."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, cast

import numba
import numpy as np
from numba.extending import is_jitted

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.compiling.jit import Function
from permbees.core.encoding import OwnMove
from permbees.core.errors import InputError

FORM = "it must take (row, radius, rng), change the row in place, and return nothing"


def with_own_move(loop: Function) -> Function:
    """Compile a loop that takes a user's move as an argument."""
    return cast(Function, numba.njit(nogil=True, error_model="numpy")(loop))


def name_of_move(move: OwnMove) -> str:
    return str(getattr(move, "__name__", type(move).__name__))


def bad_move(move: OwnMove, cause: str) -> InputError:
    return InputError(f"the move {name_of_move(move)} {cause}")


@contextmanager
def running(move: OwnMove, rows: Array) -> Iterator[Any]:
    """The move as our loops call it. Its faults are raised with its name."""
    checked = _checked(move, rows.dtype)
    try:
        yield checked
    except IndexError:
        raise bad_move(move, "has used an index that lies outside an array") from None


@lru_cache(maxsize=32)
def _checked(move: Any, dtype: np.dtype[Any]) -> Any:
    """Compiled again with its indices checked, so that it cannot write over other memory."""
    if not is_jitted(move):
        raise bad_move(move, "must be a Numba function; put @numba.njit above it")
    checked = numba.njit(boundscheck=True)(move.py_func)
    arguments = np.empty(1, dtype), 1.0, np.random.default_rng(0)
    try:
        checked.compile(tuple(map(numba.typeof, arguments)))
    except Exception as error:
        raise bad_move(move, f"cannot be compiled; {FORM}. Numba says: {error}") from None
    if checked.nopython_signatures[0].return_type != numba.none:
        raise bad_move(move, f"returns something; {FORM}")
    return checked


@with_own_move
def move_each(
    move: OwnMove, rows: Array, chosen: Longs, width: int, radii: Floats, rng: np.random.Generator
) -> None:
    for row in chosen:
        move(rows[row][:width], radii[row], rng)
