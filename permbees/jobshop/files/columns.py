"""What the columns of a planner's table are for."""

from collections import defaultdict

from permbees.core.wording import listed
from permbees.jobshop.rules import COLUMN_RULES
from permbees.tables.chosen_columns import chosen_columns, overruled
from permbees.tables.durations import unit_named
from permbees.tables.headings import roles, unused_columns, words_in
from permbees.tables.names import only_column
from permbees.tables.table import Row, Table, is_number

HEADINGS = {
    "job": "job jobs order workorder wo productionorder auftrag trabajo",
    "operation": "operation operations op oper step task arbeitsgang operacion operación",
    "sequence": "sequence seq operationsequence opseq operationorder oporder taskorder steporder "
    "sequenceorder position pos reihenfolge",
    "machine": "machine machines resource resources workstation workcenter workcentre maschine "
    "eligiblemachines alternativemachines maquina máquina",
    "duration": "duration durations time processingtime processtime proctime minutes hours dauer "
    "processing processingduration operationtime duracion duración",
    "unit": "unit units uom timeunit durationunit einheit",
    "time per piece": "timeperpiece timeperunit timeperpart timeperitem perpiece perunit piecetime "
    "unittime runtimeperpiece runtimeperunit durationperpiece durationperunit stückzeit",
    **{rule.column.role: rule.column.headings for rule in COLUMN_RULES},
    "quantity": "quantity qty pieces lotsize batchsize orderquantity orderqty menge",
}
# These count only where no column has one of the headings above.
LESS_USUAL = {
    "job": "part product item lot batch project workpiece piece teil",
    "operation": "process stage activity phase routing vorgang",
    "machine": "station equipment workplace wc mc arbeitsplatz",
    "duration": "runtime run cycletime machiningtime tasktime length pt mins hrs seconds zeit "
    "stdhours stdtime standardhours runhours plannedhours",
}
FILLERS = (
    "id ids no nr num number name code index idx in standard estimated planned "
    "min mins minutes h hr hrs hours s sec seconds days"
)
NAMES = ("job", "operation", "machine")
ROLES = tuple(HEADINGS)
RULE_WORDS = (
    "setup setups changeover release ready arrival earliest latest due deadline delivery priority "
    "weight quantity qty pieces batch lot after before predecessor predecessors successor "
    "precedence depends dependency dependencies wait lag delay transport transfer travel queue "
    "family shift calendar worker workers operator operators skill tool tools fixture capacity "
    "start end available availability maintenance downtime overlap status sequence "
    "rüstzeit termin menge"
)
MASSES = {"kg", "g", "t", "lb", "lbs"}
NOT_APPLIED = "the rules in {} are not applied"


def shop_roles(headings: list[str]) -> dict[str, list[int]]:
    return roles(headings, LESS_USUAL, FILLERS) | roles(headings, HEADINGS, FILLERS)


def is_shop_header(row: Row) -> bool:
    found = shop_roles(row.cells)
    has_steps = "operation" in found or "sequence" in found
    has_times = "duration" in found or "time per piece" in found
    count = has_steps + has_times + len({"job", "machine"} & found.keys())
    return count >= 3 and len({column for each in found.values() for column in each}) >= 3


def find_columns(table: Table, header: Row | None, width: int) -> dict[str, int]:
    """The column of each role that the table has."""
    top, headings = header or table.head[0], header.cells if header else []
    chosen = chosen_columns(table, top, headings, width)
    usual, others = (
        overruled(roles(headings, each, FILLERS), chosen) for each in (HEADINGS, LESS_USUAL)
    )
    found, sample = others | usual, table.head_below(header)
    _tell_order_from_job(found, others, headings, sample)
    _tell_step_from_operation(found, headings, sample)
    if not any(unit_named(row.cell(at)) for at in found.get("unit", ()) for row in sample):
        found.pop("unit", None)  # such as pieces or kilograms
    if (
        "weight" in found
        and words_in(" ".join(headings[at] for at in found["weight"] if headings)) & MASSES
    ):
        found.pop("weight")
    return {
        role: only_column(table, top, columns, role, f"choose with --columns {role}=...")
        for role, columns in found.items()
    }


def take_notes(table: Table, headings: list[str], used: set[int]) -> None:
    warning = f"{table.document.place}: {NOT_APPLIED}"
    notes = unused_columns(headings, used, RULE_WORDS, warning)
    if any("priority" in words_in(heading) for heading in notes.unused):
        notes.warnings[0] += "; a priority of 1 may be high or low, so give a weight instead"
    table.document.notes.add(notes)


def described(headings: list[str], columns: dict[str, int]) -> str:
    def source(role: str, column: int) -> str:
        heading = headings[column]
        if heading.casefold() == role:
            return role
        return f"{role} from {repr(heading) if heading else f'column {column + 1}'}"

    sources = [source(role, columns[role]) for role in ROLES if role in columns]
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
