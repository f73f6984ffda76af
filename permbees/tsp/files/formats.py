"""The files that hold a tour problem, and how each is recognised."""

import re

from permbees.family import Evidence, Format
from permbees.tables.input_file import InputFile
from permbees.tsp.files.matrix_layout import find_square
from permbees.tsp.files.matrix_tables import parse_matrix
from permbees.tsp.files.point_layout import find_layout, is_point_header
from permbees.tsp.files.point_tables import parse_points
from permbees.tsp.files.tsplib import parse_tsplib
from permbees.tsp.problem import TSP

TSPLIB_KEYWORD = re.compile(
    r"^[^\S\n]*+(DIMENSION[^\S\n]*+[:\s]\s*+\d|EDGE_WEIGHT_|NODE_COORD_|TYPE[^\S\n]*+:)",
    re.IGNORECASE | re.MULTILINE,
)
HEAD_CHARACTERS = 100_000


def _has_tsplib_keyword(file: InputFile) -> bool:
    return TSPLIB_KEYWORD.search(file.document.text, 0, HEAD_CHARACTERS) is not None


def _is_square(file: InputFile) -> bool:
    return file.options.columns is None and file.found(find_square) is not None


def _read_matrix(file: InputFile) -> TSP:
    square = file.found(find_square)
    assert square is not None  # under --read-as matrix, finding none is an error
    return parse_matrix(square)


def _read_points(file: InputFile) -> TSP:
    return parse_points(file.table, find_layout(file.table))


FORMATS = (
    Format("points", Evidence.GUESS, lambda _: True, _read_points, is_point_header),
    Format("lat-lon", Evidence.GUESS, lambda _: False, _read_points),
    Format("matrix", Evidence.SHAPE, _is_square, _read_matrix),
    Format("tsplib", Evidence.KEYWORD, _has_tsplib_keyword, lambda f: parse_tsplib(f.document)),
)
