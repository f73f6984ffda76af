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
        page.wait_for_selector(".point, .bar")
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


def tip_at(page, selector, number=0):
    page.locator(f"#chart {selector}").nth(number).hover(position={"x": 1, "y": 1}, force=True)
    return page.locator("#tip").inner_text()


@pytest.fixture(scope="module")
def tuesday():
    jobs = {HOSTILE: {"cut": {HOSTILE: 90}}, "Peg": {"mark": {"Bench": 0}, "turn": {"Saw": 600}}}
    jobs |= {"Lid": {"cut": {"Saw": 30}, "glue": {"Bench": 30}}}
    rules = {
        "begin": "2027-03-01 08:00",
        "unit": "min",
        "shifts": [permbees.Shift("Mon-Fri", "08:00", "16:00")],
        "downtime": [permbees.Downtime(200, 260, "Bench")],
        "setup": {("Lid", "glue"): 20},
        "needs": {("Lid", "glue"): "Ash"},
    }
    monday = [
        (HOSTILE, "cut", HOSTILE, 0, 90),
        ("Peg", "mark", "Bench", 0, 0),
        ("Peg", "turn", "Saw", 0, 1560),
    ]
    shop = permbees.JobShop(jobs, name=HOSTILE, due={"Lid": 400, "Peg": 400}, **rules)
    return permbees.solve(shop, initial=monday, now=120, changes="none")


@pytest.mark.parametrize("width", [390, 1600])
def test_a_foreman_reads_the_plan(show, tuesday, width):
    page = show(tuesday)
    page.set_viewport_size({"width": width, "height": 800})
    assert page.locator("h1").text_content().startswith(HOSTILE)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    list_top, chart_top = (page.locator(each).bounding_box()["y"] for each in ("#list", "#chart"))
    assert (list_top < chart_top) == (width == 390)
    assert "now: Mon 01 Mar 10:00" in page.locator("#axis").inner_text()
    assert "Tue 02 Mar" in page.locator("#axis").inner_text()
    assert page.evaluate(
        "[...document.querySelectorAll('.bar')].every(it => it.scrollWidth <= it.clientWidth)"
    )
    night, day = (
        page.locator(each).first.bounding_box()["width"]
        for each in ("#chart .closed", "#chart .bar")
    )
    assert night < day  # 16 hours against an hour and a half

    assert tip_at(page, ".bar.done").startswith(f"Job {HOSTILE}, operation cut\nOn {HOSTILE}")
    assert "operation mark\nOn Bench\nAt Mon 01 Mar 08:00" in tip_at(page, ".bar", 1)
    assert tip_at(page, ".setup").startswith("Setup of 20 min for job Lid, operation glue")
    assert tip_at(page, ".stop").startswith("Bench is down\nFrom Mon 01 Mar 11:20")
    assert page.locator("#chart .due").count() == 2

    assert "waiting for Saw, behind Peg" in page.locator("#late table").inner_text()
    assert "new job" in page.locator("#changes table").inner_text()
    page.focus("#whose")
    page.keyboard.press("End")
    assert page.locator("#list td").all_inner_texts()[:2] == ["Lid", "glue"]


def test_due_dates_at_one_time_both_show(show):
    shop = permbees.JobShop([[{"Saw": 5}]] * 2, due={0: 7, 1: 7})
    first, second = (
        each.bounding_box() for each in show(permbees.solve(shop)).locator("#chart .due").all()
    )
    assert abs(first["x"] - second["x"]) >= first["width"]


def test_show_all_clears_a_picked_job_also_after_back(show, tuesday):
    page = show(tuesday)
    opacity = "getComputedStyle(document.querySelector('.join')).opacity"
    for goes_back in (False, True):
        page.get_by_role("button", name="Lid (late)").click()
        assert page.evaluate(opacity) != "1"
        if goes_back:
            page.goto("data:text/html,elsewhere")
            page.go_back()
        page.get_by_role("button", name="Show all").click()
        assert page.evaluate(opacity) == "1"
        assert page.input_value("#pick") == ""


def test_all_tables_print_whole(show, tuesday):
    page = show(tuesday)
    page.emulate_media(media="print")
    assert not page.locator("#controls").is_visible()
    assert page.evaluate("getComputedStyle(document.querySelector('.frame')).maxHeight") == "none"


def test_many_machines_scroll_under_a_fixed_axis(show):
    jobs = [[{(job + step) % 100: 1 + job % 7} for step in range(10)] for job in range(500)]
    page = show(permbees.solve(permbees.JobShop(jobs), max_evaluations=9))
    assert page.locator(".bar").count() == 5000
    top, width = (
        page.locator("#axis").bounding_box()["y"],
        page.locator("#sheet").bounding_box()["width"],
    )
    page.evaluate("document.querySelector('#chart').scrollTop = 900")
    page.get_by_role("button", name="Zoom in").click()
    assert page.locator("#axis").bounding_box()["y"] == top
    assert page.locator("#sheet").bounding_box()["width"] > 1.5 * width


def test_in_firefox(tuesday, tmp_path):
    firefox, driver = (
        shutil.which("firefox-esr") or shutil.which("firefox"),
        shutil.which("geckodriver"),
    )
    if not (firefox and driver):
        pytest.skip("needs firefox and geckodriver on the PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.FirefoxOptions()
    options.binary_location = firefox
    options.add_argument("-headless")
    tuesday.plot(tmp_path / "plan.html")
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as window:

        def find(selector):
            return window.find_element("css selector", selector)

        window.get((tmp_path / "plan.html").as_uri())
        webdriver.ActionChains(window).move_to_element(find("#chart .stop")).perform()
        assert find("#tip").text.startswith("Bench is down")
        find("#key button:last-child").click()
        assert find(".join").value_of_css_property("opacity") != "1"
        window.get("about:blank")
        window.back()
        find("#all").click()
        assert find(".join").value_of_css_property("opacity") == "1"


def test_a_tour_has_its_names_and_zoom(show):
    stops = permbees.TSP.from_coordinates(np.eye(3)[:, :2], labels=[HOSTILE, "b", "c"])
    page = show(permbees.solve(stops))
    assert point_at(page, ".point") == f"1. {HOSTILE}"
    assert zooms(page)


def test_without_plotly_the_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    assert 'pip install "plotly' in cli("solve", "meadows140", "--plot", "plan.html").err
    assert cli("solve", "workshop", "--max-evaluations", 9, "--plot", "plan.html").status == 0
