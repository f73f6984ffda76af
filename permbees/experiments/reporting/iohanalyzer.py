"""A campaign's runs in IOHprofiler's format, as one archive that IOHanalyzer reads."""

import io
import json
import re
import zipfile
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.samples import Sample

FORMAT_VERSION = "0.3.18"  # the release of IOHexperimenter whose layout this is
SUITE_MEMBER = re.compile(r"(?P<function>(?P<suite>\w+):F(?P<number>\d+))(:\d+)?(:i(?P<copy>\d+))?")


class Place(NamedTuple):
    """Where IOHanalyzer files an instance."""

    number: int
    function: str
    copy: int  # which it calls an instance


def archive(report: Analysis) -> bytes:
    """It has a folder for each algorithm, and in that an index for each function."""
    places, content = _places(report.instances), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as files:
        for count, algorithm in enumerate(report.algorithms, start=1):
            by_function = defaultdict(list)
            for instance, place in places.items():
                if (sample := report.samples[instance, algorithm]).costs:
                    by_function[place[:2]].append((sample, place.copy))
            for (number, function), samples in by_function.items():
                texts = _function_files(report, number, function, samples)
                for name, text in texts.items():
                    files.writestr(f"{count}-{_plain(algorithm)}/{name}", text)
    return content.getvalue()


def _places(instances: list[str]) -> dict[str, Place]:
    """The members of one suite keep their numbers, so that they compare with published data."""
    members = [found for each in instances if (found := SUITE_MEMBER.fullmatch(each))]
    if len(members) < len(instances) or len({each["suite"] for each in members}) > 1:
        return {name: Place(number, name, 1) for number, name in enumerate(instances, start=1)}
    return {it[0]: Place(int(it["number"]), it["function"], int(it["copy"] or 1)) for it in members}


def _function_files(
    report: Analysis, number: int, function: str, samples: list[tuple[Sample, int]]
) -> dict[str, str]:
    stem, texts = f"f{number}_{_plain(function)}", defaultdict[str, str](str)
    scenarios: dict[int, dict[str, Any]] = {}
    for sample, copy in samples:
        dimension = _dimension(report, sample)
        path = f"data_{stem}/IOHprofiler_f{number}_DIM{dimension}.dat"
        scenario = scenarios.setdefault(
            dimension, {"dimension": dimension, "path": path, "runs": []}
        )
        worst = _worst_first_cost(report, sample.instance)
        # A failed run never gets beyond the worst cost, in as long as the longest run took.
        failures = [np.array([[0, max(sample.evaluations), 0, worst]])] * sample.failed
        for history in [*sample.histories, *failures]:
            points = _points(history, sample.origin, worst)
            texts[path] += "evaluations raw_y\n" + "".join(f"{at} {y!r}\n" for at, y in points)
            found, least = min(points, key=lambda point: point[1])
            best = {"evals": found, "y": least, "x": []}
            scenario["runs"].append({"instance": copy, "evals": points[-1][0], "best": best})
    index = {
        "version": FORMAT_VERSION,
        "suite": "unknown_suite",
        "function_id": number,
        "function_name": function,
        "maximization": False,
        "algorithm": {"name": report.caption_of(samples[0][0].algorithm), "info": "permbees"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": list(scenarios.values()),
    }
    return {f"IOHprofiler_{stem}.json": json.dumps(index, indent=1), **texts}


def _worst_first_cost(report: Analysis, instance: str) -> float:
    samples = (report.samples[instance, algorithm] for algorithm in report.algorithms)
    return max(float(history[0, -1]) for sample in samples for history in sample.histories)


def _points(history: Floats, origin: float, worst: float) -> list[tuple[int, float]]:
    """Readers find a run's start by its evaluation 1, but a history begins after a whole batch."""
    costs = {1: worst} | {max(1, int(at)): cost for _, at, _, cost in history.tolist()}
    return [(at, cost - origin) for at, cost in costs.items()]


def _dimension(report: Analysis, sample: Sample) -> int:
    """A tour or a shop has the size with which its summary begins."""
    size = re.search(r"\d[\d,]*", report.settings["instances"][sample.instance]["summary"])
    return sample.variables or (int(size[0].replace(",", "")) if size else 1)


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", name)[:60]
