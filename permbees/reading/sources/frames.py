"""Data frames. Any library's will do that has `columns` and `frame[name]`."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.reading.document import Document, from_cells


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "to_numpy")


def are_frames(thing: object) -> bool:
    """Whether it is a dictionary of data frames."""
    return isinstance(thing, Mapping) and bool(thing) and all(map(is_frame, thing.values()))


def frame_columns(frame: Any) -> list[list[Any]]:
    if len(set(frame.columns)) < len(frame.columns):
        raise InputError("two columns of the data frame have the same name")
    return [list(frame[name].to_list()) for name in frame.columns]


def frame_index(frame: Any) -> list[Any] | None:
    return list(frame.index) if hasattr(frame, "index") else None


def frame_document(frame: Any, name: str | None = None) -> Document:
    """Read it as its CSV file would be. An index is a column if it has a name, or holds text."""
    headings = list(frame.columns)
    columns = frame_columns(frame)
    index = frame_index(frame) or []
    names = list(frame.index.names) if index else []
    if len(names) > 1:
        headings, columns = [*names, *headings], [*map(list, zip(*index, strict=True)), *columns]
    elif names and (names[0] is not None or isinstance(index[0], str)):
        headings, columns = [names[0], *headings], [index, *columns]
    is_unnamed = [str(name) for name in frame.columns] == [*map(str, range(len(frame.columns)))]
    top = [] if is_unnamed else [headings]
    rows = chain(top, zip(*columns, strict=True))
    return replace(from_cells(Path("data frame"), rows, name), index=index or None)
