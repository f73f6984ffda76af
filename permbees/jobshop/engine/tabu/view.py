"""A shop in the form that the tabu search takes, in which jobs are chains and breaks are few.

Each precedence between two chains becomes two operations that take no time, one just after the
earlier operation and one just before the later. They share a machine of their own, in a fixed
order. And a calendar that all machines share is only a change of clock, so the search then counts
in working time and sees no breaks at all.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Ints, Longs
from permbees.jobshop.compiled.calendars import ALWAYS_OPEN
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.bounds import least_paths
from permbees.jobshop.engine.tabu.shop import Routes, new_routes, new_shop

LEAST_WORK = 0.5  # in ticks, so that even an operation that takes no time has less left after it


class View:
    """`compiled` is the shop on the search's clock, and `chained` has the added operations."""

    def __init__(self, shop: CompiledShop) -> None:
        self._tick, self._clock = shop.tick, ALWAYS_OPEN
        self._least_makespan = int(max(shop.past_ends.max(), shop.earliest_starts.max()))
        if _has_one_clock(shop):
            self._clock, shop = shop.calendars[0], _in_working_time(shop)
        self.compiled = self.chained = shop
        self._owners = self._places = np.arange(shop.size)
        links = _arcs_between_chains(shop)
        if links.size:
            self.chained, self._owners, self._places, links = _with_links(shop, links)
        self._shifts = self.chained.option_starts[self._places] - shop.option_starts[:-1]
        chained = new_shop(self.chained)
        self.shop = chained._replace(movable_slots=int(chained.line_starts[shop.machine_count]))
        self.routes = new_routes(shop) if shop.is_plain else self._routes(links)

    @property
    def least_makespan(self) -> int:
        """What has started or is not yet released ends no sooner, on the search's clock."""
        return self._clock.worked_at(self._least_makespan)

    def cost(self, makespan: int) -> float:
        return self._tick.time(max(self._clock.time_at(makespan), self._least_makespan))

    def outward(self, plan: Ints) -> Array:
        """The plan without the added operations."""
        if self.chained is self.compiled:
            return plan
        order, options = np.split(plan, 2)
        order = self._owners[order][self._places[self._owners[order]] == order]
        return np.concatenate([order, options[self._places] - self._shifts]).astype(np.int32)

    def inward(self, plan: Array) -> Ints:
        order, own = np.split(plan, 2)
        options = self.chained.option_starts[:-1].copy()
        options[self._places] = own + self._shifts
        order = order.argsort()[self._owners].argsort(kind="stable")
        return np.concatenate([order, options]).astype(np.int32)

    def _routes(self, pairs: Longs) -> Routes:
        shop = self.chained
        links = np.full((2, shop.size), shop.size, np.uint32)
        links[0, pairs[0]], links[1, pairs[1]] = pairs[1], pairs[0]
        lengths = shop.least_ticks + LEAST_WORK
        heads, tails = least_paths(shop, lengths)
        return Routes(
            pieces(self.compiled)[self._owners], np.array([tails, heads]) + lengths, links
        )


def pieces(shop: CompiledShop) -> Longs:
    """Number each operation by its group of chains that precedences tie together."""
    parents = list(range(len(shop.chain_starts) - 1))

    def root(chain: int) -> int:
        while parents[chain] != chain:
            parents[chain] = parents[parents[chain]]
            chain = parents[chain]
        return chain

    for earlier, later in shop.chain_of[_arcs_between_chains(shop)].T.tolist():
        parents[root(later)] = root(earlier)
    numbers = np.unique([root(each) for each in range(len(parents))], return_inverse=True)[1]
    return numbers[shop.chain_of]


def _arcs_between_chains(shop: CompiledShop) -> Longs:
    return shop.arcs[:, shop.arcs[0] + 1 != shop.arcs[1]]


def _has_one_clock(shop: CompiledShop) -> bool:
    """A lag passes during a break too, and unbroken work must know where the breaks are."""
    is_shared = shop.has_breaks and len(set(shop.calendars)) == 1
    return is_shared and not shop.lags.any() and not shop.is_unbroken.any()


def _in_working_time(shop: CompiledShop) -> CompiledShop:
    def worked(times: Longs) -> Longs:
        distinct, places = np.unique(times, return_inverse=True)
        return np.array([*map(shop.calendars[0].worked_at, distinct.tolist())], np.int64)[places]

    return replace(
        shop,
        earliest_starts=worked(shop.earliest_starts),
        past_ends=worked(shop.past_ends),
        machine_ready=worked(shop.machine_ready),
        calendars=[ALWAYS_OPEN] * shop.machine_count,
    )


def _with_links(shop: CompiledShop, arcs: Longs) -> tuple[CompiledShop, Longs, Longs, Longs]:
    """The shop with the added operations, their owners, the owners' places, and the new arcs."""
    size, count = shop.size, arcs.shape[1]
    # The operations at which arcs arrive, then the shop's own, and then those that arcs leave.
    owners = np.concatenate([arcs[1], np.arange(size), arcs[0]])
    order = owners.argsort(kind="stable")
    places = order.argsort()
    arrivals, own, departures = np.split(places, [count, count + size])

    def by_operation(values: Array, added: Any = 0) -> Array:
        padding = np.broadcast_to(added, count).astype(values.dtype)
        return np.concatenate([padding, values, padding])[order]

    option_counts = by_operation(np.diff(shop.option_starts), 1)
    option_places = np.concatenate([arrivals, own[shop.option_operations], departures])
    option_order = option_places.argsort(kind="stable")

    def by_option(values: Array, added: Any = 0) -> Array:
        padding = np.broadcast_to(added, count).astype(values.dtype)
        return np.concatenate([padding, values, padding])[option_order]

    chain_starts = np.searchsorted(owners[order], shop.chain_starts)
    later = np.delete(np.arange(len(order)), chain_starts[:-1])
    links = np.array([departures, arrivals])
    all_arcs = np.hstack([[later - 1, later], links])
    chained = replace(
        shop,
        jobs=shop.jobs[owners[order]],
        earliest_starts=by_operation(shop.earliest_starts),
        families=by_operation(shop.families),
        is_unbroken=by_operation(shop.is_unbroken),
        chain_starts=chain_starts,
        option_starts=np.concatenate([[0], option_counts.cumsum()]),
        arcs=all_arcs[:, all_arcs[1].argsort(kind="stable")],
        option_machines=by_option(shop.option_machines, shop.machine_count + np.arange(count)),
        option_modes=by_option(shop.option_modes),
        durations=by_option(shop.durations),
        ticks=by_option(shop.ticks),
        setups=by_option(shop.setups),
        setups_done=by_option(shop.setups_done),
        lags=by_option(shop.lags),
        machine_ready=np.pad(shop.machine_ready, (0, count)),
        machine_families=np.pad(shop.machine_families, (0, count)),
        calendars=[*shop.calendars, *[ALWAYS_OPEN] * count],
        changeover_rows=np.pad(shop.changeover_rows, ((0, count), (0, 0))),
    )
    return chained, owners[order], own, links
