"""What `campaign.json` records, and which later commands agree with it."""

import logging
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.experiments.running.versions import Versions

log = logging.getLogger("permbees")

Settings = dict[str, Any]


def extended(stored: Settings, asked: Settings, folder: Path) -> Settings:
    """More runs, instances and algorithms may be added. What is there must stay as it was."""
    _check_same(folder, "", stored["rules"], asked["rules"])
    for label in stored["instances"].keys() & asked["instances"].keys():
        was, now = stored["instances"][label], asked["instances"][label]
        if any(was.get(field) != now[field] for field in ("summary", "fingerprint")):
            cause = f"the campaign's {label} has other content"
            raise InputError(f"{folder}: {cause}; use a new folder")
    for label in stored["algorithms"].keys() & asked["algorithms"].keys():
        was, now = stored["algorithms"][label], asked["algorithms"][label]
        _check_same(folder, f"{label} with ", was | {"settings": None}, now | {"settings": None})
        _check_same(folder, f"{label} with ", was["settings"], now["settings"])
    return stored | {
        "runs": max(stored["runs"], asked["runs"]),
        "instances": _joined(stored["instances"], asked["instances"]),
        "algorithms": _joined(stored["algorithms"], asked["algorithms"]),
    }


def with_versions(settings: Settings, versions: Versions) -> Settings:
    known = settings.get("versions", [])
    if versions in known:
        return settings
    if known:
        log.info("Other runs were made with other versions. The folder records both.")
    return settings | {"versions": [*known, versions]}


def _joined(stored: Settings, asked: Settings) -> Settings:
    return stored | {label: each for label, each in asked.items() if label not in stored}


def _check_same(folder: Path, subject: str, stored: Settings, asked: Settings) -> None:
    """A field that only one side has comes from another release, and is no conflict."""
    for name, was in stored.items():
        if (now := asked.get(name, was)) != was:
            conflict = f"{subject}{name.replace('_', '-')} {_spelt(was)}, not {_spelt(now)}"
            advice = "repeat its settings, or use a new folder"
            raise InputError(f"{folder}: the campaign has {conflict}; {advice}")


def _spelt(value: object) -> str:
    return "none" if value is None else str(value)
