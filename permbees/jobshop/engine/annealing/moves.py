"""Drawing a move that could help an operation whose delay costs something."""

from permbees.core.compiling.jit import as_int64, inlined
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.jobshop.engine.annealing.delay_costs import CRITICAL, DelayCosts
from permbees.jobshop.engine.annealing.tally import CHANGES, Tally, kept_neighbour
from permbees.jobshop.engine.parameters import ANNEAL
from permbees.jobshop.timing.shop import RuledShop, home_option
from permbees.jobshop.timing.timetable import Timetable, ready_time

Move = tuple[int, int, int]  # an operation, its option, and what it then follows on that machine


@inlined
def draw_move(
    shop: RuledShop, table: Timetable, delay_costs: DelayCosts, state: RandomState
) -> Move:
    """A random move, most often of an operation whose delay costs. It may change nothing."""
    count, terms, tally = delay_costs.counts[CRITICAL], shop.terms, delay_costs.tally
    if tally.counts[CHANGES] and uniform(state) < ANNEAL.homeward_share:
        return _home(shop, table, tally, tally.changed[below(state, tally.counts[CHANGES])], state)
    is_new = len(terms.new) > 0 and (terms.is_all_frozen or uniform(state) < ANNEAL.new_share)
    if is_new:
        operation = terms.new[below(state, len(terms.new))]
    elif count and uniform(state) >= ANNEAL.unguided_share:
        operation = as_int64(delay_costs.critical[below(state, count)])
    else:
        operation = below(state, shop.size)
    first = as_int64(shop.option_starts[operation])
    end = as_int64(shop.option_starts[operation + 1])
    is_queued = (
        delay_costs.blockers[operation] == table.before[operation]
        or not delay_costs.totals[operation]
    )
    option = as_int64(-1)
    if is_new and uniform(state) < ANNEAL.reassigning_share:  # it may be far from its best place
        option = first + below(state, end - first)
    elif (
        not is_new
        and end - first > 1
        and (not is_queued or uniform(state) < ANNEAL.reassigning_share)
    ):
        option = _other_option(shop, table, operation, state)
    if option >= 0:
        return _to_its_time(shop, table, operation, option, state)
    early, late = as_int64(table.before[operation]), operation
    if early >= shop.size:
        early, late = operation, as_int64(table.after[operation])
        if late >= shop.size:
            return operation, as_int64(table.options[operation]), as_int64(table.before[operation])
    while uniform(state) < ANNEAL.onward_chance:
        if uniform(state) < 0.5:
            early = as_int64(table.before[early]) if table.before[early] < shop.size else early
        else:
            late = as_int64(table.after[late]) if table.after[late] < shop.size else late
    if uniform(state) < 0.5:
        return (
            early,
            as_int64(table.options[early]),
            _beside_its_family(shop, table, early, late, state),
        )
    return (
        late,
        as_int64(table.options[late]),
        _beside_its_family(shop, table, late, as_int64(table.before[early]), state),
    )


@inlined
def _home(
    shop: RuledShop, table: Timetable, tally: Tally, operation: int, state: RandomState
) -> Move:
    """Move it back to its old place, at either end of any others that now stand there."""
    option = home_option(shop, operation)
    if option < 0:
        return operation, as_int64(table.options[operation]), as_int64(table.before[operation])
    step, head = -1 if uniform(state) < 0.5 else 1, shop.size + shop.terms.homes[operation]
    neighbour = kept_neighbour(shop.terms, tally, operation, as_int64(step))
    previous = head if neighbour < 0 else neighbour
    previous = as_int64(table.before[previous]) if step == 1 else previous
    return (
        operation,
        option,
        as_int64(table.before[operation]) if previous == operation else previous,
    )


@inlined
def _to_its_time(
    shop: RuledShop, table: Timetable, operation: int, option: int, state: RandomState
) -> Move:
    """Move it to the option's machine, at a time between its readiness and its present end."""
    machine, ready = shop.option_machines[option], ready_time(shop, table, operation)
    time = ready + uniform(state) * (table.ends[operation] - ready)
    rank = as_int64(table.ranks[operation])
    while rank >= 0 and table.machines[table.order[rank]] != machine:
        rank -= 1
    previous = as_int64(table.order[rank]) if rank >= 0 else shop.size + as_int64(machine)
    while previous < shop.size and _middle(table, previous) > time:
        previous = as_int64(table.before[previous])
    while (
        table.after[previous] < shop.size
        and _middle(table, as_int64(table.after[previous])) <= time
    ):
        previous = as_int64(table.after[previous])
    previous = _beside_its_family(shop, table, operation, previous, state)
    return (
        operation,
        option,
        as_int64(table.before[operation]) if previous == operation else previous,
    )


@inlined
def _other_option(shop: RuledShop, table: Timetable, operation: int, state: RandomState) -> int:
    first = as_int64(shop.option_starts[operation])
    end = as_int64(shop.option_starts[operation + 1])
    option = first + below(state, end - first - 1)
    return as_int64(option + (option >= table.options[operation]))


@inlined
def _middle(table: Timetable, operation: int) -> float:
    return float(table.ends[operation] - table.ticks[operation] / 2)


@inlined
def _beside_its_family(
    shop: RuledShop, table: Timetable, operation: int, previous: int, state: RandomState
) -> int:
    """Now and then, the nearest place beside one of its own family."""
    if not shop.has_changeovers or uniform(state) < ANNEAL.ignoring_family:
        return previous
    family, back, forth = shop.families[operation], previous, previous
    for _ in range(ANNEAL.family_reach):
        if back != operation and shop.families[back] == family:
            return back
        following = as_int64(table.after[forth])
        if (
            following < shop.size
            and following != operation
            and forth != operation
            and shop.families[following] == family
        ):
            return forth
        back = as_int64(table.before[back]) if back < shop.size else back
        forth = following if following < shop.size else forth
    return previous
