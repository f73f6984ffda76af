"""What the rivals share: their settings, and an objective that scores through the encoding."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, cast

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.encoding import Encoding, VectorEncoding
from permbees.core.errors import InputError
from permbees.core.search import Search


class Unwind(BaseException):
    """Carries an exception of ours through a library that would catch it, or reword it."""


class CountedCost:
    def __init__(self, encoding: VectorEncoding) -> None:
        self._encoding = encoding

    def __call__(self, point: Floats) -> float:
        try:
            return float(self._encoding.evaluate(np.asarray(point)[None]).costs[0])
        except Exception as error:
            raise Unwind(error) from None


class Rival(ABC):
    library: ClassVar[str]
    default_method: ClassVar[str] = ""
    needs_vectors = True

    def __init__(self, method: str, settings: Mapping[str, Any]) -> None:
        self.method, self.settings = method, dict(settings)
        self.name = f"{self.library}:{method}"

    @abstractmethod
    def minimise(self, cost: CountedCost, box: VectorEncoding, search: Search) -> None:
        """Call the library once."""

    def run(self, encoding: Encoding, search: Search) -> None:
        box = cast(VectorEncoding, encoding)
        if search.initial is not None:
            search.warn(f"{self.name} starts at random. The initial solution is kept if better.")
        try:
            with np.errstate(all="ignore"):  # an infeasible solution costs infinity
                self._spend_budget(box, search)
        except Unwind as unwind:
            raise unwind.args[0] from None
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{self.name} failed: {type(error).__name__}: {error}") from error

    def _spend_budget(self, box: VectorEncoding, search: Search) -> None:
        """A rival that stops of its own accord starts again, so that it gets the whole budget."""
        before = -1
        while search.running and search.evaluations > before:
            before = search.evaluations
            self.minimise(CountedCost(box), box, search)
