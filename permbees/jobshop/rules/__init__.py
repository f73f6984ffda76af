"""A real shop's rules, each in a file of its own."""

from typing import Any

from permbees.jobshop.model.shop import Rule
from permbees.jobshop.rules.after import After
from permbees.jobshop.rules.changeovers import Changeovers, Families, PastChangeovers
from permbees.jobshop.rules.downtime import Downtimes
from permbees.jobshop.rules.due import Asap, DueDates, Weights
from permbees.jobshop.rules.handover import Handovers
from permbees.jobshop.rules.holidays import Holidays
from permbees.jobshop.rules.kinds import ColumnRule, GivenRule, TableRule
from permbees.jobshop.rules.needs import Needs
from permbees.jobshop.rules.not_before import NotBefore
from permbees.jobshop.rules.pause import Pause
from permbees.jobshop.rules.release import Releases
from permbees.jobshop.rules.setup import Setups
from permbees.jobshop.rules.setup_crews import SetupCrews
from permbees.jobshop.rules.shifts import Shifts
from permbees.jobshop.rules.wait import Waits

# They are read, and then shape the shop, in this order. So each may rely on those before it.
RULES: tuple[type[GivenRule[Any, Any]], ...] = (
    Releases,
    NotBefore,
    DueDates,
    Weights,
    After,
    Setups,
    Families,
    Changeovers,
    Waits,
    Shifts,
    Downtimes,
    Holidays,
    Pause,
    Handovers,
)
# The others have no keyword, since they follow from the rest.
ALL_RULES: tuple[type[Rule[Any, Any]], ...] = (*RULES, PastChangeovers, SetupCrews, Needs, Asap)
COLUMN_RULES = [rule for rule in RULES if issubclass(rule, ColumnRule)]
TABLE_RULES = [rule for rule in RULES if issubclass(rule, TableRule)]
