"""Which columns of a user's table, a file or a data frame, hold the coordinates and the names."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.tables.account import Doubt
from permbees.tables.dates import is_date
from permbees.tables.document import Document
from permbees.tables.durations import UNITS, heading_unit
from permbees.tables.headings import Fillers, has_word, roles, words_in

HEADINGS = {
    "x": "x xcoord xpos posx easting",
    "y": "y ycoord ypos posy northing",
    "z": "z zcoord zpos posz",
    "latitude": "lat latitude latitud latitudine breite breitengrad",
    "longitude": "lon lng long longitude longitud longitudine länge laenge längengrad",
    "name": "name label stop city town place location site customer address ort stadt nom nombre",
    "id": "id no nr number index node point code",
    "after": "after predecessor predecessors visitafter comesafter mustfollow",
}
TIME_HEADINGS = {
    "earliest": "earliest(start|arrival|delivery)? open(s|ing)?(at|from)? ready(at)? notbefore "
    "(deliver|delivery|arrive|available|visit)from (window|tw|slot)(start|open|from|begin|early) "
    "start frühestens",
    "latest": "latest(start|arrival|delivery)? clos(e|es|ing)(at)? due(date|by)? deadline until "
    "notafter (deliver|delivery|arrive|available|visit|open)(by|until|to) end "
    "(window|tw|slot)(end|close|to|until|late) spätestens",
    "window": "(delivery)?(window|slot) tw openinghours zeitfenster",
    "service": "service(duration)? (stop|visit)?duration dwell unloading handling stay standzeit "
    "(min|mins|minutes)?(onsite|atstop)",
}
TIME_FILLERS = Fillers("time", " ".join(UNITS))
FILLERS = Fillers(
    "coord coords coordinate pos position deg degrees dd decimal gps geo wgs84 in "
    "name id stop city site customer location point"
)
PLANE_FILLERS = FILLERS._replace(last="m km mm")  # beside a latitude, m is for its minutes
TIME_OR_FLAG = re.compile(r"\d{1,2}:\d\d.{0,20}|yes|no|y|n|true|false|ja|nein", re.IGNORECASE)
RULE_WORDS = (
    "demand demands capacity load weight volume quantity qty pallets earliest latest ready due "
    "deadline open opens close closes opening closing window windows tw start end time service "
    "duration pickup delivery dropoff vehicle vehicles driver day after before predecessor "
    "precedence priority prize profit reward optional cluster group"
)
# What two columns under other headings are, by the words in these.
AXIS_WORDS = (
    "across up down east north row col column horizontal vertical "
    "ost nord rechts hoch rechtswert hochwert "
    "abscissa ordinate utm coord coords coordinate x y dim pc var unnamed left top"
)
PLACE_WORDS = (
    "stop city town place location site customer address point node ort stadt kunde ciudad ville"
)
WORK_WORDS = "job jobs task machine machines operation order product part item activity process"
AMOUNT_WORDS = (
    "price cost value amount total count age salary income score rating stock sales year month "
    "date minutes hours days min distance km miles length size rate percent temperature population"
)


class Source(NamedTuple):
    """The user's own table, kept so that its rows can be handed back in visiting order."""

    headings: list[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    label_column: int | None  # None if no column holds the labels as they are
    separator: str = ","
    decimal_mark: str = "."
    document: Document | None = None
    lines: Callable[[], Iterable[int]] | None = None  # of the document, for each stop

    def place_of(self, stop: int) -> str:
        return str(self.error(stop, "")).removesuffix(": ")

    def error(self, stop: int, cause: str) -> InputError:
        if self.document is None or self.lines is None:
            return InputError(f"row {stop + 1}: {cause}")
        return self.document.error(next(islice(self.lines(), stop, None)), cause)


def point_roles(headings: Sequence[str]) -> dict[str, list[int]]:
    plane = {axis: HEADINGS[axis] for axis in "xyz"}
    return roles(headings, HEADINGS, FILLERS) | roles(headings, plane, PLANE_FILLERS)


def time_roles(headings: Sequence[str]) -> dict[str, list[int]]:
    return roles(headings, TIME_HEADINGS, TIME_FILLERS)


def _may_hold_rule(heading: str, cells: Sequence[str]) -> bool:
    are_times_or_flags = all(TIME_OR_FLAG.fullmatch(cell) or is_date(cell) for cell in cells)
    are_bits = len(cells) > 2 and set(cells) == {"0", "1"}
    is_about_times = bool(time_roles([heading]) or heading_unit(heading))
    is_about_rules = has_word(heading, RULE_WORDS) or is_about_times
    return is_about_rules or are_times_or_flags or are_bits


DOUBT = Doubt(
    _may_hold_rule,
    "name a column of times with --columns earliest=, latest= or service=; "
    "loads and several vehicles are PyVRP's job",
)


def has_axes(headings: Sequence[str]) -> bool:
    found = point_roles(headings).keys()
    return {"x", "y"} <= found or {"latitude", "longitude"} <= found


def named_axes(headings: Sequence[str], on_globe: bool | None) -> tuple[list[int], bool] | None:
    """The coordinates' columns, and whether they are latitude and longitude."""
    found = point_roles(headings)
    has_plane, has_globe = {"x", "y"} <= found.keys(), {"latitude", "longitude"} <= found.keys()
    if has_plane and has_globe and on_globe is None:
        raise InputError("there are both x and y, and latitude and longitude")
    if not (has_plane or has_globe):
        return None
    if has_globe and not (has_plane and on_globe is False):
        axes = ["latitude", "longitude"]
    else:  # on a map, y is the latitude
        axes = ["y", "x"] if on_globe else [axis for axis in "xyz" if axis in found]
    for axis in axes:
        if len(found[axis]) > 1:
            first, second = (headings[column] for column in found[axis][:2])
            raise InputError(f"both {first!r} and {second!r} could be the {axis}")
    return [found[axis][0] for axis in axes], has_globe if on_globe is None else on_globe


def naming_columns(
    headings: Sequence[str], others: Sequence[int], axes: Sequence[int]
) -> list[int]:
    """The columns that could name the stops, the likeliest first."""
    found = point_roles(headings)
    named = sorted(found.get("name", []), key=lambda column: "name" not in headings[column].lower())
    columns = dict.fromkeys([*named, *found.get("id", []), *others])
    times = [column for each in time_roles(headings).values() for column in each]
    return [column for column in columns if column not in (*axes, *found.get("after", []), *times)]


def may_be_axes(headings: Sequence[str], axes: Sequence[int], has_decimals: bool) -> bool:
    """Whether columns under headings that we do not know could well be coordinates."""

    def has(words: str, among: Iterable[str]) -> bool:
        return any(words_in(heading) & set(words.split()) for heading in among)

    own = [headings[axis] for axis in axes]
    if has(f"{RULE_WORDS} {AMOUNT_WORDS} {WORK_WORDS}", own) or has(WORK_WORDS, headings):
        return False
    says_nothing = all(sum(map(str.isalpha, each)) <= 1 or not each.isascii() for each in own)
    return says_nothing or has_decimals or has(AXIS_WORDS, own) or has(PLACE_WORDS, headings)


def stop_roles(
    axes: Sequence[int], on_globe: bool, names: int | None, after: int | None
) -> dict[int, str]:
    own = ("latitude", "longitude") if on_globe else "xyz"
    found = dict(zip(axes, own if len(axes) > 1 else ["coordinates"], strict=False))
    return found | {at: role for at, role in ((names, "name"), (after, "after")) if at is not None}


def described(headings: Sequence[str], found: dict[int, str], on_globe: bool) -> str:
    named = {
        role: repr(headings[at]) if headings[at] else f"column {at + 1}"
        for at, role in found.items()
    }
    axes = [named[role] for role in named if role not in ("name", "after", *TIME_HEADINGS)]
    text = "stops"
    if axes:
        text = f"points, with {axis_names(len(axes), on_globe)} from {listed(axes)}"
    if "name" in named:
        text += f", and names from {named['name']}"
    if "after" in named:
        text += f"; each stop comes after those in {named['after']}"
    return text


def axis_names(count: int, on_globe: bool) -> str:
    return "latitude and longitude" if on_globe else "x, y and z" if count == 3 else "x and y"


def is_matrix(numbers: Floats) -> bool | None:
    """Whether bare numbers are costs, and not points. None if they could well be either."""
    size, width = numbers.shape
    if size != width or size > 3:
        return bool(size == width)
    if size == 1:
        return True
    diagonal, rest = numbers.diagonal(), numbers[~np.eye(size, dtype=bool)]
    is_blank = (diagonal == 0) | ~np.isfinite(diagonal)
    is_large = (diagonal == diagonal[0]) & (diagonal > np.nan_to_num(rest).max())
    if not np.isfinite(numbers).all():
        return True
    if not (is_blank.all() or is_large.all()) or (size == 2 and not rest.all()):
        return False
    return True if size == 3 and rest.all() else None
