"""VRPLIB's, Solomon's and Li and Lim's files, and `.sol`."""

import csv
import json

import pytest

import permbees
from permbees import InputError

HEAD = "NAME : four\nTYPE : {kind}\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n{keywords}\n"
BODY = """NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 1 4
DEMAND_SECTION
1 0
2 6
3 4
4 6
{sections}
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """SMALL

VEHICLE
NUMBER     CAPACITY
  3         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0   0   0    0   100   0
    1      3   0   6    0     4   2
    2      3   4   4   20    30   2
    3      0   4   6    0     5   2
"""
LI_AND_LIM = """2\t10\t1
0\t0\t0\t0\t0\t100\t0\t0\t0
1\t3\t0\t-6\t0\t100\t1\t2\t0
2\t3\t4\t6\t0\t100\t1\t0\t1
"""
SETS = ["uchoa", "arnold", "gehring", "prizes", "pessoa", "vidal", "cordeau", "solomon", "li"]


def vrplib(kind="CVRP", keywords="CAPACITY : 10", sections=""):
    return (HEAD + BODY).format(kind=kind, keywords=keywords, sections=sections)


def solved(path, **options):
    return permbees.solve(path, seed=0, threads=1, max_evaluations=3000, **options)


@pytest.mark.parametrize(
    ("text", "options", "cost"),
    [
        (vrplib(), {}, 6 + 5 + 2 + 4),
        (vrplib(), {"rounding": "tenth"}, 17.1),
        (vrplib(), {"rounding": "none"}, 13 + 17**0.5),
        (vrplib(), {"capacity": 16}, 13),
        (vrplib("OVRP"), {}, 3 + 4 + 2),
        (vrplib("DCVRP", "CAPACITY : 16\nDISTANCE : 13\nSERVICE_TIME : 1"), {}, 17),
        (vrplib("VRPTW", sections="TIME_WINDOW_SECTION\n1 0 99\n2 0 3\n3 0 5\n4 0 5"), {}, 24.2),
        (vrplib("PCVRPTW", sections="PRIZE_SECTION\n1 0\n2 5\n3 0\n4 9"), {}, 11.1 + 5),
        (vrplib(sections="BACKHAUL_SECTION\n1 0\n2 0\n3 7\n4 7"), {}, 12 + 8),
        (
            vrplib(
                "HFVRP",
                "VEHICLES : 2",
                "CAPACITY_SECTION\n1 10\n2 16\nVEHICLES_FIXED_COST_SECTION\n1 100\n2 250\n"
                "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 100\n2 200",
            ),
            {},
            1 + (7 + 17**0.5) + 2.5 + 2 * 6,
        ),
        (
            vrplib(
                "SDVRPTW",
                "VEHICLES : 2\nCAPACITY : 10",
                "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 4",
            ),
            {},
            12 + 2 * 17**0.5,
        ),
        (SOLOMON, {}, 18),
        (LI_AND_LIM, {}, 12),
    ],
)
def test_each_public_rule_gives_its_optimum(write, text, options, cost):
    result = solved(write("fleet.txt", text), **options)
    assert result.is_feasible
    assert result.cost == pytest.approx(cost)


def test_labels_are_the_files_own_numbers(write):
    assert solved(write("li.txt", LI_AND_LIM)).solution == {1: [2, 1]}
    fields = solved(write("four.vrp", vrplib())).to_dict()
    assert sorted(sorted(route["stops"]) for route in fields["routes"]) == [[2], [3, 4]]
    assert [route["vehicle"] for route in fields["routes"]] == [1, 2]
    assert sorted((it["length"], it["load"]) for it in fields["routes"]) == [(6, 6), (11, 10)]
    assert fields["unserved"] == []
    assert "nearest whole number" in fields["read_as"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (vrplib(keywords=""), "neither VEHICLES nor CAPACITY"),
        (vrplib(keywords="CAPACITY : ten"), "line 5: 'ten' is not a number"),
        (vrplib(keywords="CAPACITY : -1"), "capacity must be a number from 0"),
        (vrplib(keywords="CAPACITY : 9\nVEHICLES : 2.5"), "VEHICLES must be a whole number"),
        (vrplib(keywords="CAPACITY : 9\nMAX_STOPS : 2"), "MAX_STOPS asks for a limit"),
        (vrplib(keywords="CAPACITY : 9\nVEHICELS : 2"), "'VEHICELS'; did you mean VEHICLES"),
        (vrplib(sections="VEHICLES_RELOAD_DEPOT_SECTION\n1 1"), "asks for reloading"),
        (vrplib("GVRP"), "TYPE 'GVRP' is not supported"),
        (vrplib().replace("4 6\n", ""), "DEMAND_SECTION needs each node's number"),
        (vrplib().replace("4 6\n", "3 6\n"), "must list each node once"),
        (vrplib().replace("3 4\n4 6", "3 -4\n4 6"), "3: demand must be a finite number"),
        (vrplib().replace("1\n-1", "7\n-1"), "there is no stop 7"),
        (SOLOMON[:-8], "line 13: expected 7 numbers"),
        (SOLOMON.replace("20    30", "30    20"), "closes at 20, before it opens"),
        (LI_AND_LIM.replace("\t2\t0\n", "\t0\t2\n"), "not each other's partners"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        permbees.load(write("fleet.txt", text))


@pytest.mark.parametrize("ending", ["sol", "json"])
def test_saved_routes_are_evaluated_for_their_objective(cli, write, ending):
    write("four.vrp", vrplib())
    cli("solve", "four.vrp", "--objective", "longest", "-o", f"routes.{ending}")
    assert json.loads(cli("evaluate", "four.vrp", f"routes.{ending}", "--json").out)["cost"] == 10


def test_evaluate_names_each_broken_rule(cli, write):
    write("small.txt", SOLOMON), write("bad.sol", "Route #1: 1 3\n")
    outcome = cli("evaluate", "small.txt", "bad.sol", "--json")
    assert outcome.status == 1
    assert json.loads(outcome.out)["violations"] == [
        "vehicle 1 leaves 0 with a load of 12, but its capacity is 10",
        "vehicle 1 reaches 3 at 10, which is 5 too late",
        "2 is not served",
    ]


@pytest.mark.thorough
@pytest.mark.parametrize("name", SETS)
def test_each_published_solution_has_its_listed_cost(cli, data, name):
    with (data / "fleets.csv").open(newline="") as file:
        files = {row["name"]: row["file"] for row in csv.DictReader(file) if row["set"] == name}
    listed = cli("list", "instances", name, "--json").json
    assert {entry["name"] for entry in listed} == files.keys()
    for entry in listed:
        path = (data / files[entry["name"]]).with_suffix(".sol")
        assert path.exists() == (name not in ("solomon", "li"))
        if not path.exists():
            assert permbees.load(entry["name"]).size == int(entry["size"])
        else:
            cost = cli("evaluate", entry["name"], path, "--json").json["cost"]
            assert cost == pytest.approx(entry["best_known"], abs=0.005), entry
