"""Test functions by name, such as `rastrigin:10:rotated`, `classic23:F9` or `bbob:F3:5:i2`."""

import re
from collections.abc import Sequence
from typing import Any

from permbees.core.errors import InputError
from permbees.functions.benchmarks import libraries
from permbees.functions.benchmarks.definition import DEFINITIONS, Definition, TestFunction
from permbees.functions.benchmarks.designs import DESIGNS
from permbees.functions.benchmarks.suites import SUITES

NUMBERS: dict[str, Sequence[int]] = {
    **{suite: range(1, len(members) + 1) for suite, members in SUITES.items()},
    **libraries.NUMBERS,
}
DESIGN_SUITE = "designs"
SUITE_NAMES = [*NUMBERS, DESIGN_SUITE]
OPTIONS = re.compile(
    r"(:f(?P<number>\d{1,9}))?(:(?P<dimension>\d{1,9}))?(:i(?P<instance>[1-9]\d{0,3}))?"
    r"(?P<forms>:shifted(:rotated)?|:rotated(:shifted)?)?"
)


def known_names() -> list[str]:
    return [*DEFINITIONS, *DESIGNS, *SUITE_NAMES]


def suite_members(name: str) -> list[str] | None:
    """The names of a suite's functions, each with the suite's options. None if this is no suite."""
    suite, colon, rest = name.lower().partition(":")
    options = OPTIONS.fullmatch(colon + rest)
    if name.lower() == DESIGN_SUITE:
        return list(DESIGNS)
    if suite not in NUMBERS or options is None or options["number"]:
        return None
    return [f"{suite}:F{number}{options.group()}" for number in NUMBERS[suite]]


def named_function(name: str) -> TestFunction | None:
    """Return the function, or None if the name does not begin like a function's."""
    head, colon, rest = name.lower().replace("_", "-").partition(":")
    if head not in known_names():
        return None
    if head == DESIGN_SUITE:
        raise InputError(f"{name}: choose one of {', '.join(DESIGNS)}")
    if head in DESIGNS:
        if colon:
            raise InputError(f"{name}: a design has only one form, so write {head}")
        return DESIGNS[head].problem(head)
    options = _checked_options(name, head, colon + rest)
    name = head + options.group().replace(":f", ":F")
    number, forms = int(options["number"] or 0), options["forms"] or ""
    dimension = int(options["dimension"]) if options["dimension"] else None
    if head == "bbob":
        return libraries.bbob_problem(name, number, dimension, int(options["instance"] or 1))
    if head in libraries.NUMBERS:
        return libraries.cec_problem(name, head, number, dimension)
    definition = DEFINITIONS[head] if head in DEFINITIONS else SUITES[head][number - 1]
    return definition.problem(name, dimension, "shifted" in forms, "rotated" in forms)


def _checked_options(name: str, head: str, text: str) -> re.Match[str]:
    options = OPTIONS.fullmatch(text)
    if head in NUMBERS:
        number, last = re.match(r":f(\d{1,9})\b", text), NUMBERS[head][-1]
        if number is None or not 1 <= int(number[1]) <= last:
            raise InputError(f"{name}: choose one of {head}:F1 to {head}:F{last}")
        if int(number[1]) not in NUMBERS[head]:
            raise InputError(f"{name}: the competition withdrew this function")
    if head in libraries.NUMBERS and options and options["forms"]:
        raise InputError(f"{name}: the suite fixes these functions' shifts and rotations")
    if (
        options is None
        or (options["number"] and head in DEFINITIONS)
        or (options["instance"] and head != "bbob")
    ):
        raise InputError(f"{name}: write {_usage(head)}")
    return options


def _usage(head: str) -> str:
    first = f"{head}:F1" if head in NUMBERS else head
    if head == "bbob":
        return f"{first}, {first}:DIMENSION or, for its second instance, {first}:DIMENSION:i2"
    if head in libraries.NUMBERS:
        return f"{first} or {first}:DIMENSION"
    return f"{first}, {first}:DIMENSION or {first}:DIMENSION:shifted:rotated"


class NamedFunctions:
    title = "functions"

    names = staticmethod(known_names)
    make = staticmethod(named_function)
    members = staticmethod(suite_members)

    def rows(self) -> list[dict[str, Any]]:
        designs = [_row(each.problem(name), [DESIGN_SUITE]) for name, each in DESIGNS.items()]
        functions = [
            _row(each.problem(name), _places(each), each.is_scalable)
            for name, each in sorted(DEFINITIONS.items())
        ]
        return functions + designs

    def table(self) -> tuple[list[dict[str, Any]], str]:
        rows = self.rows()
        for row in rows:
            if row.pop("scalable"):
                row["dimension"] = f"{row['dimension']} or any"
            row["bounds"] = "{:g} to {:g}".format(*row["bounds"])
            row["minimum"], row["in_suites"] = f"{row['minimum']:g}", " ".join(row["in_suites"])
        usage = "rastrigin:10 sets the dimension. Add :shifted to move the minimum, or :rotated."
        return rows, f"{usage}\nSuites: {', '.join(SUITE_NAMES)}"


def _places(definition: Definition) -> list[str]:
    return [
        f"{suite}:F{number}"
        for suite, members in SUITES.items()
        for number, member in enumerate(members, start=1)
        if member.formula is definition.formula
    ]


def _row(problem: TestFunction, places: list[str], is_scalable: bool = False) -> dict[str, Any]:
    return {
        "name": problem.name,
        "dimension": len(problem.lower),
        "scalable": is_scalable,
        "bounds": [problem.lower.min(), problem.upper.max()],
        "minimum": problem.best_known,
        "in_suites": places,
    }
