"""The shops that CP-SAT can be given exactly. A proof about any other would prove nothing."""

from collections.abc import Iterator
from importlib.util import find_spec
from itertools import pairwise

import numpy as np

from permbees.core.errors import InputError, missing_extra
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.jobshop.compiled.shop import JOB_COSTS, CompiledShop
from permbees.jobshop.exact.crews import with_ways_as_options
from permbees.jobshop.model.crews import BOTH, WORK
from permbees.jobshop.problem import JobShop

MAX_TICKS = 2**40  # PyJobShop's times end at 2**42
MAX_COST = 2**53  # CP-SAT reports its bounds as floats
MAX_WEIGHT_DIGITS = 4


SUPPORTED = {
    "earliest_starts",
    "arcs",
    "lags",
    "setups",
    "changeovers",
    "ruled_out",
    "needs",
    JOB_COSTS,
}


def check_provable(shop: JobShop) -> None:
    compiled = with_ways_as_options(shop.compiled)
    latest, scale = horizon(compiled), weight_scale(compiled)
    weight = 1 if compiled.objective.is_makespan else compiled.weights.sum() * (scale or 1)
    names = [*compiled.unsupported({*SUPPORTED, "setup_needs"}), *_unstated_needs(shop.compiled)]
    if compiled.tick.rounding or latest > MAX_TICKS:
        names.append("times with so many digits")
    if scale is None or weight * latest > MAX_COST:
        names.append("weights with so many digits")
    if names:
        cause = f"{option('prove')} does not support {listed(names, len(names))}"
        raise InputError(f"{cause}; solve {shop.name} without {option('prove')}")
    if find_spec("pyjobshop") is None:
        raise missing_extra(f"{option('prove')} on a shop", "exact")


def _unstated_needs(compiled: CompiledShop) -> Iterator[str]:
    if (own := compiled.staffing) is None:
        return
    phases = (set(own.slot_phases[first:end]) for first, end in pairwise(own.slot_starts))
    if any(each - {WORK} and each != {BOTH} for each in phases):
        yield "setup needs"
    elif own.has_setup_step.any() and compiled.changeovers.any():
        yield "changeovers that need somebody"
    if (own.setups != compiled.setups.repeat(np.diff(own.way_starts))).any():
        yield "setups that depend on who does the work"
    has_setups = own.setups.any() or compiled.changeovers.any()
    if has_setups and (own.members < compiled.machine_count).any():
        yield "setups in a shop where a machine is among the needs"


def horizon(compiled: CompiledShop) -> int:
    """Return the tick by which any schedule ends, if each operation starts as soon as it can."""
    lengths = compiled.ticks + compiled.setups + compiled.lags + compiled.changeovers.max()
    longest = np.maximum.reduceat(lengths, compiled.option_starts[:-1])
    return max(0, int(compiled.earliest_starts.max())) + sum(longest.tolist())


def weight_scale(compiled: CompiledShop) -> int | None:
    """The least power of ten that makes the weights whole."""
    for digits in range(MAX_WEIGHT_DIGITS + 1):
        scaled = compiled.weights * 10**digits
        if compiled.objective.is_makespan or np.allclose(scaled, scaled.round(), 1e-14, 0):
            return int(10**digits)
    return None
