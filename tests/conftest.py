import gc
import os
import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import settings

from permbees.cli.app import main
from permbees.experiments.running import campaign
from permbees.experiments.running.runs import perform
from tests.helpers import COMMAND, DATA, Outcome

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


CASES_PER_SAMPLE = 7  # a prime, so that a sample meets each value of each parameter


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run all that is marked thorough")


def pytest_collection_modifyitems(config, items):
    """Of a thorough test, a usual run takes a sample of the cases, or nothing if it has none.

    `sampled=False` leaves out a test whose first case is the slow one, since it compiles.
    """
    if config.getoption("thorough"):
        return
    seen, kept, left_out = Counter(), [], []
    for item in items:
        is_kept = True
        if mark := item.get_closest_marker("thorough"):
            is_sampled = hasattr(item, "callspec") and mark.kwargs.get("sampled", True)
            is_kept = is_sampled and seen[item.function] % CASES_PER_SAMPLE == 0
            seen[item.function] += 1
        (kept if is_kept else left_out).append(item)
    items[:] = kept
    config.hook.pytest_deselected(items=left_out)


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Before a whole run, compile once. Otherwise each worker would compile the same kernels."""
    config = session.config
    is_whole = config.args_source != config.ArgsSource.ARGS and not config.option.keyword
    if is_whole and not hasattr(config, "workerinput") and not config.option.collectonly:
        subprocess.run([*COMMAND, "compile"], check=True)


def pytest_collection_finish(session):
    gc.freeze()  # or the collector would walk through all that is imported, again and again


def pytest_configure(config):
    gc.set_threshold(50_000)  # as the command does
    # Kernels are compiled once for all test runs, and the user's own cache is left alone.
    os.environ["PERMBEES_CACHE"] = str(config.rootpath / ".pytest_cache" / "permbees")
    os.environ["MPLBACKEND"] = "Agg"
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers already fill the cores
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # many tests start the command
    os.environ.pop("PERMBEES_DATA", None)


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def campaigns_in_this_process(request, monkeypatch):
    """A worker takes over a second to start, so only the tests that are about workers get any."""
    if not request.node.get_closest_marker("workers"):
        monkeypatch.setattr(campaign, "run_locally", lambda jobs, _: (perform(it) for it in jobs))


@pytest.fixture
def data(monkeypatch):
    """The folder of public instances, which names are then looked up in."""
    if not DATA.is_dir():
        pytest.skip(f"the public instances are not in {DATA}")
    monkeypatch.setenv("PERMBEES_DATA", str(DATA))
    return DATA


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["permbees", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return run
