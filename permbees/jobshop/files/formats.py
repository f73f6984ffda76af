"""The files that hold a shop, and the evidence for each."""

from functools import partial

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.jobshop.files import graphs, nested_jobs, numbers, taillard, workers
from permbees.jobshop.files.columns import ROLES, is_job_list_header, is_shop_header
from permbees.jobshop.files.machine_tables import (
    find_by_machine,
    parse_by_machine,
)
from permbees.jobshop.files.side_tables import table_role
from permbees.jobshop.files.tables import parse_shop_table
from permbees.jobshop.problem import JobShop
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.reading.grids import is_machine_header
from permbees.reading.table import SPACE, Table

LAYOUTS = {
    numbers.FLEXIBLE: "a flexible job shop, in the .fjs layout",
    numbers.PAIRS: "a job shop in the OR-Library's layout, with pairs of a machine and a time",
}


def _has_headings(file: InputFile) -> bool:
    return any(map(is_shop_header, file.table.head)) and not file.found(find_by_machine)


def _is_job_list(file: InputFile) -> bool:
    is_list = any(map(is_job_list_header, file.table.head)) and file.options.matrix is None
    return is_list and not _has_headings(file) and not file.found(find_by_machine)


def _read_shop(file: InputFile) -> JobShop:
    is_bare = file.table.separator == SPACE and not (_has_headings(file) or file.options.roles)
    return _read_numbers(file) if is_bare else parse_shop_table(file)


def _is_by_machine(file: InputFile) -> bool:
    layout = file.found(find_by_machine)
    return layout is not None and layout.has_operations


def _read_by_machine(file: InputFile) -> JobShop:
    layout = file.found(find_by_machine)
    assert layout is not None
    return parse_by_machine(file.table, layout)


def _readings(table: Table) -> list[numbers.FittedLayout]:
    """Return only the layouts that fit, so that a fault is no claim."""
    try:
        return (
            numbers.read_numbered_shop(table.document)
            if numbers.looks_like_shop(table.document)
            else []
        )
    except InputError:
        return []


def _read_numbers(file: InputFile, layout: str | None = None) -> JobShop:
    document = file.document
    if layout is None and not file.found(_readings) and (jobs := file.found(workers.fitting_jobs)):
        return workers.shop_with_workers(document, jobs)
    readings = (layout is None and file.found(_readings)) or numbers.read_numbered_shop(
        document, layout
    )
    best, *others = readings
    document.tell(LAYOUTS[best.layout])
    rivals = [
        each.layout
        for each in others
        if each.keeps_lines == best.keeps_lines and each.jobs != best.jobs
    ]
    if layout is None and not best.keeps_lines and taillard.fits_taillard(document):
        rivals.append("taillard")
    if rivals and not document.file_name.lower().endswith(".fjs"):
        document.warn(f"it is read as {best.layout}, but also fits {option('read_as', rivals[0])}")
    if best.layout == numbers.PAIRS:
        _doubt_routes(
            file,
            [[machine for each in job.values() for machine in each] for job in best.jobs.values()],
        )
    if best.setups is None:
        return JobShop(best.jobs, name=document.stem)
    shop, families = numbers.shop_with_setups(best.jobs, best.setups)
    document.notes.read_as += f", with setups between {families}"
    return JobShop.of(shop, document.stem)


def _read_workers(file: InputFile) -> JobShop:
    return workers.shop_with_workers(file.document, workers.read_jobs(file.document))


def _doubt_routes(file: InputFile, routes: list[list[int]]) -> None:
    *others, last = routes
    if others and len(last) > 1 and all(route == last for route in others):
        file.document.warn(
            "every job has the same route, but here jobs may overtake; "
            f"{option('read_as', 'flow-shop')} keeps one order on all machines"
        )
    if (
        len(others) > 1
        and len({len(route) for route in others}) == 1
        and len(last) < len(others[0])
    ):
        file.document.warn("only the last job is shorter than the others; is the file cut off?")


def _is_bare_taillard(file: InputFile) -> bool:
    return (
        file.table.is_bare and not file.found(_readings) and taillard.fits_taillard(file.document)
    )


def _read_taillard(file: InputFile) -> JobShop:
    return taillard.parse_taillard(file.document, is_forced=file.options.read_as == "taillard")


_shop = partial(Format, "shop")

# Of those that share a name, the first reads what `--read-as` forces on them.
FORMATS = (
    _shop(
        Evidence.LAYOUT,
        _has_headings,
        _read_shop,
        is_shop_header,
        "the headings of a shop",
        ROLES,
        needs="job, operation, machine and duration",
        table_role=table_role,
        has_records=True,
    ),
    _shop(
        Evidence.LAYOUT,
        _is_job_list,
        parse_shop_table,
        is_job_list_header,
        "jobs and their times",
        table_role=table_role,
        has_records=True,
    ),
    _shop(
        Evidence.LAYOUT,
        _is_by_machine,
        _read_by_machine,
        is_machine_header,
        "a column for each machine",
        has_records=True,
    ),
    _shop(
        Evidence.LAYOUT,
        lambda file: bool(file.found(_readings) or file.found(workers.fitting_jobs)),
        _read_numbers,
        seen="the counts of a shop",
    ),
    _shop(
        Evidence.LAYOUT,
        lambda file: graphs.has_arcs(file.document),
        lambda file: graphs.parse_graph_shop(file.document),
        seen="the counts of a precedence graph",
    ),
    _shop(Evidence.LAYOUT, _is_bare_taillard, _read_taillard, seen="Taillard's two blocks"),
    _shop(
        Evidence.KEYWORD, lambda file: taillard.has_taillard_words(file.document), _read_taillard
    ),
    _shop(Evidence.LAYOUT, lambda _: False, taillard.read_grids, find_pair=taillard.find_grids),
    _shop(
        Evidence.KEYWORD,
        lambda file: nested_jobs.has_nested_jobs(file.document),
        nested_jobs.parse_nested_jobs,
    ),
    _shop(Evidence.LIKENESS, lambda file: taillard.has_seeds(file.document), _read_taillard),
    _shop(Evidence.LIKENESS, lambda file: numbers.looks_like_shop(file.document), _read_numbers),
    *(
        Format(name, Evidence.LAYOUT, lambda _: False, partial(_read_numbers, layout=name))
        for name in LAYOUTS
    ),
    Format(workers.LAYOUT, Evidence.LAYOUT, lambda _: False, _read_workers),
    Format("taillard", Evidence.LAYOUT, lambda _: False, _read_taillard),
)
