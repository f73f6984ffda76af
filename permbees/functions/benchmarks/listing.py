"""The test functions as the commands find and list them."""

from typing import Any

from permbees.functions.benchmarks.definition import DEFINITIONS, Definition
from permbees.functions.benchmarks.names import (
    SUITE_SIZES,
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
        return [_row(name, definition) for name, definition in sorted(DEFINITIONS.items())]

    def table(self) -> tuple[list[dict[str, Any]], str]:
        rows = self.rows()
        for row in rows:
            if row.pop("scalable"):
                row["dimension"] = f"{row['dimension']} or any"
            row["bounds"] = "{:g} to {:g}".format(*row["bounds"])
            row["minimum"], row["in_suites"] = f"{row['minimum']:g}", " ".join(row["in_suites"])
        usage = "rastrigin:10 sets the dimension, and rastrigin:10:shifted also moves the minimum."
        return rows, f"{usage}\nSuites: {', '.join(SUITE_SIZES)}"


def _row(name: str, definition: Definition) -> dict[str, Any]:
    places = [
        f"{suite}:F{number}"
        for suite, members in SUITES.items()
        for number, member in enumerate(members, start=1)
        if member.formula is definition.formula
    ]
    problem = definition.problem(name)
    return {
        "name": name,
        "dimension": definition.dimension,
        "scalable": definition.is_scalable,
        "bounds": [problem.lower.min(), problem.upper.max()],
        "minimum": problem.best_known,
        "in_suites": places,
    }
