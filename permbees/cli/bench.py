"""`permbees bench`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from permbees.algorithms.lookup.registry import ALGORITHMS, RIVALS
from permbees.algorithms.lookup.specs import split_list
from permbees.catalogue.lookup import load
from permbees.cli import options, output
from permbees.cli.progress import ProgressBar
from permbees.cli.reading_options import Reading, with_reading_options
from permbees.core.wording import counted
from permbees.experiments.folder import Folder
from permbees.experiments.running.campaign import bench
from permbees.experiments.running.instances import members_of
from permbees.experiments.running.runs import Rules


@with_reading_options
def command(
    instances: Annotated[
        list[str],
        typer.Argument(metavar="INSTANCE", help="Names, sets, suites, files or folders."),
    ],
    algorithms: Annotated[
        list[str],
        typer.Option(
            "--algorithm",
            "-a",
            metavar="NAME...",
            help="Such as ba1, ba1:bees=50,encoding=keys, niapy:BatAlgorithm or mine.py:MyClass.",
        ),
    ],
    out: options.Folder,
    runs: options.Runs = None,
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    max_iterations: options.MaxIterations = None,
    target: options.Target = None,
    tolerance: Annotated[
        float, typer.Option(metavar="COST", help="This near the best known is a success.")
    ] = Rules.tolerance,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Default: 0.")] = None,
    threads: Annotated[int, typer.Option(metavar="N", help="Threads of each run.")] = 1,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run again what failed before.")
    ] = False,
    quiet: options.Quiet = False,
    *,
    reading: Reading,
) -> None:
    """Run algorithms on instances many times (10 by default). The same command resumes."""
    if quiet:
        output.silence_messages()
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
            seed=seed,
            threads=threads,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
            max_iterations=max_iterations,
            target=options.parse_target(target),
            tolerance=tolerance,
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
