"""Campaigns among real processes, some of which are killed."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from tests.helpers import COMMAND, OWN_ALGORITHMS, results_in, tsplib_text

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups")

RUNS = 24
BENCH = f"bench own.tsp -a own.py:Guesser:pause=0.1 --runs {RUNS} --max-evaluations 99".split()


@pytest.fixture
def start(tmp_path):
    processes = []

    def start_process(*command, folder=tmp_path):
        process = subprocess.Popen(
            command,
            cwd=folder,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        processes.append(process)
        return process

    yield start_process
    for process in processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def expected(cli, write, tmp_path):
    write("own.py", OWN_ALGORITHMS)
    write("own.tsp", tsplib_text([(step * 7 % 13, step * 5 % 17) for step in range(12)]))
    assert cli(*BENCH, "--out", "calm").status == 0
    return results_in(tmp_path / "calm")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_for_runs(file, count):
    wait_until(lambda: file.exists() and file.read_bytes().count(b"\n") >= count)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_campaign_resumes(cli, start, expected, tmp_path, ending):
    file = tmp_path / "out" / "runs.jsonl"
    campaign = start(*COMMAND, *BENCH, "--out", "out", "--jobs", "1")
    wait_for_runs(file, 3)
    assert "another campaign" in cli(*BENCH, "--out", "out").err
    os.killpg(campaign.pid, ending)
    assert campaign.wait() == (130 if ending == signal.SIGINT else -ending)
    saved = file.read_bytes()
    assert saved.count(b"\n") < RUNS
    file.write_bytes(saved + saved[:50])  # as if the kill fell within a write

    assert cli(*BENCH, "--out", "out").status == 0
    assert file.read_bytes().startswith(saved)
    assert results_in(file.parent) == expected


def test_a_cluster_finishes_without_a_worker(start, expected, tmp_path):
    pytest.importorskip("distributed")
    elsewhere = tmp_path / "elsewhere"  # which has none of the user's files
    elsewhere.mkdir()
    card = elsewhere / "scheduler.json"
    shared = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    dask = (sys.executable, "-m", "dask")
    start(*dask, "scheduler", "--port", "0", "--scheduler-file", card, *shared, folder=elsewhere)
    wait_until(lambda: card.exists() and card.read_text().strip().endswith("}"))
    address = json.loads(card.read_text())["address"]
    worker = (*dask, "worker", address, "--nthreads", "1", "--no-nanny", *shared)

    doomed = start(*worker, folder=elsewhere)
    campaign = start(*COMMAND, *BENCH, "--out", "out", "--scheduler", address)
    wait_for_runs(tmp_path / "out" / "runs.jsonl", 2)
    start(*worker, folder=elsewhere)
    doomed.kill()
    assert campaign.wait(120) == 0
    assert results_in(tmp_path / "out") == expected
