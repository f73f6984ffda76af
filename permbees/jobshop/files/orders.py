"""Rows of one job that are not one chain: several products on an order, or several routings."""

from collections import defaultdict
from dataclasses import replace

from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.files.columns import FILLERS, LESS_USUAL, PRODUCT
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
