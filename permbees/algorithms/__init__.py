"""The algorithms. Each is a frozen dataclass whose fields are its settings."""

from permbees.algorithms.anssa import ANSSA
from permbees.algorithms.aooa import AOOA
from permbees.algorithms.apiary import Apiary
from permbees.algorithms.ba import BA, StandardBA
from permbees.algorithms.ba1 import BA1
from permbees.algorithms.ba2 import BA2
from permbees.algorithms.baf import BAF
from permbees.algorithms.bams_an import BAMSAN
from permbees.algorithms.bee_colony import ABC, MABCSS
from permbees.algorithms.firefly import HBAFA, HFBA, Firefly

__all__ = [
    "ABC",
    "ANSSA",
    "AOOA",
    "BA",
    "BA1",
    "BA2",
    "BAF",
    "BAMSAN",
    "HBAFA",
    "HFBA",
    "MABCSS",
    "Apiary",
    "Firefly",
    "StandardBA",
]
