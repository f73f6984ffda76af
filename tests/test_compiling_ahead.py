"""What is compiled ahead of time is what runs then need."""

import os
import re
import subprocess
import sys
from collections import Counter, defaultdict

import permbees
from permbees import JobShop
from permbees.core.compiling.ahead import _signature
from permbees.core.compiling.parallel import compile_in_parallel
from permbees.core.files import cache_folder
from permbees.jobshop.engine.kernel_groups import kernel_groups as shop_groups
from permbees.tours.engine.kernel_groups import kernel_groups
from tests.helpers import ROOT, wait_until


def test_the_samples_have_the_types_of_a_real_run():
    for instance in (
        "meadows140",
        "windy50",
        "joinery",
        "moulding",
        "factory10x7",
        JobShop([[{0: 2}, {1: 9}]] * 4, setup={1: 2}, wait={0: 1}),
    ):
        permbees.solve(instance, max_evaluations=200_000, seed=1, threads=1)
    expected = defaultdict(set)
    for calls in (*kernel_groups().values(), *shop_groups().values()):
        for call in calls:
            expected[call[0]].add(_signature(call))
    for kernel, signatures in expected.items():
        assert signatures <= set(kernel.signatures), kernel.__name__


LIST_KERNELS = """
import contextlib, gc, sys
from permbees.cli.app import main
from permbees.core.compiling.kernel_cache import KernelCache
sys.argv[1:] = ["compile", "--threads", "1"]
with contextlib.suppress(SystemExit):
    main()
for each in gc.get_objects():
    if type(each).__name__ == "CPUDispatcher" and isinstance(each._cache, KernelCache):
        print(each.__name__ if each.signatures else "")
"""


def test_the_command_reaches_every_kernel():
    done = subprocess.run([sys.executable, "-c", LIST_KERNELS], capture_output=True, text=True)
    assert str(cache_folder()) in done.stderr
    sources = "".join(file.read_text() for file in (ROOT / "permbees").rglob("*.py"))
    reached = done.stdout.split()
    missed = Counter(re.findall(r"^@kernel\ndef (\w+)", sources, re.M)) - Counter(reached)
    assert missed == Counter(["dispatch"])  # only another kernel calls it


def note_process(file):
    if file.name == "fails" and os.getpid() != int(file.with_name("parent").read_text()):
        os._exit(1)
    file.write_text(str(os.getpid()))
    if file.name == "waits":
        wait_until(file.with_name("other").exists)


def test_jobs_run_side_by_side_and_a_failed_one_is_handed_back(tmp_path):
    (tmp_path / "parent").write_text(str(os.getpid()))
    jobs = [tmp_path / name for name in ("waits", "fails", "other")]
    assert compile_in_parallel(note_process, jobs, 3) == [jobs[1]]
    assert jobs[0].read_text() == str(os.getpid()) != jobs[2].read_text()
