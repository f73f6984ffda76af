"""Which format an input has. No format is the default for what the others leave."""

import re
from collections.abc import Sequence
from contextlib import suppress

from permbees.core.checks import check_choice
from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option, spelt_options
from permbees.core.wording import listed, quoted
from permbees.reading.columns import choose
from permbees.reading.document import Document, PlacedError
from permbees.reading.formats import Evidence, Format, Guess, InputFile

HEAD_CHARACTERS = 5000
KNOWN = {
    r"^ *+VEHICLES?\s++NUMBER\s++CAPACITY|^ *+CUST(OMER)? NO\.[ \t]++XCOORD": (
        "this is a part of a Solomon file, which needs its VEHICLE and CUSTOMER blocks in full"
    ),
    r"^PRECEDENCE RELATIONS|^file with basedata": (
        "this is a PSPLIB project; resources that several tasks share at once are not supported"
    ),
    r"^p (edge|col|sp|cnf|max|min) ++\d": (
        "DIMACS files are not read; a table with the headings from, to and cost is"
    ),
    r"^ *+PROBLEM_FILE *+=": "this is LKH's parameter file; give the PROBLEM_FILE that it names",
    r"\A\s*+<(!DOCTYPE html|html|table)": "this is a web page; save its table as CSV",
    r"\Aversion https://git-lfs": "this is a Git LFS pointer, and not the file that it stands for",
    r'\A\s*+\{\s*+"format_version"': "this is a result, not an instance; `evaluate` takes it",
    r"\A%PDF": "this is a PDF file; save its table as CSV",
}


class UnclaimedError(PlacedError):
    guesses: Sequence[Guess] = ()


def has_keyword(file: InputFile) -> bool:
    return bool(_claims(file, file.formats, Evidence.KEYWORD))


def format_of(file: InputFile) -> Format:
    formats, is_chosen = _allowed_formats(file)
    for evidence in Evidence:
        claims = list({each.name: each for each in _claims(file, formats, evidence)}.values())
        if len(claims) > 1 and evidence is not Evidence.LIKENESS:
            raise _ambiguous(file, claims)
        if claims:
            return claims[0]
    if is_chosen:
        return formats[0]
    raise _unclaimed(file)


def format_among(file: InputFile, names: Sequence[str]) -> Format | None:
    """The format with the strongest evidence, if it has one of these names."""
    with suppress(InputError):
        for evidence in list(Evidence)[:-1]:
            if claims := _claims(file, file.formats, evidence):
                return next((each for each in claims if each.name in names), None)
    return None


def _claims(file: InputFile, formats: Sequence[Format], evidence: Evidence) -> list[Format]:
    return [each for each in formats if each.evidence is evidence and each.recognises(file)]


def _allowed_formats(file: InputFile) -> tuple[list[Format], bool]:
    """The formats that the options allow, and whether the user has chosen among them."""
    formats, options = list(file.formats), file.options
    if options.read_as is not None:
        check_choice(option("read_as"), options.read_as, tuple(file.formats.names))
        formats = [each for each in formats if each.name == options.read_as]
    if options.columns is not None:
        roles = set(options.roles or ("x", "y"))
        if keyed := _claims(file, formats, Evidence.KEYWORD):
            return keyed, True  # `bench` gives its options to all its files
        known = list(dict.fromkeys(role for each in formats for role in each.roles))
        if not known:
            file.document.warn(
                f"{option('columns')} has no use with {option('read_as', options.read_as)}"
            )
            return formats, True
        if unknown := roles - set(known):
            raise InputError(f"{option('columns')}: {unknown_name('role', min(unknown), known)}")
        formats = [each for each in formats if roles <= set(each.roles)]
        if not formats:
            raise InputError(f"{option('columns')}: no one table has {listed(sorted(roles))}")
    return formats, options.read_as is not None or options.columns is not None


def guesses(file: InputFile) -> list[Guess]:
    """What a file that nothing claims may be, with the likeliest first."""
    found = (each.guess(file) for each in file.formats if each.guess)
    return sorted(filter(None, found), key=lambda guess: -guess.likelihood)


def _ambiguous(file: InputFile, claims: Sequence[Format]) -> InputError:
    seen = ", but also ".join(each.seen for each in claims)
    choices = listed([option("read_as", each.name) for each in claims if each.name], last="or")
    error = UnclaimedError(
        str(file.document.error(None, f"this has {seen}; say which it is with {choices}"))
    )
    error.guesses = [Guess(0.5, each.name, {"read_as": each.name}) for each in claims if each.name]
    return error


def _unclaimed(file: InputFile) -> InputError:
    table, found = file.table, guesses(file)
    top = next((row for row in table.head if len(row.cells) > 1), table.head[0])
    seen = listed([quoted(cell) for cell in top.cells], 6)
    kinds = {"points": "stops", "edges": "a list of edges"}
    needs = (
        f"for {kinds.get(it.name, 'a ' + it.name)}, {it.needs}" for it in file.formats if it.needs
    )
    advice = [f"if it is {each.kind}, add {spelt_options(each.options)}" for each in found]
    advice.append(f"name its columns with {choose('ROLE')}: {'; '.join(needs)}")
    cause = f"nothing shows what a table that begins {seen} holds; {'; or '.join(advice)}"
    error = UnclaimedError(str(table.error(top, cause)))
    error.place, error.guesses = file.document.place, found
    return error


def refuse_if_unsupported(document: Document) -> None:
    head = document.text[:HEAD_CHARACTERS]
    for pattern, cause in KNOWN.items():
        if re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            raise document.error(None, cause)
