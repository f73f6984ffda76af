"""Test functions by name: `rastrigin`, `rastrigin:10`, `classic23:F9`, each with `:shifted`."""

import re

from permbees.core.errors import InputError
from permbees.functions.benchmarks import cec
from permbees.functions.benchmarks.definition import DEFINITIONS, TestFunction
from permbees.functions.benchmarks.suites import SUITES

SUITE_SIZES = {suite: len(members) for suite, members in SUITES.items()} | {cec.SUITE: cec.SIZE}
OPTIONS = re.compile(r"(:f(?P<number>\d{1,9}))?(:(?P<dimension>\d{1,9}))?(?P<shifted>:shifted)?")


def known_names() -> list[str]:
    return [*DEFINITIONS, *SUITE_SIZES]


def suite_members(name: str) -> list[str] | None:
    """The names of a suite's functions, or None if this is not a suite."""
    suite = name.lower().removesuffix(":shifted")
    if suite not in SUITE_SIZES:
        return None
    suffix = name.lower().removeprefix(suite)
    return [f"{suite}:F{number}{suffix}" for number in range(1, SUITE_SIZES[suite] + 1)]


def named_function(name: str) -> TestFunction | None:
    """None if the name does not begin like a function's."""
    head, colon, rest = name.lower().replace("_", "-").partition(":")
    if head not in known_names():
        return None
    options = OPTIONS.fullmatch(colon + rest)
    if head in SUITE_SIZES:
        number = int(options["number"] or 0) if options else 0
        if not 1 <= number <= SUITE_SIZES[head]:
            raise InputError(f"{name}: choose one of {head}:F1 to {head}:F{SUITE_SIZES[head]}")
    if options is None or (options["number"] and head in DEFINITIONS):
        raise InputError(f"{name}: write {head}, {head}:DIMENSION or {head}:DIMENSION:shifted")
    name = head + options.group().replace(":f", ":F")
    dimension = int(options["dimension"]) if options["dimension"] else None
    if head in DEFINITIONS:
        return DEFINITIONS[head].problem(name, dimension, bool(options["shifted"]))
    if head != cec.SUITE:
        return SUITES[head][number - 1].problem(name, dimension, bool(options["shifted"]))
    if dimension is not None or options["shifted"]:
        raise InputError(f"{name}: the competition fixes these functions' dimensions and shifts")
    return cec.problem(name, number)
