import csv
import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

import permbees
from permbees.experiments.reporting.comparisons import compare, holm, rank_sum_test

HOSTILE = "=<b>$x_1$ & 5%|"
COSTS = {
    ("ten", "good"): [10, 10, 10, 11, 12, 13],
    ("ten", HOSTILE): [20, 21, 22, 23, 24, 31],
    ("zero", "good"): [0.0, 1e-12, 0.0, 0.0, 0.0, 0.0],
    ("zero", HOSTILE): [1e-9, 2e-9, 3e-9, 4e-9, 5e-9, 6e-9],
}


@pytest.fixture
def folder(tmp_path):
    settings = {
        "rules": {"time_limit": None, "max_evaluations": 9, "target": None, "tolerance": 1e-8},
        "runs": 6,
        "instances": {
            "ten": {"best_known": 10, "summary": "5 cities"},
            "zero": {"best_known": 0, "summary": "5 cities"},
        },
        "algorithms": {
            name: {"name": name, "encoding": None, "settings": {}} for name in ("good", HOSTILE)
        },
    }
    runs = [
        {"instance": instance, "algorithm": algorithm, "run": run, "cost": cost}
        | {"evaluations": 2 * run, "iterations": 1, "seconds": 0.5, "history": [[0.1, 1, 0, 50]]}
        for (instance, algorithm), costs in COSTS.items()
        for run, cost in enumerate(costs, start=1)
    ]
    (tmp_path / "campaign.json").write_text(json.dumps(settings))
    (tmp_path / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in runs))
    return tmp_path


def test_the_figures(folder):
    report = permbees.Report(folder)
    assert report.summary[0][2:] == pytest.approx(
        (6, 0, 10, 10, 11, 10.5, 13, 1.6**0.5, 0, 10, 50, 7, 0.5)
    )
    assert report.summary[3].mean_error_rate is None
    assert report.summary[3].success_rate == 100
    assert [each.outcome for each in report.comparisons] == ["win", "tie"]
    assert report.standings == [("good", 1.25, 1, 1, 0), (HOSTILE, 1.75, 0, 1, 1)]


def test_every_file_keeps_text_as_text(cli, folder):
    outcome = cli("report", folder)
    assert re.search(r"ten +good +- +6 +10.00 +\*11.00 .* 0.000 +10.000 +50 ", outcome.out)
    with (folder / "summary.csv").open() as file:
        assert list(csv.DictReader(file))[1]["algorithm"] == "'" + HOSTILE
    assert r"=&lt;b&gt;\$x_1\$ &amp; 5%\|" in (folder / "report.md").read_text()
    assert r"\$x\_1\$ \& 5\%\textbar{}" in (folder / "report.tex").read_text()
    page = (folder / "report.html").read_text()
    assert "<b>" not in page
    assert re.findall(r'(?:src|href)="(.{5})', page) == ["data:"] * 3
    assert sorted(path.stem for path in folder.glob("plots/*")) == ["01-ten", "02-zero", "targets"]


def test_a_campaign_with_no_runs_yet(cli, folder):
    (folder / "runs.jsonl").unlink()
    assert cli("report", folder).status == 0
    assert "no campaign here" in cli("report", folder / "plots").err


def test_holm():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.9, 0.6]) == [1, 1]


def test_tests_agree_with_scipy():
    rng = np.random.default_rng(0)
    costs = {
        name: rng.normal(mean, 1, 15).tolist() for name, mean in {"a": 3, "b": 0, "c": 3}.items()
    }
    first, second, third = compare("x", costs)
    assert [first.outcome, second.outcome, third.outcome] == ["loss", "tie", "win"]
    assert first.rank_sum_p == stats.mannwhitneyu(costs["a"], costs["b"]).pvalue
    assert first.holm_p >= 2 * first.rank_sum_p
    welch = stats.ttest_ind(costs["a"], costs["b"], equal_var=False)
    assert first.welch_p == pytest.approx(welch.pvalue)


def test_a_win_must_survive_the_correction():
    costs = {"a": [1, 2, 3, 4], "b": [5, 6, 7, 8]}
    assert compare("x", costs)[0].outcome == "win"
    assert compare("x", costs | {"c": [2.5, 3.5, 5.5, 6.5]})[0].outcome == "tie"


@pytest.mark.parametrize("costs", [[5, 5, 5], [1e-200, 2e-200, 3e-200], [5] * 30])
def test_identical_samples_tie(costs):
    assert compare("x", {"a": costs, "b": costs})[0][3:] == (1, 1, 1, "tie")


@pytest.mark.parametrize(
    ("first", "second", "p"),
    [
        ([0] * 10, [0] * 6 + [1, 2, 3, 4], 0.08669),
        ([1] * 3, [2] * 3, 0.1),
        ([0] * 99, [0] * 95 + [1] * 4, 0.1212),
    ],
)
def test_ties_get_an_exact_p(first, second, p):
    (comparison,) = compare("x", {"a": first, "b": second})
    assert comparison.rank_sum_p == pytest.approx(p, abs=1e-4)
    assert comparison.outcome == "tie"


@pytest.mark.parametrize("seed", range(8))
def test_the_exact_p_is_that_of_all_permutations(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(4, size=rng.integers(2, 7)), rng.integers(1, 6, size=6)
    samples = np.split(stats.rankdata([*first, *second]), [len(first)])
    every = stats.permutation_test(samples, lambda a, _: a.sum(), n_resamples=np.inf)
    assert rank_sum_test(first, second)[0] == pytest.approx(every.pvalue)


def with_rival(folder, label, **fields):
    settings = json.loads((folder / "campaign.json").read_text())
    settings["algorithms"][label] = settings["algorithms"]["good"]
    (folder / "campaign.json").write_text(
        json.dumps(settings | {"versions": [{"permbees": "0.1"}]})
    )
    run = {"algorithm": label, "run": 1, "cost": 11, "evaluations": 2, "seconds": 1} | fields
    with (folder / "runs.jsonl").open("a") as file:
        file.writelines(json.dumps(run | {"instance": name}) + "\n" for name in ("ten", "zero"))


def test_too_few_instances_and_mixed_releases_are_told(cli, folder):
    assert "mixes" not in cli("report", folder, "--plots", "none").out
    with_rival(folder, "new", version="0.9")
    printed = cli("report", folder, "--plots", "none").out
    printed = " ".join(printed.split())
    assert "too few instances (2)" in printed
    assert "mixes releases of permbees: 24 runs of 0.1 and 2 runs of 0.9" in printed


ODD = "BA α=0.5 東 ệ\x1b[2J\r=1+1"


@pytest.mark.filterwarnings("error:Glyph")
def test_an_odd_label_does_no_harm(cli, folder):
    with_rival(folder, ODD)
    outcome = cli("report", folder, "--plots", "svg")
    assert outcome.status == 0
    assert "\x1b" not in outcome.out + outcome.err
    with (folder / "ranks.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row[0] for row in csv.reader(file)} == {"algorithm", "good", "'" + HOSTILE, ODD}
    assert r"BA $\alpha$=0.5 (U+6771) e" in (folder / "report.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_with_any_letter(folder):
    for first in (*range(0xA0, 0x460, 64), 0x2000):
        with_rival(folder, ODD + "".join(map(chr, range(first, first + 64))))
    permbees.Report(folder).write(plots=None)
    command = ["pdflatex", "-halt-on-error", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-500:]


def test_every_table_names_the_encodings_and_warns_if_they_differ(tmp_path):
    class Wrapped:
        def run(self, encoding, search):
            permbees.algorithms.BA1().run(encoding, search)

    def report(name, rival):
        limits = {"runs": 2, "max_evaluations": 200, "jobs": 1}
        return permbees.bench(["windy50"], [rival, Wrapped()], out=tmp_path / name, **limits)

    mixed = report("mixed", "ba1:encoding=native,label=ba1")
    assert re.search(r"windy50 +ba1 +native.*\nwindy50 +Wrapped +guided", str(mixed))
    assert re.search(r"\nWrapped +guided", str(mixed))
    assert "different encodings on windy50" in " ".join(str(mixed).split())
    mixed.write(None)
    for name in ("summary.csv", "comparisons.csv", "ranks.csv"):
        assert {"native", "guided"} <= set(re.split(r"[,\s]", (mixed.folder / name).read_text()))
    assert "| ba1 | native | Wrapped | guided |" in (mixed.folder / "report.md").read_text()
    assert "different encodings" not in " ".join(str(report("same", "ba1")).split())
