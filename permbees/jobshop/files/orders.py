"""From orders to jobs: one for each product of an order, with its own copy of any routing."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from permbees.core.wording import listed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, LESS_USUAL, PRODUCT
from permbees.jobshop.files.operation_times import checked_quantities
from permbees.jobshop.files.routings import PlannedJob, Route
from permbees.jobshop.model.names import Names
from permbees.reading.cells.words import unescaped
from permbees.reading.headings import has_word, roles
from permbees.reading.table import Row

ROUTINGS = {"routing": "(alt|alternative|alternate)?(routing|route|processplan|variant|version)+"}
PRODUCTS = "product item article"


def refuse_alternative_routings(sheet: Sheet) -> None:
    for column in roles(sheet.headings, ROUTINGS, FILLERS).get("routing", ()):
        for job, parts in _parts(sheet, column).items():
            first, *others = parts.values()
            if others and column not in sheet.columns.values():
                cause = f"job {job} has more than one {sheet.headings[column]!r}"
                advice = f"keep one, such as that of {sheet.table.document.at(first[0].line)}"
                raise sheet.table.error(
                    others[0][0], f"{cause}, and alternative routings are not supported; {advice}"
                )


def split_orders(sheets: dict[str, Sheet]) -> dict[str, Sheet]:
    """An order of several products becomes a job for each, with a name such as SO1 (Shaft)."""
    if (sheet := sheets.get("operations")) is None:
        return sheets
    for column in roles(sheet.headings, LESS_USUAL, FILLERS).get("job", ()):
        mixed = {job: each for job, each in _parts(sheet, column).items() if len(each) > 1}
        if column in sheet.columns.values() or not mixed:
            continue
        heading = sheet.headings[column]
        are_named = all("" not in each for each in mixed.values())
        if are_named and (has_word(heading, PRODUCTS) or _repeat_steps(sheet, mixed)):
            return _split(sheets, column, {job: list(each) for job, each in mixed.items()})
        doubt = f"{heading!r} changes within a job, whose rows are still one chain"
        sheet.table.document.warn(f"{doubt}; if each is a job of its own, give each its own name")
    return sheets


def _parts(sheet: Sheet, column: int) -> dict[str, dict[str, list[Row]]]:
    """Each job's rows, by what they hold in this column."""
    parts: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in sheet.rows:
        parts[row.cell(sheet.columns["job"])][row.cell(column)].append(row)
    return parts


def _repeat_steps(sheet: Sheet, mixed: dict[str, dict[str, list[Row]]]) -> bool:
    """Whether two parts of a job have a step of the same number or name."""
    column = sheet.columns.get("sequence", sheet.columns.get("operation"))
    for parts in mixed.values() if column is not None else ():
        steps = [{row.cell(column or 0) for row in rows} for rows in parts.values()]
        if len(set.union(*steps)) < sum(map(len, steps)):
            return True
    return False


def _split(
    sheets: dict[str, Sheet], column: int, products: dict[str, list[str]]
) -> dict[str, Sheet]:
    """A row of the table of jobs holds for the product that it names, or else for all."""
    operations, split = sheets["operations"], dict(sheets)

    def named(sheet: Sheet, row: Row, product: str) -> Row:
        cells, at = list(row.cells), sheet.columns["job"]
        if cells[at] in products:
            cells[at] = f"{cells[at]} ({product})"
        return Row(row.line, cells)

    parts = {job: [f"{job} ({each})" for each in own] for job, own in products.items()}
    rows = [named(operations, row, row.cell(column)) for row in operations.rows]
    split["operations"] = replace(operations, rows=rows, parts=parts)
    if jobs := sheets.get("jobs"):
        found = roles(jobs.headings, {"product": PRODUCT}, FILLERS).get("product", ())
        rows = []
        for row in jobs.rows:
            own = products.get(row.cell(jobs.columns["job"]), [""])
            meant = [product for product in own if product in map(row.cell, found)]
            rows += [named(jobs, row, product) for product in meant or own]
        split["jobs"] = replace(jobs, rows=rows)
    notes, heading = operations.table.document.notes, operations.headings[column]
    notes.read_as += f"; a job for each {heading!r} of an order"
    notes.unused = [each for each in notes.unused if each.partition(" in '")[0] != heading]
    return split


def with_a_job_for_each_product(orders: Sheet) -> Sheet:
    """The rows of an order with several products are named as in SO1 (Shaft)."""
    job, product = orders.columns["job"], orders.columns["product"]
    pairs = {(row.cell(job), row.cell(product)) for row in orders.rows if row.cell(product)}
    counts = Counter(order for order, _ in pairs)
    rows = []
    parts = dict(orders.parts)
    for row in orders.rows:
        cells = list(row.cells)
        if counts[row.cell(job)] > 1 and row.cell(product):
            cells[job] = f"{row.cell(job)} ({row.cell(product)})"
            parts[row.cell(job)] = [*parts.get(row.cell(job), ()), cells[job]]
        rows.append(Row(row.line, cells))
    return replace(orders, rows=rows, parts=parts)


def planned_jobs(
    sheets: Mapping[str, Sheet], routes: Mapping[str, Mapping[str, Route]]
) -> list[PlannedJob]:
    """With routings, the jobs stand in the order of their table."""
    own = {
        name: PlannedJob(name, "operations", sheets["operations"].table, route)
        for name, route in routes.get("operations", {}).items()
    }
    if "routings" not in sheets:
        return list(own.values())
    orders, table, products = sheets["jobs"], sheets["routings"].table, routes["routings"]
    known = Names("product", products)
    jobs: dict[str, PlannedJob] = {}
    first_rows: dict[str, Row] = {}
    for row, quantity in zip(orders.rows, checked_quantities(orders), strict=True):
        name, product = (row.cell(orders.columns[role]) for role in ("job", "product"))
        if name in own:
            if known.find(product) is not None:
                cause = f"job {name} has operations of its own, and also the routing of {product}"
                raise orders.table.error(row, f"{cause}; keep one of them")
            jobs[name] = own[name]
            continue
        if first_rows.setdefault(name, row) is not row:
            cause = f"job {name} comes twice; see {orders.table.document.at(first_rows[name].line)}"
            raise orders.table.error(row, f"{cause}, and give each order its own name")
        if not product:
            cause = f"job {name} has no product, and no operations of its own"
            raise orders.table.error(row, cause)
        with orders.table.at(row):
            product = str(known.own(product))
        route = products[product]
        if quantity is None and any(
            each.time.needs_quantity for at in route.values() for each in at
        ):
            cause = f"job {name} has no quantity, but the times of {product} are per piece"
            raise orders.table.error(row, cause)
        jobs[name] = PlannedJob(name, "routings", table, route, product, quantity)
    if not jobs and not own:
        raise orders.table.document.error(None, "there are no orders, so there is nothing to plan")
    ordered = {job.product for job in jobs.values()}
    if idle := [unescaped(product) for product in products if product not in ordered]:
        table.document.leave_out(f"the products with no order ({listed(idle)})")
    return list((jobs | own).values())
