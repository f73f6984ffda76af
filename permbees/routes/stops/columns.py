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
# The kinds of load, by the words of their headings, and each unit in the first of its kind.
LOAD_UNITS = {
    "weight": {"kg kgs kilo kilos kilograms": 1, "g grams": 0.001, "t ton tons tonnes": 1000}
    | {"lb lbs pounds": 0.45359237},
    "volume": {
        "m3 m³ cbm": 1,
        "l liters litres": 0.001,
        "cm3": 1e-6,
        "ft3 cuft cft": 0.028316846592,
    },
}
LOAD_WORDS = {
    "weight": "weight mass payload gewicht peso poids 重量",
    "volume": "volume vol volumen 体积",
    "pallets": "pallets pallet paletten",
    "pieces": "quantity qty boxes parcels packages cases crates items pieces pcs menge cantidad",
}
OF_LOADS = Fillers(
    "in total gross units " + " ".join(it for own in LOAD_UNITS.values() for it in own)
)
LOAD = f"({'|'.join(' '.join(LOAD_WORDS.values()).split())}|load)"
GOODS = "(order|delivery|customer|package|parcel|shipment|cargo|goods|num|number|numberof|noof)"
OF_LIMITS = Fillers(f"in per day daily {' '.join(UNITS)} km kms mi miles metres meters")
# What holds for a vehicle. Among the stops, such a column has one value for each vehicle.
CAPACITY = Column(
    "capacity",
    f"({VEHICLE}|max|maximum)*(load|{LOAD})?(capacity|capacities|cap){LOAD}?\\d? {LOAD}limit "
    f"({VEHICLE})?(max|maximum){LOAD} kapazität capacidad capacité 载重",
    Cell.NUMBER,
    fillers=OF_LOADS,
)
MAX_DURATION = Column(
    "max duration",
    "(max|maximum)(route|tour|shift|work|working)?(duration|time|shift|length(?<=shiftlength)) "
    "(max|maximum)(work|working)?hours shift(length|duration) (duration|time)limit",
    Cell.LENGTH,
    fillers=OF_LIMITS,
)
MAX_DISTANCE = Column(
    "max distance",
    "(max|maximum)(route|tour|travel|driving)?(distance|length|range) range maxkm distancelimit",
    Cell.NUMBER,
    fillers=OF_LIMITS,
)
MAX_STOPS = Column(
    "max stops",
    "(max|maximum)(stops|tasks|orders|deliveries|customers)",
    Cell.NUMBER,
    fillers=OF_LIMITS,
)
OF_VEHICLES = (CAPACITY, MAX_DURATION, MAX_DISTANCE, MAX_STOPS)
OF_FLEETS = (
    Column(
        "demand",
        f"{GOODS}?demands?{LOAD}?\\d? {GOODS}?{LOAD}(demand)? (order|package)size kg m3 bedarf "
        "demandas? 需求量",
        Cell.NUMBER,
        fillers=OF_LOADS,
    ),
    Column(
        "collect",
        f"(collect|collection|returns?|backhaul)({LOAD}|demand)?\\d? pickup({LOAD}|demand)\\d?",
        Cell.NUMBER,
        fillers=OF_LOADS,
    ),
    Column("prize", "prize profit reward penalty", Cell.NUMBER),
    Column("skills", "(required|req)?skills?(required|req|needed)?", Cell.NAMES),
    Column(
        "vehicle",
        f"(assigned|allowed|required)?{VEHICLE}(no|nr|type)?(required)? fahrzeug",
        Cell.NAMES,
    ),
    Column(
        "vehicles",
        f"(num|number|no|n|nb|max|available)(of)?{VEHICLE} {VEHICLE}(count|number|num|size) "
        "salesmen fahrzeuge",
        Cell.NUMBER,
    ),
    *OF_VEHICLES,
)
FLEET_ROLES = tuple(column.role for column in OF_FLEETS)
STOPS = Columns(
    [
        *PLACES.declared,
        Column(
            "earliest",
            "earliest(start|arrival|delivery)? open(s|ing)?(at|from)?1? ready(at)? notbefore "
            "(deliver|delivery|arrive|available|visit)from "
            "(window|tw|slot)1?(start|open|from|begin|early|earliest)1? start1? mintw frühestens "
            "最早时间",
            Cell.MOMENT,
            vague="from von after",
            fillers=OF_TIMES,
        ),
        Column(
            "latest",
            "latest(start|arrival|delivery)? clos(e|es|ing)(at)?1? due(date|by)? deadline until "
            "notafter (deliver|delivery|arrive|available|visit|open)(by|until|to) end1? "
            "(window|tw|slot)1?(end|close|to|until|late|latest)1? maxtw spätestens 最晚时间",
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
        Column("depot", "(is|assigned|home)?(depot|warehouse) isstart", Cell.YES_OR_NO),
        Column("shipment", "(shipment|order|request|pair|parcel|trip|job)(no|nr|number|ref)?"),
        *OF_FLEETS,
    ],
    PLACES.fillers,
    unplanned=[
        Unplanned("several days", "(delivery|visit|week)?day deliverydate", differ),
        Unplanned(
            "a further window",
            f"(time)?(window|tw|slot)?{SIDE}?(time)?[2-9] (window|tw)[2-9]{SIDE}",
        ),
        Unplanned("optional stops with no prize", "(is)?optional"),
        Unplanned("split deliveries", "(allow|can)?split(table|allowed|delivery|deliveries)?"),
        Unplanned(
            "stops that are done or cancelled (take out their rows instead)",
            "(order|delivery)?status",
            are_partly_finished,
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
        Unplanned("several depots", STOPS.by_role["depot"].headings, differ),
        Unplanned("several vehicles", STOPS.by_role["vehicle"].headings, differ),
        Unplanned("several vehicles", STOPS.by_role["vehicles"].headings, exceed_one),
        *(
            Unplanned("a fleet's rule outside a table of stops", column.headings)
            for column in (*OF_VEHICLES, STOPS.by_role["prize"], STOPS.by_role["skills"])
        ),
        *(
            Unplanned("a window outside a table of stops", STOPS.by_role[role].headings)
            for role in ("earliest", "latest", "window")
        ),
    ],
    is_carried=False,
)
TIME_ROLES = ("earliest", "latest", "window", "service")
RULE_ROLES = (
    *TIME_ROLES,
    "after",
    "kind",
    "shipment",
    *FLEET_ROLES,
)  # those that `--columns` may name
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
    rules += [at for role in FLEET_ROLES for at in found.get(role, ())]
    own = [column for column in columns if column not in (*axes, *rules)]
    return sorted(own, key=lambda at: at in found.get("depot", ()))  # which may be a stop's home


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
