"""The columns of a table of stops, and which of a user's hold the coordinates and the names."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from permbees.core.wording import listed
from permbees.places.columns import (
    PLACES,
    STOP,
    axis_names,
)
from permbees.reading.cells.durations import UNITS
from permbees.reading.columns import (
    Cell,
    Column,
    Columns,
    Unplanned,
    are_partly_finished,
    differ,
    exceed_one,
)
from permbees.reading.headings import Fillers, words_in

OF_TIMES = Fillers("time", " ".join(UNITS))
SIDE = "(early|earliest|start|open|opens|from|begin|late|latest|end|close|closes|to|until)"
VEHICLE = "(vehicle|truck|van|fleet|courier|driver)s?"
LOAD = "(weight|volume|load|payload|pallets)"

STOPS = Columns(
    [
        *PLACES.declared,
        Column(
            "earliest",
            "earliest(start|arrival|delivery)? open(s|ing)?(at|from)?1? ready(at)? notbefore "
            "(deliver|delivery|arrive|available|visit)from "
            "(window|tw|slot)1?(start|open|from|begin|early|earliest)1? start1? frühestens "
            "最早时间",
            Cell.MOMENT,
            vague="from von after",
            fillers=OF_TIMES,
        ),
        Column(
            "latest",
            "latest(start|arrival|delivery)? clos(e|es|ing)(at)?1? due(date|by)? deadline until "
            "notafter (deliver|delivery|arrive|available|visit|open)(by|until|to) end1? "
            "(window|tw|slot)1?(end|close|to|until|late|latest)1? spätestens 最晚时间",
            Cell.DEADLINE,
            vague="to till bis before",
            fillers=OF_TIMES,
        ),
        Column(
            "window",
            "(delivery)?(windows?|slot)1? tws? openinghours zeitfenster 时间窗",
            Cell.WINDOW,
            fillers=OF_TIMES,
        ),
        Column(
            "service",
            "service(duration|times)? (stop|visit)?duration dwell unloading handling stay "
            "standzeit (min|mins|minutes)?(onsite|atstop) 服务时间",
            Cell.LENGTH,
            fillers=OF_TIMES,
        ),
        Column("after", "after predecessors? visitafter comesafter mustfollow", Cell.NAMES),
        Column("kind", f"({STOP}|activity)?(type|kind) role action activity typ tipo 类型"),
        Column("depot", "(is)?(depot|warehouse) isstart", Cell.YES_OR_NO),
        Column("shipment", "(shipment|order|request|pair|parcel|trip|job)(no|nr|number|ref)?"),
    ],
    PLACES.fillers,
    unplanned=[
        Unplanned(
            "a capacity",
            f"({VEHICLE}|max|maximum)*(capacity|capacities|cap){LOAD}? {LOAD}(capacity|limit) "
            f"({VEHICLE})?(max|maximum){LOAD} kapazität capacidad capacité",
        ),
        Unplanned(
            "several vehicles",
            f"(num|number|no|n|nb|max|available)(of)?{VEHICLE} {VEHICLE}(count|number|num|size) "
            "vehicles trucks vans salesmen fahrzeuge",
            exceed_one,
        ),
        Unplanned(
            "several vehicles", f"(assigned|allowed)?{VEHICLE}(no|nr|type)? fahrzeug", differ
        ),
        Unplanned("several depots", "(assigned|home)?(depots?|warehouses?)", differ),
        Unplanned("several days", "(delivery|visit|week)?day deliverydate", differ),
        Unplanned(
            "a further window",
            f"(time)?(window|tw|slot)?{SIDE}?(time)?[2-9] (window|tw)[2-9]{SIDE}",
        ),
        Unplanned("stops that may be left out", "prize profit reward penalty (is)?optional"),
        Unplanned(
            "stops that are done or cancelled (take out their rows instead)",
            "(order|delivery)?status",
            are_partly_finished,
        ),
        Unplanned("skills", "(required)?skills?(required|needed)?"),
        Unplanned(
            "a limit on the route",
            "(max|maximum)(route|tour|travel|driving)?(duration|distance|length|shift|stops) range",
        ),
        Unplanned("the later stops (give `after` instead)", "before successors? mustprecede"),
        Unplanned(
            "pickups by number (give `after` instead)", "(pickup|delivery)(index|node|partner)"
        ),
    ],
    describing=PLACES.describing,
    is_carried=True,
)
# Beside a matrix or in a graph, times are not read.
BESIDE_COSTS = replace(
    STOPS,
    unplanned=[
        *STOPS.unplanned,
        *(
            Unplanned("a window outside a table of stops", STOPS.by_role[role].headings)
            for role in ("earliest", "latest", "window")
        ),
    ],
    is_carried=False,
)
TIME_ROLES = ("earliest", "latest", "window", "service")
RULE_ROLES = (*TIME_ROLES, "after", "kind", "shipment")  # those that `--columns` may name
# A table with such words in the headings of its numbers is not taken for points.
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


def time_columns(headings: Sequence[str]) -> list[int]:
    found = STOPS.find(headings)
    return [at for role in TIME_ROLES for at in found.get(role, ())]


def naming_columns(
    headings: Sequence[str], others: Sequence[int], axes: Sequence[int]
) -> list[int]:
    """The columns that could name the stops, the likeliest first."""
    found = STOPS.find(headings)
    named = sorted(found.get("name", []), key=lambda column: "name" not in headings[column].lower())
    columns = dict.fromkeys([*named, *found.get("id", []), *others])
    rules = [*found.get("after", []), *found.get("kind", []), *time_columns(headings)]
    return [column for column in columns if column not in (*axes, *rules)]


def may_be_axes(headings: Sequence[str], axes: Sequence[int], are_measured: bool) -> bool:
    """Whether columns under headings that we do not know could well be coordinates."""

    def has(words: str, among: Iterable[str]) -> bool:
        return any(words_in(heading) & set(words.split()) for heading in among)

    own = [headings[axis] for axis in axes]
    if has(f"{RULE_WORDS} {AMOUNT_WORDS} {WORK_WORDS}", own) or has(WORK_WORDS, headings):
        return False
    says_nothing = all(sum(map(str.isalpha, each)) <= 1 or not each.isascii() for each in own)
    return says_nothing or are_measured or has(AXIS_WORDS, own) or has(PLACE_WORDS, headings)


def stop_roles(axes: Sequence[int], on_globe: bool, names: int | None) -> dict[int, str]:
    own = ("latitude", "longitude") if on_globe else "xyz"
    found = dict(zip(axes, own if len(axes) > 1 else ["coordinates"], strict=False))
    return found if names is None else found | {names: "name"}


def described(headings: Sequence[str], found: dict[int, str], on_globe: bool) -> str:
    named = {
        role: repr(headings[at]) if headings[at] else f"column {at + 1}"
        for at, role in found.items()
    }
    axes = [named[role] for role in named if role not in ("name", "depot", *RULE_ROLES)]
    text = "stops"
    if axes:
        text = f"points, with {axis_names(len(axes), on_globe)} from {listed(axes)}"
    if "name" in named:
        text += f", and names from {named['name']}"
    if "after" in named:
        text += f"; each stop comes after those in {named['after']}"
    if "shipment" in named:
        text += f"; each pickup comes before the delivery with the same {named['shipment']}"
    return text
