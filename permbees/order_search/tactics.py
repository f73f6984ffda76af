"""Drawing a move, and learning which ways of drawing pay.

A *tactic* is a shape of move with an aim. The aim is any place, a near place, or a *known* one: a
place or a neighbour that the item has had before. Each tactic is drawn in proportion to how far its
accepted moves have lately shifted the cost, for each try (Hustin and Sangiovanni-Vincentelli 1988).
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below
from permbees.order_search.moves import NO_MOVE, REVERSAL, REWRITE, SWAP, Move, exchange_at
from permbees.order_search.parameters import ORDERS

SWAPS, INSERTS, BLOCKS, REVERSALS = SHAPES = range(4)
ANY, NEAR, KNOWN = AIMS = range(3)
AIM_COUNT, TACTICS = len(AIMS), len(SHAPES) * len(AIMS)
FOLLOWERS, LEADERS, PLACES = range(3)  # what is remembered of each item
TRIES, REWARDS, WEIGHTS = range(3)
SEEKING = BLOCKS * AIM_COUNT + KNOWN  # the tactic that first asks the problem for a move

WHEEL_SLOTS = 256


class Tactics(NamedTuple):
    is_allowed: Flags
    records: Floats  # (3, tactics)
    wheel: Ints  # a tactic in each slot
    memory: Ints  # (3, items, entries)


def new_tactics(
    size: int, shapes: tuple[int, ...], neighbours: Array | None, rng: np.random.Generator
) -> Tactics:
    is_allowed = np.isin(np.arange(TACTICS) // AIM_COUNT, shapes)
    wheel = np.resize(np.flatnonzero(is_allowed), WHEEL_SLOTS).astype(np.int32)
    memory = rng.integers(size, size=(3, size, ORDERS.memory_entries), dtype=np.int32)
    if neighbours is not None:
        memory[:PLACES] = neighbours[:, :, np.arange(memory.shape[2]) % neighbours.shape[2]]
    return Tactics(is_allowed, np.zeros((3, TACTICS + 4)), wheel, memory)


def draw_evenly(tactics: Tactics) -> None:
    tactics.wheel[:] = np.resize(np.flatnonzero(tactics.is_allowed), WHEEL_SLOTS)


def reward_share(tactics: Tactics, shape: int) -> float:
    rewards = tactics.records[REWARDS, :TACTICS].reshape(-1, AIM_COUNT).sum(axis=1)
    return float(rewards[shape] / (rewards.sum() or 1))


@inlined
def draw_move(tactic: int, memory: Ints, order: Ints, places: Ints, state: RandomState) -> Move:
    shape, aim, size = tactic // AIM_COUNT, tactic % AIM_COUNT, len(order)
    here, side = below(state, size), below(state, 2)
    if aim == ANY:
        there = below(state, size)
    elif aim == NEAR:
        there = here + (1 - 2 * side) * _short_length(size, state)
    elif shape == SWAPS:
        there = _recalled(memory, PLACES, as_int64(order[here]), state)
    else:
        side = FOLLOWERS if shape == BLOCKS else side
        there = as_int64(places[_recalled(memory, side, as_int64(order[here]), state)])
    low, high = min(here, there), max(here, there)
    if low < 0 or high >= size or low == high:
        return NO_MOVE, 0, 0, 0
    if shape == SWAPS:
        return SWAP, low, low + 1, high + 1
    if shape == REVERSALS:
        if aim == KNOWN:  # the two become neighbours
            low, high = (low + 1, high) if below(state, 2) else (low, high - 1)
        return REVERSAL if low < high else NO_MOVE, low, low + 1, high + 1
    if shape == BLOCKS and aim == KNOWN:  # two of the three new neighbours are known ones
        third = as_int64(places[_recalled(memory, FOLLOWERS, as_int64(order[there - 1]), state)])
        turns = as_int64(here + 1 < there) + (there < third) + (third < here + 1)
        return exchange_at(here + 1, there, third) if turns == 2 else (NO_MOVE, 0, 0, 0)
    length = 1 if shape == INSERTS else 1 + _short_length(size // 2, state)
    if aim == KNOWN:
        gap = there + side
        return exchange_at(here, here + 1, gap)
    if there > here:
        return exchange_at(max(0, here + 1 - length), here + 1, there + 1)
    return exchange_at(there, here, min(size, here + length))


@inlined
def _short_length(most: int, state: RandomState) -> int:
    """Each doubling of the length is about equally likely."""
    length = 1 + below(state, most)
    for _ in range(2):
        length = 1 + below(state, length) * below(state, length) // length
    return length


@inlined
def _recalled(memory: Ints, what: int, item: int, state: RandomState) -> int:
    return as_int64(memory[what, item, below(state, memory.shape[2])])


@helper
def remember(tactics: Tactics, order: Ints, move: Move, state: RandomState) -> None:
    """The neighbours and places that the move is about to give up."""
    kind, first, middle, end = move
    if kind == REWRITE:
        return
    for cut in (first, middle if kind != REVERSAL else 0, end - 1 if kind == SWAP else 0, end):
        if 0 < cut < len(order):
            _note(tactics, FOLLOWERS, as_int64(order[cut - 1]), as_int64(order[cut]), state)
            _note(tactics, LEADERS, as_int64(order[cut]), as_int64(order[cut - 1]), state)
    for place in (first, end - 1):
        _note(tactics, PLACES, as_int64(order[place]), place, state)


@inlined
def _note(tactics: Tactics, what: int, item: int, value: int, state: RandomState) -> None:
    entries = tactics.memory[what, item]
    for entry in entries:
        if entry == value:
            return
    entries[below(state, len(entries))] = value


@helper
def reweigh(tactics: Tactics) -> None:
    """Fill the wheel anew, and let the records fade. Each allowed tactic keeps a small share."""
    tries, rewards = tactics.records[TRIES], tactics.records[REWARDS]
    weights = tactics.records[WEIGHTS]
    usual = (rewards.sum() + 1e-3) / (tries.sum() + 1)
    for tactic in range(TACTICS):
        merit = (rewards[tactic] / usual + 100) / (tries[tactic] + 100)
        weights[tactic] = (merit + ORDERS.least_weight) * tactics.is_allowed[tactic]
        tries[tactic], rewards[tactic] = (
            ORDERS.fading * tries[tactic],
            ORDERS.fading * rewards[tactic],
        )
    total, tactic, reached = weights.sum(), 0, weights[0]
    for slot in range(WHEEL_SLOTS):
        while reached < total * (slot + 0.5) / WHEEL_SLOTS and tactic < TACTICS - 1:
            tactic += 1
            reached += weights[tactic]
        tactics.wheel[slot] = tactic
