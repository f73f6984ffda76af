"""The algorithms. Each is a frozen dataclass whose fields are its settings."""

from permbees.algorithms.apiary import Apiary

__all__ = ["Apiary"]
