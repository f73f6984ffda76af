import os
import signal
import sys
import time

import pytest

from permbees.core.child import ChildProcess
from permbees.core.compiling import parallel
from permbees.core.errors import PermbeesError
from tests.helpers import wait_until


def outcome(job, preload=__name__):
    with ChildProcess(preload) as child:
        return list(child.run(job, goes_on=lambda: True))


def look_at_input(report):
    report(os.path.samestat(os.fstat(0), os.stat(os.devnull)))  # noqa: PTH116
    report(sys.stdin.read())


def be_killed(_):
    os.kill(os.getpid(), signal.SIGKILL)


def leave(_):
    os._exit(3)


def test_no_thread_waits_on_standard_input():
    assert outcome(look_at_input) == [True, ""]


def test_a_broken_import_is_named(write, monkeypatch):
    monkeypatch.syspath_prepend(write("broken.py", "raise ImportError('no libfoo')").parent)
    with pytest.raises(PermbeesError, match="could not be imported: ImportError: no libfoo"):
        outcome(leave, "broken")


@pytest.mark.parametrize(("job", "cause"), [(be_killed, "memory"), (leave, "exit status 3$")])
def test_memory_is_blamed_only_for_a_kill(job, cause):
    with pytest.raises(PermbeesError, match=cause):
        outcome(job)


def test_a_child_that_never_reads_its_job_can_be_left(write, monkeypatch):
    monkeypatch.syspath_prepend(write("hangs.py", "import time; time.sleep(1e4)").parent)
    turns = iter([True, False])
    with ChildProcess("hangs") as child:
        assert list(child.run(print, bytes(10**7), goes_on=lambda: next(turns))) == []


def hang_in_the_child(file):
    if file.name == "hangs":
        file.touch()
        time.sleep(1e4)
    wait_until(file.with_name("hangs").exists)


def test_a_job_whose_child_hangs_is_handed_back(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "GRACE_SECONDS", 0)
    jobs = [tmp_path / "waits", tmp_path / "hangs"]
    assert parallel.compile_in_parallel(hang_in_the_child, jobs, 2) == [jobs[1]]
