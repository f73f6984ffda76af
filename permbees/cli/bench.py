"""`permbees bench`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from permbees.algorithms.lookup.registry import ALGORITHMS, RIVALS
from permbees.algorithms.lookup.specs import split_list
from permbees.catalogue.lookup import load
from permbees.cli import options, output
from permbees.cli.help import Group, option
from permbees.cli.option_sets import LIMITS, READING, Keywords, with_sets
from permbees.cli.progress import ProgressBar
from permbees.core.encoding import ENCODINGS
from permbees.core.wording import counted
from permbees.experiments.folder import Folder
from permbees.experiments.running.campaign import bench
from permbees.experiments.running.instances import members_of
from permbees.experiments.running.runs import RunLimits


@with_sets(limits=LIMITS, reading=READING)
def command(
    instances: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE",
            help="Names, sets, suites, files or folders.",
            autocompletion=options.instances_and_sets,
        ),
    ],
    algorithms: Annotated[
        list[str],
        option(
            Group.CAMPAIGN,
            "NAME...",
            "Such as ba1, ba1:bees=50,encoding=keys or mine.py:MyClass. A sweep is "
            '"ba1:bees=10|30|100".',
            "--algorithm",
            "-a",
            autocompletion=options.algorithms,
        ),
    ],
    out: options.Folder,
    runs: options.Runs = None,
    encoding: Annotated[
        str | None,
        option(
            Group.CAMPAIGN,
            "NAME",
            f"For every algorithm that can use it: {', '.join(ENCODINGS)}.",
            autocompletion=options.among(ENCODINGS),
        ),
    ] = None,
    seed: Annotated[
        int | None, option(Group.CAMPAIGN, "N", "The campaign's seed. Default: 0.")
    ] = None,
    retry_failed: Annotated[
        bool, option(Group.CAMPAIGN, None, "Repeat the runs that failed.", "--retry-failed")
    ] = False,
    trace: Annotated[
        bool, option(Group.CAMPAIGN, None, "Record the iterations of each run.", "--trace")
    ] = False,
    tolerance: Annotated[
        float, option(Group.LIMITS, "COST", "This near to the best known is a success.")
    ] = RunLimits.tolerance,
    threads: Annotated[int, option(Group.WORKERS, "N", "Threads for each run.")] = 1,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    quiet: options.Quiet = False,
    *,
    limits: Keywords,
    reading: Keywords,
) -> None:
    """Compare algorithms over many runs.

    Each gets 10 runs on each instance by default. After a stop, the same command goes on.
    """
    named = [name for text in algorithms for name in split_list(text)]
    given: list[Any] = [word for word in instances if not _is_algorithm(word)]
    if reading:
        given = [load(member, **reading) for word in given for member in members_of(word)]
    with output.resumable():
        bench(
            given,
            [*named, *filter(_is_algorithm, instances)],
            out=out,
            runs=runs,
            encoding=encoding,
            seed=seed,
            threads=threads,
            **limits,
            tolerance=tolerance,
            trace=trace,
            jobs=jobs,
            scheduler=scheduler,
            retry_failed=retry_failed,
            on_progress=None if quiet else ProgressBar(),
        )
    _print_totals(out)


def _is_algorithm(word: str) -> bool:
    """`-a ba1 aooa` leaves its second name among the instances."""
    is_named = word.partition(":")[0].lower() in ALGORITHMS | RIVALS or ".py:" in word
    return is_named and not Path(word).is_file()


def _print_totals(out: Path) -> None:
    failures = ["error" in record for record in Folder(out).records()]
    print(f"{out} holds {counted(len(failures), 'run')}. For the tables: permbees report {out}")
    if any(failures):
        output.say(
            f"{sum(failures):,} failed; runs.jsonl says why, and --retry-failed tries again."
        )
