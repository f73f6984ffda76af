import re
import subprocess
import sys

import pytest
import typer

from permbees.cli.app import COMMANDS, build_app


def sections(text):
    parts = re.split(r"^(\w[^\n]*):\n", text, flags=re.MULTILINE)[1:]
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", COMMANDS)
def test_help_shows_each_option_under_a_purpose(cli, name):
    shown, brief = sections(cli(name, "--help-all").out), cli(name, "--help").out
    assert "Options" not in shown
    for parameter in typer.main.get_command(build_app()).commands[name].params:
        for flag in (each for each in parameter.opts if each.startswith("--")):
            assert flag in shown[parameter.rich_help_panel]
            assert flag in brief


def test_what_most_users_need_comes_first(cli):
    shown = sections(cli("solve", "--help").out)
    assert list(shown) == ["Arguments", "Start here", "More options, which --help-all explains"]
    explained = re.findall(r"^  (?:-\w, )?(--[\w-]+)", shown["Start here"], re.MULTILINE)
    assert explained[:3] == ["--time-limit", "--output", "--plot"]
    assert len(explained) < 10


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("so", ["solve"]),
        ("solve berl", ["berlin52"]),
        ("solve join", ["joinery"]),
        ("solve st", []),  # so that the shell completes stops.csv
        ("solve x --time-", ["--time-limit"]),
        ("solve x -a ao", ["aooa"]),
        ("solve x --objective t", ["tardiness"]),
        ("bench eil51 eil7", ["eil76"]),
        ("bench dauz", ["dauzere"]),
        ("fetch dauz", ["dauzere"]),
        ("fetch rastr", []),  # a function needs no download
        ("reproduce m", ["mabc-ss"]),
    ],
)
def test_the_tab_key_completes(cli, monkeypatch, write, typed, offered):
    write("stops.csv", "x,y")
    monkeypatch.setenv("_PERMBEES_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"permbees {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli().out.split() == offered


def test_a_file_in_place_of_a_command_gets_the_whole_command(cli, write):
    write("my stops.csv", "x,y")
    status, _, err = cli("my stops.csv", "--open")
    assert status == 2
    assert "permbees solve 'my stops.csv' --open" in err


def test_the_list_of_commands_loads_none_of_them_and_repeats_their_first_lines():
    program = (
        "import atexit, sys, permbees.cli.app as a; atexit.register(print, sys.modules); a.main()"
    )
    printed = subprocess.check_output([sys.executable, "-c", program, "--help"], text=True)
    assert "'numpy'" not in printed
    for command in typer.main.get_command(build_app()).commands.values():
        assert command.help.splitlines()[0] in printed
