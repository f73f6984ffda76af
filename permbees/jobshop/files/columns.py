"""What the columns of a planner's table are for."""

from collections import defaultdict
from dataclasses import replace

from permbees.core.wording import listed
from permbees.jobshop.rules import COLUMN_RULES
from permbees.reading.cells.durations import unit_named
from permbees.reading.cells.numbers import is_number
from permbees.reading.columns import (
    Cell,
    Column,
    Columns,
    Unplanned,
    chosen_columns,
    exceed_one,
    is_filled,
    one_column_each,
    overruled,
)
from permbees.reading.headings import Fillers, has_word, roles, words_in
from permbees.reading.table import Row, Table

FILLERS = Fillers(
    anywhere="id ids name code index idx standard estimated planned",
    last="no nr num number in min mins minute minutes h hr hrs hour hours "
    "s sec seconds day days weeks",
)
OPERATIONS = Columns(
    [
        Column(
            "job",
            "job jobs order workorder wo productionorder auftrag trabajo",
            Cell.NAME,
            less_usual="part product item lot batch project workpiece piece teil article sku "
            "artikel",
        ),
        Column(
            "operation",
            "operation operations op oper step task arbeitsgang operacion operación",
            Cell.NAME,
            less_usual="process stage activity phase routing vorgang",
        ),
        Column(
            "sequence",
            "sequence seq operationsequence opseq operationorder oporder taskorder steporder "
            "sequenceorder position pos reihenfolge",
            Cell.NUMBER,
        ),
        Column(
            "machine",
            "machine machines resource resources workstation workcenter workcentre maschine "
            "(eligible|alternative|required|assigned)machines? machines?(required|needed) maquina "
            "máquina",
            Cell.NAMES,
            less_usual="station equipment workplace wc mc arbeitsplatz asset "
            "(machine|resource)(type|group)",
        ),
        Column(
            "duration",
            "duration durations time processingtime processtime proctime minutes hours dauer "
            "processing processingduration operationtime duracion duración",
            Cell.LENGTH,
            less_usual="runtime run cycletime machiningtime tasktime length pt mins hrs seconds "
            "zeit stdhours stdtime standardhours runhours plannedhours",
        ),
        Column("unit", "unit units uom timeunit durationunit einheit"),
        Column(
            "time per piece",
            "(run|processing|process|cycle|machining)?"
            "(time|duration|hours|hrs|minutes|min|seconds|sec)?per(piece|unit|part|item|pc) "
            "piecetime unittime stückzeit",
            Cell.LENGTH,
        ),
        Column(
            "pieces per hour",
            "(rate)?(pieces|pcs|parts|units|items|qty|output|stück|stk)(per)?(hour|hr|h) "
            "rateperhour hourlyrate pph uph",
            Cell.NUMBER,
        ),
        *(rule.column for rule in COLUMN_RULES),
        Column(
            "needs",
            "needs? requires (required|additional|extra|secondary)resources? "
            "resources?(needed|required)",
            Cell.NAMES,
        ),
        Column(
            "people",
            "operator worker employee person (required)?skills? skills?(required|needed) "
            "qualification mitarbeiter bediener",
            Cell.NAMES,
        ),
        Column(
            "tools",
            "(required)?(tools?|tooling) tools?(required|needed) moulds? molds? fixtures? jigs? "
            "werkzeug",
            Cell.NAMES,
        ),
        Column(
            "setup needs",
            "setup(needs?|requires|resources?|operator|worker|skills?) setters? einrichter",
            Cell.NAMES,
        ),
        Column(
            "quantity",
            "quantity qty pieces lotsize batchsize orderquantity orderqty menge",
            Cell.NUMBER,
        ),
        Column("status", "(job|order|wo|workorder|operation|op|task)?(status|state) estado statut"),
        Column("priority", "(job|order)?(priority|prio|urgency)(level|class)? priorität prioridad"),
    ],
    FILLERS,
    unplanned=[
        Unplanned(
            "a longest wait",
            "(max|maximum|longest)(wait|waiting|lag|delay|queue|timelag|hold|holding)(time)? "
            "shelflife qtime",
            is_filled,
        ),
        Unplanned("work that must not wait", "nowait (is)?blocking"),
        Unplanned("overlapping lots", "overlap(ping|pct|percent)? transfer(batch|lot|qty)(size)?"),
        Unplanned(
            "several jobs at once on one machine",
            "(batch|oven)capacity maxbatch(size)?",
            exceed_one,
        ),
    ],
    describing="description desc descr text note notes comment comments remark remarks customer "
    "client product part item article drawing project label title ref reference po sku color "
    "colour job order work sales operation op task step machine id no nr num number name code "
    "unnamed reason holiday shift kunde artikel bezeichnung beschreibung bemerkung zeichnung unit "
    "uom",
    is_carried=True,
)
SIDE_TABLE = replace(OPERATIONS, is_carried=False)  # the other columns of one go nowhere
HEADINGS = {column.role: column.headings for column in OPERATIONS.declared}
LESS_USUAL = {it.role: it.less_usual for it in OPERATIONS.declared if it.less_usual}
NAMES = ("job", "operation", "machine")
TIMES = ("duration", "time per piece", "pieces per hour")
ROLES = (*HEADINGS, "product")
PRODUCT = "product part item article material sku artikel teil product(type|variant) partnumber"
# Among the columns of machines, these are none.
NOT_MACHINES = (
    "setup release ready arrival due deadline priority weight quantity qty batch lot after "
    "predecessor successor wait family start end sequence total sum"
)
MASSES = {"kg", "g", "t", "lb", "lbs"}


def shop_roles(headings: list[str]) -> dict[str, list[int]]:
    return OPERATIONS.find_any(headings)


def is_shop_header(row: Row) -> bool:
    found = shop_roles(row.cells)
    has_steps = "operation" in found or "sequence" in found
    has_times = not found.keys().isdisjoint(TIMES)
    count = has_steps + has_times + len({"job", "machine"} & found.keys())
    return count >= 3 and len({column for each in found.values() for column in each}) >= 3


def is_job_list_header(row: Row) -> bool:
    """Jobs of one operation each, with no machine. A plain duration may be a stop's."""
    found = shop_roles(row.cells)
    times = [row.cell(at) for at in found.get("duration", ())]
    is_work = any(has_word(it, "processing process proc run machining") for it in times)
    is_all_known = sum(map(len, found.values())) == len(row.cells)
    has_jobs = "job" in OPERATIONS.find(row.cells) and "machine" not in found
    return has_jobs and bool(times) and (is_work or is_all_known)


def find_columns(table: Table, header: Row | None, width: int) -> dict[str, int]:
    """The column of each role that the table has."""
    top, headings = header or table.head[0], header.cells if header else []
    chosen = chosen_columns(table, top, headings, width)
    if "product" in chosen:
        chosen.setdefault("job", chosen.pop("product"))
    usual, others = (
        overruled(OPERATIONS.find(headings, kind), chosen) for kind in ("headings", "less_usual")
    )
    if "job" not in usual | others and "operation" in chosen and headings:
        owners = shop_roles(headings).get("job", [])
        others |= {"job": owners} if owners == [chosen["operation"]] else {}
    found, sample = others | usual, table.head_below(header)
    _tell_order_from_job(found, others, headings, sample)
    _tell_step_from_operation(found, headings, sample)
    if found.get("quantity") == found.get("pieces per hour"):  # as in pieces/h
        found.pop("quantity", None)
    if not any(unit_named(row.cell(at)) for at in found.get("unit", ()) for row in sample):
        found.pop("unit", None)  # such as pieces or kilograms
    if (
        "weight" in found
        and words_in(" ".join(headings[at] for at in found["weight"] if headings)) & MASSES
    ):
        found.pop("weight")
    return one_column_each(table, top, found)


def names_products(heading: str) -> bool:
    return bool(roles([heading], {"product": PRODUCT}, FILLERS))


def described(headings: list[str], columns: dict[str, int], owner: str) -> str:
    def source(role: str, column: int) -> str:
        heading, role = headings[column], owner if role == "job" else role
        if heading.casefold() == role:
            return role
        return f"{role} from {repr(heading) if heading else f'column {column + 1}'}"

    sources = [source(role, columns[role]) for role in HEADINGS if role in columns]
    return listed(sources, len(ROLES))


def _tell_order_from_job(
    found: dict[str, list[int]],
    others: dict[str, list[int]],
    headings: list[str],
    sample: list[Row],
) -> None:
    """An "order" is a customer's, or else an operation's place in its job."""
    orders = [at for at in found.get("job", ()) if headings and "order" in words_in(headings[at])]
    jobs = [at for at in found.get("job", ()) if at not in orders] or others.get("job", [])
    if len(orders) != 1 or len(jobs) != 1 or orders == jobs:
        return
    places = defaultdict(set)
    for row in sample:
        places[row.cell(jobs[0])].add(row.cell(orders[0]))
    are_numbers = all(cell.isdecimal() for each in places.values() for cell in each)
    first = {min(each, key=lambda cell: (len(cell), cell)) for each in places.values()}
    has_no_steps = not {"operation", "sequence"} & found.keys() and len(places) == 1
    varies = any(len(each) > 1 for each in places.values())
    if (
        are_numbers
        and varies
        and len(first) == 1
        and (len(places) > 1 or has_no_steps)
        and "sequence" not in found
    ):
        found["job"], found["sequence"] = jobs, orders
    elif jobs[0] in found["job"]:
        found["job"] = jobs


def _tell_step_from_operation(
    found: dict[str, list[int]], headings: list[str], sample: list[Row]
) -> None:
    """Of two columns that could be the operation, one may be the job, or number the other."""
    both = found.get("operation", [])
    if len(both) != 2:
        return
    tasks = [at for at in both if "task" in words_in(headings[at])]
    numbered = [at for at in both if all(is_number(row.cell(at)) for row in sample)]
    steps = [at for at in numbered if "step" in words_in(headings[at])] or numbered
    if "job" not in found and len(tasks) == 1:
        found["job"], found["operation"] = tasks, [at for at in both if at not in tasks]
    elif "sequence" not in found and len(steps) == 1:
        found["sequence"], found["operation"] = steps, [at for at in both if at not in steps]
