"""Measure one workload, or some of its parts. With no workload, list them all.

Run nothing else meanwhile. It needs Linux, and most workloads need the `peers` extra.
"""

import argparse
import ast
import importlib
from pathlib import Path

from permbees.precompile import compile_everything
from scripts.options import CORES, Options, Parts

WORKLOADS = {path.stem: path for path in sorted(Path(__file__).parent.glob("workloads/[a-z]*.py"))}


def list_workloads() -> None:
    """Without importing them, since that needs the peers."""
    for name, path in WORKLOADS.items():
        purpose = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or ""
        print(f"{name:<12} {purpose.splitlines()[0]}")


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.benchmark", description=__doc__)
    parser.add_argument("workload", nargs="?", choices=WORKLOADS)
    parser.add_argument("parts", nargs="*", help="by default, all of them")
    parser.add_argument("--seeds", type=int, help="where a part makes several runs")
    parser.add_argument("--seconds", type=float, help="where a part has a time limit")
    parser.add_argument("--no-peers", action="store_true", help="run permbees alone")
    arguments = parser.parse_args()
    if arguments.workload is None:
        list_workloads()
        return
    parts: Parts = importlib.import_module(f"scripts.workloads.{arguments.workload}").PARTS
    if not parts.keys() >= set(arguments.parts):
        parser.error(f"the parts of {arguments.workload} are {', '.join(parts)}")
    compile_everything(CORES)  # so that no run pays for it
    for name in arguments.parts or parts:
        parts[name](Options(arguments.seeds, arguments.seconds, not arguments.no_peers))


if __name__ == "__main__":
    main()
