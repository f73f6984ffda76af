"""A rule in a user's file changes the result, or else the file is refused with the true cause."""

import io
import json
import re

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import permbees
from tests.helpers import read, with_part_changed, workbook, zipped

HEAD = "job,operation,machine,duration"
# On a line, so the shortest round trip is 2 * 9, whatever is in between.
LINE = "name,x,y{}\nA,0,0{}\nB,3,0{}\nC,6,0{}\nD,9,0{}\n"


@pytest.fixture
def given(write, tmp_path):
    """A file of this text or these bytes, or a folder of CSV files by their names."""

    def path_of(content):
        if not isinstance(content, dict):
            return write("input.csv" if isinstance(content, str) else "input.xlsx", content)
        (tmp_path / "folder").mkdir()
        for name, text in content.items():
            write(f"folder/{name}.csv", text)
        return tmp_path / "folder"

    return path_of


def stops(heading, *cells):
    return LINE.format(*(f",{cell}" for cell in (heading, *cells)))


def solved(path, **options):
    return permbees.solve(read(path, **options)[0], max_evaluations=3000, seed=1)


@pytest.mark.parametrize(
    "content",
    [
        stops("Stop Type", "customer", "customer", "Warehouse", "customer"),
        stops("type", "c", "c", "d", "c"),
        stops("is_depot", "no", "no", "yes", "no"),
        {"shops": "name,x,y\nA,0,0\nB,3,0\nD,9,0\n", "warehouse": "name,x,y\nC,6,0\n"},
        json.dumps(
            {
                "clients": [{"name": name, "x": x, "y": 0} for name, x in (("A", 0), ("D", 9))],
                "depot": {"name": "C", "x": 6, "y": 0},
            }
        ),
    ],
)
def test_a_depot_is_the_start(given, content):
    result = solved(given(content))
    assert (result.labels[0], result.cost) == ("C", 18)


def test_a_pickup_comes_before_the_delivery_of_its_shipment(given):
    text = stops("action,parcel", "depot,", "drop-off,7", "deliver,8", "collect,7")
    labels = solved(given(text)).labels
    assert labels.index("D") < labels.index("B")


@pytest.mark.parametrize("window", ["9h30-14h", "9.30am - 2pm", "09:30 to 14:00"])
def test_spellings_of_a_window(given, window):
    timing = read(given(stops("window", "", window, "", "")), speed=30)[0].timing
    assert (timing.earliest[1], timing.latest[1]) == (570, 840)


@pytest.mark.parametrize("day", ["2027-05-{} ", "{}.05.2027 "])
def test_dated_windows_may_cross_midnight(given, day):
    late = f"{day.format(20)}23:15,{day.format(21)}00:45"
    timing = read(given(stops("earliest,latest", ",", late, ",", ",")), speed=30)[0].timing
    assert timing.latest[1] - timing.earliest[1] == 90


@pytest.mark.parametrize("due", [36_000, 1_900_000_000])
def test_seconds_are_not_taken_for_minutes(given, due):
    with pytest.raises(permbees.InputError, match="unit='seconds'"):
        read(given(f"name,lat,lon,due\nA,50,8,\nB,51,8,{due}\n"), speed=30)


def test_ids_from_zero_are_kept(given):
    assert list(read(given("CustomerID,X,Y\n0,5,1\n1,2,8\n2,7,7\n"))[0].labels) == [0, 1, 2]


def test_windows_beside_a_matrix_in_json(given):
    costs = [[0, 1, 5], [5, 0, 1], [1, 5, 0]]
    fields = {"time_matrix": costs, "time_windows": [[0, 99], [8, 20], [0, 5]], "num_vehicles": 1}
    problem, warnings = read(given(json.dumps(fields)))
    assert (permbees.solve(problem).cost, warnings) == (15, "")


SECONDS = [[0, 600, 900], [600, 0, 300], [900, 300, 0]]
PAIRS = [(start, end) for start in range(3) for end in range(3)]
SERVERS = {
    "GraphHopper": {"times": SECONDS, "distances": SECONDS, "info": {"took": 1}},
    "Valhalla": {
        "sources_to_targets": [
            [
                {"from_index": start, "to_index": end, "time": time, "distance": time / 100}
                for end, time in enumerate(row)
            ]
            for start, row in enumerate(SECONDS)
        ],
        "units": "kilometers",
    },
    "Google": [
        {
            "originIndex": start,
            "destinationIndex": end,
            "duration": f"{SECONDS[start][end]}s",
            "distanceMeters": SECONDS[start][end],
        }
        for start, end in PAIRS
    ],
}


@pytest.mark.parametrize("server", SERVERS)
def test_a_server_counts_seconds(write, server):
    path = write("stops.csv", "name,lat,lon,latest\nA,50,8,\nB,50.1,8,12:00\nC,50,8.1,12:00\n")
    problem = read(path, matrix=write("answer.json", json.dumps(SERVERS[server])))[0]
    assert permbees.solve(problem, objective="duration").cost == pytest.approx(30)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\nA,0:00:00,0:20:00,1:05:00\nB,0:20:00,0:00:00,0:05:00\nC,1:05:00,0:05:00,0:00:00\n",
        ",A,B,C\nA,0,20 min,1 h 5 min\nB,20 min,0,5 min\nC,65 min,5 min,0\n",
        "from,to,time\nA,B,20 min\nB,C,0:05\nA,C,1 h 5 min\n",
    ],
)
def test_costs_that_are_times_are_counted_in_minutes(given, text):
    assert solved(given(text)).cost == 90


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (",A,B,C,note\nA,0,1,9,new\nB,9,0,2,\nC,3,9,0,old\n", "note"),
        ("C,B,A,\n9,1,0,A\n2,0,9,B\n0,9,3,C\n", ""),
        (",A,B,C,Total\nA,0,1,9,10\nB,9,0,2,11\nC,3,9,0,12\nTotal,12,10,11,33\n", "Total line 5"),
    ],
)
def test_the_names_of_a_matrix_show_where_its_costs_are(given, text, unused):
    problem = read(given(text))[0]
    assert problem.matrix.tolist() == [[0, 1, 9], [9, 0, 2], [3, 9, 0]]
    assert " ".join(problem.notes.unused).split(" (")[0] == unused


NODES = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 6 0\n4 9 0\n"
TSPTW = f"TYPE: TSPTW\n{NODES}TIME_WINDOW_SECTION\n1 0 99\n2 15 16\n3 18 30\n4 0 10\n"
PDTSP = (
    f"TYPE: PDTSP\n{NODES}PICKUP_AND_DELIVERY_SECTION\n1 0 0 0 0 0 0\n2 0 0 0 0 4 0\n"
    "3 0 0 0 0 0 0\n4 0 0 0 0 0 2\nDEPOT_SECTION\n3\n-1\n"
)


def test_the_windows_and_pickups_of_lkh(given):
    assert solved(given(TSPTW)).labels == [1, 4, 2, 3]
    labels = solved(given(PDTSP)).labels
    assert labels[0] == 3
    assert labels.index(4) < labels.index(2)


STEPS = f"{HEAD}\nA,cut,Saw,4\nB,cut,Saw,5\nB,turn,Lathe,2\n"


@pytest.mark.parametrize(
    ("content", "cost"),
    [
        (f"{HEAD},State\nA,1,Saw,9,DONE\nB,1,Saw,5,done\nB,2,Saw,3,In progress\n", 3),
        ({"operations": STEPS, "jobs": "job,status,after\nA,Canceled,\nB,open,A\n"}, 7),
        (
            {
                "routings": "product,step,machine,duration\nP,1,Saw,4\n",
                "orders": "order,product,order status\n1,P,shipped\n2,P,new\n3,P,\n",
            },
            8,
        ),
        # B waits for A, and is late by 4 with the weight of a normal job.
        (f"{HEAD},due,Prio\nA,1,Saw,4,4,URGENT\nB,1,Saw,2,2,\n", 8),
        (f"{HEAD},due,priority\nA,1,Saw,4,4,P1\nB,1,Saw,3,3,P3\n", 4),
        (f"{HEAD},due,priority,weight\nA,1,Saw,4,4,high,1\nB,1,Saw,3,3,low,1\n", 3),
        ("Job,Processing Time,Due Date\nA,4,4\nB,2,3\n", 2),
        ({"machines": "machine\nSaw\nMill\n", "jobs": "job,run time\nA,4\nB,2\nC,2\n"}, 4),
        ({"operations": f"{HEAD},needs\nA,1,Mill,3,Milo\n", "people": "person\nMilo\n"}, 3),
        ({"machines": "1,2,3\n2\n", "times": "1,1,1\n4\n"}, 6),
    ],
)
def test_a_shop_gets_its_right_cost(given, content, cost):
    assert solved(given(content)).cost == cost


def test_what_is_finished_is_named(given):
    problem = read(given(f"{HEAD},status\nA,cut,Saw,9,closed\nB,cut,Saw,5,done\nB,turn,Saw,3,\n"))[
        0
    ]
    assert problem.notes.unused == ["what is finished or cancelled (A and cut of B)"]


def test_numbered_priorities_may_be_weights(given):
    path = given(f"{HEAD},due,priority\nA,1,Saw,4,4,1\nB,1,Saw,3,3,9\n")
    assert "1 is the most urgent; if higher is more urgent, add columns={'weight'" in read(path)[1]
    assert solved(path, columns={"weight": "priority"}).cost == 3


def test_hours_beside_a_machine_are_its_shift(given):
    machines = "machine,available from,available to,working days\nSaw,9:00,12:00,Mon-Fri\n"
    path = given({"operations": f"{HEAD}\nA,1,Saw,2 h\nB,1,Saw,2 h\n", "machines": machines})
    assert solved(path, begin="2027-03-05 09:00").cost == 73  # from a Friday to the Monday


def test_rows_without_operations_are_choices_or_steps_as_the_refusal_says(cli, write):
    write("a.csv", "job,machine,duration\nA,Saw,2\nA,Mill,3\nB,Saw,4\nB,Mill,1\n")
    choices, steps = re.findall(r"--columns (\S+)", cli("solve", "a.csv").err)
    assert cli("solve", "a.csv", "--columns", choices, "--json").json["cost"] == 2
    assert cli("solve", "a.csv", "--columns", steps, "--json").json["cost"] == 7


def formatted(rows, formats, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_a_unit_in_the_format_of_a_cell_counts(given):
    rows = [HEAD.split(","), ["A", 1, "Saw", 1.5], ["A", 2, "Saw", 20]]
    assert solved(given(formatted(rows, {"D2": '0.0" hrs"', "D3": r"0\ \m\i\n"}))).cost == 110


def test_a_carriage_return_is_no_part_of_a_name(given):
    rows = [HEAD.split(","), ["A", 1, "Saw_x000D_", 2], ["B", 1, "Saw", 3]]
    assert solved(given(workbook(a=rows))).cost == 5


def test_a_night_is_the_same_in_both_systems_of_dates(given):
    rows = [["name", "x", "y", "latest"], ["A", 0, 0, None], ["B", 3, 0, 1.25], ["C", 0, 4, 0.5]]
    for epoch in (None, CALENDAR_MAC_1904):
        path = given(formatted(rows, {"D3": "hh:mm", "D4": "hh:mm"}, epoch))
        assert read(path, speed=30)[0].timing.latest[1:].tolist() == [30 * 60, 12 * 60]


def with_prefixed_formula():
    content = workbook(a=[[*HEAD.split(","), "setup"], ["A", 1, "Saw", 2, "=D2"]])

    def prefixed(xml):
        return re.sub(rb"<(/?)(?=\w)", rb"<\1s:", xml).replace(b" xmlns=", b" xmlns:s=")

    return with_part_changed(content, "xl/worksheets/sheet1.xml", prefixed)


def with_old_formula():
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for line, row in enumerate(
        [[*HEAD.split(","), "setup"], ["A", 1, "Saw", 2, xlwt.Formula("D2")]]
    ):
        for at, cell in enumerate(row):
            sheet.write(line, at, cell)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def with_error_in_french():
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    own = 'xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    error = ' table:formula="of:=X()" office:value-type="string" c:value-type="error"'
    rows = "".join(
        "<table:table-row>"
        + "".join(
            f"<table:table-cell{error * (':' in cell)}><text:p>{cell}</text:p></table:table-cell>"
            for cell in line.split(",")
        )
        + "</table:table-row>"
        for line in (HEAD, "A,1,Erreur:508,2")
    )
    table = f'<table:table table:name="a">{rows}</table:table>'
    content = f"<office:document-content {spaces} {own}>{table}</office:document-content>"
    return zipped({"mimetype": "vnd.oasis.opendocument.spreadsheet", "content.xml": content})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (stops("after", "", "", "Bee", "B"), "unknown stop 'Bee'"),
        ("job,processing time,Anlage\nA,3,Saw\nB,4,Mill\n", "no machine column.*ignore='Anlage'"),
        (stops("type", "depot", "depot", "", ""), "several depots"),
        (TSPTW.replace("4 0 10\n", ""), "needs each node's number and 2 more"),
        (TSPTW.replace("TSPTW", "TSP"), "TIME_WINDOW_SECTION needs the TYPE TSPTW"),
        (PDTSP.replace("DIM", "CAPACITY: 5\nDIM"), "a capacity cannot be planned"),
        (f"{HEAD},status\nA,1,Saw,2,done\n", "every order is finished"),
        (f"{HEAD},priority\nA,1,Saw,2,soonish\n", "'soonish' is no priority"),
        (f"{HEAD},due date\nA,1,Saw,2,46500\n", "date that has lost its format"),
        (
            {"operations": STEPS, "downtime": "Anlage,start,end\nSaw,1,2\n"},
            "'downtime.machine': 'Anlage'",
        ),
        ({"machines": "1,2,3\n2\n", "times": "1,1,1\n4,4\n"}, "are not those of"),
        (with_prefixed_formula(), "E2 holds a formula that was never calculated"),
        (with_old_formula(), "E2 holds a formula that was never calculated"),
        (with_error_in_french(), "C2 holds the error Erreur:508"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_a_refusal_gives_the_true_cause(given, content, cause):
    with pytest.raises(permbees.InputError, match=cause):
        solved(given(content))


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (stops("Truck Capacity", 9, 9, 8, 9), "both 9 and 8 for one vehicle"),
        (stops("Day", "Mon", "Mon", "Tue", "Tue"), "several days"),
        (stops("Start 2", "", "14:00", "", ""), "a further window"),
        (stops("Status", "open", "Delivered", "open", ""), "done or cancelled"),
        (stops("optional", 0, 1, 1, 0), "optional stops with no prize"),
        (f"{HEAD},Max Lag\nA,1,Saw,4,0\n", "a longest wait"),
        (f"{HEAD},no_wait\nA,1,Saw,4,yes\n", "work that must not wait"),
        ("Job,M1,M2,Due\nA,4,7,20\nB,9,2,30\n", "a row for each operation"),
    ],
)
def test_a_rule_that_cannot_be_planned_is_refused_until_it_is_ignored(cli, write, content, rule):
    write("a.csv", content)
    refusal = cli("solve", "a.csv")
    assert refusal.status == 2
    assert rule in refusal.err
    heading = refusal.err.split("--ignore ")[1].strip('"\n')
    outcome = cli("solve", "a.csv", "--ignore", heading, "--json")
    assert (outcome.status, outcome.json["warnings"]) == (0, [])


def test_an_unknown_column_is_carried_and_warns_only_if_it_holds_amounts(given):
    problem, warnings = read(given(stops("colour,floors", "red,1", "tan,4", "red,2", "tan,2")))
    assert (problem.notes.carried, problem.notes.unused) == (["colour", "floors"], [])
    assert "'floors'" in warnings
    assert "colour" not in warnings


def test_stops_may_have_a_row_of_units_and_one_of_totals(write):
    stops = "name,x,y,service\n{}A,0,0,0\nB,3,4,2\nTotal Station,6,8,1\n{}"
    plain, _ = read(write("plain.csv", stops.format("", "").replace("service", "service (h)")))
    problem, _ = read(write("stops.csv", stops.format("-,-,-,h\n", "Total,9,12,3\n")))
    assert problem.labels == plain.labels
    assert problem.timing.service_unit == plain.timing.service_unit == "hours"
    assert "the total in line 6" in problem.notes.unused[0]


def test_amounts_under_unknown_headings_are_not_taken_for_coordinates(write):
    path = write("a.csv", "id,peso,valor\nA,4.76,3673.37\nB,22.02,822.17\nC,4.34,3025.52\n")
    with pytest.raises(permbees.InputError, match="nothing shows"):
        permbees.load(path)


def test_advice_names_an_option_as_the_front_end_spells_it(cli, write):
    write("a.csv", "0,5\n5,0\n")
    assert "--read-as points or --read-as matrix" in cli("solve", "a.csv").err
    with pytest.raises(permbees.InputError, match="read_as='points' or read_as='matrix'"):
        permbees.solve("a.csv")
    assert permbees.solve("a.csv", read_as="matrix").cost == 10
