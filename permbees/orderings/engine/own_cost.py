"""A user's cost, called from the compiled search through the address of a C function.

The search is so compiled once for all costs. A Python cost is reached through ctypes, and a Numba
function through a small wrapper that is compiled for it.
"""

import ctypes
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, is_jitted

from permbees.core.arrays import Ints, Longs
from permbees.core.checks import as_cost
from permbees.core.compiling.jit import inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.order_search.annealing import (
    Walker,
    anneal,
    follow_nothing,
    never_violated,
    seek_nothing,
)
from permbees.order_search.landscape import Landscape
from permbees.order_search.moves import Move, write_moved
from permbees.orderings.problem import Permutation

CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int64)
MAX_IDLE_CALLS, MAX_IDLE_COMPILED_CALLS = 100_000, 2_000_000


class OwnCostCalls(NamedTuple):
    address: int
    trial: Longs  # an order, and then a flag that the function clears if it gives a cost


class OwnCost(Landscape):
    is_opaque = True

    def __init__(self, problem: Permutation, search: Search) -> None:
        self._problem, self._search = problem, search
        self.size, self.before = problem.size, problem.before
        self._compiled = _wrapped(problem.function) if is_jitted(problem.function) else None
        most = MAX_IDLE_COMPILED_CALLS if self._compiled else MAX_IDLE_CALLS
        self.patience = min(2000 + most // 1000 * self.size**2, most)
        if self._compiled is None or _may_abort_in_threads(self._compiled):
            self.most_threads = 1
        self._trial = np.zeros(self.size + 1, np.int64)
        self._callback = CALLBACK(self._call_python)

    def cost(self, order: Ints) -> float:
        cost = self._problem.unchecked_cost(order)
        return math.inf if math.isnan(cost) else cost

    def evaluator(self, order: Ints) -> OwnCostCalls:
        if self._compiled is not None:
            return OwnCostCalls(self._compiled.address, np.zeros(self.size + 9, np.int64)[:-8])
        return OwnCostCalls(ctypes.cast(self._callback, ctypes.c_void_p).value or 0, self._trial)

    def anneal(self, evaluator: OwnCostCalls, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)
        if evaluator.trial[-1] and self._compiled is not None:
            self._search.fail(self._error_at(evaluator.trial[:-1].astype(np.int32)))

    def _error_at(self, order: Ints) -> Exception:
        """Compiled code cannot hand an exception on, so the call is made again from here."""
        try:
            self.cost(order)
        except Exception as error:
            return error
        return InputError("the compiled cost raised an exception, but not when called again")

    def _call_python(self, _: int, size: int) -> float:
        try:
            if not self._search.must_halt:
                cost = as_cost(self._problem.function(self._trial[:size].copy()))
                self._trial[size] = 0
                return cost
        except BaseException as error:  # ctypes would print it and go on
            self._search.fail(error)
        return 0.0


@lru_cache(maxsize=16)
def _wrapped(function: Callable[[Longs], Any]) -> Any:
    """Return None if compiled code cannot call it. Python then does, and shows any fault."""

    def call(pointer: Any, size: int) -> float:
        try:
            cost = np.float64(function(numba.carray(pointer, size)))
        except Exception:
            return 0.0
        pointer[size] = 0
        return cost

    try:
        return numba.cfunc("float64(CPointer(int64), int64)")(call)
    except numba.NumbaError:
        return None


def _may_abort_in_threads(compiled: Any) -> bool:
    """Numba's `workqueue` layer aborts Python if two threads start parallel loops at once.

    The loop may be in any function that the cost calls, so the linked code is searched for it.
    It then uses all cores already, under any layer.
    """
    return "numba_parallel_for" in compiled.inspect_llvm()


@intrinsic  # type: ignore[untyped-decorator]
def _call(_: Any, address: Any, data: Any, size: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = ir.IntType(64)
        kind = ir.FunctionType(ir.DoubleType(), [whole.as_pointer(), whole])
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(function, [builder.inttoptr(arguments[1], kind.args[0]), arguments[2]])

    return numba.float64(address, data, size), generate


@inlined
def _cost_after(evaluator: OwnCostCalls, order: Ints, move: Move, _: float) -> float:
    trial, size = evaluator.trial, len(order)
    _write_trial(trial, order, move)
    cost: float = _call(evaluator.address, trial.ctypes.data, size)
    if trial[size]:
        _write_trial(trial, order, move)  # the function may have changed it
        return np.nan
    return np.inf if math.isnan(cost) else cost


@inlined
def _write_trial(trial: Longs, order: Ints, move: Move) -> None:
    copy(order, trial)
    write_moved(order, move, trial)
    trial[len(order)] = 1


@kernel
def _anneal(evaluator: OwnCostCalls, walker: Walker, evaluations: int) -> None:
    anneal(
        seek_nothing, _cost_after, never_violated, follow_nothing, evaluator, walker, evaluations
    )
