"""The instances and time limits that the benchmarks share."""

from typing import NamedTuple

from permbees.catalogue import table


class Workload(NamedTuple):
    instances: list[str]
    seconds: float
    seeds: int = 3


def members(instance_set: str) -> list[str]:
    return [entry.name for entry in table.select(instance_set)]


def names(text: str) -> list[str]:
    return text.split()


SMALL_TOURS = names("berlin52 ch150 d198 eil51 eil76 fl417 kroA100 oliver30 pr76 pr107 st70 tsp225")
MEDIUM_TOURS = names("pcb442 rat783 pr1002 pcb1173 d1291 fl1577 u2152 pr2392 pcb3038")

WORKLOADS = {
    "small": Workload(SMALL_TOURS, 1, seeds=10),
    "medium": Workload(MEDIUM_TOURS, 10),
    "asymmetric": Workload(members("atsp"), 10),
    "pla85900": Workload(["pla85900"], 60, seeds=1),
}
