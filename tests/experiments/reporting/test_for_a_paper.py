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
from permbees.experiments.reporting.paper_table import format_for
from permbees.experiments.reporting.pictures import hitting_times
from permbees.experiments.reporting.ranking import Ranking
from permbees.plots.campaigns import EVALUATIONS, instance_figure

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


def test_the_report_opens_with_who_is_best(folder):
    opening = " ".join(str(permbees.Report(folder)).split())
    assert opening.startswith("good is best")
    assert "significantly better on 12 of 12 instances" in opening


def test_few_instances_and_few_runs_claim_nothing(tmp_path):
    report = permbees.Report(write_campaign(tmp_path, draw_costs(5, 3)))
    assert report.friedman_p < 0.01
    assert not any(each.is_significant for each in report.post_hoc)
    assert report.findings.endswith(
        "With fewer than 5 runs, that test cannot find any difference."
        " A claim across instances needs at least 11 of them."
    )


def test_error_rates_stand_beside_the_means_with_their_average(tmp_path):
    costs = {("p", "a"): [5, 6], ("p", "b"): [10], ("q", "a"): [7.5], ("q", "b"): [5]}
    printed = re.sub(" +", " ", str(permbees.Report(write_campaign(tmp_path, costs))))
    assert (
        "p 5 5.500 *10.00 10.000 100.00\nq 5 7.500 50.00 5.000 *0.00\naverage *30.00 50.00"
        in printed
    )


def test_a_selection_is_ranked_alone_and_leaves_the_whole_report(cli, folder):
    chosen = ["-a", "poor", "-a", "M*", "--instance", "p1*", "--plots", "none"]
    printed = " ".join(cli("report", folder, *chosen).out.split())
    assert "covers 2 of the campaign's 4 algorithms and 3 of the campaign's 12 instances" in printed
    assert "middle is best, with a mean rank of 1.00 among 2 on 3 instances" in printed
    assert [path.parent.name for path in folder.rglob("report.html")] == ["selection"]
    assert "did you mean good" in cli("report", folder, "-a", "god").err


def test_a_late_run_does_not_hide_the_others_curve():
    early, late = np.array([[0, 1, 0, 9], [1, 90, 1, 6]]), np.array([[1, 90, 1, 7]])
    figure = instance_figure("p", {"a": [early, early, late]}, 5, by_time=False)
    assert np.isfinite(figure.axes[0].lines[0].get_ydata()).all()
    assert figure.axes[0].lines[0].get_xdata()[0] == 1


def test_a_legend_of_long_labels_stays_on_the_picture():
    run = np.array([[0, 1, 0, 9], [1, 90, 1, 6]])
    labels = [f"ba1:clustering=false,shrinking=false,bees={count} (guided)" for count in range(8)]
    figure = instance_figure("p", {label: [run] for label in labels}, 5, by_time=False)
    figure.draw_without_rendering()
    box = figure.legends[0].get_window_extent()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.width


def test_a_campaign_keeps_traces_and_the_page_describes_each_picture(tmp_path):
    limits = {"runs": 1, "max_iterations": 450, "time_limit": 60, "trace": True, "jobs": 1}
    report = permbees.bench(["sphere:2"], ["ba1", "apiary"], out=tmp_path, **limits)
    traces = {it["algorithm"]: it.get("trace") for it in report.records()}
    assert [row["iteration"] for row in traces["ba1"]] == list(range(3, 451, 3))
    assert traces["apiary"] is None
    report.write()
    page = (tmp_path / "report.html").read_text()
    titles = re.findall('alt="([^"]*)"', page)
    assert len(set(titles)) == len(titles) == len(list(tmp_path.glob("plots/*")))
    assert "Inside the first run of ba1 on sphere:2" in titles
    assert "a time limit of 60 s" in page
    assert "A target is a cost" in page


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
