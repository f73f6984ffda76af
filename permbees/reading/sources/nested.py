"""Tables that come as lists in lists: JSON, or numbers pasted from a program."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from permbees.core.notes import Notes
from permbees.core.wording import listed
from permbees.reading.account import leave_out_keys
from permbees.reading.cells.words import distinct
from permbees.reading.document import Document, from_cells
from permbees.reading.headings import has_word, words_in
from permbees.reading.options import ReadOptions
from permbees.reading.sources import servers
from permbees.reading.sources.json_text import is_json, parse_json

# Such as [[, or "costs = np.array([(", or a line that is one bracketed row.
OPENING = re.compile(r"\s*+(?:[\w.\[\]'\" ]{1,60}=\s*+)?(?:[\w.]{0,20}\()?\s*+[\[({]")
ASSIGNMENT = re.compile(r"^[^\S\n]*+([A-Za-z_]\w{0,60})[^\S\n]*+=", re.MULTILINE)
ONLY_NUMBERS = re.compile(r"(?:[-+\d\s.,;\[\](){}eE]++|null|None|inf(?:inity)?|nan)*+", re.I)
SPELT_INFINITY = re.compile(r"(?:np|numpy|math)\.(?=inf|nan)|float\(['\"](inf)['\"]\)")
INNERMOST = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
TOO_DEEP = re.compile(r"(?:[\[({]\s*+){4}")
MAX_LEVELS, MAX_FIELDS = 3, 1000
COST_WORDS = "matrix distance distances duration durations cost costs time times weights lengths"
PLACE_WORDS = "points coords coordinates cities nodes locations stops places positions vertices"
NAME_KEYS = ("names", "labels", "cities", "locations", "stops", "nodes", "ids", "origin_addresses")
IDLE_KEYS = ("code", "status", "metadata")
PLAIN_WORDS = (
    "name id comment description title author source version type unit units size n dimension"
)
SERVER_HEADINGS = ("name", "longitude", "latitude")
LONE_WORDS = "depot warehouse vehicle"
BY_POSITION = "window windows tw"  # pairs under such a key belong to the rows of another table
TWIN_WORDS = "machine machines flow flows"


def nested_tables(document: Document) -> list[Document]:
    """The tables in the document, or the document itself if it is not nested."""
    if document.is_of_cells:
        return [document]
    if not OPENING.match(document.text):
        if "np.inf" in document.text:  # a matrix that was pasted without its brackets
            return [replace(document, text=SPELT_INFINITY.sub(r"\1", document.text))]
        return [document]
    if pasted := _pasted_tables(document):
        return pasted
    if not is_json(document) or re.match(r"\s*+\[\s*+[^\W\d]", document.text):  # [A title]
        return [document]
    content = servers.as_squares(document, parse_json(document))
    fields = dict(_fields(_with_lone_records(content), MAX_LEVELS)) if type(content) is dict else {}
    if _is_dictionary_table(content):
        fields, tables = {}, [from_cells(document.path, _dictionary_rows(content))]
    elif isinstance(content, list):
        tables = [from_cells(document.path, _rows(document, content))]
    else:
        tables = (
            _twin_blocks(document, fields)
            or _matrices(document, fields)
            or _lists(document, fields)
        )
    if not tables:
        found = f"; it has {listed(list(content))}" if isinstance(content, dict) and content else ""
        raise document.error(None, f"the JSON holds no list of rows or records{found}")
    taken = {each.sheet for each in tables}
    others = {key: it for key, it in fields.items() if key not in taken and not _has_elements(it)}
    for table in tables:
        table.notes.add(document.notes)
    return [replace(table, fields=others) for table in tables]


def _with_lone_records(content: dict[str, Any]) -> dict[str, Any]:
    """Beside a list, a lone depot or vehicle is a table of one row."""
    return {
        key: [value] if isinstance(value, dict) and has_word(key, LONE_WORDS) else value
        for key, value in content.items()
    }


def _pasted_tables(document: Document) -> list[Document]:
    """Where several are pasted, each goes by the name that it is assigned to."""
    _, *parts = ASSIGNMENT.split(document.text)
    if len(parts) <= 2:
        return list(filter(None, [_pasted_numbers(document)]))
    named = zip(parts[::2], parts[1::2], strict=True)
    texts = {name: replace(document, text=text, sheet=name, notes=Notes()) for name, text in named}
    tables = [
        _pasted_numbers(each) if OPENING.match(each.text) else None for each in texts.values()
    ]
    if None in tables or len(texts) < len(parts) // 2:
        raise document.error(
            None, f"this is code that sets {listed(list(texts))}; keep only its tables"
        )
    return list(filter(None, tables))


def _pasted_numbers(document: Document) -> Document | None:
    """Python, NumPy, JSON, C and MATLAB differ only in their brackets and commas."""
    opening = OPENING.match(document.text)
    assert opening is not None
    text = SPELT_INFINITY.sub(r"\1", document.text[opening.end() - 1 :])
    if TOO_DEEP.search(text) or not ONLY_NUMBERS.fullmatch(text):
        return None
    if "..." in text:
        raise document.error(None, "the numbers were shortened with ... when they were printed")
    if sum(map(text.count, "[({")) > sum(map(text.count, "])}")):
        raise document.error(None, "a bracket is not closed; the file may be cut off")
    around = INNERMOST.sub("", text)
    if re.search(r"\d|[\])}][\s,;]*+[\[({]", around):  # numbers outside the rows, or a third level
        return None
    rows = INNERMOST.findall(text)
    if len(rows) == 1:
        rows = re.split(";" if ";" in rows[0] else "\n", rows[0])
    lines = (",".join(row.replace(",", " ").split()) + "\n" for row in rows)
    return replace(document, text="".join(lines), separator=",", is_of_cells=True)


def _fields(content: dict[str, Any], levels: int) -> Iterator[tuple[str, Any]]:
    for key, value in content.items():
        if isinstance(value, dict) and levels and not _is_dictionary_table(value):
            yield from ((f"{key}.{inner}", each) for inner, each in _fields(value, levels - 1))
        else:
            yield key, value


def _twin_blocks(document: Document, fields: dict[str, Any]) -> list[Document]:
    """Two blocks of one shape that make one problem, such as machines and their times."""
    blocks = {
        key: rows
        for key, rows in fields.items()
        if isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)
    }
    shapes = {tuple(map(len, rows)) for rows in blocks.values()}
    if len(blocks) != 2 or len(shapes) != 1 or not any(has_word(key, TWIN_WORDS) for key in blocks):
        return []
    return [from_cells(document.path, _rows(document, rows), key) for key, rows in blocks.items()]


def _matrices(document: Document, fields: dict[str, Any]) -> list[Document]:
    """Squares of numbers, or of records with a time and a length, as routing servers answer."""
    squares = {name: rows for key, value in fields.items() for name, rows in _squares(key, value)}
    if not squares:
        return []
    size = len(next(iter(squares.values())))
    answer, tables = servers.answer_in(document, fields, size), []
    for name, rows in squares.items():
        labels = _labels(fields, len(rows), answer.names if answer else [])
        cells = (["null" if cell is None else cell for cell in row] for row in rows)
        body = ([label, *row] for label, row in zip(labels, cells, strict=True))
        tables.append(from_cells(document.path, chain([["", *labels]], body), name))
    if answer is None:
        return tables
    for key in [key for key in fields if key.partition(".")[0] in servers.OWN_KEYS]:
        del fields[key]
    tables = [each for each in tables if each.sheet != "weights"]  # the server's own measure
    if answer.places is not None:
        stops = ([label, *place] for label, place in zip(labels, answer.places, strict=True))
        tables.append(from_cells(document.path, chain([SERVER_HEADINGS], stops), "stops"))
    return [replace(it, unit=answer.unit_of(str(it.sheet)), places=answer.places) for it in tables]


def _squares(key: str, value: Any) -> Iterator[tuple[str, list[list[Any]]]]:
    if not isinstance(value, list) or len(value) < 2:
        return
    rows: list[Any] = [row.get("elements") if isinstance(row, dict) else row for row in value]
    if not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return
    if all(isinstance(cell, dict) for row in rows for cell in row):
        for name in COST_WORDS.split():
            if name in rows[0][1]:
                yield name, [[_value(cell.get(name)) for cell in row] for row in rows]
    elif words_in(key) & set(COST_WORDS.split()):
        yield key, rows


def _value(cell: Any) -> Any:
    return cell.get("value") if isinstance(cell, dict) else cell


def _labels(fields: dict[str, Any], size: int, streets: list[str]) -> list[Any]:
    for names in map(fields.get, NAME_KEYS):
        is_list = isinstance(names, list) and all(isinstance(each, str | int) for each in names)
        if is_list and names and len(names) == len(set(names)) == size:
            return list(names)
    return distinct(streets) if any(streets) else list(range(1, size + 1))


def _lists(document: Document, fields: dict[str, Any]) -> list[Document]:
    tables = []
    for key, value in fields.items():
        if _is_dictionary_table(value):
            tables.append(from_cells(document.path, _dictionary_rows(value), key))
        elif isinstance(value, list) and value and isinstance(value[0], list | dict):
            if isinstance(value[0], list) and has_word(key, BY_POSITION):
                continue
            rows = chain(_headings(key, value[0]), _rows(document, value))
            tables.append(from_cells(document.path, rows, key))
    return tables


def _headings(key: str, first: Any) -> list[list[str]]:
    """The key is all that says what bare rows are, so it heads them unless they are places."""
    words = words_in(key)
    if isinstance(first, dict) or words & set(PLACE_WORDS.split()):
        return []
    if words & {"edges", "arcs", "links", "roads"} and len(first) in (2, 3):
        return [["from", "to", "cost"][: len(first)]]
    return [[f"{key} {number}" for number in range(1, len(first) + 1)]]


def _rows(document: Document, items: list[Any]) -> Iterator[list[Any]]:
    if items and all(isinstance(item, dict) for item in items):
        records = [dict(_fields(item, MAX_LEVELS)) for item in items]
        keys = list(dict.fromkeys(chain.from_iterable(records)))
        if len(keys) > MAX_FIELDS:
            raise document.error(None, f"the records have more than {MAX_FIELDS:,} fields")
        ends = [key.rpartition(".")[2] for key in keys]
        yield [end if ends.count(end) == 1 else key for key, end in zip(keys, ends, strict=True)]
        yield from ([record.get(key) for key in keys] for record in records)
        return
    for item in items or [None]:
        if not isinstance(item, list) or any(isinstance(cell, list | dict) for cell in item):
            raise document.error(None, "the JSON list must hold rows of plain values, or records")
        yield item


def _is_dictionary_table(content: Any) -> bool:
    """{"A": [x, y], ...}, or {"A": {"B": cost, ...}, ...}."""
    if not isinstance(content, dict) or len(content) < 3:
        return False
    if all(isinstance(row, dict) for row in content.values()):
        return all(row and row.keys() <= content.keys() for row in content.values())
    return all(
        isinstance(row, list) and len(row) == 2 and all(isinstance(n, int | float) for n in row)
        for row in content.values()
    )


def _dictionary_rows(content: dict[str, Any]) -> Iterator[list[Any]]:
    if isinstance(next(iter(content.values())), list):
        yield from ([name, *row] for name, row in content.items())
        return
    yield ["from", "to", "cost"]
    for start, row in content.items():
        yield from ([start, end, "null" if cost is None else cost] for end, cost in row.items())


def account_for_fields(document: Document, options: ReadOptions) -> None:
    """Report the fields that no reader has taken. A file's tables share them, so they go once."""
    fields = document.fields
    others = [key for key in fields if key.partition(".")[0] not in (*NAME_KEYS, *IDLE_KEYS)]
    doubted = {key for key in others if not _only_describes(key, fields[key])}
    leave_out_keys(document, others, doubted, options)
    fields.clear()


def _has_elements(value: Any) -> bool:
    """Whether it is Google's rows, whose tables go by the names of their fields."""
    return isinstance(value, list) and any(
        isinstance(row, dict) and "elements" in row for row in value[:1]
    )


def _only_describes(key: str, value: Any) -> bool:
    is_text = isinstance(value, str) and not any(map(str.isdigit, value))
    return is_text or value in (None, []) or has_word(key.rpartition(".")[2], PLAIN_WORDS)
