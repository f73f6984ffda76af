"""Headings such as M1 or Job 2, which mark a table of times."""

import re

from permbees.tables.table import Row

MACHINE = re.compile(
    r"(m|mc|machine|maschine|station|stage|wc|resource)[\W_]*+(\d++|(?<=[\W_])[a-z])( ?\(\w+\))?",
    re.I,
)
JOB = re.compile(r"(j|job)[\W_]*+\d++", re.IGNORECASE)
NO_TIME = frozenset(("", "-", "--", "–", "—", "x", "/", "inf", "∞", "n/a", "na", "nan", "null"))


def is_machine_header(row: Row) -> bool:
    return sum(1 for cell in row.cells[:100] if MACHINE.fullmatch(cell)) >= 2


def is_job_header(row: Row) -> bool:
    return sum(1 for cell in row.cells[:100] if JOB.fullmatch(cell)) >= 2
