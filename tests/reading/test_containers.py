"""Workbooks and archives: what they hold, and the limits on it."""

import io

import openpyxl
import pytest

import permbees
from tests.helpers import read, with_part_changed, workbook, zipped

STOPS = [["name", "x", "y", "note"], ["007", 0, 0, "two\nlines"], ["b", 3, 0.5], ["c", 3, 4.5]]
SHOP = [["job", "operation", "machine", "duration"], ["A", 1, "Saw", 2], ["A", 2, "Mill", 3.5]]


def test_the_only_sheet_with_a_problem_is_read_and_the_others_are_named(write):
    problem, warned = read(write("a.xlsx", workbook(Cover=[["Our week"]], Stops=STOPS, Empty=[])))
    assert problem.labels == ["007", "b", "c"]
    assert problem.notes.unused == ["sheet 'Cover'"]
    assert problem.notes.carried == ["note in 'Stops'"]
    assert "not read: 'Cover'" in warned


def test_a_choice_of_sheets(cli, write):
    write("a.xlsx", workbook(Stops=STOPS, Work=SHOP))
    assert (
        "'Stops' and 'Work' may hold the problem; choose one with --sheet"
        in cli("solve", "a.xlsx").err
    )
    for sheet in ("work", 2):
        assert cli("solve", "a.xlsx", "--sheet", sheet, "--json").json["cost"] == 5.5
    assert "did you mean Work" in cli("solve", "a.xlsx", "--sheet", "Wrok").err


def test_a_fault_has_its_sheet_and_row(write):
    with pytest.raises(permbees.InputError, match="sheet 'Stops', row 6: 'far' is not a number"):
        permbees.load(write("a.xlsx", workbook(Stops=[*STOPS, [], ["d", "far", 1]])))


def test_merged_cells_and_formulas_without_values(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Work=[["Plan"], *SHOP])))
    book.active.merge_cells("A1:D1")
    book.active.merge_cells("A3:A4")
    book.save(tmp_path / "a.xlsx")
    assert permbees.load(tmp_path / "a.xlsx").operations == [("A", 1), ("A", 2)]
    book.active["A9"] = "=1+1"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(permbees.InputError, match="cell A9 holds a formula that was never"):
        permbees.load(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        "name;x;y;note\n=1+1;0;0,5;#N/A\n007;3;0;=A1\n1.50;3;4;a\x01\n",
        "job,operation,machine,duration\n=1+1,007,#N/A,2.5\n",
    ],
)
def test_a_written_workbook_keeps_text_as_text_and_evaluates(cli, write, tmp_path, text):
    write("in.csv", text)
    cost = cli("solve", "in.csv", "-o", "out.xlsx", "--json").json["cost"]
    assert cli("evaluate", "in.csv", "out.xlsx", "--json").json["cost"] == cost
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    types = {cell.value: cell.data_type for row in sheet for cell in row}
    assert [types[value] for value in ("=1+1", "007", "#N/A", 0)] == ["s", "s", "s", "n"]


BOOK, SHEET = workbook(Stops=STOPS), "xl/worksheets/sheet1.xml"
ENTITIES = b'<!DOCTYPE a [<!ENTITY b "cc"><!ENTITY d "&b;&b;">]>'
BAD = {
    "2 files .a.csv and b.csv.": zipped({"a.csv": "1", "b.csv": "2"}),
    "unpacks to 32 MB": zipped({"a.csv": b"1,2\n" * 2**23}),
    "damaged or cut off": BOOK[:-30],
    "workbook is damaged": with_part_changed(BOOK, SHEET, lambda xml: xml[:-40]),
    "workbook declares XML entities": with_part_changed(BOOK, SHEET, lambda xml: ENTITIES + xml),
    "more than 1,048,576 rows": with_part_changed(
        BOOK, SHEET, lambda xml: xml.replace(b'r="4"', b'r="999999999"')
    ),
    "OpenDocument": zipped({"mimetype": "x", "content.xml": "x"}),
    "password or is damaged": b"\xd0\xcf\x11\xe0" + bytes(99),
    "XML declares entities": ENTITIES + b"<gpx>&d;</gpx>",
    "levels deep": b"<gpx>" + b"<a>" * 10**5,
    "too deep": b'{"a":' * 10**5,
    "JSON is too deep": b"[" * 10**5 + b"]" * 10**5,
}


@pytest.mark.parametrize("cause", BAD)
def test_limits_and_damage(write, cause):
    with pytest.raises(permbees.InputError, match=cause):
        permbees.load(write("input", BAD[cause]))
