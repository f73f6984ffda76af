"""How a user gives a rule: as a value for a job, an operation or a mode, or as rows of a table.

A rule says which, and so gets its keyword in `JobShop` and its columns in the readers.
"""

from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, ClassVar

from permbees.core.arrays import tidy_number
from permbees.core.checks import check_number
from permbees.core.errors import InputError, UnknownNameError
from permbees.jobshop.model.building import ShopBuilder, spelt
from permbees.jobshop.model.clock import LATEST_TIME, Clock
from permbees.jobshop.model.features import ModeKey
from permbees.jobshop.model.shop import Key, Rule, RuleError, Shop, Value
from permbees.reading.cells.words import flag_in
from permbees.reading.columns import Cell, Column

START, END = "start starttime startdate begin from", "end endtime enddate finish to until"


class GivenRule(Rule[Key, Value]):
    keyword: ClassVar[str]  # of `JobShop`

    @classmethod
    @abstractmethod
    def enter_keyword(cls, builder: ShopBuilder, given: Any) -> None: ...


class ColumnRule(GivenRule[Key, Value]):
    """A column of the table of operations. In Python it is a dictionary by name."""

    column: ClassVar[Column]
    noun: ClassVar[str]  # for one value, in a message
    headings_in_jobs: ClassVar[str] = ""  # if the table of jobs may have it too

    @classmethod
    def enter_keyword(cls, builder: ShopBuilder, given: Any) -> None:
        if not hasattr(given, "items"):
            cause = f"must be a dictionary by job or operation, not {given!r:.60}"
            raise InputError(f"{cls.keyword} {cause}")
        for name, value in given.items():
            for each in builder.meant_by(name) if value is not None else ():
                cls.enter_named(builder, each, value)

    @classmethod
    @abstractmethod
    def enter_named(cls, builder: ShopBuilder, name: Any, value: Any) -> None:
        """Enter a value for the job or operation of this name."""

    @classmethod
    @abstractmethod
    def enter_row(cls, builder: ShopBuilder, operation: int, modes: list[int], value: Any) -> None:
        """Enter a value from a row of the table of operations."""

    @classmethod
    def enter_job_row(cls, builder: ShopBuilder, job: Hashable, value: Any) -> None:
        """Enter a value from a row of the table of jobs."""
        cls.enter_named(builder, job, value)

    @abstractmethod
    def cell(self, shop: Shop, operation: int, mode: int) -> Any:
        """What the row of this mode holds, in a table that would give the same rule."""

    def _as_cell(self, shop: Shop, value: Any) -> Any:
        if value is not None and self.column.cell in (Cell.MOMENT, Cell.DEADLINE):
            return shop.clock.cell(value)
        return {True: "yes", False: "no"}[value] if isinstance(value, bool) else value

    @classmethod
    def _value(cls, builder: ShopBuilder, given: Any, what: str) -> Any:
        return checked(cls.column.cell, given, what, builder.clock)

    @classmethod
    def _enter_once(cls, builder: ShopBuilder, key: Key, owner: str, given: Any) -> None:
        what = f"the {cls.noun} of {owner}"
        if cls.column.cell is Cell.DEADLINE and builder.clock.is_never(given):
            return
        value = cls._value(builder, given, what)
        if (earlier := builder.entries(cls).setdefault(key, value)) != value:
            both = f"{earlier} and {value}" if cls.column.cell is Cell.NAME else "different values"
            raise RuleError(f"{what} is given twice, with {both}", keys=[key])


class JobRule(ColumnRule[int, Value]):
    @classmethod
    def enter_named(cls, builder: ShopBuilder, name: Any, value: Any) -> None:
        cls._enter_once(builder, builder.jobs.number(name), f"job {name}", value)

    @classmethod
    def enter_row(cls, builder: ShopBuilder, operation: int, modes: list[int], value: Any) -> None:
        cls.enter_named(builder, builder.shop.name_of(operation)[0], value)

    def cell(self, shop: Shop, operation: int, mode: int) -> Any:
        return self._as_cell(shop, self.entries.get(shop.operations[operation].job))


class OperationRule(ColumnRule[int, Value]):
    """A job's name stands for each of its operations."""

    @classmethod
    def enter_named(cls, builder: ShopBuilder, name: Any, value: Any) -> None:
        for operation in builder.operations(name):
            cls.enter_row(builder, operation, [], value)

    @classmethod
    def enter_row(cls, builder: ShopBuilder, operation: int, modes: list[int], value: Any) -> None:
        cls._enter_once(builder, operation, spelt(builder.shop, operation), value)

    def cell(self, shop: Shop, operation: int, mode: int) -> Any:
        return self._as_cell(shop, self.entries.get(operation))


class ModeRule(ColumnRule[ModeKey, float]):
    """A length of time, which may differ from one machine to another. Zeros are left out."""

    @classmethod
    def enter_named(cls, builder: ShopBuilder, name: Any, value: Any) -> None:
        for operation in builder.operations(name):
            modes = builder.shop.operations[operation].modes
            given = value.items() if isinstance(value, Mapping) else [(None, value)]
            lengths = {builder.machine(machine): length for machine, length in given}
            names = [[*builder.names_for(mode.machine), None] for mode in modes]
            if others := lengths.keys() - {each for own in names for each in own}:
                cause = f"cannot be done on machine {min(map(str, others))}"
                raise InputError(f"{spelt(builder.shop, operation)} {cause}")
            for place, own in enumerate(names):
                length = next((lengths[each] for each in own if each in lengths), 0)
                cls.enter_row(builder, operation, [place], length)

    @classmethod
    def enter_row(cls, builder: ShopBuilder, operation: int, modes: list[int], value: Any) -> None:
        what = f"the {cls.noun} of {spelt(builder.shop, operation)}"
        if length := builder.clock.length(value, what):
            builder.entries(cls).update({(operation, mode): length for mode in modes})

    def cell(self, shop: Shop, operation: int, mode: int) -> Any:
        return self.entries.get((operation, mode))


class TableRule(GivenRule[Key, Value]):
    """A table of its own, whose rows hold for one machine or all. In Python it is a list."""

    record: ClassVar[Any]  # a named tuple with a field for each column, and `machine`
    table_names: ClassVar[str]
    columns: ClassVar[tuple[Column, ...]]  # in the order of the record's other fields

    @classmethod
    def enter_keyword(cls, builder: ShopBuilder, given: Any) -> None:
        for row in given:
            try:
                record = cls.record(*row)
            except TypeError:
                fields = ", ".join(cls.record._fields)
                raise InputError(f"expected ({fields}), not {row!r:.60}") from None
            try:
                cls.enter_record(builder, record)
            except UnknownNameError as error:
                if not error.is_idle:
                    raise

    @classmethod
    def record_of(cls, values: Sequence[Any], machine: Hashable) -> Any:
        """Make a record from the values of the `columns`."""
        fields = [name for name in cls.record._fields if name != "machine"]
        return cls.record(**dict(zip(fields, values, strict=True)), machine=machine)

    @classmethod
    @abstractmethod
    def enter_record(cls, builder: ShopBuilder, record: Any) -> None: ...

    @abstractmethod
    def records(self, shop: Shop) -> Iterator[Any]:
        """Yield records that would give the same rule."""


def checked(cell: Cell, value: Any, what: str, clock: Clock) -> Any:
    """The value as the model holds it."""
    match cell:
        case Cell.NUMBER:
            check_number(what, value, 0, LATEST_TIME)
            return tidy_number(value)
        case Cell.LENGTH:
            return clock.length(value, what)
        case Cell.MOMENT | Cell.DEADLINE:
            return clock.time(value, what, ends_day=cell is Cell.DEADLINE)
        case Cell.YES_OR_NO:
            return yes_or_no(value, what)
    return value


def yes_or_no(value: Any, what: str) -> bool:
    if (flag := flag_in(str(value))) is None:
        raise InputError(f"{what} must be yes or no, not {value!r:.40}")
    return flag
