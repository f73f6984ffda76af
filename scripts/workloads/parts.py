"""What each part of BA1 and AOOA is worth on tours and shops, by switching it off."""

from statistics import mean, stdev

from scripts.instance_sets import names
from scripts.options import Options, Parts
from scripts.workloads.encodings import errors_by_run, print_row

WORK = [(names("kroA200 pcb442 rat783"), 10_000_000), (names("mk06 mk10 mk15"), 500_000)]
VARIANTS = names(
    """ba1 ba1:encoding=native ba1:clustering=false ba1:spreading=false ba1:shrinking=false
    ba1:abandoning=false aooa aooa:encoding=native aooa:exchanges=0 aooa:crossover=false
    aooa:avoiding_clones=false aooa:stages=false aooa:sparing_the_old=false aooa:most_hives=3"""
)


def switched_off(options: Options) -> None:
    """Each mean error has its standard error over the runs."""
    for variant in VARIANTS:
        runs = options.seeds or 5
        errors = (errors_by_run(sets, variant, runs, max_evaluations=most) for sets, most in WORK)
        print_row(
            f"`{variant}`", *(f"{mean(it):.1f} ± {stdev(it) / runs**0.5:.1f}" for it in errors)
        )


PARTS: Parts = {"all": switched_off}
