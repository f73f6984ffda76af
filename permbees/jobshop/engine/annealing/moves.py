"""Drawing a move that could relieve an operation under pressure."""

from permbees.core.compiling.jit import inlined, wide
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.jobshop.engine.annealing.pressure import CRITICAL, Pressure
from permbees.jobshop.engine.annealing.shop import RuledShop
from permbees.jobshop.engine.annealing.timetable import Timetable, ready_time

Move = tuple[int, int, int]  # an operation, its option, and what it then follows on that machine

UNGUIDED_SHARE = 0.05
REASSIGNING_SHARE = 0.5
ONWARD_CHANCE = 0.45  # that a shift passes one operation more
STRAYING_CHANCE = 0.15  # that a place on another machine is one more off its time
FAMILY_REACH = 8


@inlined
def draw_move(shop: RuledShop, table: Timetable, pressure: Pressure, state: RandomState) -> Move:
    """It may leave the operation where it is."""
    count = pressure.counts[CRITICAL]
    if count and uniform(state) >= UNGUIDED_SHARE:
        operation = wide(pressure.critical[below(state, count)])
    else:
        operation = below(state, shop.size)
    first, end = wide(shop.option_starts[operation]), wide(shop.option_starts[operation + 1])
    is_queued = (
        pressure.bonds[operation] == table.before[operation] or not pressure.pressures[operation]
    )
    if end - first > 1 and (not is_queued or uniform(state) < REASSIGNING_SHARE):
        return _to_other_machine(shop, table, operation, state)
    early, late = wide(table.before[operation]), operation
    if early >= shop.size:
        early, late = operation, wide(table.after[operation])
        if late >= shop.size:
            return operation, wide(table.options[operation]), wide(table.before[operation])
    while uniform(state) < ONWARD_CHANCE:
        if uniform(state) < 0.5:
            early = wide(table.before[early]) if table.before[early] < shop.size else early
        else:
            late = wide(table.after[late]) if table.after[late] < shop.size else late
    if uniform(state) < 0.5:
        return early, wide(table.options[early]), _by_kin(shop, table, early, late, state)
    return (
        late,
        wide(table.options[late]),
        _by_kin(shop, table, late, wide(table.before[early]), state),
    )


@inlined
def _to_other_machine(
    shop: RuledShop, table: Timetable, operation: int, state: RandomState
) -> Move:
    """The quicker of two other machines, at a time between its readiness and its present end."""
    option = _other_option(shop, table, operation, state)
    rival = _other_option(shop, table, operation, state)
    if shop.option_ticks[rival] < shop.option_ticks[option] and uniform(state) < 0.7:
        option = rival
    machine, ready = shop.option_machines[option], ready_time(shop, table, operation)
    time = ready + uniform(state) * (table.ends[operation] - ready)
    rank = wide(table.ranks[operation])
    while rank >= 0 and table.machines[table.order[rank]] != machine:
        rank -= 1
    previous = wide(table.order[rank]) if rank >= 0 else shop.size + wide(machine)
    while previous < shop.size and _middle(table, previous) > time:
        previous = wide(table.before[previous])
    while table.after[previous] < shop.size and _middle(table, wide(table.after[previous])) <= time:
        previous = wide(table.after[previous])
    while uniform(state) < STRAYING_CHANCE:
        previous = wide(table.before[previous] if uniform(state) < 0.5 else table.after[previous])
    return operation, option, _by_kin(shop, table, operation, previous, state)


@inlined
def _other_option(shop: RuledShop, table: Timetable, operation: int, state: RandomState) -> int:
    first, end = wide(shop.option_starts[operation]), wide(shop.option_starts[operation + 1])
    option = first + below(state, end - first - 1)
    return wide(option + (option >= table.options[operation]))


@inlined
def _middle(table: Timetable, operation: int) -> float:
    return float(table.ends[operation] - table.ticks[operation] / 2)


@inlined
def _by_kin(
    shop: RuledShop, table: Timetable, operation: int, previous: int, state: RandomState
) -> int:
    """Now and then, the nearest place beside one of its own family."""
    if not shop.has_changeovers or uniform(state) < 0.7:
        return previous
    family, back, forth = shop.families[operation], previous, previous
    for _ in range(FAMILY_REACH):
        if back != operation and shop.families[back] == family:
            return back
        following = wide(table.after[forth])
        if (
            following < shop.size
            and following != operation
            and forth != operation
            and shop.families[following] == family
        ):
            return forth
        back = wide(table.before[back]) if back < shop.size else back
        forth = following if following < shop.size else forth
    return previous
