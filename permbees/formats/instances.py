"""Problems from files, whose format is recognised from their content."""

import re
from pathlib import Path

from permbees.core.problem import Problem
from permbees.formats.matrix_layout import find_square
from permbees.formats.matrix_tables import parse_matrix
from permbees.formats.options import ReadOptions
from permbees.formats.point_layout import find_layout, is_point_header
from permbees.formats.point_tables import parse_points
from permbees.formats.shop_tables import is_shop_header, parse_shop_table
from permbees.formats.shops import looks_like_shop, parse_shop
from permbees.formats.table import SPACE, Row, Table
from permbees.formats.text import read_document
from permbees.formats.tsplib import parse_tsplib

TSPLIB_KEYWORD = re.compile(
    r"^[^\S\n]*+(DIMENSION[^\S\n]*+[:\s]\s*+\d|EDGE_WEIGHT_|NODE_COORD_|TYPE[^\S\n]*+:)",
    re.IGNORECASE | re.MULTILINE,
)
HEAD_CHARACTERS = 100_000


def read_instance(path: Path, options: ReadOptions | None = None) -> Problem:
    options = options or ReadOptions()
    document, kind = read_document(path, options.text_encoding), options.read_as
    if kind == "tsplib" or (not kind and TSPLIB_KEYWORD.search(document.text, 0, HEAD_CHARACTERS)):
        return parse_tsplib(document)
    table = Table(document, options, _is_known_header)
    is_open_question = kind is None and options.columns is None
    if (kind == "shop" or is_open_question) and any(map(is_shop_header, table.head)):
        return parse_shop_table(table)
    if kind == "shop":
        is_bare = table.separator == SPACE or looks_like_shop(document)
        return parse_shop(document) if is_bare else parse_shop_table(table)
    if is_open_question and looks_like_shop(document):
        return parse_shop(document)
    if (kind == "matrix" or is_open_question) and (square := find_square(table)):
        return parse_matrix(square)
    return parse_points(table, find_layout(table))


def _is_known_header(row: Row) -> bool:
    return is_shop_header(row) or is_point_header(row)
