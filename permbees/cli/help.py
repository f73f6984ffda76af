"""`--help`, with the options in groups by their purpose."""

from enum import StrEnum
from typing import Any

import typer
from typer.core import TyperCommand

NAME_WIDTH = 24  # the same in all groups, so that their texts line up


class Group(StrEnum):
    """In the order in which they are shown."""

    ARGUMENTS = "Arguments"
    CAMPAIGN = "What to run"
    LIMITS = "When to stop"
    OUTPUT = "Output"
    PLANNING = "Routes and shops"
    ROUTES = "Routes"
    SHOPS = "Shops"
    SEARCH = "The search"
    WORKERS = "Where to run"
    READING = "If a file is refused or misread"
    OTHER = "Options"


def option(group: Group, metavar: str | None, help: str, *names: str, **more: Any) -> Any:
    """With no `names`, it is called as its parameter is."""
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=group, **more)


class GroupedCommand(TyperCommand):
    """Typer groups options only with Rich, which is slow to start and draws boxes round errors."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows: dict[str, list[tuple[str, str]]] = {group: [] for group in Group}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                name, text = record
                if parameter.param_type_name == "argument":
                    rows[Group.ARGUMENTS].append((parameter.metavar or name, text))
                else:
                    group = getattr(parameter, "rich_help_panel", None) or Group.OTHER
                    rows[group].append((name, text))
        for group, own in rows.items():
            if own:
                with formatter.section(group):
                    padded = [(name.ljust(NAME_WIDTH), text) for name, text in own]
                    formatter.write_dl(padded, col_max=NAME_WIDTH)
