"""Like is compared with like: encodings, failed runs, warm-ups, and campaigns that go on."""

import csv
import json
import re
import shutil
import sys
import types
from dataclasses import dataclass

import pytest
from matplotlib.text import Text

import permbees
from permbees.algorithms import AOOA, BA1
from permbees.experiments.reporting.pictures import figures
from permbees.experiments.running.runs import when_warm
from tests.helpers import ROOT, results_in


@dataclass(frozen=True, kw_only=True)
class Quitter(BA1):
    """It owns up only to its good runs."""

    def run(self, encoding, search):
        search.closing.callback(self.quit_if_poor, search)
        super().run(encoding, search)

    def quit_if_poor(self, search):
        if search.best_cost > 4.5:
            raise RuntimeError("not worth telling")


def encodings_in(folder):
    return {key[:2]: run["encoding"] for key, run in results_in(folder).items()}


def test_failed_runs_rank_last_and_are_counted_everywhere(tmp_path):
    algorithms = {"ba1": BA1(bees=20), "quitter": Quitter(bees=20), "abc": "abc"}
    instances = ["rastrigin:6", "rastrigin:6:shifted"]
    report = permbees.bench(instances, algorithms, runs=20, max_evaluations=400, out=tmp_path)
    honest, quitter = report.summary[:2]
    assert quitter.mean < honest.mean
    assert 10 < quitter.failed < 20
    assert report.standings[-1].algorithm == "quitter"
    assert {it.outcome for it in report.against_control if it.algorithm == "quitter"} == {"loss"}

    report.write(None)
    failed = sum(it.failed for it in report.summary)
    for table in (tmp_path / "tables").iterdir():
        assert re.search(rf"{failed} (of \d+ runs )?failed", table.read_text()), table.name
    comparison = (tmp_path / "tables" / "comparison.tex").read_text()
    assert f"({quitter.failed} of 20 failed)" in comparison
    assert "over 20 runs" not in comparison
    assert not re.search(r"textbf\{[^&]*failed", comparison)
    for path in tmp_path.glob("*.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        assert any(int(row["failed"]) + int(row.get("rival_failed", 0)) for row in rows), path.name
    for name, figure, _ in figures(report):
        figure.draw_without_rendering()
        assert any("runs failed" in it.get_text() for it in figure.findobj(Text)), name


def test_a_failed_run_is_no_success_and_an_algorithm_that_always_fails_comes_last(tmp_path):
    algorithms = {"never": Quitter(bees=4), "ba1": "ba1"}
    options = {"runs": 3, "max_evaluations": 50, "target": 1e9}
    report = permbees.bench(["windy50"], algorithms, out=tmp_path, **options)
    assert [it.success_rate for it in report.summary] == [0, 100]
    assert [it[:2] for it in report.standings] == [("ba1", 1), ("never", 2)]
    assert report.write("png")


def test_the_campaign_s_encoding_is_for_all_that_can_use_it(cli, tmp_path):
    command = "bench windy50 sphere:2 -a apiary ba1 abc aooa:encoding=keys --max-evaluations 300"
    command = [*command.split(), "--out", "runs"]
    assert cli(*command, "--runs", 1, "--encoding", "native").status == 0
    assert cli(*command, "--runs", 2).status == 0
    used = encodings_in(tmp_path / "runs")
    assert [used["windy50", it] for it in ("apiary", "ba1", "abc")] == [None, "native", "keys"]
    assert "encoding native, not guided" in cli(*command, "--encoding", "guided").err

    report = permbees.Report("runs")
    assert report.caption_of("aooa:encoding=keys", "windy50") == "aooa:encoding=keys"
    assert [report.caption_of("abc", it) for it in (None, "sphere:2")] == ["abc (keys)", "abc"]
    assert report.encodings_by_instance("abc") == "keys on windy50; native on sphere:2"


@pytest.fixture
def format_2(tmp_path):
    """A folder with the runs and the defaults of that format."""
    earlier = ["ba1:encoding=native,label=ba1", "aooa:steps=signed,label=aooa"]
    earlier += ["anssa:coordinates=all,label=anssa", "mabc-ss:coordinates=one,label=mabc-ss"]

    def make(name, runs):
        instances, folder = ["windy50", "sphere:3"], tmp_path / name
        permbees.bench(instances, earlier, runs=runs, max_evaluations=400, out=folder)
        settings = json.loads((folder / "campaign.json").read_text()) | {"format_version": 2}
        settings["algorithms"]["ba1"]["encoding"] = None
        (folder / "campaign.json").write_text(json.dumps(settings))
        return folder

    return make


def test_an_earlier_campaign_goes_on_with_the_defaults_that_it_had(format_2):
    def extend(algorithms):
        instances = ["windy50", "sphere:3"]
        permbees.bench(instances, algorithms, runs=2, max_evaluations=400, out=folder)

    folder = format_2("old", 1)
    extend(["ba1", AOOA(), "anssa", "mabc-ss"])
    assert results_in(folder) == results_in(format_2("whole", 2))
    extend(["ba1:encoding=native,label=ba1", "bams-an"])
    assert results_in(folder)["sphere:3", "bams-an", 1]["settings"]["coordinates"] == "one"
    with pytest.raises(permbees.InputError, match="steps signed, not relative"):
        extend(["aooa:steps=relative,label=aooa"])


def test_the_first_format_s_runs_get_their_encoding(tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/version1/campaign", tmp_path / "campaign")
    report = permbees.Report(folder)
    assert [report.encoding_of(it) for it in report.algorithms] == [None, "native"]


@pytest.mark.parametrize(("seconds", "attempts"), [(0.1, 2), (1, 2), (60, 1)])
def test_a_run_that_warms_its_process_up_begins_anew(monkeypatch, seconds, attempts):
    """The long one meets its new module only late, when that no longer matters."""
    made = []

    def attempt(on_progress):
        monkeypatch.setitem(sys.modules, "met_in_a_run", types.ModuleType("met_in_a_run"))
        made.append(types.SimpleNamespace(seconds=seconds, stop_reason="time_limit"))
        try:
            on_progress(made[-1])
        except StopIteration:
            made[-1].stop_reason = "on_progress"
        return made[-1]

    assert when_warm(attempt) is made[-1]
    assert (len(made), made[-1].stop_reason) == (attempts, "time_limit")
