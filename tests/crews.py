"""Small shops with people and tools, and their optima by brute force, counted hour by hour."""

import datetime
from functools import cache
from itertools import product

import numpy as np

from permbees import Downtime, Mode, Resource, Shift
from tests.workshops import SUNDAY_NOON, is_machine_open, keep_optima, random_rules

# Ann has both skills. Machine 1 may be needed too, and then stands for a crane.
GROUPS = {"weld": ["ann", "bob"], "fit": ["ann", "cy"], "jig": ["jig"], 1: [1]}
PEOPLE = [Resource("ann", group=["weld", "fit"]), Resource("bob", group="weld")]
PEOPLE += [Resource("cy", group="fit"), Resource("jig")]
NEEDS = [[], ["weld"], ["fit"], ["jig"], ["weld", "fit"], ["fit", "fit"], ["weld", "jig"]]


def random_crew_rules(seed, kinds, extras, sizes=(2, 2, 1)):
    """The keywords of a `JobShop`. The `extras` are any of ways, crane, setters and hours."""
    rules, rng = random_rules(seed, kinds, sizes), np.random.default_rng(seed + 1000)

    def one_of(things):
        return things[rng.integers(len(things))]

    def modes(times):
        setters = one_of([[], ["jig"], ["fit"], ["fit"]]) if "setters" in extras else []
        needs = one_of(NEEDS) if rng.random() < 0.5 else ["fit"]
        for machine, time in times.items():
            crane = (
                [1] if "crane" in extras and machine == 0 and time and rng.random() < 0.4 else []
            )
            yield Mode(machine, time, needs + crane, setters)
            if "ways" in extras and "weld" not in needs and rng.random() < 0.5:
                yield Mode(machine, time + 1, ["weld"], setters)

    rules["jobs"] = [[list(modes(times)) for times in job] for job in rules["jobs"]]
    rules["jobs"][1][0] = [
        it._replace(needs=["weld", "fit", "jig"]) for it in rules["jobs"][1][0][:1]
    ]
    if "setup" in rules:
        rules["setup"][1, 0] = int(rng.integers(3))
    if "hours" in extras:
        rules["downtime"] = [*rules.get("downtime", ()), Downtime(2, 5 + seed % 3, "ann")]
        rules["shifts"] = [*rules.get("shifts", ()), Shift("daily", "14:00", "03:00", "cy")]
    return rules | {"resources": PEOPLE}


def crew_optima(rules):
    """The least (cost, makespan) by each objective, over all orders of setups and work."""
    jobs, found = rules["jobs"], {}
    names = [(job, step) for job, steps in enumerate(jobs) for step in range(len(steps))]
    before = {name: [(name[0], name[1] - 1)] * (name[1] > 0) for name in names}
    for name, earlier in rules.get("after", {}).items():
        before[name] += [each if each in names else (each, len(jobs[each]) - 1) for each in earlier]
    changes = {(each.machine, *each[:2]): each.duration for each in rules.get("changeovers", ())}

    @cache
    def finish(team, time, work, may_pause=True):
        """None if the team is never at work for long enough."""
        left = work
        while left and time < 900:
            is_open = all(_is_at_work(rules, each, time) for each in team)
            time, left = time + 1, left - 1 if is_open else left if may_pause else work
        return None if left else time

    def setups(name, free, last):
        """Each way to set it up: the mode, those kept for the work, the end, and who is free."""
        for mode in jobs[name[0]][name[1]]:
            machine, given = mode.machine, rules.get("setup", {}).get(name, 0)
            gap = given[machine] if isinstance(given, dict) else given
            if machine in last:
                pair = last[machine], rules["family"][name]
                gap += changes.get((machine, *pair), changes.get((None, *pair), 0))
            for crew in _crews(mode.setup_needs if gap else [], {machine}):
                kept = [
                    each
                    for each, need in zip(crew, mode.setup_needs, strict=False)
                    if need in mode.needs
                ]
                start = max(free.get(each, 0) for each in (machine, *crew))
                if start < np.inf and (end := finish((machine, *crew), start, gap)) is not None:
                    locks = dict.fromkeys([machine, *kept], np.inf)
                    yield (mode, tuple(kept), end), free | dict.fromkeys(crew, end) | locks

    def works(name, setup, free, ends):
        mode, kept, start = setup
        needs = list(mode.needs)
        if kept:
            needs.remove(mode.setup_needs[0])
        waits = (ends[each] + rules.get("wait", {}).get(each, 0) for each in before[name])
        start = max(start, rules.get("release", {}).get(name[0], 0), *waits)
        start = max(start, rules.get("not_before", {}).get(name, 0))
        for crew in _crews(needs, {mode.machine, *kept}):
            team = (mode.machine, *kept, *crew)
            time = max([start, *(free.get(it, 0) for it in crew)])
            may_pause = rules.get("pause", {}).get(name, True)
            if time < np.inf and (end := finish(team, time, mode.duration, may_pause)) is not None:
                yield end, free | dict.fromkeys(team, end)

    def is_hopeless(ends):
        """Whether it beats no optimum, even if no job ever waits again."""
        soonest, bounds = dict(ends), {}
        for job, step in names:
            quickest = min(mode.duration for mode in jobs[job][step])
            soonest.setdefault((job, step), soonest.get((job, step - 1), 0) + quickest)
        keep_optima(bounds, rules, soonest)
        return bool(found) and all(bounds[each] >= found[each] for each in found)

    seen = set()

    def go_on(set_up, ends, free, last):
        key = repr([sorted(each.items(), key=str) for each in (set_up, ends, free, last)])
        if key in seen or is_hopeless(ends):
            return
        seen.add(key)
        if len(ends) == len(names):
            keep_optima(found, rules, ends)
        for name in (each for each in names if each not in ends):
            if name not in set_up:
                for setup, later in setups(name, free, last):
                    go_on(set_up | {name: setup}, ends, later, last)
            elif all(each in ends for each in before[name]):
                others = {each: setup for each, setup in set_up.items() if each != name}
                family = {set_up[name][0].machine: rules["family"][name]}
                for end, later in works(name, set_up[name], free, ends):
                    go_on(others, ends | {name: end}, later, last | family)

    go_on({}, {}, {}, {})
    return found


def _crews(needs, taken):
    crews = product(*(GROUPS[need] for need in needs))
    return [crew for crew in crews if len({*crew, *taken}) == len(crew) + len(taken)]


def _is_at_work(rules, name, hour):
    if name in (0, 1):
        return is_machine_open(rules, name, hour)
    if any(it.machine == name and it.start <= hour < it.end for it in rules.get("downtime", ())):
        return False
    has_shift = any(each.machine == name for each in rules.get("shifts", ()))
    return not (has_shift and 3 <= (SUNDAY_NOON + datetime.timedelta(hours=hour)).hour < 14)
