"""Finding what a user's name stands for."""

from collections.abc import Hashable, Iterable

from permbees.core.errors import unknown_name
from permbees.core.wording import composed

MAX_NAMES_COMPARED = 5000


class Names:
    """Finds a name as it is or as text, since a table cannot tell 1 from "1"."""

    def __init__(self, what: str, names: Iterable[Hashable]) -> None:
        self._what, self.names = what, list(names)
        numbered = list(enumerate(self.names))
        self._numbers: dict[Hashable, int] = {composed(name): at for at, name in numbered}
        self._numbers |= {name: at for at, name in numbered}

    def find(self, name: Hashable) -> int | None:
        spellings = (name, composed(name), str(name).removesuffix(".0"))
        return next((self._numbers[each] for each in spellings if each in self._numbers), None)

    def number(self, name: Hashable) -> int:
        if (number := self.find(name)) is None:
            raise unknown_name(self._what, str(name), map(str, self.names[:MAX_NAMES_COMPARED]))
        return number

    def own(self, name: Hashable) -> Hashable:
        return None if name is None else self.names[self.number(name)]
