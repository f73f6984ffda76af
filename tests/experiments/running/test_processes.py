"""Campaigns among real processes, some of which are killed."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

import permbees
from tests.helpers import COMMAND, OWN_ALGORITHMS, results_in, tsplib_text, wait_until

pytestmark = [
    pytest.mark.workers,
    pytest.mark.skipif(os.name != "posix", reason="needs process groups"),
]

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


def wait_for_runs(file, count):
    wait_until(lambda: file.exists() and file.read_bytes().count(b"\n") >= count)


@pytest.mark.thorough
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT", "SIGTERM"])
def test_a_killed_campaign_resumes(cli, start, expected, tmp_path, ending):
    file = tmp_path / "out" / "runs.jsonl"
    campaign = start(*COMMAND, *BENCH, "--out", "out", "--jobs", "1")
    wait_for_runs(file, 3)
    assert "another campaign" in cli(*BENCH, "--out", "out").err
    os.killpg(campaign.pid, signal.Signals[ending])
    assert campaign.wait() == (-9 if ending == "SIGKILL" else 130)
    saved = file.read_bytes()
    assert saved.count(b"\n") < RUNS
    file.write_bytes(saved + saved[:50])  # as if the kill fell within a write

    assert cli(*BENCH, "--out", "out").status == 0
    assert file.read_bytes().startswith(saved)
    assert results_in(file.parent) == expected


@pytest.fixture
def cluster(start, tmp_path):
    """The scheduler's address, and what starts a worker after some code of our choice."""
    pytest.importorskip("distributed")
    elsewhere = tmp_path / "elsewhere"  # which has none of the user's files
    elsewhere.mkdir()
    card = elsewhere / "scheduler.json"
    shared = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    dask = (sys.executable, "-m", "dask")
    start(*dask, "scheduler", "--port", "0", "--scheduler-file", card, *shared, folder=elsewhere)
    wait_until(lambda: card.exists() and card.read_text().strip().endswith("}"))
    address = json.loads(card.read_text())["address"]
    worker = ("worker", address, "--nthreads", "1", "--no-nanny", *shared)
    main = "; import dask.__main__ as command; command.main()"
    return address, lambda code="pass": start(
        sys.executable, "-c", code + main, *worker, folder=elsewhere
    )


@pytest.mark.thorough
def test_a_cluster_finishes_without_a_worker_and_records_their_versions(
    start, cluster, expected, tmp_path
):
    address, start_worker = cluster
    doomed = start_worker(
        "import platform; platform._uname_cache = platform.uname_result('abacus', *'1234')"
    )
    campaign = start(*COMMAND, *BENCH, "--out", "out", "--scheduler", address)
    wait_for_runs(tmp_path / "out" / "runs.jsonl", 2)
    start_worker()
    doomed.kill()
    assert campaign.wait(120) == 0
    assert results_in(tmp_path / "out") == expected
    report = permbees.Report(tmp_path / "out")
    assert ["abacus" in each["system"] for each in report.settings["versions"]] == [True, False]
    assert {run["version"] for run in report.records()} == {permbees.__version__}


def test_a_worker_of_another_release_is_refused(cli, cluster, expected, tmp_path):
    address, start_worker = cluster
    start_worker("import permbees; permbees.__version__ = '0.0.1'")
    status, _, err = cli(*BENCH, "--out", "out", "--scheduler", address)
    assert status == 2
    assert "has permbees 0.0.1, but this is" in err
    assert not permbees.Report(tmp_path / "out").records()


def test_workers_end_with_their_campaign(start, expected, tmp_path):
    campaign = start(*COMMAND, *BENCH, "--out", "out", "--jobs", "1")
    wait_for_runs(tmp_path / "out" / "runs.jsonl", 1)
    workers = psutil.Process(campaign.pid).children()
    campaign.kill()
    assert workers
    wait_until(lambda: not any(map(is_alive, workers)))


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


TERMINATED = """
import os, signal

class Terminated:
    def run(self, encoding, search):
        for _ in search.loop():
            encoding.sample(1)
            if search.iterations == 3:
                os.kill(os.getpid(), signal.SIGTERM)
"""


def test_sigterm_ends_a_solve_as_ctrl_c_does(start, write, tmp_path):
    write("own.py", TERMINATED)
    process = start(*COMMAND, "solve", "sphere:2", "-a", "own.py:Terminated", "-o", "best.json")
    assert process.wait(120) == 130
    assert json.loads((tmp_path / "best.json").read_text())["stop_reason"] == "interrupted"
