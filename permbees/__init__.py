"""Bee algorithms for tours, job shops and continuous functions."""

from permbees import algorithms
from permbees.catalogue.lookup import load
from permbees.core.bees import Bees
from permbees.core.encoding import Encoding, Move, VectorEncoding
from permbees.core.errors import InputError, InvalidSolutionError, NoSolutionError, PermbeesError
from permbees.core.result import Result
from permbees.core.search import Search, Snapshot
from permbees.experiments.campaign import bench
from permbees.experiments.report import Report
from permbees.functions.problem import Function
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule, Task
from permbees.networkx_method import tsp_method
from permbees.objective import Objective
from permbees.permutation import Permutation
from permbees.solve import minimize, solve
from permbees.tsp.problem import TSP

__version__ = "0.1.0"

__all__ = [
    "TSP",
    "Bees",
    "Encoding",
    "Function",
    "InputError",
    "InvalidSolutionError",
    "JobShop",
    "Move",
    "NoSolutionError",
    "Objective",
    "PermbeesError",
    "Permutation",
    "Report",
    "Result",
    "Schedule",
    "Search",
    "Snapshot",
    "Task",
    "VectorEncoding",
    "algorithms",
    "bench",
    "load",
    "minimize",
    "solve",
    "tsp_method",
]
