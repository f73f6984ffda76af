"""The shops that CP-SAT can be given exactly. A proof about any other would prove nothing."""

from importlib.util import find_spec

import numpy as np

from permbees.core.errors import InputError, missing_extra
from permbees.core.wording import listed
from permbees.jobshop.model.ruled_arrays import RuledArrays
from permbees.jobshop.problem import JobShop

MOST_TICKS = 2**40  # PyJobShop's times end at 2**42
MOST_COST = 2**53  # CP-SAT reports its bounds as floats
MOST_WEIGHT_DIGITS = 4


def check_provable(shop: JobShop) -> None:
    rules, arrays = shop.rules, RuledArrays(shop)
    latest, scale = horizon(arrays), weight_scale(arrays)
    weight = 1 if arrays.objective == "makespan" else arrays.weights.sum() * (scale or 1)
    unstated = {
        "shifts": rules.shifts,
        "downtime": rules.downtime,
        "a plan that is under way (--now)": rules.now or rules.started,
        "times with so many digits": not arrays.is_exact or latest > MOST_TICKS,
        "weights with so many digits": scale is None or weight * latest > MOST_COST,
    }
    if names := [name for name, is_present in unstated.items() if is_present]:
        raise InputError(
            f"--prove cannot state {listed(names)} exactly; solve {shop.name} without it"
        )
    if find_spec("pyjobshop") is None:
        raise missing_extra("--prove on a shop", "exact")


def horizon(arrays: RuledArrays) -> int:
    """In ticks. No schedule ends later if each operation starts as soon as it can."""
    lengths = arrays.ticks + arrays.setups + arrays.waits + arrays.changeovers.max()
    longest = np.maximum.reduceat(lengths, arrays.option_starts[:-1])
    return max(0, int(arrays.releases.max())) + sum(longest.tolist())


def weight_scale(arrays: RuledArrays) -> int | None:
    """The least power of ten that makes the weights whole."""
    for digits in range(MOST_WEIGHT_DIGITS + 1):
        scaled = arrays.weights * 10**digits
        if arrays.objective == "makespan" or np.allclose(scaled, scaled.round(), 1e-14, 0):
            return int(10**digits)
    return None
