"""Problems from files, whose format is recognised from their content."""

import re
from pathlib import Path

from permbees.core.problem import Problem
from permbees.formats.options import ReadOptions
from permbees.formats.shop_tables import is_shop_header, parse_shop_table
from permbees.formats.shops import looks_like_shop, parse_shop
from permbees.formats.table import Table
from permbees.formats.text import read_document
from permbees.formats.tsplib import parse_tsplib

TSPLIB_KEYWORD = re.compile(
    r"^[^\S\n]*+(DIMENSION[^\S\n]*+[:\s]|EDGE_WEIGHT_|NODE_COORD_|TYPE[^\S\n]*+:)", re.I | re.M
)
HEAD_CHARACTERS = 100_000


def read_instance(path: Path) -> Problem:
    document = read_document(path)
    if TSPLIB_KEYWORD.search(document.text, 0, HEAD_CHARACTERS):
        return parse_tsplib(document)
    table = Table(document, ReadOptions(), is_shop_header)
    if any(map(is_shop_header, table.head)):
        return parse_shop_table(table)
    if looks_like_shop(document):
        return parse_shop(document)
    return parse_tsplib(document)
