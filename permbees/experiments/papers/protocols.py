"""The experiments of the five papers. Their published figures are in `published/`."""

from functools import partial

from permbees.experiments.papers.experiment import Experiment, instances_in
from permbees.experiments.papers.figures import ALL_RIVALS, aooa_wins, bees, best_and_mean
from permbees.experiments.papers.tables import means, savings, t_tests

PAPERS = {
    "ba1": "BA1",
    "aooa": "AOOA",
    "anssa": "ANSSA",
    "firefly-hybrids": "Firefly hybrids",
    "mabc-ss": "MABC-SS",
}
AOOA_APIARY = "aooa:hives=8,bees=70"  # the larger of its two, whose figures the tables repeat
AOOA_SIZES = {(3, 30): "SSA", (3, 40): "SSA", (3, 50): "SSA", (8, 70): "MSA"}  # its Table 9
# The functions of each group on which the paper counts a win over each rival.
AOOA_WINS = {
    "GPA": (7, 6, 5),
    "POA": (6, 6, 9),
    "GSO": (7, 6, 8),
    "ASBO": (5, 6, 9),
    "COA": (6, 6, 6),
    "ESCO": (5, 3, 7),
}
UNTIL_SOLVED = {"target": "bks", "tolerance": 0.001}


def _ba1_on_tours(name: str, conditions: str, **rules: int) -> Experiment:
    return Experiment(
        name,
        conditions,
        instances_in("ba1-tours"),
        {"ba1:encoding=native,label=ba1": "BA1"},  # the paper's own moves
        runs=50,
        rules=rules,
        exhibits={"Table 4": partial(means, "ba1-tours", "cost")},
        may_shift=False,
    )


def _colonies(settings: str, names: tuple[str, ...] = ("mabc-ss", "abc")) -> dict[str, str]:
    return {f"{name}:{settings},coordinates=all,label={name}": name.upper() for name in names}


PROTOCOLS: dict[str, list[Experiment]] = {
    "ba1": [
        Experiment(
            "functions",
            "500,000 evaluations",
            instances_in("ba1-functions"),
            {"ba1": "BA1"},
            runs=50,
            # The paper prints a result below this tolerance as 0.
            rules={"max_evaluations": 500_000, "target": "bks", "tolerance": 1e-10},
            exhibits={"Table 3": partial(means, "ba1-functions", "cost")},
        ),
        _ba1_on_tours("tours-text", "1,000 iterations, as its text says", max_iterations=1000),
        _ba1_on_tours(
            "tours-program",
            "10,000,000 evaluations, as its authors' program runs",
            max_evaluations=10_000_000,
        ),
    ],
    "aooa": [
        Experiment(
            "functions",
            "50 iterations",
            instances_in("aooa"),
            {
                f"{AOOA_APIARY},steps=signed,label=aooa": "AOOA",
                f"{AOOA_APIARY},steps=printed,label=printed": "AOOA",
                f"{AOOA_APIARY},steps=relative,label=relative": "AOOA",
            },
            runs=10,
            rules={"max_iterations": 50},
            exhibits={
                "Tables 6, 7 and 8": partial(means, "aooa", "cost"),
                "Figure 6": partial(aooa_wins, AOOA_WINS),
                "Figure 7": partial(aooa_wins, {ALL_RIVALS: (6, 6, 5)}),
            },
        ),
        Experiment(
            "sizes",
            "50 iterations, by hives × bees",
            instances_in("aooa-sizes"),
            {
                f"aooa:hives={hives},bees={count},steps=signed,label={hives}x{count}": column
                for (hives, count), column in AOOA_SIZES.items()
            },
            runs=10,
            rules={"max_iterations": 50},
            exhibits={"Tables 9 and 10": partial(means, "aooa-sizes", "cost")},
        ),
    ],
    "anssa": [
        Experiment(
            "functions",
            "5,000 iterations, or until within 0.001",
            instances_in("anssa-errors"),
            {
                "anssa:coordinates=all,label=anssa": "ANSSA",
                "anssa:coordinates=one,label=anssa-one": "ANSSA",
                "ba": "BA",
            },
            runs=100,
            rules={"max_iterations": 5000, **UNTIL_SOLVED},
            exhibits={
                "Table 8": partial(means, "anssa-errors", "error"),
                "Table 9": partial(means, "anssa-evaluations", "evaluations"),
                "Table 10": partial(t_tests, "anssa-tests", "ba"),
            },
        )
    ],
    "firefly-hybrids": [
        Experiment(
            "functions",
            "500,000 evaluations, or until within 0.001",
            instances_in("firefly-errors"),
            {
                "bams-an:coordinates=all,label=bams-an": "BAMS-AN",
                "bams-an:coordinates=one,label=bams-an-one": "BAMS-AN",
                "hfba": "HFBA",
                "hbafa": "HBAFA",
                "firefly": "FA",
                "ba-standard": "BA1",
            },
            runs=50,
            rules={"max_evaluations": 500_000, **UNTIL_SOLVED},
            exhibits={
                "Table 3": partial(means, "firefly-errors", "error"),
                "Table 4": partial(means, "firefly-evaluations", "evaluations"),
                "Table 5": partial(savings, "firefly-evaluations", ("firefly", "ba-standard")),
            },
        )
    ],
    "mabc-ss": [
        Experiment(
            "functions",
            "10,000 iterations, or until within 1e-8",
            instances_in("mabc-functions"),
            _colonies("bees=100"),
            runs=30,
            rules={"max_iterations": 10_000, "target": "bks"},
            exhibits={"Tables 7 and 11": partial(means, "mabc-functions", "cost")},
        ),
        Experiment(
            "variants",
            "150,000 evaluations in 30 dimensions",
            instances_in("mabc-variants"),
            {  # this table's ABC is quoted from others, who change one coordinate
                "mabc-ss:limit_factor=0.1,coordinates=all,label=mabc-ss": "MABC-SS",
                "abc:limit_factor=0.1,label=abc": "ABC",
            },
            runs=30,
            rules={"max_evaluations": 150_000},
            exhibits={"Table 9": partial(means, "mabc-variants", "cost")},
        ),
        Experiment(
            "cec2019",
            "500 iterations",
            instances_in("mabc-cec2019"),
            _colonies("bees=30"),
            runs=30,
            rules={"max_iterations": 500},
            exhibits={"Tables 8 and 10": partial(means, "mabc-cec2019", "cost")},
            may_shift=False,
        ),
        Experiment(
            "coverage",
            "10 bees in 200 iterations",
            ["mabc35:F32", "mabc35:F8"],
            _colonies("bees=10", ("mabc-ss",)),
            runs=1,
            rules={"max_iterations": 200},
            exhibits={"Figure 3": bees},
            may_shift=False,
        ),
        Experiment(
            "convergence",
            "30 bees in 500 iterations",
            ["mabc35:F34", "mabc35:F2"],
            _colonies("bees=30", ("mabc-ss",)),
            runs=1,
            rules={"max_iterations": 500},
            exhibits={
                "Figure 5": partial(best_and_mean, "mabc35:F34"),
                "Figure 6": partial(best_and_mean, "mabc35:F2"),
            },
            may_shift=False,
        ),
    ],
}
