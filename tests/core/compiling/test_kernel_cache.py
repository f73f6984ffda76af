import os
import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT

DRAW = """
import logging, numpy as np
from permbees.draw import draw
logging.basicConfig(level=logging.INFO)
print(draw(np.ones(1, np.uint64)))
"""
KERNEL = """
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import uniform

@kernel
def draw(state):
    return uniform(state)
"""


@pytest.fixture
def package(tmp_path):
    copy = shutil.copytree(ROOT / "permbees", tmp_path / "permbees")
    (copy / "draw.py").write_text(KERNEL)
    return copy


@pytest.fixture
def run(tmp_path, package):
    def run_draw(cache="cache", first=""):
        environment = {**os.environ, "PERMBEES_CACHE": cache, "TMPDIR": str(tmp_path)}
        command = [sys.executable, "-B", "-c", first + DRAW]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return float(done.stdout), b"Compiling" in done.stderr

    return run_draw


def test_entries_are_reused_until_damaged_or_outdated(tmp_path, package, run):
    value, compiled = run()
    assert compiled
    assert run() == (value, False)

    (entry,) = tmp_path.glob("cache/kernels/*")
    entry.write_bytes(entry.read_bytes()[:-100])
    assert run() == (value, True)

    callee = package / "core" / "compiling" / "random.py"
    callee.write_text(callee.read_text().replace("2.0**53", "2.0**54"))
    assert run() == (value / 2, True)

    (tmp_path / "a-file").touch()  # no folder can be made below it
    assert [run("a-file/cache")[1] for _ in range(2)] == [True, False]


UPGRADE = """
import pathlib, permbees.{}
file = pathlib.Path("permbees/core/compiling/random.py")
file.write_text(file.read_text().replace("2.0**53", "2.0**54"))
"""


@pytest.mark.parametrize("imported", ["draw", "core.compiling.random"])
def test_an_upgrade_under_a_live_program_leaves_no_stale_entry(run, imported):
    old, _ = run(first=UPGRADE.format(imported))
    assert run() == (old / 2, True)


def test_a_cache_that_cannot_be_written_is_still_read(run):
    value, _ = run()
    read_only = "import permbees.core.files as f; f.is_writable = lambda at: 'kernels' != at.name"
    assert run(first=read_only) == (value, False)


def test_no_home_folder(run):
    homeless = """
import platformdirs
def fail(*_): raise RuntimeError("Could not determine home directory.")
platformdirs.user_cache_path = fail
"""
    assert [run("", homeless)[1] for _ in range(2)] == [True, False]


# Each stands for a later Numba. It is hidden from us alone, since this Numba still needs it.
LATER_NUMBAS = {
    "a module has moved": """
import numba, numba.core.compiler_lock, sys
numba.njit(lambda: 0)()
sys.modules["numba.core.imputils"] = None
""",
    "a function has other arguments": """
import numba, permbees.core.compiling.private_numba as ours, permbees.core.compiling.helpers as h
from types import SimpleNamespace
ours.NEWEST_TESTED = (0, 1)
h.compiler = SimpleNamespace(Flags=h.compiler.Flags, compile_extra=lambda: None)
""",
}


@pytest.mark.parametrize("change", LATER_NUMBAS)
def test_the_public_api_serves_if_a_private_name_fails(tmp_path, package, run, change):
    value, _ = run()
    assert run(first=LATER_NUMBAS[change])[0] == value
    assert list(tmp_path.glob("cache/numba/**/draw*.nbc"))

    callee = package / "core" / "compiling" / "random.py"
    callee.write_text(callee.read_text().replace("2.0**53", "2.0**54"))
    assert run(first=LATER_NUMBAS[change])[0] == value / 2


def test_a_newer_numba_that_passes_the_trial_keeps_the_quick_way(tmp_path, run):
    run(first="import permbees.core.compiling.private_numba as n; n.NEWEST_TESTED = (0, 1)")
    assert list(tmp_path.glob("cache/kernels/_sum_of_halves*"))
    assert list(tmp_path.glob("cache/kernels/draw*"))


@pytest.mark.thorough
def test_a_search_by_the_public_api_gives_the_same_result():
    solving = """
import permbees
problem = permbees.Permutation(9, lambda x: x @ range(9))
print(permbees.solve(problem, seed=1, max_evaluations=99).cost)
"""
    usual, public = (
        subprocess.run([sys.executable, "-c", first + solving], capture_output=True, check=True)
        for first in ("", LATER_NUMBAS["a module has moved"])
    )
    assert public.stdout == usual.stdout
    assert b"runs more slowly with Numba" in public.stderr
    assert b"slowly" not in usual.stderr


SHARED_FUNCTION = """
import numba
from permbees.core.compiling.jit import helper, kernel

@numba.njit
def shared(unused, rows, also_unused, columns):  # too long to be inlined
    total = 0
    for i in range(rows):
        for j in range(columns):
            total += (
                i * j % 7 + (i ^ j) % 5 + (i + 3 * j) % 11 + (i * i + j) % 13 + i * j * j % 17
                + i * i * j % 19 + (i * 7 + j * j) % 23 + (i * j + 5) % 29 + (i * j + 7) % 31
                + (i * j + 9) % 37 + (i * j + 19) % 41
            )
    return total

@helper
def same(number):
    return number

@kernel
def ours(a, b):
    return shared(a, same(a), b, b) + shared(b, b, a, a) + shared(a, a, a, a)

@numba.njit
def theirs(a, b):
    return shared(a, a, b, b) + shared(b, b, a, a) + shared(a, a, a, a)

assert ours(5, 9) == theirs(5, 9) == theirs.py_func(5, 9)
"""


def test_a_users_code_can_share_a_function_with_a_kernel(tmp_path):
    cold = {**os.environ, "PERMBEES_CACHE": str(tmp_path)}
    subprocess.run([sys.executable, "-c", SHARED_FUNCTION], env=cold, check=True, timeout=60)
