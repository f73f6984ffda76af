"""Which engine or encoding joins an algorithm to a problem."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.lookup.registry import make_algorithm, name_of
from permbees.core.checks import check_choice
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.core.search import Search
from permbees.families import family_of

Run = Callable[[Search], None]


def pair(
    problem: Problem, algorithm: Any, settings: Mapping[str, Any] | None, encoding: str | None
) -> tuple[str, Run]:
    """The algorithm's name, and the function that runs it on the problem.

    Compiled code is imported here, not above: `--help` should not wait for Numba, and a time
    limit should not pay for it.
    """
    family = family_of(problem)
    if algorithm is None:
        algorithm = "apiary" if encoding != "keys" and family.engine() else "ba1"
    algorithm = make_algorithm(algorithm, settings)
    name = name_of(algorithm)
    if encoding is not None:
        check_choice("the encoding", encoding, ("native", "keys"))
    if isinstance(algorithm, Apiary):
        engine = family.engine()
        if engine is None or encoding == "keys":
            raise InputError("apiary solves tours and job shops, natively; try ba1")
        return name, partial(engine, problem, algorithm)

    is_discrete = not family.is_continuous
    needs_keys = is_discrete and getattr(algorithm, "needs_vectors", False)
    if needs_keys and encoding == "native":
        raise InputError(f"{name} does arithmetic on solutions, so here it needs the keys encoding")
    uses_keys = needs_keys or (is_discrete and encoding == "keys")
    return name, _through_encoding(problem, algorithm, uses_keys)


def _through_encoding(problem: Problem, algorithm: Any, uses_keys: bool) -> Run:
    from permbees.encodings.keys import KeysEncoding

    def run(search: Search) -> None:
        native = family_of(problem).encoding(problem, search)
        encoding = KeysEncoding(native) if uses_keys else native
        search.patience = encoding.patience
        algorithm.run(encoding, search)

    return run
