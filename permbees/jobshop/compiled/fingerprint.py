"""A digest of a shop's content, in which names play no part.

The catalogue and stored campaigns know shops by it, so what is digested here must never change.
Any array that is added to `CompiledShop` later counts too, once it holds anything but zeros.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import fields
from itertools import chain

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.calendars import CalendarTable
from permbees.jobshop.compiled.lowering import changeover_tables
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.model.shop import Shop

# The fields that `_first_numbers` covers, or that follow from those.
FIRST_FIELDS = (
    "tick objective is_plain features numbers jobs earliest_starts families chain_starts "
    "option_starts arcs option_machines option_modes durations ticks setups lags past_ends dues "
    "weights machine_ready machine_families calendars changeover_rows changeovers"
)


def fingerprint(shop: Shop, compiled: CompiledShop) -> str:
    digest = hashlib.sha256(b"SHOP")
    for numbers in _first_numbers(shop, compiled):
        digest.update(_as_bytes(numbers))
    later = {each.name: getattr(compiled, each.name) for each in fields(compiled)}
    if staffing := later.pop("staffing"):
        arrays = vars(staffing) | {"calendars": [*chain(*map(_hours, staffing.calendars))]}
        later |= {f"staffing {name}": numbers for name, numbers in arrays.items()}
    if old_plan := later.pop("old_plan"):
        later |= {f"old {name}": numbers for name, numbers in old_plan._asdict().items()}
    for name in sorted(later.keys() - set(FIRST_FIELDS.split())):
        if np.any(later[name]):
            digest.update(name.encode() + _as_bytes(_with_length(later[name])))
    return digest.hexdigest()[:24]


def _first_numbers(shop: Shop, own: CompiledShop) -> Iterator[Array]:
    parts = (own.chain_starts, own.option_starts, own.option_machines, own.durations)
    yield from map(_with_length, parts)
    if shop.is_plain:
        return
    yield _with_length([list(OBJECTIVES).index(shop.objective.name), own.tick.per_unit])
    yield _with_length(own.arcs[:, np.lexsort(own.arcs)].T)
    yield from map(_with_length, (own.setups, own.lags, own.families, own.earliest_starts))
    yield from map(_with_length, (own.jobs, own.past_ends, own.weights, own.dues))
    yield from _whole_changeover_tables(shop, own)
    yield from map(_with_length, (own.machine_families, own.machine_ready))
    yield from map(_hours, own.calendars)


def _hours(calendar: CalendarTable) -> Array:
    return _with_length([*calendar.opens, *calendar.worked_before, calendar.week])


def _whole_changeover_tables(shop: Shop, own: CompiledShop) -> Iterator[Array]:
    """Yield the table for all machines, those of single ones, and then which each machine uses."""
    machines, count = list(shop.machines), own.changeovers.shape[1]
    owners = [each for each in changeover_tables(shop) if each is not None]
    yield np.array([(1 + len(owners)) * count**2])
    yield own.changeovers[:count]
    for owner in owners:
        yield own.changeovers[own.changeover_rows[machines.index(owner)]]
    table_of = {owner: number for number, owner in enumerate(owners, start=1)}
    yield _with_length([table_of.get(each, 0) for each in machines])


def _with_length(numbers: object) -> Array:
    flat = np.ravel(np.array(numbers, np.float64))
    return np.append(len(flat), flat)


def _as_bytes(numbers: Array) -> bytes:
    return bytes((numbers + 0.0).astype("<f8", copy=False).tobytes())  # -0.0 becomes 0.0
