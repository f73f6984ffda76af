"""Cells that hold words: blanks, yes and no, names, and lists of names."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence

from permbees.reading.cells.numbers import is_number
from permbees.reading.headings import words_of

WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
SUMS = re.compile("(grand )?totals?|sum|summe|gesamt|ergebnis|average|totale|somme|итого|合计")
# A spreadsheet would run these as formulas. An apostrophe in front keeps them text.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
YES, NO = "yes y true 1 x ja si sí oui wahr", "no n false 0 nein non falsch"
# Letter case counts, since Na and Nan may be names.
BLANK_WORDS = "- -- – — none None NONE n/a N/A NA na nan NaN null Null NULL"
BLANKS = frozenset(["", *BLANK_WORDS.split()])
BRACKETED = re.compile(r"[\[({]([^\[\](){}]*+)[\])}]")
COMMA = re.compile(",")
SURE_MARK = re.compile(r"[;|\n]")


def as_names(cells: Iterable[str]) -> list[Hashable]:
    """Whole numbers if all are written plainly, so that 007 stays as it is."""
    texts = [unescaped(cell) for cell in cells]
    if all(map(WHOLE_NUMBER.fullmatch, texts)):
        return [int(text) for text in texts]
    return list(texts)


def escaped(value: object) -> str:
    text = str(value)
    return f"'{text}" if FORMULA.match(text) and not is_number(text) else text


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def is_sum(name: object) -> bool:
    """Whether it is what the row of a table's totals begins with."""
    return SUMS.fullmatch(" ".join(words_of(str(name)))) is not None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether they number their rows from 0 or 1, or in tens."""
    starts = ((0, 1), (1, 1), (10, 10))
    counts = ([str(first + step * at) for at in range(len(cells))] for first, step in starts)
    return len(cells) > 2 and list(cells) in counts


def distinct(names: Sequence[Hashable]) -> list[Hashable]:
    """A name that recurs gets a count, and a missing one the number of its row."""
    taken = set(names)
    counts = Counter[Hashable]()
    labels = []
    for row, name in enumerate(names, start=1):
        counts[name] += 1
        label = name
        if name == "" or counts[name] > 1:
            label = f"row {row}" if name == "" else f"{name} ({counts[name]})"
            while label in taken:
                label = f"{label}'"
            taken.add(label)
        labels.append(label)
    return labels


def unused_heading(heading: str, taken: Sequence[str]) -> str:
    while heading in taken:
        heading += "_"
    return heading


def is_given(cell: str) -> bool:
    return cell not in BLANKS


def flag_in(cell: str) -> bool | None:
    """Return None if the cell says neither yes nor no."""
    word = cell.strip().casefold().removesuffix(".0")
    return True if word in YES.split() else False if word in NO.split() else None


def surely_listed(cell: str) -> list[str]:
    if inside := BRACKETED.fullmatch(cell):
        names = split_at(
            re.compile("[,;]" if re.search("[,;]", inside[1]) else r"(?<=[\d'\"]) "), inside[1]
        )
        return [name.strip("'\"") for name in names]
    return split_at(SURE_MARK, cell)


def split_at(mark: re.Pattern[str], cell: str) -> list[str]:
    return [piece.strip() for piece in mark.split(cell) if piece.strip()]


def names_in(cell: str, is_known: Callable[[str], bool]) -> list[str]:
    """Semicolons part the names. So do commas, unless they belong to a name that is known."""
    parts = [cell] if is_known(cell) else surely_listed(cell)
    names = (name for it in parts for name in ([it] if is_known(it) else split_at(COMMA, it)))
    return [name for name in names if is_known(name) or is_given(name)]
