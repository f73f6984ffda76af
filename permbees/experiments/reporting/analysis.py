"""The figures that a campaign's folder gives."""

from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.core.files import PathLike
from permbees.experiments.folder import Folder, RunKey, key_of
from permbees.experiments.reporting.comparisons import (
    Comparison,
    Standing,
    compare,
    tallies,
)
from permbees.experiments.reporting.ranking import Ranking, RankTest
from permbees.experiments.reporting.samples import Sample, Summary


class Analysis:
    def __init__(self, folder: PathLike, control: str | None = None) -> None:
        self.folder = Path(folder)
        settings = Folder(self.folder).read_settings()
        if settings is None:
            raise InputError(f"{folder}: there is no campaign here; permbees bench makes one")
        self.settings: dict[str, Any] = settings
        self.instances: list[str] = list(settings["instances"])
        self.algorithms: list[str] = list(settings["algorithms"])
        self.control = self.algorithms[0] if control is None else control
        if self.control not in self.algorithms:
            cause = f"the control must be one of the campaign's algorithms, not {control}"
            raise InputError(f"{cause}; it has {', '.join(self.algorithms)}")

    def records(self) -> list[dict[str, Any]]:
        """Every run, as `runs.jsonl` has it."""
        return list(Folder(self.folder).records())

    @cached_property
    def samples(self) -> dict[tuple[str, str], Sample]:
        """The runs of each instance and algorithm, without their solutions."""
        samples = {
            (instance, algorithm): self._empty_sample(instance, algorithm)
            for instance in self.instances
            for algorithm in self.algorithms
        }
        seen: set[RunKey] = set()
        for record in Folder(self.folder).records():
            key = key_of(record)
            if key in seen or key[:2] not in samples:
                fault = "is there twice" if key in seen else "is not of this campaign"
                run = f"run {key.run} of {key.algorithm} on {key.instance}"
                raise InputError(f"{self.folder / 'runs.jsonl'}: {run} {fault}")
            seen.add(key)
            samples[key[:2]].add(record)
        return samples

    @cached_property
    def summary(self) -> list[Summary]:
        return [sample.summary() for sample in self.samples.values()]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [each for item in self.costs.items() for each in compare(*item)]

    @cached_property
    def against_control(self) -> list[Comparison]:
        """Each other algorithm, with the control as its `rival`."""
        return [each for item in self.costs.items() for each in compare(*item, self.control)]

    @property
    def post_hoc(self) -> list[RankTest]:
        return self.ranking.tests

    @cached_property
    def standings(self) -> list[Standing]:
        """The best algorithm comes first."""
        ranks, counts = self.ranking.mean_ranks, tallies(self.comparisons)
        return [
            Standing(name, ranks.get(name), *counts[name, None])
            for name in sorted(self.algorithms, key=lambda name: ranks.get(name, len(ranks) + 1))
        ]

    def encoding_of(self, algorithm: str, instance: str | None = None) -> str | None:
        """On one instance or on all, as in "native" or "guided and native". `apiary` has none."""
        instances = self.instances if instance is None else [instance]
        used = {each for name in instances for each in self.samples[name, algorithm].encodings}
        asked: str | None = self.settings["algorithms"][algorithm]["encoding"]
        return " and ".join(sorted(used)) or asked

    def caption_of(self, algorithm: str) -> str:
        """Its label, and its encoding unless the label or the kind of problem already tells it."""
        encoding = self.encoding_of(algorithm)
        are_functions = all(each.variables for each in self.samples.values() if each.costs)
        if encoding is None or encoding in algorithm or (are_functions and encoding == "native"):
            return algorithm
        return f"{algorithm} ({encoding})"

    @cached_property
    def releases(self) -> Counter[str]:
        """How many runs each release of permbees made. Early ones left that to the campaign."""
        first = (self.settings.get("versions") or [{}])[0].get("permbees", "unknown")
        counts = Counter[str]()
        for sample in self.samples.values():
            for release, runs in sample.releases.items():
                counts[release or first] += runs
        return counts

    @property
    def friedman_p(self) -> float | None:
        return self.ranking.friedman_p

    @cached_property
    def costs(self) -> dict[str, dict[str, list[float]]]:
        """By instance and algorithm, as the tests compare them."""
        tolerance = self.settings["rules"]["tolerance"]
        return {
            instance: {
                algorithm: self.samples[instance, algorithm].comparable_costs(tolerance)
                for algorithm in self.algorithms
            }
            for instance in self.instances
        }

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking(list(self.costs.values()))

    def _empty_sample(self, instance: str, algorithm: str) -> Sample:
        rules = self.settings["rules"]
        best_known = self.settings["instances"][instance]["best_known"]
        if isinstance(rules["target"], int | float):
            return Sample(instance, algorithm, best_known, rules["target"])
        goal = None if best_known is None else best_known + rules["tolerance"]
        return Sample(instance, algorithm, best_known, goal)
