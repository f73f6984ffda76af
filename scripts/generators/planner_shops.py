"""Shops with a planner's rules, for the benchmarks."""

import datetime
from typing import Any

import numpy as np

import permbees
from permbees import Changeover, Downtime, JobShop, Machine, Resource, Shift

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


def with_operators(name: str, count: int, best_known: float | None = None) -> JobShop:
    """Every operation needs one of so many like operators."""
    shop = permbees.load(name)
    assert isinstance(shop, JobShop)
    return JobShop(
        jobs_of(shop),
        name=f"{name}/{count}",
        best_known=best_known,
        resources=[Resource("Operator", count)],
        needs=dict.fromkeys(shop.jobs, "Operator"),
    )


def two_shifts(operations: int, seed: int, **rules: Any) -> JobShop:
    """Orders of four steps with setups. Each 600 operations have 12 machines and eight people."""
    rng, halls = np.random.default_rng(seed), max(1, round(operations / 600))
    skills = {"Lathe": "Machinist", "Mill": "Machinist", "Press": "Fitter", "Bench": "Fitter"}
    jobs, span = {}, operations / halls * 20  # about half of the time that they need
    own: dict[str, Any] = {kind: {} for kind in ("release", "due", "setup", "needs")}
    for number in range(operations // 4):
        job, centres = f"J{number}", rng.choice(list(skills), 4).tolist()
        minutes = rng.lognormal(4.2, 0.8, 4).clip(10, 900).round().astype(int).tolist()
        jobs[job] = [{centre: time} for centre, time in zip(centres, minutes, strict=True)]
        own["release"][job] = release = max(0, round(rng.uniform(-0.1, 2) * span))
        own["due"][job] = release + round(sum(minutes) * rng.uniform(1.5, 5)) + 240
        for step, centre in enumerate(centres):
            own["setup"][job, step] = int(rng.choice([0, 10, 20, 30]))
            own["needs"][job, step] = skills[centre] if rng.random() < 0.7 else None
    hours = {"early": ("06:00", "14:00"), "late": ("14:00", "22:00")}
    teams = [(skill, shift) for skill in ("Machinist", "Fitter") for shift in hours]
    return JobShop(
        jobs,
        name=f"two shifts {operations}",
        machines=[Machine(centre, 3 * halls) for centre in skills],
        resources=[Resource(f"{skill} {shift}", 2 * halls, skill) for skill, shift in teams],
        shifts=[
            Shift("Mon-Fri", "06:00", "22:00"),
            *(Shift("Mon-Fri", *hours[shift], f"{skill} {shift}") for skill, shift in teams),
        ],
        begin=BEGIN,
        unit="minutes",
        **own | rules,
    )


def factory(
    operations: int, seed: int, calendars: bool = True, load: float = 0.9, people: float = 0
) -> JobShop:
    """Orders of three to seven steps that arrive over time, at centres of two to four machines.

    `people` is how many are at work for each machine. From 2 on there is plenty of everything.
    """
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
    rules["downtime"] = [Downtime(at, at + 480, machine) for machine, at in stops if calendars]
    rules["shifts"] = [Shift("Mon-Fri", "06:00", "22:00")] * calendars
    if people:
        _add_people(rules, jobs, centres, people, round(span), rng)
    return JobShop(
        jobs,
        name=f"factory{operations}",
        objective="tardiness",
        changeovers=[each for each in changeovers if {*each[:2]} <= {*rules["family"].values()}],
        begin=BEGIN,
        unit="minutes",
        **rules,
    )


def _add_people(
    rules: dict[str, Any],
    jobs: dict[str, list[dict[str, float]]],
    centres: list[list[str]],
    people: float,
    span: int,
    rng: np.random.Generator,
) -> None:
    """Two shifts of operators with two skills each, some absences, setters, and a tool a family."""
    machines, is_plenty = sum(map(len, centres)), people >= 2
    skills = [f"Skill {number}" for number in range(max(2, len(centres) // 3))]
    skill_of = {it: skills[at % len(skills)] for at, centre in enumerate(centres) for it in centre}
    hours = [("06:00", "22:00")] if is_plenty else [("06:00", "14:00"), ("14:00", "22:00")]
    resources = [Resource("Setter", machines if is_plenty else 1 + machines // 5)]
    resources += [Resource(f"Tool {each}", machines if is_plenty else 2) for each in "ABCDEFGH"]
    rules["shifts"].append(Shift("Mon-Fri", "06:00", "22:00", "Setter"))
    for shift, (start, end) in enumerate(hours):
        for number in range(round(people * machines)):
            name = f"Person {shift}.{number}"
            own = [skills[(number + at) % len(skills)] for at in (0, 1)]
            resources.append(Resource(name, group=own))
            rules["shifts"].append(Shift("Mon-Fri", start, end, name))
            if not is_plenty and rng.random() < 0.3:
                rules["downtime"].append(
                    Downtime(away := int(rng.integers(span)), away + 2880, name)
                )
    rules |= {"resources": resources, "needs": {}, "setup_needs": {}}
    for job, steps in jobs.items():
        for step, times in enumerate(steps):
            tools = [f"Tool {rules['family'][job]}"] if rng.random() < 0.15 else []
            rules["needs"][job, step] = [skill_of[next(iter(times))], *tools]
            rules["setup_needs"][job, step] = ["Setter", *tools]
