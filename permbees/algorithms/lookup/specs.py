"""Algorithms as users type them: `ba1:bees=50`, `mine.py:Climbers:count=5`, `package:Climbers`."""

import importlib
import json
import os
import re
import sys
import types
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError, unknown_name

SETTING = re.compile(r"[^:=]*=")


def split_settings(text: str) -> tuple[str, dict[str, Any]]:
    """The algorithm's name, and the settings that follow it."""
    file = "".join(text.partition(".py:")[:2]) if ".py:" in text else ""  # it may hold any mark
    before_settings, equals, _ = text.removeprefix(file).partition("=")
    name, colon, _ = before_settings.rpartition(":")
    if not (equals and colon):
        return text, {}
    return file + name, parse_settings(text[len(file + name) + 1 :].split(","))


def split_list(text: str) -> list[str]:
    """Algorithms with commas between. A comma may also stand before a setting, or in a path."""
    specs: list[str] = []
    pieces = text.split(",")
    while pieces:
        spans = (",".join(pieces[:count]) for count in range(1, len(pieces) + 1))
        piece = next(filter(_begins_with_file, spans), pieces[0])
        del pieces[: piece.count(",") + 1]
        if specs and SETTING.match(piece) and not _begins_with_file(piece):
            specs[-1] += f",{piece}"
        else:
            specs.append(piece)
    return specs


def _begins_with_file(text: str) -> bool:
    folder_and_stem, ending, _ = text.partition(".py:")
    return bool(ending) and os.path.isfile(f"{folder_and_stem}.py")  # noqa: PTH113 (never raises)


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """NAME=VALUE pairs. A value is a number, true, false or none if it can be, else a word."""
    settings = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"a setting is written NAME=VALUE, not {assignment!r}")
        settings[name.replace("-", "_")] = _parse_value(text)
    return settings


def spelt_settings(settings: Mapping[str, Any]) -> str:
    """Spell the settings as `--set` takes them."""
    values = (json.dumps(it, default=str).strip('"') for it in settings.values())
    pairs = zip(settings, values, strict=True)
    return " ".join(f"{name}={'none' if text == 'null' else text}" for name, text in pairs)


def alternatives(value: Any) -> list[Any]:
    """The values of a sweep, such as `10|30|100`. Any other value stands for itself."""
    if not isinstance(value, str) or "|" not in value:
        return [value]
    texts = [text.strip() for text in value.split("|")]
    if not all(texts):
        raise InputError(f"a sweep needs a value on each side of each bar, unlike {value}")
    return [_parse_value(text) for text in texts]


def load_class(address: str) -> Any:
    """A user's class, from FILE.py:NAME or MODULE:NAME."""
    source, _, name = address.rpartition(":")
    file = Path(source if source.endswith(".py") else f"{source}.py")
    try:
        is_file = source.endswith(".py") or file.is_file()
        module = _run_file(file) if is_file else importlib.import_module(source)
    except Exception as error:
        raise InputError(
            f"cannot load the algorithm {address}: {type(error).__name__}: {error}"
        ) from error
    if not hasattr(module, name):
        classes = [each for each, value in vars(module).items() if isinstance(value, type)]
        raise unknown_name(f"class in {source}", name, classes)
    return getattr(module, name)


def _run_file(path: Path) -> types.ModuleType:
    """Its module gets a name that cannot hide an installed one."""
    path = path.resolve()
    module = types.ModuleType(f"_own_{zlib.crc32(bytes(path)):x}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses and pickling look for it there
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # it may import the files beside it
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def _parse_value(text: str) -> Any:
    for parse in (int, float, json.loads):
        try:
            return parse(text.lower().replace("none", "null"))
        except ValueError:
            continue
    return text
