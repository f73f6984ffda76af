"""What the model asks of a rule. The rules themselves are in `jobshop/rules`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from permbees.core.errors import InputError
from permbees.jobshop.model.features import Features

if TYPE_CHECKING:
    from permbees.jobshop.model.building import ShopBuilder
    from permbees.jobshop.model.checking import Checker
    from permbees.jobshop.model.shop import Shop

Key = TypeVar("Key")
Value = TypeVar("Value")


class RuleError(InputError):
    """A fault that shows only in the whole shop. A reader finds its row by one of the `keys`."""

    def __init__(self, message: str, rule: object = None, keys: Sequence[object] = ()) -> None:
        super().__init__(message)
        self.rule, self.keys = type(rule), keys


@dataclass(frozen=True)
class Rule(ABC, Generic[Key, Value]):
    """One kind of rule, with all that a shop has of it.

    A rule is stated twice, so that each statement checks the other: for the engines in `lower`,
    and for the plain checker in `check` or in one of the methods after it.
    """

    entries: Mapping[Key, Value]

    title: ClassVar[str]  # as the summary lists it; empty if it does not
    restricts: ClassVar[bool] = True  # whether it changes which schedules are feasible

    @classmethod
    def implied(cls, shop: "Shop") -> dict[Any, Any]:
        """Entries that nobody gives, since they follow from the shop so far."""
        return {}

    @classmethod
    def settled(cls, builder: "ShopBuilder", entries: dict[Any, Any]) -> Mapping[Key, Value]:
        """The rule's `entries`, once all are in. Here groups give way to their members."""
        return entries

    @abstractmethod
    def lower(self, shop: "Shop") -> Features: ...

    def check(self, checker: "Checker") -> None:
        """Call `checker.fault` wherever the schedule breaks the rule."""
        return

    def shape(self, shop: "Shop") -> "Shop":
        """Put into the model what belongs there, such as a calendar. May raise RuleError."""
        return shop

    def precedences(self) -> Iterable[tuple[int, int]]:
        return ()

    def lag(self, operation: int, mode: int) -> float:
        return 0

    def preparation(
        self, shop: "Shop", previous: int | None, operation: int, mode: int
    ) -> tuple[str, float] | None:
        """The name and the length of what the machine must do first, if anything."""
        return None

    def doubts(self, shop: "Shop") -> list[str]:
        """Warnings for the user."""
        return []
