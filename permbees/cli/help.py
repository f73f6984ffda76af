"""`--help`, with the options in groups by their purpose."""

from collections.abc import Iterator
from enum import StrEnum
from textwrap import TextWrapper
from typing import Any, NamedTuple

import typer
from typer.core import TyperCommand

HELP_ALL = "--help-all"
MAX_OPTIONS = 15  # a command with more explains only the first few, unless all are asked for
FIRST_OPTIONS = (
    *("--time-limit", "--output", "--out", "--plot", "--start", "--open", "--objective"),
    *("--algorithm", "--runs", "--seed", "--json"),
)
NAME_WIDTH = 24  # the same in all groups, so that their texts line up


class Group(StrEnum):
    """The groups of options in the help, in the order in which they are shown."""

    ARGUMENTS = "Arguments"
    CAMPAIGN = "What to run"
    LIMITS = "When to stop"
    OUTPUT = "Output"
    PLANNING = "Routes and shops"
    ROUTES = "Routes"
    SHOPS = "Shops"
    SEARCH = "The search"
    WORKERS = "Where to run"
    READING = "If a file is misread"
    OTHER = "Options"


def option(group: Group, metavar: str | None, help: str, *names: str, **more: Any) -> Any:
    """Declare an option. With no `names`, it is called as its parameter is."""
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=group, **more)


class HelpRow(NamedTuple):
    group: Group
    flag: str
    shown: str  # with any short form, and with its value
    text: str


class GroupedCommand(TyperCommand):
    """Typer groups options only with Rich, which is slow to start and draws boxes round errors."""

    def get_help_option_names(self, ctx: Any) -> list[str]:
        return [*super().get_help_option_names(ctx), HELP_ALL]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[HELP_ALL] = HELP_ALL in args
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = sorted(self._rows(ctx), key=lambda row: list(Group).index(row.group))
        if len(rows) <= MAX_OPTIONS or ctx.meta.get(HELP_ALL):
            for group in Group:
                _write(formatter, group, [row for row in rows if row.group == group])
            return
        _write(formatter, Group.ARGUMENTS, [row for row in rows if row.group == Group.ARGUMENTS])
        _write(formatter, "Start here", [row for row in rows if row.flag in FIRST_OPTIONS])
        others: dict[Group, list[str]] = {}
        for row in rows:
            if row.group != Group.ARGUMENTS and row.flag not in FIRST_OPTIONS:
                others.setdefault(row.group, []).append(row.flag)
        with formatter.section(f"More options, which {HELP_ALL} explains"):
            for group, flags in others.items():
                lead = " " * formatter.current_indent + group.ljust(NAME_WIDTH + 2)
                indents = {"initial_indent": lead, "subsequent_indent": " " * len(lead)}
                wrapper = TextWrapper(formatter.width, break_on_hyphens=False, **indents)
                formatter.write(wrapper.fill(" ".join(flags)) + "\n")

    def _rows(self, ctx: Any) -> Iterator[HelpRow]:
        for parameter in self.params:
            if record := parameter.get_help_record(ctx):
                name, text = record
                if parameter.param_type_name == "argument":
                    yield HelpRow(Group.ARGUMENTS, "", parameter.metavar or name, text)
                else:
                    group = Group(getattr(parameter, "rich_help_panel", None) or Group.OTHER)
                    yield HelpRow(group, parameter.opts[0], name, text)


def _write(formatter: Any, title: str, rows: list[HelpRow]) -> None:
    if rows:
        with formatter.section(title):
            padded = [(row.shown.ljust(NAME_WIDTH), row.text) for row in rows]
            formatter.write_dl(padded, col_max=NAME_WIDTH)
