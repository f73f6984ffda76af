"""Shops with a planner's rules, for the benchmarks."""

import datetime
from typing import Any

import numpy as np

import permbees
from permbees import Changeover, Downtime, JobShop, Shift

BEGIN = datetime.datetime(2027, 3, 1, 6)


def jobs_of(shop: JobShop) -> dict[Any, dict[Any, dict[Any, float]]]:
    jobs: dict[Any, dict[Any, dict[Any, float]]] = {}
    for (job, name), alternatives in zip(shop.operations, shop.alternatives, strict=True):
        jobs.setdefault(job, {})[name] = alternatives
    return jobs


def with_due_dates(name: str, best_known: float) -> JobShop:
    """Singer and Pinedo's rule: due at 1.3 times the job's work, with weights of 4, 2 and 1."""
    shop = permbees.load(name)
    assert isinstance(shop, JobShop)
    jobs = jobs_of(shop)
    work = {job: sum(min(each.values()) for each in steps.values()) for job, steps in jobs.items()}
    fifth = len(jobs) // 5
    weights = [4] * fifth + [2] * (len(jobs) - 2 * fifth) + [1] * fifth
    return JobShop(
        jobs,
        name=name,
        best_known=best_known,
        objective="tardiness",
        due={job: 13 * total // 10 for job, total in work.items()},
        weight=dict(zip(jobs, weights, strict=True)),
    )


def factory(operations: int, seed: int, calendars: bool = True, load: float = 0.9) -> JobShop:
    """Orders of three to seven steps that arrive over time, at centres of two to four machines."""
    rng = np.random.default_rng(seed)
    centres = [
        [f"M{centre}.{each}" for each in range(rng.integers(2, 5))]
        for centre in range(4 + round(operations**0.5 / 6))
    ]
    machines, families = [each for centre in centres for each in centre], list("ABCDEFGH")
    shares = np.array([len(centre) for centre in centres]) / len(machines)
    stretch = 168 / 80 if calendars else 1
    span = operations * 95 / len(machines) / load * stretch
    jobs: dict[str, list[dict[str, float]]] = {}
    rules: dict[str, Any] = {
        kind: {} for kind in ("release", "due", "weight", "after", "setup", "wait", "family")
    }
    for number, release in enumerate(np.sort(rng.uniform(-0.15, 0.85, operations // 5)) * span):
        job, route = f"J{number}", rng.choice(len(centres), rng.integers(3, 8), p=shares)
        jobs[job] = []
        for step, centre in enumerate(route):
            minutes = rng.integers(15, 120)
            jobs[job].append(
                {each: round(minutes * rng.uniform(1, 1.4)) for each in centres[centre]}
            )
            rules["setup"][job, step] = int(rng.choice([0, 0, 5, 15]))
            rules["wait"][job, step] = int(rng.choice([0, 0, 0, 30, 240]))
        work = sum(min(each.values()) for each in jobs[job])
        rules["release"][job] = max(0, round(release))
        rules["due"][job] = rules["release"][job] + round(work * stretch * rng.uniform(1.5, 4))
        rules["weight"][job] = int(rng.choice([1, 1, 2, 4]))
        rules["family"][job] = str(rng.choice(families))
        if number > 5 and rng.random() < 0.15:
            rules["after"][job] = f"J{number - rng.integers(1, 6)}"
    changeovers = [
        Changeover(a, b, int(rng.integers(10, 45))) for a in families for b in families if a != b
    ]
    stops = zip(machines, rng.integers(round(span), size=len(machines)).tolist(), strict=True)
    return JobShop(
        jobs,
        name=f"factory{operations}",
        objective="tardiness",
        changeovers=changeovers,
        downtime=[Downtime(start, start + 480, machine) for machine, start in stops if calendars],
        shifts=[Shift("Mon-Fri", "06:00", "22:00")] * calendars,
        begin=BEGIN,
        unit="minutes",
        **rules,
    )
