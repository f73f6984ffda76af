"""The files that hold a flow shop, and the evidence for each."""

from functools import partial

from permbees.orderings.files import flow_numbers, flow_tables
from permbees.orderings.flow_shop import FlowShop
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.reading.grids import is_job_header
from permbees.reading.number_text import has_times_alone
from permbees.reading.table import SPACE


def _read(file: InputFile) -> FlowShop:
    is_bare = file.table.is_bare and flow_numbers.has_counts(file.document)
    if has_times_alone(file.document) or (
        is_bare and not flow_tables.is_numbered(file.table) and not _is_tabbed_table(file)
    ):
        return flow_numbers.parse_numbers(file.document)
    return flow_tables.parse_table(file.table)


def _is_tabbed_table(file: InputFile) -> bool:
    """Its first row is as wide as the others, so that it holds times or headings, and no counts."""
    return file.table.separator != SPACE and len({len(row.cells) for row in file.table.head}) == 1


_flow_shop = partial(Format, "flow-shop", read=_read)

FORMATS = (
    _flow_shop(
        Evidence.PATTERN,
        lambda file: flow_tables.is_numbered(file.table),
        is_header=is_job_header,
        seen="a table of jobs by machines",
        guess=lambda file: flow_tables.guess(file.table),
        has_records=True,
    ),
    _flow_shop(
        Evidence.PATTERN,
        lambda file: file.table.is_bare and flow_numbers.is_block(file.document),
        seen="the counts of a flow shop",
    ),
    _flow_shop(Evidence.KEYWORD, lambda file: has_times_alone(file.document)),
)
