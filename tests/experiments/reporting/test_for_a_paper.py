"""The table, the tests across instances, the sweeps and the export."""

import json
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
import scikit_posthocs
from scipy import stats
from statsmodels.stats.multitest import multipletests

import permbees
from permbees.experiments.reporting.comparisons import runs_needed
from permbees.experiments.reporting.paper_table import format_for
from permbees.experiments.reporting.pictures import hitting_times
from permbees.experiments.reporting.ranking import Ranking
from permbees.plots.campaigns import EVALUATIONS

MEANS = {"middle": 20, "good": 10, "alike": 20.2, "poor": 30}


def draw_costs(instances, runs):
    rng = np.random.default_rng(0)
    return {
        (f"p{number}", name): rng.normal(mean, 1, runs).tolist()
        for number in range(instances)
        for name, mean in MEANS.items()
    }


def write_campaign(folder, costs):
    """Each run is at 100 after one evaluation, and at its final cost after nine."""
    instances, algorithms = (dict.fromkeys(names) for names in zip(*costs, strict=True))
    settings = {
        "rules": {"time_limit": None, "max_evaluations": 9, "target": None, "tolerance": 1e-8},
        "runs": max(map(len, costs.values())),
        "instances": {name: {"best_known": 5, "summary": "7 cities"} for name in instances},
        "algorithms": {it: {"name": it, "encoding": None, "settings": {}} for it in algorithms},
    }
    runs = [
        {"instance": instance, "algorithm": algorithm, "run": run, "cost": cost, "evaluations": 9}
        | {"iterations": 1, "seconds": 0.5, "history": [[0.1, 1, 0, 100], [0.5, 9, 1, cost]]}
        for (instance, algorithm), sample in costs.items()
        for run, cost in enumerate(sample, start=1)
    ]
    (folder / "campaign.json").write_text(json.dumps(settings))
    (folder / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in runs))
    return folder


@pytest.fixture
def folder(tmp_path):
    return write_campaign(tmp_path, draw_costs(12, 10))


def ranking_of(table):
    return Ranking([{str(at): [cost] for at, cost in enumerate(row)} for row in table])


def test_holms_correction_covers_only_the_comparisons_with_the_control(folder):
    costs = draw_costs(12, 10)
    found = [it for it in permbees.Report(folder).against_control if it.instance == "p0"]
    raw = [stats.mannwhitneyu(costs["p0", it.algorithm], costs["p0", "middle"]) for it in found]
    expected = multipletests([it.pvalue for it in raw], method="holm")[1]
    assert [it.holm_p for it in found] == pytest.approx(expected)


def test_the_table_marks_the_best_and_signs_the_others(folder):
    permbees.Report(folder).write(plots=None)
    row = re.search(r"^\| p0 .*", (folder / "report.md").read_text(), re.MULTILINE)[0]
    shape = re.sub(r"\d+\.\d+", "N", row)
    assert shape == "| p0 | N ± N | **N ± N +** | N ± N = | N ± N \N{MINUS SIGN} |"


def test_the_control_can_be_chosen(cli, folder):
    assert "control  0/0/12" in re.sub("  +", "  ", cli("report", folder, "--control", "good").out)


def test_an_unknown_control_is_refused(cli, folder):
    assert "middle" in cli("report", folder, "--control", "midle").err


@pytest.mark.parametrize("seed", range(3))
def test_nemenyis_test_agrees_with_scikit_posthocs(seed):
    table = np.random.default_rng(seed).integers(0, 6, (15, 5)) + np.arange(5)  # with ties
    theirs = scikit_posthocs.posthoc_nemenyi_friedman(table).to_numpy()
    for test in ranking_of(table.tolist()).tests:
        assert test.p == pytest.approx(theirs[int(test.algorithm), int(test.rival)], abs=1e-3)


def test_the_critical_difference_is_that_of_demsars_example():
    table = np.random.default_rng(0).random((14, 4)).tolist()
    assert ranking_of(table).critical_difference == pytest.approx(1.25, abs=0.005)


def test_friedmans_test():
    ranking = ranking_of([(1, 2, 3), (1, 3, 2), (1, 2, 3), (1, 2, 3)])
    assert ranking.mean_ranks == {"0": 1, "1": 2.25, "2": 2.75}
    assert ranking.friedman_p == pytest.approx(np.exp(-6.5 / 2))  # chi-squared on two degrees


def test_algorithms_that_always_tie_do_not_differ():
    assert ranking_of([(5, 5, 5)] * 2).friedman_p == 1


def test_the_runs_said_to_be_needed_find_the_difference_four_times_in_five():
    rng = np.random.default_rng(0)
    runs = runs_needed(rng.normal(0, 1, 5000), rng.normal(0.6, 1, 5000), 0.05)
    trials = stats.mannwhitneyu(*rng.normal([[[0]], [[0.6]]], 1, (2, 2000, runs)), axis=1)
    assert (trials.pvalue < 0.05).mean() == pytest.approx(0.8, abs=0.05)


def test_the_report_opens_with_who_is_best(folder):
    opening = " ".join(str(permbees.Report(folder)).split())
    assert opening.startswith("good is best")
    assert "significantly better on 12 of 12 instances" in opening


def test_the_report_says_how_many_runs_would_settle_it(tmp_path):
    costs = {("p", "a"): [6, 7, 8, 10], ("p", "b"): [9, 11, 12, 13]}
    opening = " ".join(str(permbees.Report(write_campaign(tmp_path, costs))).split())
    assert "about 7 runs of each would settle" in opening


def test_targets_count_from_when_they_were_first_reached(tmp_path):
    report = permbees.Report(write_campaign(tmp_path, {("p", "a"): [5.6], ("p", "b"): [5]}))
    times = hitting_times(report, EVALUATIONS)
    assert times["a"][0].tolist() == [9] * 5 + [np.inf] * 17  # 12% meets 100% to 15.8%
    assert times["b"][0].tolist() == [9] * 22


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([7542, 12], ["7542", "12"]),
        ([7542, 1.26], ["7542.00", "1.26"]),
        ([7542, 1.23456e-9], ["7.54e+03", "1.23e-09"]),
    ],
)
def test_a_column_has_one_format(values, texts):
    assert list(map(format_for(values), values)) == texts


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_can_be_included_in_a_paper(folder):
    permbees.Report(folder).write(plots=None)
    (folder / "paper.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}"
        r"\begin{document}\input{tables/comparison.tex}\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-500:]


def test_a_sweep_runs_each_combination_and_plots_each_setting(tmp_path):
    swept = ["ba1:bees=10|30,coordinates=one|all"]
    report = permbees.bench(["sphere:3"], swept, runs=2, max_evaluations=200, out=tmp_path, jobs=1)
    assert len(report.algorithms) == 4
    assert {"sweep-bees.png", "sweep-coordinates.png"} <= {it.name for it in report.write()}


def test_the_export_holds_each_runs_errors_under_the_functions_own_number(tmp_path):
    report = permbees.bench(["bbob:F7:2"], ["ba1"], runs=3, max_evaluations=300, out=tmp_path)
    report.write(plots=None)
    with zipfile.ZipFile(tmp_path / "iohanalyzer.zip") as archive:
        index = json.loads(archive.read("1-ba1/IOHprofiler_f7_bbob-F7.json"))
        (scenario,) = index["scenarios"]
        runs = archive.read(f"1-ba1/{scenario['path']}").decode().split("evaluations raw_y\n")[1:]
    errors = [it["cost"] - permbees.load("bbob:F7:2").best_known for it in report.records()]
    assert [run.split()[0] for run in runs] == ["1"] * 3
    assert index["function_id"] == 7
    assert scenario["dimension"] == 2
    assert sorted(float(run.split()[-1]) for run in runs) == pytest.approx(sorted(errors))
