"""What the benchmark command passes to each workload."""

import resource
from collections.abc import Callable
from dataclasses import dataclass

CORES = 2
# One for each core, and the least that the guide of OR-Tools asks for. The better one is quoted.
CP_SAT_WORKERS = 2, 8


@dataclass(frozen=True)
class Options:
    """Where one is None, a workload takes the value that docs/benchmarks.md gives."""

    seeds: int | None = None
    seconds: float | None = None
    with_peers: bool = True

    def each_seed(self, usual: int) -> range:
        return range(1, 1 + (self.seeds or usual))


Parts = dict[str, Callable[[Options], object]]


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
