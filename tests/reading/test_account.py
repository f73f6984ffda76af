"""Every cell is used, carried or reported, whichever reader takes the table."""

import numpy as np
import pytest

import permbees
from permbees.families import family_of
from tests.helpers import read, workbook

OPERATIONS = """job,sequence,operation,machine,duration,family,setup,note
Box,1,cut,Saw,5,ash,1,first
Box,2,paint,Booth,2,red,2,second
Lid,1,cut,Saw,1,elm,3,third
Lid,2,paint,Booth,4,blue,4,fourth"""
PROBLEMS = {
    "points": {"a": "name,x,y,colour\nAsh,0,0.5,red\nElm,3,1,blue\nFir,4,7,tan\nOak,1,9,grey"},
    "globe": {"a": "stop,lat,lon\nAsh,50.1,6.5\nElm,50.3,6.1\nFir,50.9,7.2\nOak,51.2,6.9"},
    "bare points": {"a": "0.5,1.5\n3.5,1.25\n4.5,7.5\n1.5,9.5\n8.5,2.5"},
    "angles": {"a": "name,lat_d,lat_m,lon_d,lon_m\nAsh,50,15,6,30\nElm,51,30,7,45\nFir,52,45,8,15"},
    "matrix": {"a": ",Ash,Elm,Fir,Oak\nAsh,0,2,9,4\nElm,1,0,6,5\nFir,8,3,0,7\nOak,11,12,13,0"},
    "triangle": {"a": "Ash,0\nElm,4,0\nFir,5,6,0\nOak,7,8,9,0"},
    "edges": {"a": "from,to,km,road\nAsh,Elm,1,a\nElm,Fir,2.5,b\nFir,Oak,3,c\nOak,Ash,4,d"},
    "flow shop": {"a": "job,M1,M2,M3\nBox,5,2,7\nLid,1,4,3\nPeg,6,9,8"},
    "by machine": {"a": "job,operation,M1,M2\nBox,cut,3,4\nBox,sand,-,12\nLid,cut,5,-"},
    "operations": {"a": OPERATIONS},
    "workshop": {
        "operations": OPERATIONS,
        "jobs": "job,release,due,weight\nBox,2027-03-01 09:00,2027-03-02 10:00,2\n"
        "Lid,2027-03-01 10:00,2027-03-03 11:00,3",
        "changeovers": "machine,from,to,duration\nBooth,red,blue,3\nBooth,blue,red,6",
        "shifts": "machine,days,start,end\nSaw,Mon,06:00,14:00\nBooth,Tue,07:00,15:00",
        "downtime": "machine,start,end\nSaw,2027-03-01 11:00,2027-03-01 12:00",
        "settings": "setting,value\nbegin,2027-03-01 08:00\nunit,hours\nobjective,tardiness",
    },
    "twin grids": {
        "machines": "job,first,second\nBox,1,2\nLid,2,1\nPeg,1,3",
        "times": "job,first,second\nBox,5,6\nLid,7,8\nPeg,9,4",
    },
    "assignment": {"flows": "0,2,3\n4,0,5\n6,7,0", "distances": "0,8,9\n11,0,12\n13,14,0"},
}
NEW_HEADINGS = ["crew", "oven", "latest", "max wait", "x2", "scrap %", "batch", "M9", "", "day"]
NEW_CELLS = [["2", "3", "1"], ["yes", "no"], ["08:00", "09:30"], ["red", "green"], ["0.5", "7.25"]]


def cells_of(name):
    return {
        sheet: [line.split(",") for line in text.splitlines()]
        for sheet, text in PROBLEMS[name].items()
    }


def outcome(write, tables):
    """What the user gets, and what they are told."""
    if len(tables) == 1:
        path = write("input.csv", "".join(",".join(row) + "\n" for row in tables["a"]))
    else:
        path = write("input.xlsx", workbook(**tables))
    try:
        problem, _ = read(path)
    except permbees.InputError as error:
        return None, [str(error)]
    stated = family_of(problem).as_tables(problem)
    content = {name: [list(row) for row in rows] for name, rows in stated.items()}
    notes = problem.notes
    return content, [notes.read_as, *notes.unused, *notes.carried, *notes.warnings]


def changed(cell, rng):
    digits = [at for at, character in enumerate(cell) if character.isdigit()]
    if not digits:
        return cell + rng.choice(["q", " two", "2"])
    at = digits[-1]
    return f"{cell[:at]}{(int(cell[at]) + rng.integers(1, 9)) % 10}{cell[at + 1 :]}"


def is_reported(heading, told):
    return any(each == heading or each.startswith(f"{heading} in '") for each in told)


@pytest.mark.parametrize("name", PROBLEMS)
def test_changing_a_cell_changes_the_problem_or_is_reported(write, name):
    rng, tables = np.random.default_rng(1), cells_of(name)
    content, told = outcome(write, tables)
    assert content is not None
    unnoticed = []
    for rows in tables.values():
        for row in rows:
            for at, cell in enumerate(row):
                row[at] = changed(cell, rng) if cell else cell
                is_same = outcome(write, tables) == (content, told)
                row[at] = cell
                heading = rows[0][min(at, len(rows[0]) - 1)]
                if cell and is_same and not is_reported(heading, told):
                    unnoticed.append(heading if heading == "sequence" else cell)
    # A sequence number only orders, and these headings stand over names or steps.
    labels = {"flow shop": ["job"], "twin grids": ["job", "first", "second"]}.get(name, [])
    assert [each for each in unnoticed if each not in ("sequence", *labels)] == []


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_further_column_is_used_or_reported(write, name):
    rng, before = np.random.default_rng(2), outcome(write, cells_of(name))
    for _ in range(40):
        tables = cells_of(name)
        rows = tables[rng.choice(list(tables))]
        heading, cells = rng.choice(NEW_HEADINGS), NEW_CELLS[rng.integers(len(NEW_CELLS))]
        at = rng.choice([0, 1, 99])
        for line, row in enumerate(rows):
            row.insert(at, cells[line % len(cells)] if line else str(heading))
        content, told = outcome(write, tables)
        is_machine = heading == "M9" or name == "flow shop"
        assert told != before[1] or (is_machine and content != before[0]), rows


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("words", [["Total", "17"], ["# checked", "3"], ["Week 12"], ["", "9"]])
def test_a_further_row_is_used_or_reported(write, name, words):
    before = outcome(write, cells_of(name))
    for sheet in PROBLEMS[name]:
        for at in (0, 2, 99):
            tables = cells_of(name)
            tables[sheet].insert(at, words)
            content, told = outcome(write, tables)
            assert told != before[1], (sheet, at, content == before[0])


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_plain_layout_reads_back_as_the_same_problem(cli, write, tmp_path, name):
    problem, _ = read(write("given.xlsx", workbook(**cells_of(name))))
    assert cli("inspect", "given.xlsx", "-o", "plain.xlsx").status == 0
    again, warned = read(tmp_path / "plain.xlsx")
    assert again.fingerprint() == problem.fingerprint()
    assert warned == ""
