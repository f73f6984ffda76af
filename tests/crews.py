"""Small shops with people and tools, and their optima by brute force, counted hour by hour."""

import datetime
from functools import cache, partial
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
    """The keywords of a `JobShop`. The `extras` are any of ways, crane, setters, hours, shifts."""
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
    if "shifts" in extras:
        own = [Shift("daily", "09:00", "15:00", "ann"), Shift("daily", "15:00", "21:00", "bob")]
        rules["shifts"] = [*rules.get("shifts", ()), *own]
        rules["handover"] = {(0, 0): bool(seed % 4)}
    return rules | {"resources": PEOPLE}


def crew_optima(rules):
    """The least (cost, makespan) by each objective, over all orders of setups and work."""
    jobs, found = rules["jobs"], {}
    names = [(job, step) for job, steps in enumerate(jobs) for step in range(len(steps))]
    before = {name: [(name[0], name[1] - 1)] * (name[1] > 0) for name in names}
    for name, earlier in rules.get("after", {}).items():
        before[name] += [each if each in names else (each, len(jobs[each]) - 1) for each in earlier]
    changes = {(each.machine, *each[:2]): each.duration for each in rules.get("changeovers", ())}

    modes = [mode for job in jobs for step in job for mode in step]
    is_attended = "setup_needs" not in rules and not any(mode.setup_needs for mode in modes)
    is_at_work = cache(partial(_is_at_work, rules))
    with_shifts = {each.machine for each in rules.get("shifts", ())} - {0, 1}

    def passing(name, needs):
        """For each of these needs, who could take it over."""
        allows = rules.get("handover", {}).get(name, True)
        groups = (GROUPS[need] if needs.count(need) < len(GROUPS[need]) else [] for need in needs)
        return tuple(tuple(it) if allows and with_shifts & {*it} else () for it in groups)

    @cache
    def finishes(machine, crew, groups, kept, start, work, may_pause, free):
        """Each end, with those who end it and when the others have handed over."""
        found, since = {}, dict(free) | dict.fromkeys(crew, 0)
        states = {(crew, work, ())}
        for time in range(start, 900 if work else start):
            later = set()
            for own, left, givers in states:
                choices = (
                    [it]
                    if is_at_work(it, time) or (left == work and at >= kept)
                    else [each for each in group if since.get(each, 0) <= time]
                    for at, (it, group) in enumerate(zip(own, groups, strict=True))
                )
                for team in product(*choices):
                    if len({*team}) == len(team) and all(
                        is_at_work(it, time) for it in (machine, *team)
                    ):
                        gone = dict(givers) | {it: time for it in own if it not in team}
                        later.add((team, left - 1, tuple(sorted(gone.items()))))
                can_wait = not all(is_at_work(it, time) for it in (machine, *own))
                if can_wait if may_pause else left == work:
                    later.add((own, left, givers))
            for team, _, givers in (it for it in later if not it[1]):
                found.setdefault((team, frozenset(dict(givers))), (time + 1, team, dict(givers)))
            states = {it for it in later if it[1]}
            if not states or (crew, frozenset()) in found or (found and time > start + 200):
                break
        return list(found.values()) if work else [(start, crew, {})]

    def setups(name, free, last):
        """Each way to set it up: the mode, those kept for the work, the end, and who is free."""
        for mode in jobs[name[0]][name[1]]:
            machine, given = mode.machine, rules.get("setup", {}).get(name, 0)
            gap = given[machine] if isinstance(given, dict) else given
            if machine in last:
                pair = last[machine], rules["family"][name]
                gap += changes.get((machine, *pair), changes.get((None, *pair), 0))
            needs = (mode.needs if is_attended else mode.setup_needs) if gap else []
            for crew in _crews(needs, {machine}):
                start = max(free.get(each, 0) for each in (machine, *crew))
                terms = (machine, crew, passing(name, needs), 0, start, gap, True, _frozen(free))
                for end, team, givers in finishes(*terms) if start < np.inf else ():
                    kept = [it for it in zip(team, needs, strict=True) if it[1] in mode.needs]
                    locks = dict.fromkeys([machine, *dict(kept)], np.inf)
                    yield (mode, tuple(kept), end), free | givers | dict.fromkeys(team, end) | locks

    def works(name, setup, free, ends):
        mode, kept, start = setup
        needs = list(mode.needs)
        for _, need in kept:
            needs.remove(need)
        waits = (ends[each] + rules.get("wait", {}).get(each, 0) for each in before[name])
        start = max(start, rules.get("release", {}).get(name[0], 0), *waits)
        start = max(start, rules.get("not_before", {}).get(name, 0))
        groups = passing(name, [*dict(kept).values(), *needs])
        for crew in _crews(needs, {mode.machine, *dict(kept)}):
            time = max([start, *(free.get(it, 0) for it in crew)])
            terms = (mode.machine, (*dict(kept), *crew), groups, len(kept), time, mode.duration)
            may_pause = rules.get("pause", {}).get(name, True)
            for end, team, givers in (
                finishes(*terms, may_pause, _frozen(free)) if time < np.inf else ()
            ):
                yield end, free | givers | dict.fromkeys([mode.machine, *team], end)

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
    shifts = [each for each in rules.get("shifts", ()) if each.machine == name]
    spans = [(int(each.start[:2]), int(each.end[:2])) for each in shifts]
    clock = (SUNDAY_NOON + datetime.timedelta(hours=hour)).hour
    return not spans or any((clock - start) % 24 < (end - start) % 24 for start, end in spans)


def _frozen(free):
    return tuple(sorted((name, time) for name, time in free.items() if isinstance(name, str)))
