"""A planner's table, with a row for each operation, or for each machine that can do one."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.jobshop.files.cells import Sheet, read_sheet
from permbees.jobshop.files.columns import (
    NAMES,
    OPERATIONS,
    TIMES,
    described,
    find_columns,
    is_job_list_header,
    is_shop_header,
    names_products,
)
from permbees.jobshop.files.details import details_of
from permbees.jobshop.files.operation_times import machine_lists, quantities_of, read_times
from permbees.jobshop.files.order_states import with_priorities_as_weights, without_finished
from permbees.jobshop.files.orders import (
    planned_jobs,
    refuse_alternative_routings,
    split_orders,
    with_a_job_for_each_product,
)
from permbees.jobshop.files.rosters import (
    RowNeeds,
    check_machines_known,
    read_needs,
    read_roster,
    with_hours_as_shifts,
)
from permbees.jobshop.files.routings import (
    Alternative,
    PlannedJob,
    Route,
    Time,
    jobs_of,
    names_by_cell,
    routes_of,
)
from permbees.jobshop.files.rule_tables import RuleReader, clock_of, settings_of
from permbees.jobshop.files.side_tables import ordered_names, take_routings, take_side_tables
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.roster import Roster
from permbees.jobshop.problem import JobShop
from permbees.jobshop.replanning.terms import checked_changes, checked_freeze
from permbees.jobshop.rules.setup_crews import SetupCrews, with_needs
from permbees.reading.columns import choose, chosen_header
from permbees.reading.formats import InputFile
from permbees.reading.table import Row, Table
from permbees.reading.values import read_numbers

UNHEADED = (*NAMES, "duration")
WORK = ("operations", "routings")


def parse_shop_table(file: InputFile) -> JobShop:
    document, sheets = file.document, _sheets(file)
    settings, main = settings_of(sheets, file.options), next(iter(sheets))
    roster = read_roster(sheets)
    lists = {kind: _machines(sheets[kind]) for kind in WORK if kind in sheets}
    cells = (name for rows in lists.values() for names in rows for name in names)
    machines = names_by_cell([*cells, *map(str, roster.machine_names())])
    needs = {kind: read_needs(sheets[kind], roster, machines.values()) for kind in lists}
    routes, unit = _routes(sheets, lists, needs, Clock.of(None, settings["unit"]).unit)
    planned = planned_jobs(sheets, routes)
    builder = _builder(sheets, planned, roster, machines, clock_of(sheets, settings, unit))
    builder.shop = replace(builder.shop, replanning=_replanning(sheets, settings, builder.clock))
    shop = JobShop.of(RuleReader(builder, sheets, routes, planned).read(), document.stem)

    if (
        "resources" in sheets
        and not shop.model.has_needs
        and not any(map(roster.lists_as_resource, shop.machines))
    ):
        advice = "name them in a column headed needs"
        sheets["resources"].table.document.warn(f"no operation needs these resources; {advice}")
    owner = "product" if main == "routings" else "job"
    document.tell(f"{main}, with {described(sheets[main].headings, sheets[main].given, owner)}")
    if others := [kind for kind in sheets if kind != main]:
        document.notes.read_as += f"; also {listed(others, len(others))}"
    return shop.with_objective(settings["objective"]) if settings["objective"] else shop


def _replanning(
    sheets: Mapping[str, Sheet], settings: Mapping[str, Any], clock: Clock
) -> dict[str, Any]:
    checks = {"changes": checked_changes, "freeze": checked_freeze}
    try:
        return {
            name: check(clock, settings[name]) for name, check in checks.items() if settings[name]
        }
    except InputError as error:
        raise sheets["settings"].table.document.error(None, str(error)) from None


def _sheets(file: InputFile) -> dict[str, Sheet]:
    """Return the tables by their kinds, with the main one first."""
    layout, second = _layout(file.table), take_routings(file)
    kind = "routings" if second is None and _are_routings(file, *layout[1:]) else "operations"
    sheets = {kind: _work_sheet(file.table, kind, *layout)}
    if second is not None:
        sheets["routings"] = _work_sheet(second.table, "routings", *_layout(second.table))
    if not any(sheet.rows for sheet in sheets.values()):
        raise file.document.error(None, "there are no rows below the headings")
    sheets |= take_side_tables(file, has_products="routings" in sheets)
    if "routings" in sheets:
        if "jobs" not in sheets:
            cause = "there are routings, but no table of orders with a job and a product"
            raise sheets["routings"].table.document.error(None, cause)
        sheets["jobs"] = with_a_job_for_each_product(sheets["jobs"])
    if "machine" not in sheets[kind].columns:
        sheets[kind] = _on_any_machine(sheets[kind], sheets.get("machines"))
    sheets = without_finished(split_orders(sheets))
    return with_hours_as_shifts(with_priorities_as_weights(sheets))


def _on_any_machine(sheet: Sheet, machines: Sheet | None) -> Sheet:
    names = "; ".join(filter(None, machines.texts("machine"))) if machines else "M1"
    how = "any of the machines can do each job" if machines else "one machine does all the jobs"
    sheet.table.document.notes.read_as += f"; {how}"
    jobs = [row.cell(sheet.columns["job"]) for row in sheet.rows]
    others = filter(None, (sheet.headings[at] for at in sheet.other_columns()))
    unknown = [heading for heading in others if not OPERATIONS.describes(heading, jobs)]
    has_steps = len(set(jobs)) < len(jobs) or {"operation", "sequence"} & sheet.columns.keys()
    if has_steps or unknown:
        advice = f"if it has another heading, give {choose('machine')}"
        if not has_steps:
            advice += f"; if {how}, add {option('ignore', unknown)}"
        raise sheet.table.document.error(None, f"there is no machine column; {advice}")
    return sheet.with_column("machine", [names] * len(jobs))


def _are_routings(file: InputFile, headings: list[str], columns: dict[str, int]) -> bool:
    """Whether its rows are by product, and orders name those. Else a product names its job."""
    is_told = "product" in file.options.roles
    if not (is_told or names_products(headings[columns["job"]])):
        return False
    found = ordered_names(file)
    if "product" not in found:
        return False
    if found["product"] != found.get("job"):
        names = {row.cell(columns["job"]) for row in file.table.rows()}
        return not found.get("job", set()) <= names or not found["product"].isdisjoint(names)
    return "quantity" not in columns and not columns.keys().isdisjoint(TIMES[1:])


def _work_sheet(
    table: Table, kind: str, header: Row | None, headings: list[str], columns: dict[str, int]
) -> Sheet:
    if kind == "routings":  # the quantity is the order's
        columns = {role: at for role, at in columns.items() if role != "quantity"}
    sheet = read_sheet(table, header, headings, columns, "product" if kind == "routings" else "job")
    sheet.require(*NAMES, "sequence")
    refuse_alternative_routings(sheet)
    return sheet


def _routes(
    sheets: Mapping[str, Sheet],
    machines: Mapping[str, list[list[str]]],
    needs: Mapping[str, list[RowNeeds]],
    unit: str | None,
) -> tuple[dict[str, dict[str, Route]], str | None]:
    times, unit = read_times(sheets, machines, unit)
    every = [time for each in times.values() for time in each]
    document = next(iter(sheets.values())).table.document
    if not any(time.fixed or time.per_piece for time in every):
        document.warn("every duration is 0")
    has_quantities = any(any(sheet.texts("quantity")) for sheet in sheets.values())
    if has_quantities and not any(time.needs_quantity for time in every):
        document.warn("the quantity is not multiplied, as there is no time per piece")
    routes = {}
    for kind, names in machines.items():
        sheet = sheets[kind]
        quantities = _own_quantities(sheets) if kind == "operations" else None
        entries = _entries(sheet, names, needs[kind], times[kind], quantities)
        routes[kind] = routes_of(sheet.table, list(entries))
    return routes, unit


def _machines(sheet: Sheet) -> list[list[str]]:
    column = sheet.columns["machine"]
    lists = machine_lists(sheet.table, ((row, row.cells[column]) for row in sheet.rows))
    return [lists[row.cells[column]] for row in sheet.rows]


def _own_quantities(sheets: Mapping[str, Sheet]) -> dict[int, float]:
    operations, jobs = sheets["operations"], sheets.get("jobs")
    if jobs and "routings" in sheets:
        names = {row.cell(operations.columns["job"]) for row in operations.rows}
        rows = [row for row in jobs.rows if row.cell(jobs.columns["job"]) in names]
        jobs = replace(jobs, rows=rows)
    return quantities_of(operations, jobs)


def _entries(
    sheet: Sheet,
    machines: list[list[str]],
    needs: list[RowNeeds],
    times: list[Time],
    quantities: dict[int, float] | None,
) -> Iterator[Alternative]:
    """Routings have no `quantities`."""
    waiting, job = iter(times), sheet.columns["job"]
    steps = _steps(sheet) if sheet.rows else ()
    for row, step, names, own in zip(sheet.rows, steps, machines, needs, strict=True):
        quantity = quantities.get(row.line) if quantities else None
        for machine in names:
            time = next(waiting)
            if time.needs_quantity and quantity is None and quantities is not None:
                advice = "give it a column, or add a table of orders with job, product and quantity"
                raise sheet.table.error(
                    row, f"there is a time per piece, but no quantity; {advice}"
                )
            yield Alternative(row, row.cells[job], *step, machine, time, quantity, own)


def _builder(
    sheets: Mapping[str, Sheet],
    planned: list[PlannedJob],
    roster: Roster,
    machines: Mapping[str, Hashable],
    clock: Clock,
) -> ShopBuilder:
    if roster.rows:
        check_machines_known(roster, sheets.get("machines"), planned)
    jobs = jobs_of(planned, machines)
    try:
        builder = ShopBuilder(jobs, clock, roster=roster)
    except InputError as error:
        raise planned[0].table.document.error(None, str(error)) from None
    builder.add_resources()
    for job, own in zip(builder.shop.jobs, planned, strict=True):
        if "setup needs" not in sheets[own.source].columns:
            builder.entries(SetupCrews).update(with_needs(builder.shop, job.operations))
    changes: dict[str, Any] = {"details": details_of(sheets, planned)}
    steps = ((job, entries[0]) for job in planned for entries in job.route.values())
    changes["piece_shares"] = {
        number: 1 - entry.time.fixed / entry.time.of(job.quantity or entry.quantity or 0)
        for number, (job, entry) in enumerate(steps)
        if entry.time.fixed and entry.time.per_piece
    }
    if any("pieces per hour" in sheet.columns for sheet in sheets.values()):
        changes["has_divided_times"] = True
    builder.shop = replace(builder.shop, **changes)
    return builder


def _layout(table: Table) -> tuple[Row | None, list[str], dict[str, int]]:
    header = chosen_header(table) or next(filter(is_shop_header, table.head), None)
    header = header or next(filter(is_job_list_header, table.head), None)
    if header is None:
        header = table.head[0] if table.options.header else None
        if not table.options.roles:
            return header, [""] * len(UNHEADED), {role: at for at, role in enumerate(UNHEADED)}
        if table.options.header is None and not table.head[0].numbers:
            header = table.head[0]
    headings = header.cells if header else [""] * max(len(row.cells) for row in table.head)
    columns = find_columns(table, header, len(headings))
    is_job_list = header is not None and is_job_list_header(header)
    for role in ("job", "duration") if is_job_list else ("job", "machine", "duration"):
        if role not in columns and (role != "duration" or columns.keys().isdisjoint(TIMES)):
            if role == "duration" and {"start", "end"} <= set(map(str.casefold, headings)):
                raise table.document.error(None, "this is a schedule, with no duration column")
            cause = f"there is no {role} column"
            if len(columns) < len(headings):
                cause += f"; if it has another heading, give {choose(role)}"
            raise table.error(header or table.head[0], cause)
    return header, headings, columns


def _doubt_steps(sheet: Sheet) -> None:
    """With no column of operations, a job's rows are its steps, or its choice of machines."""
    job, machine = sheet.columns["job"], sheet.columns["machine"]
    routes: dict[str, list[str]] = {}
    for row in sheet.rows:
        routes.setdefault(row.cell(job), []).append(row.cell(machine))
    longer = [route for route in routes.values() if len(route) > 1]
    if not longer:
        return
    owner, means = (sheet.headings[at] or str(at + 1) for at in (job, machine))
    choices = option("columns", {"job": owner, "operation": owner})
    steps = option("columns", {"machine": means, "operation": means})
    fullest = max(longer, key=len)
    order = {name: at for at, name in enumerate(fullest)}
    places = [[order[name] for name in route if name in order] for route in longer]
    if len(longer) > 1 and all(each == sorted(set(each)) for each in places):
        cause = f"the rows of one {owner!r} may be a choice of machines, or steps in turn"
        raise sheet.table.document.error(None, f"{cause}; add {choices} for choices, or {steps}")
    doubt = "no column names the operations, so each row is the next one of its job"
    advice = f"if one does, add {choose('operation')}; for a choice of machines, {choices}"
    sheet.table.document.warn(f"{doubt}; {advice}")


def _steps(sheet: Sheet) -> Iterator[tuple[str, float | None]]:
    """Each row's operation, and its sequence number."""
    table, rows, columns = sheet.table, sheet.rows, sheet.columns
    name = columns.get("operation", columns.get("sequence"))
    if name is None:
        _doubt_steps(sheet)
        counts = Counter[str]()
        for row in rows:
            counts[row.cells[columns["job"]]] += 1
            yield str(counts[row.cells[columns["job"]]]), None
    elif "sequence" in columns and "operation" in columns:
        cells = [Row(row.line, [row.cells[columns["sequence"]]]) for row in rows]
        numbers = read_numbers(table, lambda: iter(cells))[0].tolist()
        for row, number in zip(rows, numbers, strict=True):
            if not math.isfinite(number):
                raise table.error(row, f"a sequence number cannot be {number}")
        yield from zip((row.cells[name] for row in rows), numbers, strict=True)
    else:
        yield from ((row.cells[name], None) for row in rows)
