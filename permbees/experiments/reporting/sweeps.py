"""The algorithms of a campaign that differ in only one setting. The folder's records tell which."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

Series = dict[str, Any]  # for each algorithm's label, its value of the setting


def sweeps(algorithms: Mapping[str, Mapping[str, Any]]) -> dict[str, list[Series]]:
    """For each setting, the groups of algorithms that agree in all else."""
    groups: dict[tuple[str, str], Series] = defaultdict(dict)
    for label, each in algorithms.items():
        for setting, value in each["settings"].items():
            others = sorted(it for it in each["settings"].items() if it[0] != setting)
            groups[setting, repr((each["name"], each["encoding"], others))][label] = value
    found = defaultdict(list)
    for (setting, _), series in groups.items():
        if len(set(map(repr, series.values()))) == len(series) > 1:
            found[setting].append(series)
    return found
