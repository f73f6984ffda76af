"""Inputs that people keep, each with its right cost, warning or refusal."""

import datetime
import io
import json

import openpyxl
import pandas
import pytest
import xlwt

import permbees
from tests.helpers import read, with_part_changed, workbook, zipped

HEAD = "job,operation,machine,duration"
SHOP = f"{HEAD}\nA,1,Saw,4\nA,2,Booth,3\nB,1,Saw,2\nB,2,Booth,5\n"
ROWS = [line.split(",") for line in SHOP.split()]
DATED = [["setting", "value"], ["begin", "2027-03-01 08:00"], ["unit", "hours"]]
PAINTED = f"{HEAD},family\nA,1,Booth,4,red\nB,1,Booth,2,white\n"
TIMES = "5 2 7 4 1\n1 4 3 6 2\n"


def cost_and_warnings(write, tmp_path, given, **options):
    if isinstance(given, dict):
        (tmp_path / "shop").mkdir()
        for name, text in given.items():
            write(f"shop/{name}.csv", text)
    path = tmp_path / "shop" if isinstance(given, dict) else write("input", given)
    problem, warned = read(path, **options)
    return permbees.solve(problem, max_evaluations=3000, seed=1).cost, warned


READ = {
    "a job named with a #": (SHOP.replace("A,", "#17,"), 10),
    "a # and a space in a full row": (SHOP.replace("B,", "# 2,"), 10),
    "minutes and seconds": (f"{HEAD} (mm:ss)\nA,1,Saw,0:30\nA,2,Saw,2:00\n", 2.5),
    "a total": (SHOP + "Total,,,14\n", 10),
    "a row of units": (f"{HEAD},setup\n,,,h,min\nA,1,Saw,2,30\n", 2.5),
    "two products on an order": (
        "order,product,step,machine,time\nS1,Pin,1,Saw,4\nS1,Nut,1,Saw,2\nS1,Nut,2,Mill,1\n",
        6,
    ),
    "longer headings": ("job,step,machine_type,run_hours_per_unit,qty\nA,1,Saw,0.5,6\n", 3),
    "a family with no order": (
        {"operations": PAINTED, "changeovers": "from,to,time\nred,white,9\nwhite,red,1\nred,tan,5"},
        7,
    ),
    "a square of changeovers": (
        {"operations": PAINTED, "changeovers": ",red,white\nred,0,9\nwhite,3,0\n"},
        9,
    ),
    "a machine with no order": (
        {"operations": SHOP, "downtime": "machine,start,end\nSaw,0,1\nKiln,0,9"},
        11,
    ),
    "degrees as text": ("name,lat,lon\na,0°00′00″N,10°30′00″E\nb,1°00′00″N,10°30′00″E\n", 222.39),
    "degrees in columns": ("name,LatD,LatM,LonD,LonM\na,0,0,10,30\nb,0,30,10,30\n", 111.195),
    "a flow shop with a line of bounds": (f"5 2\n21 20\n{TIMES}", 20),
    "a flow shop with named machines": ("# by machine\nM1: 5 2 7 4 1\nM2: 1 4 3 6 2\n", 20),
    "a shop with each count on a line": ("2\n2\n0 4 1 3\n1 2 0 1\n", 7),
    "lists of records": (json.dumps([[[{"machine": 0, "time": 4}, {"machine": 1, "time": 3}]]]), 3),
    "two pasted lists": ("times = [[4, 3], [2, 1]]\nmachines = [[0, 1], [1, 0]]\n", 7),
    "infinity as NumPy spells it": ("np.inf 1 2 9\n1 np.inf 3 4\n2 3 np.inf 5\n9 4 5 np.inf", 12),
    "a triangle with two names": ("Ash,a,0\nElm,e,3,0\nFir,f,4,5,0\nOak,o,6,7,1,0\n", 15),
}


@pytest.mark.parametrize("kind", READ)
def test_it_is_read_with_no_warning(write, tmp_path, kind):
    given, cost = READ[kind]
    assert cost_and_warnings(write, tmp_path, given) == (pytest.approx(cost, rel=1e-5), "")


@pytest.mark.parametrize(
    ("given", "doubt"),
    [
        (f"{HEAD},oven\nA,1,Saw,4,1\n", "'oven' are not applied"),
        (f"{HEAD}\nA,check,Eye,1\nA,cut,Saw,4\nA,check,Lens,2\n", "add a sequence column"),
        (f"{HEAD}\nA,1,#N/A,1\n", "cell C2 holds the error #N/A"),
        (f"{HEAD}\nA,1,Saw,0\n", "every duration is 0"),
        (
            {
                "operations": PAINTED + "C,1,Booth,1,whte",
                "changeovers": "from,to,time\nred,white,9",
            },
            "is whte meant to be white",
        ),
        (
            {
                "operations": "job,step,machine,time per piece,batch size\nA,1,Saw,2,5",
                "jobs": "job,quantity\nA,50",
            },
            "two quantities for job A",
        ),
        ("name,x,y,call\na,0,0,08:00\nb,1,1,09:30\n", "'call' are not applied"),
        ("50.1 6.5\n50.3 6.1\n50.9 7.2\n51.25 6.75\n", "read_as='lat-lon'"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n\nOrder,1,3,2\n", "below the table is not read"),
    ],
)
def test_a_guess_or_a_rule_that_is_left_out_warns(write, tmp_path, given, doubt):
    assert doubt in cost_and_warnings(write, tmp_path, given)[1]


SPOKEN_EDGES = "".join(f"de: {a} para: {b} = {a + b}.5\n" for a in range(5) for b in range(a))
ADDRESSES = {"origin_addresses": ["a", "b"], "destination_addresses": ["c", "d"]}
ELEMENTS = [{"elements": [{"distance": {"value": 1}}] * 2}] * 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"operations": SHOP, "jobs": "job,due\nA,3\nA,4\n"}, "line 3: .*twice.*see line 2"),
        (f"{HEAD},routing\nA,1,Saw,4,x\nA,1,Mill,2,y\n", "alternative routings"),
        ("2 2\n3\n0 4 1 3\n0 2 1 1\n", "distributed over 3 factories"),
        ("2 2\n0 4 1 3\n0 2 1 1\nSSD\nM0\n0 1\n2 0\n", "setups or due dates"),
        ("[[[(3, 0), (1, 1)]], [[(2, 0), (4, 1)]]]", "first or second"),
        (SPOKEN_EDGES, "add columns=.'from': 2, 'to': 4, 'cost': 6"),
        (json.dumps(ADDRESSES | {"rows": ELEMENTS}), "are not its destination"),
    ],
)
def test_it_is_refused_with_the_true_cause(write, tmp_path, given, cause):
    with pytest.raises(permbees.InputError, match=cause):
        cost_and_warnings(write, tmp_path, given)


@pytest.mark.parametrize(
    "given",
    [
        f"5\n2\n{TIMES}",
        "1,5,1\n2,2,4\n3,7,3\n4,4,6\n5,1,2\n",
        "No,a,b\n1,5,1\n2,2,4\n3,7,3\n4,4,6\n5,1,2\n",
    ],
)
def test_a_forced_flow_shop_takes_no_count_for_a_time(write, given):
    shop, _ = read(write("input", given), read_as="flow-shop")
    assert shop.times.tolist() == [[5, 1], [2, 4], [7, 3], [4, 6], [1, 2]]


@pytest.mark.parametrize("code", [4283, 4674, 4171, 4979])
def test_other_systems_of_degrees_are_on_the_globe(write, code):
    points = [{"type": "Point", "coordinates": [0, north]} for north in (0, 1)]
    features = [
        {"geometry": each, "properties": {"a": "z" * 9000}, "type": "Feature"} for each in points
    ]
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    text = json.dumps({"crs": crs, "features": features, "type": "FeatureCollection"})
    assert permbees.solve(write("a.geojson", text)).cost == pytest.approx(222.39, rel=1e-5)


def test_xml_is_read_in_the_code_page_that_it_declares(write):
    mark = "<Placemark><name>{}</name><Point><coordinates>1,{}</coordinates></Point></Placemark>"
    marks = mark.format("Дом", 2) + mark.format("b", 3)
    text = f'<?xml version="1.0" encoding="windows-1251"?><kml>{marks}</kml>'
    assert permbees.load(write("a.kml", text.encode("cp1251"))).labels[0] == "Дом"


def edited(change, **sheets):
    book, buffer = openpyxl.load_workbook(io.BytesIO(workbook(**sheets))), io.BytesIO()
    change(book)
    book.save(buffer)
    return buffer.getvalue()


def test_an_error_cell_is_refused(write):
    content = workbook(operations=[*ROWS, ["C", 1, "#N/A", 2]])
    with pytest.raises(permbees.InputError, match="cell C6 holds the error #N/A"):
        permbees.load(write("a.xlsx", content))


def test_hidden_rows_are_used_with_a_warning(write):
    def hide(book):
        book.active.row_dimensions[4].hidden = True

    shop, warned = read(write("a.xlsx", edited(hide, operations=ROWS)))
    assert shop.size == 4
    assert "hidden rows" in warned


@pytest.mark.parametrize("number_format", ['d"th" mmmm yyyy', "[$-th-TH]d/m/yyyy", "yyyy-mm-dd"])
def test_a_due_date_with_no_time_is_the_end_of_its_day(write, number_format):
    def give_format(book):
        book["jobs"]["B2"].number_format = number_format

    content = edited(
        give_format, operations=ROWS, jobs=[["job", "due"], ["A", 46448]], settings=DATED
    )
    assert permbees.load(write("a.xlsx", content)).model.jobs[0].due == 40


def test_a_date_that_means_never_is_no_due_date(cli, write):
    jobs = [["job", "due"], ["A", "9999-12-31"], ["B", "2027-03-01 09:00"]]
    write("a.xlsx", workbook(operations=ROWS, jobs=jobs, settings=DATED))
    solved = cli("solve", "a.xlsx", "-o", "plan.xlsx", "--plot", "plan.png", "--json").json
    assert solved["late_jobs"] == ["B"]


def test_frames_and_their_workbook_agree_on_midnight_and_on_parts_of_seconds(tmp_path):
    day = pandas.Timestamp("2027-03-01")
    frames = {
        "operations": pandas.DataFrame([["A", 1, "Saw", 1.5]], columns=ROWS[0]),
        "jobs": pandas.DataFrame({"job": ["A"], "due": [day + pandas.Timedelta(days=1)]}),
        "downtime": pandas.DataFrame(
            {"start": [day + pandas.Timedelta(hours=22)], "end": [day + pandas.Timedelta(days=1)]}
        ),
    }
    with pandas.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    frames["operations"]["duration"] = pandas.Timedelta(seconds=1.5)
    for given in (frames, tmp_path / "a.xlsx"):
        shop = permbees.load(given, begin=day, unit="seconds").model
        assert shop.operations[0].modes[0].duration == 1.5
        assert shop.jobs[0].due == 48 * 3600
        assert shop.calendar("Saw").stops == ((22 * 3600, 24 * 3600),)


def as_ods(rows, repeats=1):
    def cell(text):
        kind = f'"float" office:value="{text}"' if text.isdecimal() else '"string"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"
        )

    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    opening = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Work">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def as_xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Work")
    for line, row in enumerate(rows):
        for at, cell in enumerate(row):
            sheet.write(line, at, int(cell) if cell.isdecimal() else cell)
    book.save(buffer)
    return buffer.getvalue()


def as_strict(rows):
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006"
    strict = b"purl.oclc.org/ooxml/spreadsheetml"
    content = workbook(Work=rows)
    for part in ("xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/styles.xml"):
        content = with_part_changed(content, part, lambda xml: xml.replace(usual, strict))
    return content


@pytest.mark.parametrize("saved", [as_ods, as_xls, as_strict])
def test_other_kinds_of_workbook(write, saved):
    assert permbees.solve(write("input", saved(ROWS))).cost == 10
    with pytest.raises(permbees.InputError, match="damaged"):
        permbees.load(write("input", saved(ROWS)[: len(saved(ROWS)) // 3]))


def test_repeated_rows_cannot_fill_the_memory(write):
    with pytest.raises(permbees.InputError, match="more than"):
        permbees.load(write("a.ods", as_ods(ROWS, repeats=10**9)))


def test_a_shift_may_end_at_24(write):
    def give_format(book):
        book["shifts"]["C2"].number_format = "hh:mm"

    shifts = [["days", "start", "end"], ["Mon", datetime.time(16), 1]]
    content = edited(give_format, operations=ROWS, shifts=shifts, settings=DATED)
    assert permbees.load(write("a.xlsx", content)).model.calendar("Saw").shifts == ((8, 16),)


def test_a_remark_that_is_wider_than_its_table_does_not_upset_the_guess(write):
    text = "# a b c d e f job\nM1: 10 14 13 28 x 7\nM3: 39 29 30 12\nM4: 3 2 3 1\n"
    with pytest.raises(permbees.InputError, match=r"rows\.txt"):
        permbees.load(write("rows.txt", text))
