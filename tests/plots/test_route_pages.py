"""The pages of routes and fleets."""

import io
import itertools
import re

import numpy as np
import pandas as pd
import pdfplumber
import pytest

import permbees

HOSTILE = "</script><b>x</b><img src=x onerror=alert(1)>%{y}"


def boxes(page, selector):
    script = "all => all.map(each => each.getBoundingClientRect().toJSON())"
    return page.locator(selector).evaluate_all(script)


def overlap(one, other):
    return all(
        one[at] < other[at] + other[size] and other[at] < one[at] + one[size]
        for at, size in (("x", "width"), ("y", "height"))
    )


@pytest.mark.parametrize("width", [390, 1280])
def test_a_driver_can_read_the_route(show, width):
    result = permbees.solve("courier", seed=1, max_evaluations=200_000)
    page = show(result, width)
    marks, (frame,) = boxes(page, "#marks .name, .stop rect"), boxes(page, "#map")
    assert page.locator(".stop").count() == 20  # two of them are at one address
    assert page.locator("#marks .name").count() > 12
    assert not any(itertools.starmap(overlap, itertools.combinations(marks, 2)))
    assert all(
        frame["x"] <= box["x"] <= frame["x"] + frame["width"] - box["width"] for box in marks
    )
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.locator(".arrows").get_attribute("d")
    assert page.locator("td.name").all_inner_texts() == [*result.labels, "Back at Depot"]
    assert "kitchen door" in page.locator("tr", has_text="School").inner_text()
    link = page.locator("td.link a").first
    assert link.get_attribute("href").endswith("destination=52.106750,10.352340")
    assert link.bounding_box()["x"] < width - 30
    assert re.search(r"length \d+\.\d km", page.title())


def test_a_route_has_its_names_as_text_and_its_ends_marked(show):
    stops = pd.DataFrame({"name": [HOSTILE, "b", "7"], "x": [0, 1, 2], "y": 0, HOSTILE: HOSTILE})
    page = show(permbees.solve(permbees.load(stops), start=HOSTILE, open=True))
    page.locator(".stop.start").hover()
    assert (
        page.locator("#tip")
        .inner_text()
        .startswith(f"Visit 1 of 3: {HOSTILE}\n{HOSTILE}: {HOSTILE}")
    )
    page.locator(".stop.end").hover()
    assert page.locator("#tip").inner_text().startswith("Visit 3 of 3: stop 7")


def test_a_large_tour_shows_its_numbers_on_zooming_in(show):
    page = show(permbees.solve("bee1187", seed=1, max_evaluations=2000))
    assert page.locator(".stop").count() == 1
    for _ in range(3):
        page.click("#in")
    page.wait_for_function("document.querySelectorAll('.stop').length > 5")
    page.click("#more")
    assert page.locator("tbody tr").count() == 1188


def test_a_leg_across_the_date_line_is_drawn(show):
    places = [(0, longitude) for longitude in (-170, -85, 0, 85, 170)]
    page = show(permbees.solve(permbees.TSP.from_coordinates(places, metric="great-circle")))
    assert page.locator(".way").get_attribute("d").count("L") == 6


def test_an_invented_map_says_so(show):
    page = show(permbees.solve(permbees.TSP.from_matrix(1 - np.eye(4))))
    assert "No coordinates were given" in page.locator("#notes").inner_text()


@pytest.fixture(scope="module")
def deliveries():
    return permbees.solve("deliveries", seed=1, max_evaluations=20_000)


def printed_rows(page):
    """For each sheet of A4, its rows, with each word under the heading that it stands under."""
    with pdfplumber.open(io.BytesIO(page.pdf(format="A4"))) as pdf:
        for sheet in pdf.pages:
            words = sheet.extract_words(keep_blank_chars=True)
            assert all(0 < word["x0"] < word["x1"] < sheet.width - 20 for word in words)
            heads = [word for word in words if word["text"] == "visit"]
            for head in heads[:1]:
                headings = [it for it in words if abs(it["top"] - head["top"]) < 2]
                numbers = [
                    it
                    for it in words
                    if abs(it["x0"] - head["x0"]) < 1
                    and it["text"].isdecimal()
                    and it["top"] > head["top"]
                ]
                for number in numbers:
                    cells = [it for it in words if abs(it["top"] - number["top"]) < 2]
                    yield {
                        it["text"].strip(): cell["text"].strip()
                        for it in headings
                        for cell in cells
                        if abs(cell["x0"] - it["x0"]) < 1
                    }


@pytest.mark.parametrize(("width", "height"), [(390, 800), (1280, 450), (1920, 1080)])
def test_on_paper_each_value_stands_under_its_heading(show, deliveries, width, height):
    page = show(deliveries)
    page.set_viewport_size({"width": width, "height": height})
    fleet, expected = deliveries.problem, []
    for trip in fleet.trips(deliveries.solution):
        for visit, stop in enumerate(trip.stops, start=1):
            arrival = fleet.model.timing.spoken(trip.times.arrivals[visit])
            expected.append(
                (str(visit), fleet.labels[stop], arrival, fleet.model.loads.brought[stop, 0])
            )
    rows = list(printed_rows(page))
    assert len(rows) == len(expected) == 80
    for row, (visit, name, arrival, weight) in zip(rows, expected, strict=True):
        printed_weight = next(cell for heading, cell in row.items() if heading.startswith("weight"))
        assert (row["visit"], row["arrive"], float(printed_weight)) == (visit, arrival, weight)
        assert name.startswith(row["stop"])
        assert row["stay"] in ("5 min", "10 min")


def test_a_long_tour_is_printed_whole_and_has_its_error_rate(show):
    page = show(permbees.solve("bee1187", seed=1, max_evaluations=2000))
    assert "error rate" in page.locator("h1").inner_text()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#paper td.visit").all_text_contents()[-2:] == ["1187", ""]


def test_a_driver_opens_a_route_by_its_address_and_finds_the_ticks_again(show, deliveries):
    page = show(deliveries, 390)
    assert page.locator("#list .route").count() == page.locator("#ways .way").count() == 5
    page.get_by_role("link", name="Cold van").click()
    page.wait_for_selector("#list tbody tr")
    assert page.url.endswith("#Cold%20van")
    first = deliveries.solution["Cold van"][0]
    page.get_by_label(f"{first} is done").check()
    page.reload()
    assert page.locator("tr.done td.name").all_inner_texts() == [first]
    assert all(
        it["height"] >= 44
        for it in boxes(page, "#zoom button, .controls > :is(a, button), td.link a")
    )
    page.get_by_role("button", name="Clear the ticks").click()
    assert page.locator("input:checked").count() == 0


@pytest.mark.parametrize(("width", "height"), [(390, 700), (1280, 420)])
def test_a_picked_stop_comes_into_view_in_both_the_map_and_the_list(
    show, deliveries, width, height
):
    def is_seen(selector):
        box = page.locator(selector).bounding_box()
        return -1 <= box["y"] <= height - box["height"] + 1

    page = show(deliveries)
    page.set_viewport_size({"width": width, "height": height})
    page.get_by_role("link", name="Large van").click()
    for _ in range(4):
        page.click("#in")
    page.locator("#list tbody tr").first.focus()
    for _ in range(len(deliveries.solution["Large van"])):
        page.keyboard.press("ArrowDown")
    assert is_seen("tr.picked")
    assert is_seen(".stop.picked rect")
    page.keyboard.press("Space")
    assert page.locator("tr.done.picked").count() == 1
    page.click("#all")
    page.locator(".stop.start").click()
    assert page.locator("tr.picked td.name").inner_text() == "Depot"
    assert is_seen("tr.picked")
    assert all(is_seen(f".stop >> nth={at}") for at in range(page.locator(".stop").count()))


def test_the_wheel_scrolls_the_page_and_the_map_has_half_of_it(show, deliveries):
    page = show(deliveries, 1280)
    page.get_by_role("link", name="Large van").click()
    assert page.locator("#map").bounding_box()["width"] > 600
    page.locator("#map").hover()
    page.mouse.wheel(0, 200)
    page.wait_for_function("scrollY > 0")
    assert page.locator("#map.zoomed").count() == 0
