"""The best result so far, carried by the exception that ended a run."""

import pickle
from contextlib import suppress
from typing import Any

from permbees.core.result import Result
from permbees.core.wording import format_cost


class _Salvaged(Result):
    def __reduce_ex__(self, protocol: Any) -> Any:
        """A lambda in the problem must not keep the exception from crossing between processes."""
        try:
            pickle.dumps(self.problem)
        except Exception:
            return type(None), ()
        return super().__reduce_ex__(protocol)


def attach_result(error: Exception, result: Result | None) -> None:
    with suppress(AttributeError):  # a frozen exception takes neither
        error.permbees_result = result and _Salvaged(**vars(result))  # type: ignore[attr-defined]
        if result is not None:
            error.add_note(
                f"The best result so far, of cost {format_cost(result.cost)}, "
                "is kept as this exception's permbees_result."
            )
