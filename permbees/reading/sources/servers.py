"""How routing servers answer a request for a matrix, and in what units.

All give times in seconds. Lengths are in metres, except from Valhalla, whose `units` are
kilometres unless they are miles, and from openrouteservice if the query names others.
"""

from typing import Any, NamedTuple

from permbees.reading.document import Document
from permbees.reading.headings import has_word

# The keys by which the answers are known, and the others that state no rule.
MARKS = "sources sources_to_targets origin_addresses info.copyrights info.took metadata.service"
OWN_KEYS = (
    *("sources", "destinations", "targets", "destination_addresses", "metadata", "info", "hints"),
    *("units", "algorithm", "weights", "warnings", "id", "sources_to_targets"),
)
LENGTHS = {"m": "metres", "km": "km", "kilometers": "km", "mi": "miles", "miles": "miles"}
ENDS = (
    ("sources", "destinations"),
    ("sources", "targets"),
    ("origin_addresses", "destination_addresses"),
)


class Answer(NamedTuple):
    length_unit: str
    names: list[str]  # of the streets, which may be empty
    places: list[list[float]] | None  # longitudes and latitudes

    def unit_of(self, table: str) -> str:
        is_time = has_word(table.rpartition(".")[2], "time times duration durations")
        return "seconds" if is_time else self.length_unit


def answer_in(document: Document, fields: dict[str, Any], size: int) -> Answer | None:
    """Return None unless these fields, beside squares of this size, come from a server."""
    for starts, ends in ENDS:
        if starts in fields and fields[starts] != fields.get(ends, fields[starts]):
            raise document.error(None, f"the table's {starts} are not its {ends}")
    keys = {*fields, *(key.partition(".")[0] for key in fields)}
    if fields.get("code") != "Ok" and keys.isdisjoint(MARKS.split()):
        return None
    usual = "km" if "sources_to_targets" in keys else "m"
    unit = str(fields.get("units") or fields.get("metadata.query.units") or usual)
    if unit not in LENGTHS:
        raise document.error(None, f"the unit {unit[:20]!r} of the distances is not known")
    sources = _sources(fields.get("sources"), size)
    names = [str(each.get("name") or "").strip() for each in sources]
    return Answer(LENGTHS[unit], names, _places(sources))


def as_squares(document: Document, content: Any) -> Any:
    """Google's Routes API lists the pairs, in any order, and leaves out each field that is 0."""
    is_list = isinstance(content, list) and all(isinstance(each, dict) for each in content)
    if not is_list or not any("originIndex" in each for each in content):
        return content
    pairs = {
        (it.get("originIndex", 0), it.get("destinationIndex", 0)): it
        for it in content
        if _is_pair(it)
    }
    stops = range(round(len(content) ** 0.5))
    if pairs.keys() != {(start, end) for start in stops for end in stops}:
        raise document.error(None, "the routes do not lead from each stop to each stop")

    def square(field: str) -> list[list[Any]]:
        return [[_amount(pairs[start, end], field) for end in stops] for start in stops]

    names = {"durations": "duration", "distances": "distanceMeters"}
    given = {name: square(it) for name, it in names.items() if any(it in each for each in content)}
    return {"code": "Ok", **given}


def _is_pair(route: dict[str, Any]) -> bool:
    return all(type(route.get(end, 0)) is int for end in ("originIndex", "destinationIndex"))


def _amount(route: dict[str, Any], field: str) -> Any:
    is_missing = route.get("condition") == "ROUTE_NOT_FOUND" or bool(route.get("status"))
    return None if is_missing else str(route.get(field, 0)).removesuffix("s")


def _sources(given: Any, size: int) -> list[dict[str, Any]]:
    """The records that describe the stops."""
    is_list = isinstance(given, list) and all(isinstance(each, dict) for each in given)
    return given if is_list and len(given) == size else []


def _places(sources: list[dict[str, Any]]) -> list[list[float]] | None:
    places = [each.get("location", [each.get("lon"), each.get("lat")]) for each in sources]
    are_pairs = all(isinstance(place, list) and len(place) == 2 for place in places)
    is_usable = are_pairs and all(isinstance(at, int | float) for place in places for at in place)
    return places if places and is_usable else None
