"""The columns that name a place and give its position."""

from collections.abc import Sequence

from permbees.core.errors import InputError
from permbees.reading.columns import Cell, Column, Columns
from permbees.reading.headings import Fillers

FILLERS = Fillers(
    "coord coords coordinate coordenada coordenadas pos "
    "position deg degrees dd decimal gps geo wgs84 in "
    "name id stop city site customer location point"
)
ON_A_PLANE = FILLERS._replace(last="m km mm")  # beside a latitude, m is for its minutes
STOP = (
    "(customer|cust|client|stop|site|location|node|point|place|store|shop|delivery|order|job|task"
    "|visit|address|city|kunden)"
)
PLACES = Columns(
    [
        Column("x", "x xcoord xpos posx easting x坐标", Cell.NUMBER, fillers=ON_A_PLANE),
        Column("y", "y ycoord ypos posy northing y坐标", Cell.NUMBER, fillers=ON_A_PLANE),
        Column("z", "z zcoord zpos posz", Cell.NUMBER, fillers=ON_A_PLANE),
        Column("latitude", "lat latitude latitud latitudine breite breitengrad 纬度", Cell.NUMBER),
        Column(
            "longitude",
            "lon lng long longitude longitud longitudine länge laenge längengrad 经度",
            Cell.NUMBER,
        ),
        Column(
            "name",
            "name label stop city town place location site customer client address ort stadt nom "
            f"nombre {STOP}name (depot|warehouse)name 名称",
            Cell.NAME,
        ),
        Column(
            "id",
            "id no nr number index node point code "
            f"({STOP}|depot|warehouse|hub)(id|no|nr|num|number|code) 编号",
            Cell.NAME,
        ),
    ],
    FILLERS._replace(last="kg t l m3 km mi h hours min minutes time"),
    describing="zip zipcode postcode postal post plz code phone telephone tel mobile fax house "
    "street number no nr num id ref reference order invoice account customer client po sku address "
    "note notes comment comments remark remarks description name label population ele elevation "
    "altitude unnamed floor stop site location store node x y z lat lon lng latitude longitude",
)
AXES = frozenset(("x", "y", "latitude", "longitude"))


def has_axes(headings: Sequence[str]) -> bool:
    found = PLACES.find(headings).keys()
    return {"x", "y"} <= found or {"latitude", "longitude"} <= found


def named_axes(headings: Sequence[str], on_globe: bool | None) -> tuple[list[int], bool] | None:
    """The coordinates' columns, and whether they are latitude and longitude."""
    found = PLACES.find(headings)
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


def axis_names(count: int, on_globe: bool) -> str:
    return "latitude and longitude" if on_globe else "x, y and z" if count == 3 else "x and y"
