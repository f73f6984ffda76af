"""A shop as the tables that `docs/shop-tables.md` describes, from which it reads back the same."""

from collections.abc import Hashable, Iterator
from typing import Any

from permbees.core.errors import InputError
from permbees.family_interface import Rows
from permbees.jobshop.compiled.shop import NEEDS
from permbees.jobshop.model.needs import spelt_needs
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
    if shop.has_needs:
        tables["resources"] = _resources(shop)
    for rule in shop.rules:
        if isinstance(rule, TableRule):
            tables[rule.keyword] = _records(shop, rule)
    objective = None if shop.objective == shop.default_objective else shop.objective.name
    settings = {"begin": shop.clock.begin, "unit": shop.clock.unit, "objective": objective}
    settings |= shop.replanning
    if given := [[name, value] for name, value in settings.items() if value is not None]:
        tables["settings"] = [["setting", "value"], *given]
    return tables


def _resources(shop: Shop) -> Rows:
    modes = (mode for operation in shop.operations for mode in operation.modes)
    needs = {need: None for mode in modes for need in (*mode.needs, *mode.setup_needs)}
    groups: dict[Hashable, dict[str, None]] = {name: {} for name in shop.resources}
    for name, _, members, _ in needs:
        for member in members if (name,) != members else ():
            groups[member][str(name)] = None
    rows = (
        [name, "; ".join(own) or None]
        for name, own in groups.items()
        if own or name not in shop.machines
    )
    return [["resource", "group"], *rows]


def _records(shop: Shop, rule: TableRule[Any, Any]) -> Rows:
    """Return the rule's table, without the columns that are empty."""
    roles = iter(column.role for column in rule.columns)
    headings = [name if name == "machine" else next(roles) for name in rule.record._fields]
    columns = zip(headings, *rule.records(shop), strict=True)
    return list(zip(*(each for each in columns if set(each[1:]) != {None}), strict=True))


def _operations(shop: Shop, rules: list[ColumnRule[Any, Any]]) -> Iterator[list[Any]]:
    # As a column, the quantity would be taken for that of a time per piece.
    details = {name: cells for name, cells in shop.details.items() if name != "quantity"}
    needs = [name for name in NEEDS if any(getattr(each, name) for each in shop.features)]
    needs = [*NEEDS] if needs and shop.has_preparations else needs  # empty cells count there
    yield [
        "job",
        "sequence",
        "operation",
        "machine",
        "duration",
        *(field.replace("_", " ") for field in needs),
        *(rule.column.role for rule in rules),
        *details,
    ]
    for job in shop.jobs:
        for sequence, number in enumerate(job.operations, start=1):
            operation = shop.operations[number]
            for place, mode in enumerate(operation.modes):
                cells: list[Any] = [spelt_needs(getattr(mode, field)) or None for field in needs]
                cells += [rule.cell(shop, number, place) for rule in rules]
                cells += [each[number] for each in details.values()]
                yield [job.name, sequence, operation.name, mode.machine, mode.duration, *cells]
