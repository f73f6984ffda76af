"""What released versions have promised. The fixtures may grow, but must never change."""

import inspect
import json
import re
import shutil

import pytest
import typer

import permbees
from permbees.cli.app import build_app
from tests.helpers import ROOT, results_in

FIXTURES = ROOT / "tests" / "fixtures"
NOT_FOR_USERS_TO_BUILD = ("TSP", "Result", "Search", "Encoding", "VectorEncoding", "Move")
REFERENCE = (ROOT / "docs" / "reference.rst").read_text(encoding="utf-8")
MEMBERS = {
    name: members.split(", ") if members else []
    for name, members in re.findall(
        r"\.\. auto(?!module)\w+:: (\w+).*(?:\n +:members: (.*))?", REFERENCE
    )
}
PUBLIC = {
    name: getattr(module, name)
    for module in (permbees, permbees.algorithms)
    for name in module.__all__
    if name != "algorithms"
}


def arguments(function):
    """Those that go by position, and then after a star those that go only by name."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(each.name + "?" * (each.default is not each.empty))
    return " ".join(words)


def interface():
    found = {}
    for module in (permbees, permbees.algorithms):
        for name in module.__all__:
            thing = getattr(module, name)
            is_called = callable(thing) and not name.endswith(("Error", "Warning"))
            is_called = is_called and name not in NOT_FOR_USERS_TO_BUILD
            found[f"{module.__name__}.{name}"] = arguments(thing) if is_called else ""
            for member in MEMBERS.get(name, ()):
                own = getattr(thing, member)
                found[f"{name}.{member}"] = arguments(own) if callable(own) else ""
    for name, command in typer.main.get_command(build_app()).commands.items():
        flags = (flag for each in command.params for flag in each.opts + each.secondary_opts)
        found[f"permbees {name}"] = " ".join(["*", *(flag for flag in flags if flag[0] == "-")])
    return found


def test_the_interface_has_only_grown():
    promised, present = json.loads((FIXTURES / "interface.json").read_text()), interface()
    assert promised.keys() == present.keys()
    for name, was in promised.items():
        by_position = was.partition("*")[0].split()
        assert present[name].split()[: len(by_position)] == by_position, name
        assert set(was.split()) <= set(present[name].split()), name
        added = set(present[name].split()) - set(was.split()) - {"*"}
        assert all(word.endswith("?") or word.startswith("-") for word in added), name


def test_the_reference_has_all_that_is_public():
    assert MEMBERS.keys() == PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_each_docstring_names_its_arguments(name):
    thing = PUBLIC[name]
    for each in [thing, *(getattr(thing, member) for member in MEMBERS[name])]:
        text = inspect.getdoc(each) or ""
        assert text.partition("\n")[0].endswith("."), each
        if not callable(each) or (each is thing and name in NOT_FOR_USERS_TO_BUILD):
            continue
        if name in permbees.algorithms.__all__:  # a variant points to the settings that it shares
            text += "".join(inspect.getdoc(kind) for kind in each.__mro__[1:])
            text += inspect.getdoc(permbees.algorithms.Firefly) * ("`Firefly`" in text)
        elif name.endswith(("Error", "Warning")) and not inspect.isfunction(each.__init__):
            continue  # an exception that takes what Python's own do
        missing = [it for it in inspect.signature(each).parameters if it != "self"]
        assert [it for it in missing if not re.search(rf"\b{it}:|`{it}`", text)] == [], each


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("version*/*.json")), ids=lambda f: f.name)
def test_a_saved_result_opens(cli, file):
    saved = json.loads(file.read_text())
    scored = cli("evaluate", saved["instance"], file, "--json").json
    assert scored["cost"] == pytest.approx(saved["cost"])


@pytest.mark.parametrize(
    ("instance", "saved", "cost"),
    [
        ("stops.csv", "route.csv", 3 * 111.19508),
        ("stops.csv", "route.geojson", 3 * 111.19508),
        ("stops.csv", "route.tour", 3 * 111.19508),
        ("shop.csv", "schedule.csv", 6.5),
    ],
)
def test_a_saved_solution_opens(cli, instance, saved, cost):
    folder = FIXTURES / "version1" / "solutions"
    scored = cli("evaluate", folder / instance, folder / saved, "--json").json
    assert scored["cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    "file", sorted(FIXTURES.glob("version[2-9]/solutions/*")), ids=lambda f: f.name
)
def test_a_saved_solution_has_the_cost_of_its_result(cli, file):
    saved = json.loads((file.parents[1] / f"{file.stem}.json").read_text())
    assert cli("evaluate", file.stem, file, "--json").json["cost"] == saved["cost"]


@pytest.mark.parametrize(
    "saved",
    [
        "version2/joinery.json",
        "version2/solutions/joinery.csv",
        "version2/solutions/joinery.xlsx",
        "version3/solutions/moulding.xlsx",
    ],
)
def test_a_saved_plan_can_be_planned_again(cli, saved):
    file = FIXTURES / saved
    cost = cli("evaluate", file.stem, file, "--json").json["cost"]
    options = ["--now", 600, "--changes", "none", "--json"]
    again = cli("solve", file.stem, "--initial", file, *options, "-o", "new.xlsx").json
    assert again["cost"] == cost
    assert cli("evaluate", file.stem, "new.xlsx", "--json").json["cost"] == cost


@pytest.mark.parametrize(("version", "encoding"), [(1, "native"), (2, "guided"), (4, "guided")])
def test_a_saved_campaign_opens_and_goes_on(cli, tmp_path, version, encoding):
    folder = shutil.copytree(FIXTURES / f"version{version}" / "campaign", tmp_path / "campaign")
    saved, report = results_in(folder), permbees.Report(folder)
    for row in report.summary:
        costs = [run["cost"] for key, run in saved.items() if key[:2] == row[:2]]
        assert row.runs + row.failed == len(costs) == 2
        assert row.failed or (row.best, row.worst) == (min(costs), max(costs))
    assert cli("report", folder).status == 0

    command = "bench windy50 workshop sphere:2 -a apiary ba1:bees=8 --max-evaluations 60 --runs 3"
    assert cli(*command.split(), "--out", folder).status == 0
    runs = results_in(folder)
    assert saved.items() < runs.items()
    assert len(runs) == 18
    assert runs["workshop", "ba1:bees=8", 3]["encoding"] == encoding


def test_a_saved_campaign_refuses_a_setting_that_it_did_not_have(tmp_path):
    folder = shutil.copytree(FIXTURES / "version1" / "campaign", tmp_path / "campaign")
    changed = {"ba1:bees=8": permbees.algorithms.BA1(bees=8, coordinates="all")}
    with pytest.raises(permbees.InputError, match="without the setting coordinates"):
        permbees.bench(["sphere:2"], changed, runs=3, max_evaluations=60, out=folder)
