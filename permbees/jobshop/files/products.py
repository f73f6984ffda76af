"""Routings by product, and the orders of which each gets its own copy of one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from permbees.core.wording import listed
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.operation_times import checked_quantities
from permbees.jobshop.files.routings import PlannedJob, Route
from permbees.jobshop.model.names import Names
from permbees.reading.cells.words import unescaped
from permbees.reading.table import Row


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
