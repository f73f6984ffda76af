"""Problems from files."""

from pathlib import Path

from permbees.core.problem import Problem
from permbees.formats.text import read_document
from permbees.formats.tsplib import parse_tsplib


def read_instance(path: Path) -> Problem:
    return parse_tsplib(read_document(path))
