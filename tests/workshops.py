"""Small shops with rules, and their optima by brute force, counted hour by hour."""

import datetime
from itertools import permutations, product
from operator import mul

import numpy as np

import permbees
from permbees import Changeover, Downtime, Holiday, Shift

KINDS = ("release", "after", "setup", "wait", "changeovers", "downtime", "shifts")
KINDS += ("not_before", "pause", "holidays")
SUNDAY_NOON = datetime.datetime(2027, 2, 28, 12)


def random_rules(seed, kinds, sizes=(2, 2, 1)):
    """The keywords of a `JobShop` on machines 0 and 1."""
    rng = np.random.default_rng(seed)

    def number(most):
        return int(rng.integers(most + 1))

    jobs = [
        [{int(m): number(5) for m in rng.permutation(2)[: 1 + number(1)]} for _ in range(size)]
        for size in sizes
    ]
    jobs[0][0] = {0: 1 + number(4), 1: 1 + number(4)}
    names = [(job, step) for job, size in enumerate(sizes) for step in range(size)]
    every = {
        "release": {job: number(8) for job in range(len(sizes))},
        "after": {(1, number(1)): [(2, 0)], (0, 1): [(1, 0) if number(1) else 2]},
        "setup": {name: {m: number(2) for m in jobs[name[0]][name[1]]} for name in names},
        "wait": {name: number(3) for name in names},
        "changeovers": [
            Changeover(a, b, number(4), m) for a in "xy" for b in "xy" for m in (None, 1)
        ],
        "downtime": [Downtime(at := number(9), at + 1 + number(3), m) for m in (None, 0)],
        "shifts": [Shift("Sat-Mon", "13:00", "19:00"), Shift("Sun;Tue", "20:00", "04:00", 1)],
        "not_before": {name: number(12) for name in names if number(1)},
        "pause": {name: not number(2) for name in names},
        "holidays": [Holiday(datetime.date(2027, 3, 1), machine=number(1))],
    }
    return {kind: every[kind] for kind in kinds} | {
        "jobs": jobs,
        "due": {job: 2 + number(12) for job in range(len(sizes))},
        "weight": {job: 1 + number(3) for job in range(len(sizes))},
        "family": {name: "xy"[at if at < 2 else number(1)] for at, name in enumerate(names)},
        "begin": SUNDAY_NOON,
        "unit": "hours",
    }


def random_workshop(seed, kinds=KINDS, objective="makespan", sizes=(2, 2, 1)):
    return permbees.JobShop(**random_rules(seed, kinds, sizes), objective=objective)


def optima(rules):
    """The least (cost, makespan) by each objective."""
    jobs = rules["jobs"]
    names = [(job, step) for job, steps in enumerate(jobs) for step in range(len(steps))]
    before = {name: [(name[0], name[1] - 1)] * (name[1] > 0) for name in names}
    for name, earlier in rules.get("after", {}).items():
        before[name] += [each if each in names else (each, len(jobs[each]) - 1) for each in earlier]
    orders = [
        order
        for order in permutations(names)
        if all(order.index(each) < order.index(name) for name in names for each in before[name])
    ]
    is_open = [
        [is_machine_open(rules, machine, hour) for hour in range(1500)] for machine in (0, 1)
    ]
    found = {}
    for order, machines in product(orders, product(*(jobs[job][step] for job, step in names))):
        ends = _simulated(rules, order, dict(zip(names, machines, strict=True)), before, is_open)
        keep_optima(found, rules, ends)
    return found


def keep_optima(found, rules, ends):
    ends = [ends[job, len(steps) - 1] for job, steps in enumerate(rules["jobs"])]
    weights, releases = rules["weight"].values(), rules.get("release", {})
    late = [max(0, end - due) for end, due in zip(ends, rules["due"].values(), strict=True)]
    flows = [end - releases.get(job, 0) for job, end in enumerate(ends)]
    costs = [max(ends), *(sum(map(mul, weights, each)) for each in (late, map(bool, late), flows))]
    for objective, cost in zip(
        ("makespan", "tardiness", "late-jobs", "flow-time"), costs, strict=True
    ):
        found[objective] = min(found.get(objective, (np.inf,)), (cost, max(ends)))


def _simulated(rules, order, machine_of, before, is_open):
    changes = {(each.machine, *each[:2]): each.duration for each in rules.get("changeovers", ())}
    ends, last = {}, {}
    for name in order:
        machine = machine_of[name]
        setup = rules.get("setup", {}).get(name, {}).get(machine, 0)
        if machine in last:
            pair = rules["family"][last[machine]], rules["family"][name]
            setup += changes.get((machine, *pair), changes.get((None, *pair), 0))
        prepared = _after_work(is_open[machine], ends.get(last.get(machine), 0), setup)
        waits = (ends[each] + rules.get("wait", {}).get(each, 0) for each in before[name])
        start = max(prepared, rules.get("release", {}).get(name[0], 0), *waits)
        duration = rules["jobs"][name[0]][name[1]][machine]
        start = max(start, rules.get("not_before", {}).get(name, 0))
        may_pause = rules.get("pause", {}).get(name, True)
        while not (may_pause or all(is_open[machine][start : start + duration])):
            start += 1
        ends[name], last[machine] = _after_work(is_open[machine], start, duration), name
    return ends


def _after_work(is_open, start, work):
    while work:
        start, work = start + 1, work - is_open[start]
    return start


def is_machine_open(rules, machine, hour):
    if any(
        each.start <= hour < each.end and each.machine in (None, machine)
        for each in rules.get("downtime", ())
    ):
        return False
    now = SUNDAY_NOON + datetime.timedelta(hours=hour)
    if any(
        (each.date, each.machine) == (now.date(), machine) for each in rules.get("holidays", ())
    ):
        return False
    if all(each.machine is not None for each in rules.get("shifts", ())):
        return True
    if machine == 0:
        return now.weekday() in (5, 6, 0) and 13 <= now.hour < 19
    return (now.weekday() in (6, 1) and now.hour >= 20) or (
        now.weekday() in (0, 2) and now.hour < 4
    )
