"""The manual's tables of columns are held to the readers' declarations, in both directions."""

import re

import pytest

from permbees.jobshop.files.columns import OPERATIONS
from permbees.jobshop.files.schedules import SCHEDULE
from permbees.jobshop.files.side_tables import TABLES
from permbees.routes.fleets.files.vehicle_tables import VEHICLES
from permbees.routes.stops.columns import STOPS
from tests.helpers import ROOT

SHEETS = {**TABLES, "routings": OPERATIONS, "operations": OPERATIONS}


def text_of(*pages):
    return "".join((ROOT / "docs" / f"{it}.md").read_text(encoding="utf-8") for it in pages)


def names_in(text):
    return re.findall(r"`([^`\n]+)`", text)


def rows_of(page, first_heading):
    table = re.search(rf"^\| {first_heading} \|.*\n.*\n((?:\|.*\n)+)", text_of(page), re.MULTILINE)
    return [line.strip("| ").split(" | ") for line in table[1].splitlines()]


def roles_of(columns, names):
    return {role for name in names for role in columns.find_any([name])}


@pytest.mark.parametrize("row", rows_of("shop-tables", "Sheet"), ids=lambda row: row[0])
def test_a_sheet_has_the_columns_that_the_manual_lists(row):
    sheet, listed = names_in(row[0])[0], names_in(" ".join(row[1:]))
    columns = SHEETS[sheet]
    if sheet == "operations":  # which has "those of `routings` and of `orders`" too
        listed = [name for name in listed if name not in SHEETS]
    assert [name for name in listed if not roles_of(columns, [name])] == []
    if columns is not OPERATIONS:
        assert roles_of(columns, listed) == set(columns.by_role)


@pytest.mark.parametrize(
    ("page", "heading", "columns"),
    [
        ("tours", "Column", STOPS),
        ("fleets", "Column of `stops`", STOPS),
        ("fleets", "Column of `vehicles`", VEHICLES),
        ("planning", "Column", SCHEDULE),
        ("shop-tables", "Column", OPERATIONS),
    ],
)
def test_each_column_that_is_explained_is_read(page, heading, columns):
    names = [name for row in rows_of(page, heading) for name in names_in(row[0])]
    assert names
    assert [name for name in names if not roles_of(columns, [name])] == []


@pytest.mark.parametrize(
    ("columns", "pages"),
    [
        (OPERATIONS, ["shop-tables"]),
        (STOPS, ["tours", "fleets", "formats"]),
        (VEHICLES, ["fleets"]),
    ],
)
def test_each_column_that_is_read_is_named(columns, pages):
    assert set(columns.by_role) - roles_of(columns, names_in(text_of(*pages))) == set()
