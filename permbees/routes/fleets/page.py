"""A fleet's routes for the page that shows one route or many."""

from dataclasses import replace
from typing import Any

from permbees.places.charts import route_colour
from permbees.plots.picture import Page
from permbees.routes.fleets.model.descriptions import spoken_trip
from permbees.routes.fleets.model.reasons import reasons
from permbees.routes.fleets.model.trips import unserved_stops, vehicle_title
from permbees.routes.fleets.problem import Fleet
from permbees.routes.plot.page import ShownRoute, routes_page


def fleet_page(fleet: Fleet, solution: Any) -> Page:
    model, trips = fleet.model, fleet.trips(solution)
    routes = [
        ShownRoute(
            vehicle_title(trip.vehicle),
            spoken_trip(model, trip),
            route_colour(number),
            trip.walk,
            [None, *range(1, len(trip.stops) + 1), None][: len(trip.walk)],
            trip.times,
        )
        for number, trip in enumerate(trips)
    ]
    unserved = reasons(model, unserved_stops(model, trips))
    return routes_page(replace(model.timed_route, name=fleet.name), routes, unserved)
