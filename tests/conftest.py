import os
import sys

import pytest
from hypothesis import settings

from permbees.cli.app import main
from tests.helpers import DATA, Outcome

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # Kernels are compiled once for all test runs, and the user's own cache is left alone.
    os.environ["PERMBEES_CACHE"] = str(config.rootpath / ".pytest_cache" / "permbees")
    os.environ["MPLBACKEND"] = "Agg"
    os.environ.pop("PERMBEES_DATA", None)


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
def cli(monkeypatch, capsys, tmp_path):
    """Run the command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["permbees", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return run
