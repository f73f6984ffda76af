"""The figures that a campaign's folder gives."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.core.encoding import ENCODINGS
from permbees.core.errors import InputError, unknown_name
from permbees.core.files import PathLike
from permbees.core.wording import counted, listed
from permbees.experiments.folder import Folder, RunKey, key_of
from permbees.experiments.reporting.comparisons import (
    Comparison,
    Standing,
    compare,
    tallies,
)
from permbees.experiments.reporting.ranking import Ranking, RankTest
from permbees.experiments.reporting.samples import Sample, Summary, finished, merit


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """A star stands for any text."""
    form = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
    return [pattern] if pattern in names else list(filter(form.fullmatch, names))


def _chosen(kind: str, patterns: Sequence[str], known: dict[str, Any]) -> dict[str, Any]:
    """Return the known ones that match, in the order asked for, or else all."""
    found: dict[str, Any] = {}
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        if not (names := matching(pattern, known)):
            raise unknown_name(kind, pattern, known)
        found |= {name: known[name] for name in names}
    return found or known


class Analysis:
    def __init__(
        self,
        folder: PathLike,
        control: str | None = None,
        *,
        algorithms: Sequence[str] = (),
        instances: Sequence[str] = (),
    ) -> None:
        self.folder = Path(folder)
        settings = Folder(self.folder).read_settings()
        if settings is None:
            raise InputError(f"{folder}: there is no campaign here; permbees bench makes one")
        self._whole = settings
        self.settings: dict[str, Any] = settings | {
            "instances": _chosen("instance", instances, settings["instances"]),
            "algorithms": _chosen("algorithm", algorithms, settings["algorithms"]),
        }
        self.instances: list[str] = list(self.settings["instances"])
        self.algorithms: list[str] = list(self.settings["algorithms"])
        self.control = self.algorithms[0] if control is None else control
        if self.control not in self.algorithms:
            cause = f"the control must be one of the report's algorithms, not {control}"
            raise InputError(f"{cause}; it has {', '.join(self.algorithms)}")

    def records(self) -> list[dict[str, Any]]:
        """Return each run as a dictionary, as `runs.jsonl` has it."""
        return [it for it in Folder(self.folder).records() if key_of(it)[:2] in self.samples]

    @property
    def note_on_choice(self) -> str:
        """A sentence, unless the report is of the whole campaign."""
        parts = [
            f"{len(self.settings[kind])} of the campaign's {len(self._whole[kind])} {kind}"
            for kind in ("algorithms", "instances")
            if len(self.settings[kind]) < len(self._whole[kind])
        ]
        return f"This report covers {' and '.join(parts)}." if parts else ""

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
            is_known = key[0] in self._whole["instances"] and key[1] in self._whole["algorithms"]
            if key in seen or not is_known:
                fault = "is there twice" if key in seen else "is not of this campaign"
                run = f"run {key.run} of {key.algorithm} on {key.instance}"
                raise InputError(f"{self.folder / 'runs.jsonl'}: {run} {fault}")
            seen.add(key)
            if key[:2] not in samples:
                continue
            if "encoding" not in record and self.settings.get("format_version") == 1:
                record["encoding"] = self._first_formats_encoding(record)
            samples[key[:2]].add(record)
        return samples

    @cached_property
    def summary(self) -> list[Summary]:
        """A named tuple of costs, error rates and work for each instance and algorithm."""
        return [sample.summary() for sample in self.samples.values()]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """A named tuple with the p-values and the outcome for each instance and pair."""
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
        """A named tuple with each algorithm's mean rank, wins, ties and losses, the best first."""
        ranks, counts = self.ranking.mean_ranks, tallies(self.comparisons)
        return [
            Standing(name, ranks.get(name), *counts[name, None])
            for name in sorted(self.algorithms, key=lambda name: ranks.get(name, len(ranks) + 1))
        ]

    def samples_of(self, algorithm: str, instance: str | None = None) -> list[Sample]:
        """Return the algorithm's samples on one instance, or on all."""
        return [
            self.samples[name, algorithm] for name in ([instance] if instance else self.instances)
        ]

    def encoding_of(self, algorithm: str, instance: str | None = None) -> str | None:
        """Name the encoding that its runs had, as in "guided and native". `apiary` has none."""
        used = {
            each for sample in self.samples_of(algorithm, instance) for each in sample.encodings
        }
        return " and ".join(sorted(used)) or None

    def choices_of(self, algorithm: str, instance: str | None = None) -> set[str]:
        """Its encodings, less that of a function, which has only one."""
        samples = self.samples_of(algorithm, instance)
        return {encoding for each in samples if not each.variables for encoding in each.encodings}

    def encodings_by_instance(self, algorithm: str) -> str:
        """The default differs from one kind of problem to another, so the runs say which it was."""
        instances = defaultdict(list)
        for sample in self.samples_of(algorithm):
            for encoding in sorted(sample.encodings):
                instances[encoding].append(sample.instance)
        if len(instances) < 2:
            return next(iter(instances), "-")
        return "; ".join(f"{encoding} on {listed(names)}" for encoding, names in instances.items())

    @property
    def note_on_failures(self) -> str:
        """A sentence to follow another, or nothing."""
        if not (failed := sum(each.failed for each in self.samples.values())):
            return ""
        runs = counted(sum(each.runs for each in self.samples.values()), "run")
        return f" {failed:,} of {runs} failed, and a failed run ranks below every finished one."

    @cached_property
    def leaders(self) -> dict[str, list[str]]:
        """Name each instance's best algorithms, by the fewest failures and then the least mean."""
        found = {}
        for instance, costs in self.costs.items():
            merits = {name: merit(own) for name, own in costs.items() if finished(own)}
            found[instance] = [name for name in merits if merits[name] == min(merits.values())]
        return found

    def failures_of(self, algorithm: str, instance: str | None = None) -> int:
        return sum(sample.failed for sample in self.samples_of(algorithm, instance))

    def caption_of(self, algorithm: str, instance: str | None = None) -> str:
        """Its label with its failures, and with its encoding unless that goes without saying."""
        samples, encodings = (
            self.samples_of(algorithm, instance),
            self.choices_of(algorithm, instance),
        )
        is_told = set(re.findall("|".join(ENCODINGS), algorithm)) >= encodings
        remarks = [] if is_told else [" and ".join(sorted(encodings))]
        if failed := self.failures_of(algorithm, instance):
            remarks.append(f"{failed:,} of {sum(each.runs for each in samples):,} runs failed")
        return f"{algorithm} ({', '.join(remarks)})" if remarks else algorithm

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
        """Return the costs by instance and algorithm, as the tests compare them."""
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

    def _first_formats_encoding(self, run: dict[str, Any]) -> str | None:
        """Its runs do not record theirs."""
        algorithm = self.settings["algorithms"][run["algorithm"]]
        name = algorithm["name"]
        if name == "apiary":
            return None
        has_keys = name.startswith(("niapy:", "scipy:")) or hasattr(
            ALGORITHMS.get(name), "needs_vectors"
        )
        return (
            "native" if "x" in run else algorithm["encoding"] or ("keys" if has_keys else "native")
        )

    def _empty_sample(self, instance: str, algorithm: str) -> Sample:
        rules = self.settings["rules"]
        best_known = self.settings["instances"][instance]["best_known"]
        if isinstance(rules["target"], int | float):
            return Sample(instance, algorithm, best_known, rules["target"])
        goal = None if best_known is None else best_known + rules["tolerance"]
        return Sample(instance, algorithm, best_known, goal)
