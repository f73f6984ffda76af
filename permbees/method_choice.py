"""Which engine or encoding joins an algorithm to a problem."""

from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.lookup.registry import make_algorithm, name_of, recorded_settings
from permbees.core.checks import check_choice
from permbees.core.encoding import ENCODINGS
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.core.search import Search
from permbees.families import family_of

Run = Callable[[Search], None]


class Method(NamedTuple):
    algorithm: str
    encoding: str | None  # None for `apiary`, which has an engine instead
    settings: dict[str, Any]
    run: Run
    warnings: tuple[str, ...] = ()


def choose_method(
    problem: Problem, algorithm: Any, settings: Mapping[str, Any] | None, encoding: str | None
) -> Method:
    """Compiled code is imported here, not above.

    `--help` should not wait for Numba, and a time limit should not pay for it.
    """
    family, may_use_engine = family_of(problem), encoding in (None, "native")
    if algorithm is None:
        algorithm = "apiary" if may_use_engine and family.engine(problem) else "ba1"
    algorithm = make_algorithm(algorithm, settings)
    name, settings = name_of(algorithm), recorded_settings(algorithm)
    if encoding is not None:
        check_choice("the encoding", encoding, ENCODINGS)
    if isinstance(algorithm, Apiary):
        engine = family.engine(problem)
        if engine is None or not may_use_engine:
            raise InputError(
                "apiary works on a problem itself, and not through an encoding; try ba1"
            )
        return Method(name, None, settings, partial(engine, problem, algorithm))
    chosen = _choose_encoding(problem, algorithm, encoding)
    method = Method(name, chosen, settings, _through_encoding(problem, algorithm, chosen))
    if encoding == "guided" != chosen:
        warning = f"{problem.name} has no guided encoding, so the native one is used."
        return method._replace(warnings=(warning,))
    return method


def needs_vectors(algorithm: Any) -> bool:
    return bool(getattr(algorithm, "needs_vectors", False))


def default_encoding(problem: Problem, algorithm: Any) -> str | None:
    """The same for all that can use it. `apiary` has none."""
    family = family_of(problem)
    if isinstance(algorithm, Apiary):
        return None
    if needs_vectors(algorithm) and not family.is_continuous:
        return "keys"
    return "guided" if family.can_guide(problem) else "native"


def _choose_encoding(problem: Problem, algorithm: Any, asked: str | None) -> str:
    family, usual = family_of(problem), default_encoding(problem, algorithm)
    assert usual is not None
    if asked == "memetic" and not family.has_local_search:
        kinds = "tours, fleets, shops and orderings of the built-in kinds"
        raise InputError(f"{problem.name} has no memetic encoding, which is for {kinds}")
    if usual == "keys" and asked in ("native", "guided"):
        cause = f"{name_of(algorithm)} does arithmetic on solutions"
        raise InputError(f"{cause}, so here it needs the keys or the memetic encoding")
    if asked == "guided" and not family.can_guide(problem):
        return "native"
    return "native" if family.is_continuous else asked or usual


def _through_encoding(problem: Problem, algorithm: Any, name: str) -> Run:
    from permbees.encodings.memetic import MemeticEncoding
    from permbees.encodings.real import KeysEncoding, MemeticKeys
    from permbees.encodings.tracing import TracedEncoding

    family = family_of(problem)
    is_guided = name in ("guided", "memetic") and family.can_guide(problem)

    def run(search: Search) -> None:
        encoding = (family.guided_encoding if is_guided else family.encoding)(problem, search)
        if name == "keys":
            encoding = KeysEncoding(encoding)
        elif name == "memetic":
            if search.best_solution is None:  # the time may end while the search is prepared
                encoding.evaluate(encoding.random(1))
            search.check()
            encoding = MemeticEncoding(family.local_search(problem, encoding))
            if needs_vectors(algorithm):
                encoding = MemeticKeys(encoding)
        encoding.problem, search.patience = problem, encoding.patience
        if search.trace is None:
            algorithm.run(encoding, search)
        else:
            with closing(TracedEncoding(encoding, search.trace)) as traced:
                algorithm.run(traced, search)

    return run
