"""A shop as the tables that `docs/planning.md` describes, from which it reads back the same."""

from collections.abc import Iterator
from typing import Any

from permbees.core.errors import InputError
from permbees.family_interface import Rows
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import ColumnRule, JobRule, TableRule


def shop_tables(shop: Shop) -> dict[str, Rows]:
    if not shop.are_jobs_chains:
        raise InputError("a table cannot state jobs whose operations branch and merge")
    columns = [rule for rule in shop.rules if isinstance(rule, ColumnRule)]
    by_job = [rule for rule in columns if isinstance(rule, JobRule)]
    tables: dict[str, Rows] = {
        "operations": _operations(shop, [each for each in columns if each not in by_job])
    }
    if by_job:
        tables["jobs"] = [
            ["job", *(rule.column.role for rule in by_job)],
            *(
                [job.name, *(rule.cell(shop, job.operations[0], 0) for rule in by_job)]
                for job in shop.jobs
            ),
        ]
    for rule in shop.rules:
        if isinstance(rule, TableRule):
            tables[rule.keyword] = _records(shop, rule)
    objective = None if shop.objective.is_makespan else shop.objective.name
    settings = {"begin": shop.clock.begin, "unit": shop.clock.unit, "objective": objective}
    if given := [[name, value] for name, value in settings.items() if value is not None]:
        tables["settings"] = [["setting", "value"], *given]
    return tables


def _records(shop: Shop, rule: TableRule[Any, Any]) -> Rows:
    """Without the columns that are empty."""
    roles = iter(column.role for column in rule.columns)
    headings = [name if name == "machine" else next(roles) for name in rule.record._fields]
    columns = zip(headings, *rule.records(shop), strict=True)
    return list(zip(*(each for each in columns if set(each[1:]) != {None}), strict=True))


def _operations(shop: Shop, rules: list[ColumnRule[Any, Any]]) -> Iterator[list[Any]]:
    # As a column, the quantity would be taken for that of a time per piece.
    details = {name: cells for name, cells in shop.details.items() if name != "quantity"}
    yield [
        "job",
        "sequence",
        "operation",
        "machine",
        "duration",
        *(rule.column.role for rule in rules),
        *details,
    ]
    for job in shop.jobs:
        for sequence, number in enumerate(job.operations, start=1):
            operation = shop.operations[number]
            for place, mode in enumerate(operation.modes):
                cells = [rule.cell(shop, number, place) for rule in rules]
                cells += [each[number] for each in details.values()]
                yield [job.name, sequence, operation.name, mode.machine, mode.duration, *cells]
