"""A flow shop's order as the schedule of a job shop, which can be checked and drawn."""

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.family import Shops
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.problem import JobShop
from permbees.orderings.flow_shop import FlowShop
from permbees.plots.picture import Page, Picture
from permbees.reading.cells.durations import unit_named


def picture(shop: FlowShop, order: Array) -> Picture:
    return Shops().picture(*as_job_shop(shop, order))


def page(shop: FlowShop, order: Array) -> Page:
    return Shops().page(*as_job_shop(shop, order))


def as_job_shop(shop: FlowShop, order: Array) -> tuple[JobShop, Schedule]:
    """Each operation is named after its machine."""
    jobs = {
        job: {machine: {machine: time} for machine, time in zip(shop.machines, times, strict=True)}
        for job, times in zip(shop.labels, shop.times.tolist(), strict=True)
    }
    unit = unit_named(shop.unit or "")
    job_shop = JobShop(jobs, name=shop.name, objective=shop.objective, unit=unit)
    # The flow shop's own sums may round otherwise, so the job shop times the order itself.
    machines = len(shop.machines)
    operations = (order[:, None] * machines + np.arange(machines)).ravel()
    return job_shop, job_shop.standard_form(np.concatenate([operations, np.arange(job_shop.size)]))
