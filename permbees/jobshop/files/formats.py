"""The files that hold a shop, and how they are recognised."""

from permbees.family import Evidence, Format
from permbees.jobshop.files.numbers import looks_like_shop, parse_shop
from permbees.jobshop.files.tables import is_shop_header, parse_shop_table
from permbees.jobshop.problem import JobShop
from permbees.tables.input_file import InputFile
from permbees.tables.table import SPACE


def _has_headings(file: InputFile) -> bool:
    return any(map(is_shop_header, file.table.head))


def _is_shop(file: InputFile) -> bool:
    return file.options.columns is None and (_has_headings(file) or looks_like_shop(file.document))


def _read_shop(file: InputFile) -> JobShop:
    if _has_headings(file):
        return parse_shop_table(file.table)
    is_bare = file.table.separator == SPACE or looks_like_shop(file.document)
    return parse_shop(file.document) if is_bare else parse_shop_table(file.table)


FORMATS = (Format("shop", Evidence.LAYOUT, _is_shop, _read_shop, is_shop_header),)
