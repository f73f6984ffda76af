"""The test functions as the commands find and list them."""

from typing import Any

from permbees.functions.benchmarks.definition import DEFINITIONS, Definition, TestFunction
from permbees.functions.benchmarks.designs import DESIGNS
from permbees.functions.benchmarks.names import (
    DESIGN_SUITE,
    SUITE_NAMES,
    known_names,
    named_function,
    suite_members,
)
from permbees.functions.benchmarks.suites import SUITES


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
