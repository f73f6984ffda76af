import re

import pytest

from permbees.catalogue import table
from permbees.experiments.papers.protocols import PROTOCOLS
from permbees.experiments.papers.reproduction import Published, published_rows, verdict
from permbees.experiments.running.contenders import gather_contenders
from permbees.functions.benchmarks.names import named_function


@pytest.mark.parametrize("experiment", [each for paper in PROTOCOLS.values() for each in paper])
def test_a_protocol_names_what_exists(experiment):
    assert len(gather_contenders(list(experiment.contenders))) == len(experiment.contenders)
    for name in experiment.tables.values():
        for row in published_rows(name):
            assert table.named(row["instance"]) or named_function(row["instance"])
            assert all(row[column] for column in experiment.contenders.values())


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
    outcome = cli("reproduce", "aooa", "--runs", 1, "--out", "out")
    assert re.search(r"published +ours +our std +shifted +POA", outcome.out)
    sphere = re.search(r":F1 +aooa +agrees +0.0000 +(\S+) +- +(\S+) +3.6364", outcome.out)
    assert float(sphere[1]) < 1e-9 < 1 < float(sphere[2])
    assert re.search(r":F19 +aooa +impossible +-0.8170", outcome.out)
    assert "classic23-aooa:F23" in (tmp_path / "out" / "aooa.md").read_text()
    assert "did you mean anssa" in cli("reproduce", "ansa", "--out", "out").err
