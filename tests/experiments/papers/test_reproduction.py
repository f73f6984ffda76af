import re

import pytest

import permbees
from permbees.catalogue import table
from permbees.experiments.papers.experiment import published_rows
from permbees.experiments.papers.protocols import PROTOCOLS
from permbees.experiments.papers.tables import means
from permbees.experiments.papers.verdicts import Published, verdict
from permbees.experiments.running.contenders import gather_contenders
from permbees.functions.benchmarks.names import named_function


def is_of_means(exhibit):
    return getattr(exhibit, "func", None) is means


@pytest.mark.parametrize("experiment", [each for paper in PROTOCOLS.values() for each in paper])
def test_a_protocol_names_what_exists(experiment):
    assert len(gather_contenders(list(experiment.contenders))) == len(experiment.contenders)
    assert all(table.named(name) or named_function(name) for name in experiment.instances)
    for name in (each.args[0] for each in experiment.exhibits.values() if is_of_means(each)):
        rows = published_rows(name)
        assert [row["instance"] for row in rows] == experiment.instances
        cells = [row[column] for row in rows for column in experiment.contenders.values()]
        assert all(cells) or name == "aooa-sizes"  # whose paper has illegible cells


@pytest.mark.parametrize(
    ("ours", "mean", "std", "expected"),
    [
        ([-10.1532] * 3, "-10.2", 0, "agrees"),
        ([-10.1532] * 3, "-10.20", 0, "impossible"),
        ([4e-5, 4e-5], "0.0000", 0, "agrees"),
        ([4e-5, 4e-5], "0", 0, "worse"),
        ([1, 5, 9], "3.91", 3.54, "agrees"),
        ([0.1, 0.2, 0.3], "3.91", 3.54, "better"),
        ([1, 5, 9000], "3.91", 3.54, "unclear"),
        ([8], "3.91", 3.54, "agrees"),
        ([18], "3.91", 3.54, "worse"),
    ],
)
def test_verdicts(ours, mean, std, expected):
    assert verdict(ours, Published(mean, std, 50), 1e-10, floor=-10.1532) == expected


@pytest.mark.thorough
def test_the_command_prints_ours_beside_theirs(cli, tmp_path):
    outcome = cli("reproduce", "aooa", "--runs", 1, "--table", 6, "--figure", 6, "--out", "out")
    assert re.search(r"published +ours +our std +shifted +POA", outcome.out)
    sphere = re.search(r":F1 +aooa +agrees +0.0000 +(\S+) +- +(\S+) +3.6364", outcome.out)
    assert float(sphere[1]) < 1e-9 < 1 < float(sphere[2])
    assert re.search(r":F19 +aooa +impossible +-0.8170", outcome.out)
    assert "classic23-aooa:F23" in (tmp_path / "out" / "aooa-selection.md").read_text()
    assert [it.name for it in (tmp_path / "out").glob("*.png")] == ["aooa-figure-6.png"]
    assert "did you mean anssa" in cli("reproduce", "ansa", "--out", "out").err


def reproduced(cli, paper, *options):
    outcome = cli("reproduce", paper, "--out", "out", "--no-shifted", "--jobs", 1, *options)
    return re.sub(" +", " ", outcome.out + outcome.err)


def test_one_table_of_one_instance_runs_nothing_else(cli, tmp_path):
    printed = reproduced(cli, "aooa", "--table", 10, "--instance", "F18", "--runs", 2)
    assert re.findall(r"aooa:(\w+) (\w+)", printed) == [
        ("F18", size) for size in ("3x30", "3x40", "3x50", "8x70")
    ]
    assert len((tmp_path / "out/aooa-sizes/runs.jsonl").read_text().splitlines()) == 8
    assert not (tmp_path / "out/aooa-functions").exists()


def test_the_evaluations_saved_follow_from_the_means(cli, tmp_path):
    printed = reproduced(cli, "firefly-hybrids", "--table", 5, "--instance", "F2", "--runs", 1)
    report = permbees.Report(tmp_path / "out/firefly-hybrids-functions")
    used = {each.algorithm: each.evaluations for each in report.summary}
    assert f"F2 {100 * (1 - used['bams-an'] / used['firefly']):z.1f} 97.3" in printed


def test_anssa_is_tested_against_the_basic_algorithm(cli):
    printed = reproduced(cli, "anssa", "--table", 10, "--instance", "F8", "--runs", 2)
    assert "anssa10:F8 0.358 no 1.0000 no 1.0000 no" in printed


def test_figures_are_drawn_from_a_traced_run(cli, tmp_path):
    reproduced(cli, "mabc-ss", "--figure", 3, "--figure", 5)
    drawn = sorted(path.name for path in (tmp_path / "out").glob("*.png"))
    assert drawn == ["mabc-ss-figure-3.png", "mabc-ss-figure-5.png"]


def test_what_a_paper_lacks_is_refused(cli):
    assert "of ba1 there are Table 3 and Table 4" in reproduced(cli, "ba1", "--table", 5)
    assert "did you mean berlin52" in reproduced(cli, "ba1", "--instance", "berlin")
