"""Bee algorithms for tours, job shops and continuous functions."""

from permbees import algorithms
from permbees.catalogue.lookup import load
from permbees.core.errors import InputError, InvalidSolutionError, NoSolutionError, PermbeesError
from permbees.core.result import Result
from permbees.solve import solve
from permbees.tsp.problem import TSP

__version__ = "0.1.0"

__all__ = [
    "TSP",
    "InputError",
    "InvalidSolutionError",
    "NoSolutionError",
    "PermbeesError",
    "Result",
    "algorithms",
    "load",
    "solve",
]
