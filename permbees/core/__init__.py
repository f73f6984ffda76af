"""What every problem and algorithm shares: protocols, the budget, search state and results."""

from permbees.core import sources  # noqa: F401 (it must see the files as they are at our import)
