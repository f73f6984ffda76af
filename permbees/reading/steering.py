"""Which of a file's tables is which, by their names, the user's options and its own settings."""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.reading.document import Document
from permbees.reading.formats import (
    ADDED_TABLE,
    MAIN_TABLE,
    SECOND_TABLE,
    Format,
    Formats,
    InputFile,
)
from permbees.reading.options import ReadOptions, by_table, folded
from permbees.reading.recognition import format_of
from permbees.reading.settings import STEERING, read_settings
from permbees.reading.sources.sheets import sheet_number


@dataclass(frozen=True)
class Steering:
    options: ReadOptions
    formats: Formats

    def main_file(self, documents: Sequence[Document]) -> tuple[InputFile, Format | None]:
        """The main table, with the rest as its `others`, and any format that a pair settles."""
        sheets = self._chosen_sheets(documents)
        main = sheets.pop(None, None)
        free = [each for each in documents if not any(each is other for other in sheets.values())]
        free = [each for each in free if each is main or not is_ignored(each, self.options)]
        given = [self._other_file(each, name) for name, each in sheets.items() if name]
        is_picked = main is not None
        for each in given:
            each.has_role = True
        if main is None and (found := self._pair([*given, *self._other_files(free)])):
            return found
        second = next((name for name in sheets if self._role(name) == SECOND_TABLE), None)
        if main is None and second and MAIN_TABLE not in (self._role(each.sheet) for each in free):
            main, main_name = sheets.pop(second), second
            given = [each for each in given if each.name != second]
        elif main is None and not free:
            raise InputError(
                f"{documents[0].path}: {option('sheet')} and {option('ignore')} leave no main table"
            )
        else:
            main = main or self._main_document(free)
            main_name = str(main.sheet)
        names = self._main_names(main_name)
        file = InputFile(main, self.options.for_table(names), self.formats, main_name)
        for name in by_table(self.options.range, "range"):
            if name not in (*names, *sheets) and not self._is_among(name, free):
                given.append(self._other_file(replace(main, notes=deepcopy(main.notes)), str(name)))
        file.others = given + self._other_files([each for each in free if each is not main])
        file.is_picked = is_picked
        self._check_tables_named(file)
        return file, None

    def _role(self, name: str | None) -> str | None:
        return self.formats.table_role(str(name))

    def _chosen_sheets(self, documents: Sequence[Document]) -> dict[str | None, Document]:
        """The sheets that `--sheet` names, by their roles. The main table's role is None."""
        names = [str(each.sheet) for each in documents]
        sheet = self.options.sheet
        if (
            self.options.pick is not None and documents[0].sheet is not None
        ):  # each sheet is an instance
            sheet = sheet or self.options.pick
        if sheet is not None and documents[0].sheet is None:
            raise InputError(
                f"{documents[0].path}: this is no workbook, so it has no {option('sheet')}"
            )
        words = sheet if isinstance(sheet, list) else [sheet]
        is_name = len(words) == 1 and words[0] in names  # though it may have a = in it
        given = {None: words[0]} if is_name else by_table(sheet, "sheet")
        chosen: dict[str | None, Document] = {}
        for role, wanted in given.items():
            document = documents[sheet_number(documents[0].path, names, wanted)]  # type: ignore[arg-type]
            if any(document is each for each in chosen.values()):  # two tables on one sheet
                document = replace(document, notes=deepcopy(document.notes))
            chosen[None if role is None or self._role(role) == MAIN_TABLE else role] = document
        return chosen

    def _main_names(self, own: str = "") -> set[str | None]:
        roles = (MAIN_TABLE, SECOND_TABLE) if self._role(own) == SECOND_TABLE else (MAIN_TABLE,)
        return {
            None,
            *(name for name in _tables_named(self.options) if self._role(name) in roles),
        }

    def _is_same(self, name: str, other: str) -> bool:
        role = self._role(name)
        return folded(name) == folded(other) or (
            role not in (None, ADDED_TABLE) and role == self._role(other)
        )

    def _is_among(self, name: str | None, documents: Sequence[Document]) -> bool:
        return any(self._is_same(str(name), str(each.sheet)) for each in documents)

    def _other_files(self, documents: Sequence[Document]) -> list[InputFile]:
        return [self._other_file(each, str(each.sheet)) for each in documents]

    def _other_file(self, document: Document, name: str) -> InputFile:
        names = {
            each
            for each in _tables_named(self.options)
            if self._is_same(each, name) or folded(each) == folded(str(document.sheet))
        }
        return InputFile(document, self.options.for_table(names), self.formats, name)

    def _check_tables_named(self, file: InputFile) -> None:
        known = [name for each in file.others for name in (each.name, str(each.document.sheet))]
        for name in sorted(_tables_named(self.options) - self._main_names(file.name)):
            if not any(self._is_same(name, each) for each in known):
                advice = f"say which sheet it is with {option('sheet', {name: 'NAME'})}"
                cause = unknown_name("table", name, dict.fromkeys(known))
                raise InputError(f"{file.document.folder or file.document.path}: {cause}; {advice}")

    def _pair(self, files: Sequence[InputFile]) -> tuple[InputFile, Format] | None:
        for each in self.formats if len(files) > 1 and not self.options.columns else ():
            if (
                each.find_pair
                and self.options.read_as in (None, each.name)
                and (pair := each.find_pair(files))
            ):
                pair[0].others = [
                    pair[1],
                    *(file for file in files if not any(file is own for own in pair)),
                ]
                return pair[0], each
        return None

    def _main_document(self, documents: Sequence[Document]) -> Document:
        documents = [it for it in documents if self._role(it.sheet) != ADDED_TABLE] or documents
        roles = [self._role(each.sheet) for each in documents]
        if len(documents) == 1:
            return documents[0]
        named = [
            documents[roles.index(role)] for role in (MAIN_TABLE, SECOND_TABLE) if role in roles
        ]
        if named and roles.count(MAIN_TABLE) < 2:  # beside routings, operations may be a mere list
            return named[0] if len(named) == 1 or self._is_readable(named[0]) else named[1]
        unnamed = [each for each, role in zip(documents, roles, strict=True) if not role]
        if len(unnamed) == 1 and (
            self.options.sheet or self.options.for_table(self._main_names()).columns
        ):
            return unnamed[0]
        with suppress(InputError):  # a table of changeovers looks like a list of edges
            return self._only_readable(unnamed or documents)
        return self._only_readable(documents)

    def _is_readable(self, document: Document) -> bool:
        return self._format_if_any(document) is not None

    def _format_if_any(self, document: Document) -> Format | None:
        copy = replace(document, notes=deepcopy(document.notes))
        with suppress(InputError):
            format = format_of(
                InputFile(copy, self.options.for_table(self._main_names()), self.formats)
            )
            return format if format.name else None
        return None

    def _only_readable(self, documents: Sequence[Document]) -> Document:
        """The one table that holds a problem. Any other readable one must be its companion."""
        claimed = [(each, own) for each in documents if (own := self._format_if_any(each))]
        readable = [each for each, _ in claimed]
        for document, format in claimed:
            if all(own.name in format.companions for each, own in claimed if each is not document):
                return document
        names = listed([quoted(str(each.sheet)) for each in readable or documents], 10)
        cause = f"each of {names} may hold" if readable else f"none of {names} plainly holds"
        raise InputError(
            f"{documents[0].path}: {cause} the problem; choose one with {option('sheet')}"
        )


def with_own_settings(
    documents: Sequence[Document], options: ReadOptions, formats: Formats
) -> ReadOptions:
    """Add the workbook's settings. An option overrides a setting, and lists are joined."""
    for document in documents:
        if formats.table_role(str(document.sheet)) == "settings" and not is_ignored(
            document, options
        ):
            own = {name: each for name, each in read_settings(document).items() if name in STEERING}
            try:
                return _merged(ReadOptions(**own), options) if own else options
            except InputError as error:
                raise document.error(None, str(error)) from None
    return options


def is_ignored(document: Document, options: ReadOptions) -> bool:
    return document.sheet is not None and options.ignores(document.sheet)


def _merged(own: ReadOptions, given: ReadOptions) -> ReadOptions:
    changes: dict[str, Any] = {
        name: getattr(own, name) for name in STEERING if getattr(given, name) is None
    }
    for name in ("sheet", "range"):
        pairs = by_table(getattr(own, name), name) | by_table(getattr(given, name), name)
        changes[name] = [f"{table or ''}={value}" for table, value in pairs.items()] or None
    if own.roles and given.roles:
        changes["columns"] = own.roles | given.roles
    changes["ignore"] = [*own.ignored, *given.ignored] or None
    return replace(given, **changes)


def _tables_named(options: ReadOptions) -> set[str]:
    tables = {role.rpartition(".")[0] for role in options.roles}
    return {each for each in (*tables, *by_table(options.range, "range")) if each}
