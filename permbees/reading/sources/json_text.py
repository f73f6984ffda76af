"""Results as JSON text, and back."""

import json
import re
from typing import Any

from permbees.core.arrays import Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.outcome import check_format_version
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText

MAX_CHARACTERS = 2**28


def format_json(fields: object) -> str:
    return json.dumps(fields, allow_nan=False, default=str)


def is_json(document: Document) -> bool:
    return re.match(r"\s*+[{\[]", document.text) is not None


def parse_json(document: Document) -> Any:
    if len(document.text) > MAX_CHARACTERS:
        raise document.error(None, f"more than {MAX_CHARACTERS // 2**20} MB of JSON")
    try:
        return json.loads(document.text)
    except json.JSONDecodeError as error:
        raise document.error(error.lineno, f"bad JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{document.path}: the JSON is too deep, or a number too long") from None


def saved_list(document: Document, content: Any, field: str) -> list[Any]:
    """One list of a saved result. The document's content may be that list alone."""
    result = content if isinstance(content, dict) else {field: content}
    check_format_version(result, document.path)
    if not isinstance(found := result.get(field), list):
        raise InputError(f'{document.path}: the JSON has no "{field}" list')
    return found


def saved_numbers(document: Document, field: str) -> Floats:
    """A solution that is only numbers: in this field of a result, or bare."""
    if not is_json(document):
        return NumberText(document, 1, document.text).numbers()
    return as_floats(saved_list(document, parse_json(document), field), f"{document.path}: {field}")


def as_tuples(value: Any) -> Any:
    """JSON makes a list of a label such as (0, 1)."""
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


def saved_objective(content: Any, default: str) -> str | None:
    """Return a saved result's objective, unless it is the default."""
    objective = content.get("objective") if isinstance(content, dict) else None
    return None if objective in (None, default) else str(objective)
