"""Bee algorithms for tours, shops, orderings and continuous functions."""

from permbees import algorithms
from permbees.bridges.minimize import minimize
from permbees.bridges.networkx_method import tsp_method
from permbees.bridges.objective import Objective
from permbees.catalogue.lookup import load
from permbees.core.bees import Bees
from permbees.core.encoding import Encoding, Move, VectorEncoding
from permbees.core.errors import (
    InputError,
    InputWarning,
    InvalidSolutionError,
    NoSolutionError,
    PermbeesError,
)
from permbees.core.result import Result
from permbees.core.search import Search, Snapshot
from permbees.experiments.reporting.report import Report
from permbees.experiments.running.campaign import bench
from permbees.families import (
    TSP,
    Changeover,
    Downtime,
    FlowShop,
    Function,
    JobShop,
    Permutation,
    QuadraticAssignment,
    Schedule,
    Shift,
    Task,
)
from permbees.solve import solve

__version__ = "0.4.0"

__all__ = [
    "TSP",
    "Bees",
    "Changeover",
    "Downtime",
    "Encoding",
    "FlowShop",
    "Function",
    "InputError",
    "InputWarning",
    "InvalidSolutionError",
    "JobShop",
    "Move",
    "NoSolutionError",
    "Objective",
    "PermbeesError",
    "Permutation",
    "QuadraticAssignment",
    "Report",
    "Result",
    "Schedule",
    "Search",
    "Shift",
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
