"""What job shops offer to the rest of the package."""

from collections.abc import Mapping
from typing import Any

from permbees.core.search import Search
from permbees.family import Engine, Family, SavedSolution, Writer
from permbees.jobshop.files import formats, schedules
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Schedule
from permbees.plots.picture import Picture
from permbees.tables.document import Document


class Shops(Family[JobShop]):
    problem_type = JobShop
    formats = formats.FORMATS
    has_guided_encoding = True

    def encoding(self, problem: JobShop, search: Search) -> Any:
        from permbees.jobshop.encoding.native import ShopEncoding

        return ShopEncoding(search, problem)

    def guided_encoding(self, problem: JobShop, search: Search) -> Any:
        from permbees.jobshop.encoding.guided import GuidedShopEncoding

        return GuidedShopEncoding(search, problem)

    def load_solution(self, problem: JobShop, document: Document) -> SavedSolution:
        return SavedSolution(schedules.parse_schedule(document, problem))

    def picture(self, problem: JobShop, solution: Any) -> Picture:
        from permbees.jobshop.plot import chart_inches, draw_gantt

        schedule = Schedule(problem, solution)
        return Picture(lambda axes: draw_gantt(axes, problem, schedule), chart_inches(problem))

    def engine(self) -> Engine:
        from permbees.jobshop.engine.apiary import run

        return run

    def writers(self, problem: JobShop) -> Mapping[str, Writer]:
        return {".csv": schedules.format_schedule, ".xlsx": schedules.schedule_workbook}
