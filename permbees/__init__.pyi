# The public names. `lazy_loader` reads this file, and imports each when it is first used.
from . import algorithms
from . import families as families
from .algorithms.parts.bees_loop import BeesLoop, Colony
from .bridges import Objective, minimize, tsp_method
from .catalogue.lookup import load
from .core.encoding import Bees, Encoding, Move, VectorEncoding
from .core.errors import (
    InputError,
    InputWarning,
    InvalidSolutionError,
    NoSolutionError,
    PermbeesError,
)
from .core.search import Search, Snapshot
from .experiments.reporting.report import Report
from .experiments.running.campaign import bench
from .families import (
    TSP,
    Changeover,
    Downtime,
    Fleet,
    FlowShop,
    Function,
    Holiday,
    JobShop,
    Machine,
    Mode,
    Order,
    Permutation,
    QuadraticAssignment,
    Resource,
    Schedule,
    Shift,
    Task,
    Vehicle,
)
from .result import Result
from .solving import solve

__version__: str

__all__ = [
    "TSP",
    "Bees",
    "BeesLoop",
    "Changeover",
    "Colony",
    "Downtime",
    "Encoding",
    "Fleet",
    "FlowShop",
    "Function",
    "Holiday",
    "InputError",
    "InputWarning",
    "InvalidSolutionError",
    "JobShop",
    "Machine",
    "Mode",
    "Move",
    "NoSolutionError",
    "Objective",
    "Order",
    "PermbeesError",
    "Permutation",
    "QuadraticAssignment",
    "Report",
    "Resource",
    "Result",
    "Schedule",
    "Search",
    "Shift",
    "Snapshot",
    "Task",
    "VectorEncoding",
    "Vehicle",
    "algorithms",
    "bench",
    "load",
    "minimize",
    "solve",
    "tsp_method",
]
