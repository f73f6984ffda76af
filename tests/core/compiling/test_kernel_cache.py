import os
import shutil
import subprocess
import sys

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


def test_entries_are_reused_until_damaged_or_outdated(tmp_path):
    package = shutil.copytree(ROOT / "permbees", tmp_path / "permbees")
    (package / "draw.py").write_text(KERNEL)

    def run(cache="cache"):
        environment = {**os.environ, "PERMBEES_CACHE": cache, "TMPDIR": str(tmp_path)}
        command = [sys.executable, "-B", "-c", DRAW]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return float(done.stdout), b"Compiling" in done.stderr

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
