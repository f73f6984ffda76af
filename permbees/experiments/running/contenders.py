"""The algorithms of a campaign, each with its settings, its encoding and a label.

Problems and algorithms travel as bytes, so that a worker needs none of the user's files.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Any

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.lookup.registry import (
    make_algorithm,
    name_of,
    recorded_settings,
    settings_of,
)
from permbees.algorithms.lookup.specs import alternatives, split_settings
from permbees.algorithms.rivals.rival import Rival
from permbees.core.checks import check_choice
from permbees.core.encoding import ENCODINGS
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.experiments.running.earlier_formats import default_encoding_in, kept_settings
from permbees.method_choice import needs_vectors


@dataclass(frozen=True)
class Contender:
    label: str
    algorithm: Any
    encoding: str | None
    named: frozenset[str] = frozenset()  # the settings that the user has given

    def description(self) -> dict[str, Any]:
        """What the folder records, and what must be the same for a campaign to go on."""
        settings = recorded_settings(self.algorithm)
        return {"name": name_of(self.algorithm), "encoding": self.encoding, "settings": settings}

    def with_encoding(self, encoding: str | None) -> "Contender":
        """The campaign's encoding is for each algorithm that names none, and can use it."""
        is_unfit = isinstance(self.algorithm, Apiary) or (
            needs_vectors(self.algorithm) and encoding in ("native", "guided")
        )
        return self if self.encoding or is_unfit else replace(self, encoding=encoding)

    def as_stored(self, campaign: Mapping[str, Any], problems: Iterable[Problem]) -> "Contender":
        """Take the encoding and the settings that its runs had, unless the user asks for others."""
        if (was := campaign["algorithms"].get(self.label)) is None:
            return self
        version = campaign.get("format_version", 1)
        kept = kept_settings(version, self.algorithm, was["settings"])
        kept = {name: value for name, value in kept.items() if name not in self.named}
        used = {
            was["encoding"] or default_encoding_in(version, it, self.algorithm) for it in problems
        }
        encoding = was["encoding"] if used == {self.encoding} else self.encoding or was["encoding"]
        return replace(self, algorithm=make_algorithm(self.algorithm, kept), encoding=encoding)

    def check_added_settings(self, recorded: Mapping[str, Any]) -> None:
        """A setting that the folder does not know must have the value that its runs had."""
        algorithm, was = self.algorithm, recorded["settings"]
        given = algorithm.settings if isinstance(algorithm, Rival) else _changed_settings(algorithm)
        if added := [name for name in given if name not in was and not name.startswith("_")]:
            cause = f"the campaign ran {self.label} without the setting {added[0]}"
            raise InputError(f"{cause}; give it another label, or use a new folder")

    def pickled(self) -> bytes:
        return pickled(self.algorithm, f"the algorithm {self.label}", type(self.algorithm))


def gather_contenders(algorithms: Iterable[Any] | Mapping[str, Any] | str) -> list[Contender]:
    if isinstance(algorithms, Mapping):
        labelled = [(each, str(label)) for label, each in algorithms.items()]
    elif isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        labelled = [(algorithms, "")]
    else:
        labelled = [(each, "") for each in algorithms]
    contenders = [each for given, label in labelled for each in _swept(given, label)]
    if not contenders:
        raise InputError("a campaign needs at least one algorithm")
    by_label: dict[str, Contender] = {}
    for contender in contenders:
        if by_label.setdefault(contender.label, contender).description() != contender.description():
            raise InputError(f"two algorithms have the label {contender.label}; give each its own")
    return list(by_label.values())


def _swept(given: Any, label: str) -> Iterator[Contender]:
    """Yield a contender for each combination of the values between bars, as in `bees=10|30`."""
    name, settings = split_settings(given) if isinstance(given, str) else (given, {})
    label = label or str(settings.pop("label", ""))
    choices = {setting: alternatives(value) for setting, value in settings.items()}
    for values in product(*choices.values()):
        chosen = dict(zip(choices, values, strict=True))
        swept = {setting: value for setting, value in chosen.items() if len(choices[setting]) > 1}
        yield _contender(name, chosen, _spelt(label, swept) if label else "")


def _spelt(name: str, settings: Mapping[str, Any]) -> str:
    assignments = ",".join(f"{setting}={value}" for setting, value in settings.items())
    return f"{name}:{assignments}" if assignments else name


def _contender(name: Any, settings: dict[str, Any], label: str) -> Contender:
    departures = dict(settings)
    encoding = settings.pop("encoding", None)
    if encoding is not None:
        check_choice("the encoding", encoding, ENCODINGS)
    algorithm = make_algorithm(name, settings)
    label = label or _spelt(name_of(algorithm), departures or _changed_settings(algorithm))
    return Contender(
        label, algorithm, encoding, frozenset([*settings, *_changed_settings(algorithm)])
    )


def _changed_settings(algorithm: Any) -> dict[str, Any]:
    fields = getattr(algorithm, "__dataclass_fields__", {})
    changed = {
        name: getattr(value, "__name__", value)  # a function goes by its name
        for name, value in settings_of(algorithm).items()
        if name in fields and (callable(value) or isinstance(value, int | float | str))
        if value != fields[name].default
    }
    return {name: it for name, it in changed.items() if isinstance(it, int | float | str)}


def pickled(thing: Any, what: str, with_code_of: type) -> bytes:
    """The module that defines the class travels with it, unless that is an installed one."""
    import cloudpickle

    home = sys.modules.get(with_code_of.__module__)
    travels = home is not None and not _is_installed(home)
    if travels:
        cloudpickle.register_pickle_by_value(home)
    try:
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:
        advice = "make that object inside your function, or give a suite by name, such as bbob"
        cause = f"{what} cannot be sent to a worker process: {error}"
        raise InputError(f"{cause}; {advice}") from error
    finally:
        if travels:
            cloudpickle.unregister_pickle_by_value(home)


def _is_installed(module: ModuleType) -> bool:
    folders = Path(getattr(module, "__file__", None) or "").parts
    is_ours = module.__name__.partition(".")[0] == "permbees"
    return is_ours or "site-packages" in folders or "dist-packages" in folders
