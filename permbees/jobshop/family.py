"""What job shops offer to the rest of the package."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from permbees.core.arrays import Array
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.options import option
from permbees.core.proof import Prover
from permbees.core.search import Search
from permbees.family_interface import Engine, Family, Request, Rows, SavedSolution, SolutionTable
from permbees.jobshop.exact.limits import check_provable
from permbees.jobshop.files import formats, schedules
from permbees.jobshop.files.plain_tables import shop_tables
from permbees.jobshop.files.plan_workbook import plan_sheets
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.schedule import Draft, Schedule
from permbees.jobshop.model.summaries import printed_rows, remembering
from permbees.jobshop.model.task import Task, as_task
from permbees.jobshop.problem import JobShop
from permbees.jobshop.replanning.facts import after_recount, tells_of_past
from permbees.jobshop.replanning.old_times import timed_tasks
from permbees.plots.picture import Page, Picture
from permbees.reading.cells.dates import is_date
from permbees.reading.cells.numbers import NUMBER
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions


class Shops(Family[JobShop]):
    problem_type = JobShop
    formats = formats.FORMATS
    has_page = has_local_search = True
    requests = ("objective", "now", "changes", "freeze")
    table_endings = (".csv", ".xlsx")
    advice_on_saving = (("schedule", "-o plan.xlsx or -o plan.csv saves it"),)

    def encoding(self, problem: JobShop, search: Search) -> Any:
        from permbees.jobshop.encoding.native import ShopEncoding
        from permbees.jobshop.encoding.ruled import RuledEncoding
        from permbees.jobshop.encoding.staffed import StaffedEncoding

        if problem.compiled.staffing:
            return StaffedEncoding(search, problem)
        return (RuledEncoding if _has_rules(problem) else ShopEncoding)(search, problem)

    def can_guide(self, problem: JobShop) -> bool:
        return True

    def guided_encoding(self, problem: JobShop, search: Search) -> Any:
        from permbees.jobshop.encoding.guided import GuidedShopEncoding
        from permbees.jobshop.encoding.ruled import GuidedRuledEncoding
        from permbees.jobshop.encoding.staffed import GuidedStaffedEncoding

        if problem.compiled.staffing:
            return GuidedStaffedEncoding(search, problem)
        return (GuidedRuledEncoding if _has_rules(problem) else GuidedShopEncoding)(search, problem)

    def local_search(self, problem: JobShop, plain: Any) -> Any:
        from permbees.jobshop.encoding.memetic import shop_search

        return shop_search(plain, problem.compiled)

    def load_solution(self, problem: JobShop, document: Document) -> SavedSolution:
        return schedules.parse_schedule(document, problem)

    def picture(self, problem: JobShop, solution: Any) -> Picture:
        from permbees.jobshop.plot.gantt import chart_inches, draw_gantt

        schedule = problem.checked(solution)
        return Picture(
            lambda axes: draw_gantt(axes, cast(JobShop, schedule.shop), schedule),
            chart_inches(schedule),
        )

    def engine(self, problem: JobShop) -> Engine:
        from permbees.jobshop.engine.choice import run

        return run

    def prover(self, problem: JobShop) -> Prover:
        check_provable(problem)
        return Prover("permbees.jobshop.exact.proof", 0.2 + problem.size**2 / 3000)

    def table(self, problem: JobShop, solution: Any, for_workbook: bool) -> SolutionTable:
        return schedules.schedule_table(problem, solution, for_workbook)

    def further_sheets(self, problem: JobShop, solution: Any) -> Mapping[str, Rows]:
        return plan_sheets(solution) if isinstance(solution, Schedule) else {}

    def draft(self, problem: JobShop, found: Array, cost: float) -> tuple[Draft, float]:
        draft = Draft(
            problem,
            problem.known_schedule(found) or timed_tasks(problem, problem.compiled, found),
        )
        return draft, draft.cost

    def unusual_objective(self, problem: JobShop) -> str | None:
        return (
            None
            if problem.model.objective == problem.model.default_objective
            else problem.objective
        )

    def page(self, problem: JobShop, solution: Any) -> Page:
        from permbees.jobshop.plot.page import gantt_page

        return gantt_page(problem.checked(solution))

    def as_tables(self, problem: JobShop) -> Mapping[str, Rows]:
        return shop_tables(problem.model)

    def checked(self, problem: JobShop, solution: Any) -> Schedule:
        return problem.checked(solution)

    def remarks(self, problem: JobShop, solution: Any) -> list[tuple[str, str]]:
        return printed_rows(problem.checked(solution))

    def with_dates(self, problem: JobShop, options: ReadOptions) -> JobShop:
        own = problem.clock
        clock = Clock.of(
            own.begin or options.begin, own.unit or options.unit, own.date_order or options.dates
        )
        return problem.with_clock(clock)

    def posed(self, problem: JobShop, request: Request, initial: Any) -> tuple[JobShop, Any]:
        if request.objective is not None:
            problem = problem.with_objective(request.objective)
        request = request._replace(objective=None)
        if request.given and initial is None:
            cause = f"{option(request.given[0])} needs the plan that is under way"
            raise InputError(f"{cause}; give it with {option('initial')}")
        return (
            _replanned(problem, initial, request)
            if isinstance(initial, Iterable)
            else (problem, initial)
        )


def _replanned(problem: JobShop, plan: Iterable[Any], request: Request) -> tuple[JobShop, Any]:
    """A plan may record progress, which counts even if nothing is requested."""
    now = request.now
    if isinstance(now, str) and not is_date(now):
        if not NUMBER.fullmatch(now):
            forms = "a number, or a date such as 2027-03-01T08:00"
            raise InputError(f"{option('now')} must be {forms}, not {now!r}")
        now = float(now)
    if isinstance(plan, Schedule):
        convert = plan.model.clock.outward if problem.clock.begin else lambda time: time
        plan = [task.retimed(convert) for task in remembering(plan)]
    rows = after_recount(problem.model, [as_task(row, problem.clock) for row in plan])
    is_noted = any(tells_of_past(it) or any(it.record[2:5]) for it in rows)
    is_noted |= _has_unattended_setups(problem, rows)
    if request.given or ((problem.model.replanning or is_noted) and not problem.model.revision):
        return problem.replanned(rows, now, request.changes, request.freeze)
    return problem, rows


def _has_unattended_setups(problem: JobShop, rows: list[Task]) -> bool:
    """A plan from before setups needed anybody has such setups, and must be timed again."""
    if not problem.model.has_setup_needs or any(row.setup_resources for row in rows):
        return False
    try:
        problem.checked(rows)
    except InvalidSolutionError:
        return True
    return False


def _has_rules(problem: JobShop) -> bool:
    return not problem.model.is_plain
