"""PyVRP and HGS on a fleet, each with one seed on each of two cores.

They count in whole numbers, so decimals are scaled. Times are rounded up and windows inward, so
that what they find on time is on time. Making their input is not counted.
"""

import time
from collections.abc import Callable, Hashable
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np

from permbees import Fleet
from permbees.core.arrays import Floats, Longs
from permbees.places.metrics import Metric
from permbees.routes.fleets.model.vehicles import Kind
from permbees.routes.model.timing import Timing

Routes = dict[Hashable, list[Hashable]]
Run = tuple[Routes | None, float]  # and the seconds really taken
SCALES = {Metric.EUC: 1, Metric.TENTH: 10, Metric.EUCLIDEAN: 1000}
NO_LIMIT = 2**40
BARRED = 10_000  # beyond any route. With its own reader's far larger value, PyVRP often hangs


def on_two_cores(
    run: Callable[[Fleet, float, int], Run], fleet: Fleet, seconds: float, seed: int
) -> tuple[list[Routes], float]:
    """A process that has not returned after twice its time is given up."""
    with get_context("fork").Pool(2) as pool:
        waiting = [pool.apply_async(run, (fleet, seconds, 2 * seed + at)) for at in (0, 1)]
        deadline = time.perf_counter() + 2 * seconds + 10
        for each in waiting:
            each.wait(max(0, deadline - time.perf_counter()))
        runs = [each.get() for each in waiting if each.ready()]
    return [it for it, _ in runs if it], max((taken for _, taken in runs), default=2 * seconds)


def _scaled(numbers: Any, scale: int, rounded: Callable[[Any], Any] = np.floor) -> Any:
    return rounded(np.minimum(np.multiply(numbers, scale), NO_LIMIT).round(6)).astype(int).tolist()


def _ways(fleet: Fleet) -> Floats:
    places = np.arange(fleet.size)
    return fleet.model.route.edge_costs(places[:, None], places)


def _names_by_kind(fleet: Fleet) -> dict[Kind, list[Hashable]]:
    names: dict[Kind, list[Hashable]] = {}
    for name, kind in fleet.model.kinds.items():
        names.setdefault(kind, []).append(name)
    return names


def _pyvrp_data(fleet: Fleet) -> tuple[Any, Longs]:
    """And its clients' positions. As in PyVRP's own reader, a barred stop is very far away."""
    import pyvrp

    model, kinds = fleet.model, _names_by_kind(fleet)
    scale = SCALES[model.route.places.metric or Metric.EUC]
    cents = 100 if any(kind.cost_per_distance % 1 for kind in kinds) else 1
    timing = model.timing or Timing.blank(fleet.size)
    opens, service = (_scaled(each, scale, np.ceil) for each in (timing.earliest, timing.service))
    closes, loads = _scaled(timing.latest, scale), _scaled(model.loads.brought, scale)
    is_required = np.isinf(model.prizes)
    prizes = _scaled(np.where(is_required, 0, model.prizes), scale * cents)
    stops = np.setdiff1d(model.stops, model.shipments)
    clients = [
        pyvrp.Client(
            at, loads[at], [], service[at], opens[at], closes[at], 0, prizes[at], is_required[at]
        )
        for at in stops.tolist()
    ]
    shipments = [
        pyvrp.Shipment(
            *pair,
            *(each[at] for at in pair for each in (opens, closes, service)),
            _scaled(model.loads.shipped[pair[0]], scale),
        )
        for pair in model.shipments.tolist()
    ]
    profiles = list(dict.fromkeys(kind.barred for kind in kinds))
    vehicles = [
        pyvrp.VehicleType(
            len(names),
            _scaled(kind.capacity, scale),
            *map(model.depots.index, (kind.start, kind.end)),
            _scaled(kind.fixed_cost, scale * cents),
            *_scaled([kind.earliest, kind.latest, kind.max_duration], scale),
            unit_distance_cost=round(kind.cost_per_distance * cents),
            profile=profiles.index(kind.barred),
        )
        for kind, names in kinds.items()
    ]
    ways = (scale * _ways(fleet)).round(6)
    lengths, times = [], []
    for barred in map(list, profiles):
        lengths.append(np.rint(ways).astype(int))
        times.append(np.ceil(ways).astype(int))
        for table in (lengths[-1], times[-1]):
            table[barred] = table[:, barred] = BARRED * scale
            np.fill_diagonal(table, 0)
    assert model.route.places.coordinates is not None
    places = [pyvrp.Location(*point) for point in model.route.places.coordinates.tolist()]
    depots = [pyvrp.Depot(at) for at in model.depots]
    return pyvrp.ProblemData(
        places, clients, depots, vehicles, lengths, times, [], shipments
    ), stops


def _run_pyvrp(fleet: Fleet, seconds: float, seed: int) -> Run:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, stops = _pyvrp_data(fleet)
    started = time.perf_counter()
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    taken = time.perf_counter() - started
    names, pairs = [*map(iter, _names_by_kind(fleet).values())], fleet.model.shipments
    routes = {
        next(names[route.vehicle_type()]): [
            fleet.labels[stops[it.idx] if it.is_client() else pairs[it.idx, int(it.is_delivery())]]
            for it in route
            if not it.is_depot()
        ]
        for route in best.routes()
    }
    return routes if best.is_feasible() else None, taken


def _run_hgs(fleet: Fleet, seconds: float, seed: int) -> Run:
    import hygese

    points = fleet.model.route.places.coordinates
    assert points is not None
    data = {
        "x_coordinates": points[:, 0],
        "y_coordinates": points[:, 1],
        "demands": fleet.model.loads.brought[:, 0],
        "vehicle_capacity": fleet.model.vehicles[0].capacity,
    }
    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    started = time.perf_counter()
    found = solver.solve_cvrp(data).routes
    routes = ([fleet.labels[stop] for stop in route] for route in found)
    return dict(zip(fleet.vehicles, routes, strict=False)), time.perf_counter() - started


pyvrp_fleet = partial(on_two_cores, _run_pyvrp)
hgs_fleet = partial(on_two_cores, _run_hgs)
