"""The shops that CP-SAT can be given exactly. A proof about any other would prove nothing."""

from importlib.util import find_spec

import numpy as np

from permbees.core.errors import InputError, missing_extra
from permbees.core.wording import listed
from permbees.jobshop.model.ruled_arrays import RuledArrays
from permbees.jobshop.problem import JobShop

MOST_TICKS = 2**40  # PyJobShop's times end at 2**42
MOST_WEIGHT_DIGITS = 4


def check_provable(shop: JobShop) -> None:
    rules, arrays = shop.rules, RuledArrays(shop)
    lengths = arrays.ticks + arrays.setups + arrays.waits + arrays.changeovers.max()
    horizon = arrays.releases.max() + lengths.sum(dtype=np.float64)
    unstated = {
        "shifts": rules.shifts,
        "downtime": rules.downtime,
        "a plan that is under way (--now)": rules.now or rules.started,
        "times with so many digits": not arrays.is_exact or horizon > MOST_TICKS,
        "weights with so many digits": weight_scale(arrays) is None,
    }
    if names := [name for name, is_present in unstated.items() if is_present]:
        raise InputError(
            f"--prove cannot state {listed(names)} exactly; solve {shop.name} without it"
        )
    if find_spec("pyjobshop") is None:
        raise missing_extra("--prove on a shop", "exact")


def weight_scale(arrays: RuledArrays) -> int | None:
    """The least power of ten that makes the weights whole."""
    for digits in range(MOST_WEIGHT_DIGITS + 1):
        scaled = arrays.weights * 10**digits
        if arrays.objective == "makespan" or np.allclose(scaled, scaled.round(), 1e-14, 0):
            return int(10**digits)
    return None
