"""The pages, in a real browser that has no network."""

import shutil
import sys

import numpy as np
import pytest

import permbees

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
HOSTILE = "</script><b>x</b><img src=x onerror=alert(1)>%{y}"


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("needs chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def show(browser, tmp_path):
    page, troubles = browser.new_page(offline=True), []
    page.on("pageerror", troubles.append)
    page.on("dialog", troubles.append)
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or troubles.append(request),
    )

    def show_result(result):
        result.plot(tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        page.wait_for_selector(".point")
        return page

    yield show_result
    page.close()
    assert troubles == []


def point_at(page, selector):
    box = page.locator(selector).first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.wait_for_selector(".hovertext").text_content()


def zooms(page):
    span = "document.getElementById('plot')._fullLayout.xaxis.range.join()"
    before = page.evaluate(span)
    page.mouse.move(600, 400)
    page.mouse.wheel(0, -300)
    return page.wait_for_function(f"before => {span} != before", arg=before)


def test_a_schedule_has_tooltips_zoom_and_a_choice_of_job(show):
    jobs = {HOSTILE: {"cut": {HOSTILE: 90}}, "Lid": {"cut": {"Saw": 30}, "glue": {"Bench": 30}}}
    shop = permbees.JobShop(
        jobs, due={"Lid": 50}, begin="2027-03-01 08:00", unit="min", name=HOSTILE
    )
    page = show(permbees.solve(shop))
    assert (
        point_at(page, ".bars .point")
        == f"{HOSTILE}: cuton {HOSTILE}Mon 2027-03-01 08:00 to Mon 2027-03-01 09:30"
    )
    assert page.locator("h1").text_content().startswith(HOSTILE)
    assert page.locator("option").all_text_contents() == ["all", HOSTILE, "Lid (late)"]
    page.select_option("#pick", label="Lid (late)")
    page.wait_for_function("document.querySelectorAll('.bars .point').length == 5")
    assert zooms(page)


def test_five_thousand_operations(show):
    jobs = [[{(job + step) % 25: 1 + job % 7} for step in range(10)] for job in range(500)]
    page = show(permbees.solve(permbees.JobShop(jobs), max_evaluations=9))
    assert page.locator(".bars .point").count() == 5000
    page.select_option("#pick", label="77")
    page.wait_for_function("document.querySelectorAll('.bars .point').length == 5010")


def test_a_tour_has_its_names_and_zoom(show):
    stops = permbees.TSP.from_coordinates(np.eye(3)[:, :2], labels=[HOSTILE, "b", "c"])
    page = show(permbees.solve(stops))
    assert point_at(page, ".point") == f"1. {HOSTILE}"
    assert zooms(page)


def test_without_plotly_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    assert 'pip install "plotly' in cli("solve", "workshop", "--plot", "plan.html").err
