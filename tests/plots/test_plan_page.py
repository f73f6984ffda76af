"""A shop's page, on a screen and on paper."""

import io
import itertools
import re
import shutil
import unicodedata

import pdfplumber
import pytest

import permbees

HOSTILE = "</script><b>x</b><img src=x onerror=alert(1)>%{y}"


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
    assert "new job" in page.locator("#changes").inner_text()
    page.focus("#whose")
    page.keyboard.press("End")
    assert page.locator("#list [data-heading=operation]").all_text_contents() == ["glue"]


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


def sheets_of(page, landscape=False):
    """The text of each sheet of A4 that lies within its margins, without spaces."""
    with pdfplumber.open(io.BytesIO(page.pdf(format="A4", landscape=landscape))) as pdf:
        return [
            squeezed("".join(it["text"] for it in sheet.chars if it["x1"] < sheet.width - 20))
            for sheet in pdf.pages
        ]


def squeezed(text):
    return unicodedata.normalize("NFKC", "".join(text.split())).casefold()


def press_print(page, button):
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name=button).click()


@pytest.mark.parametrize(
    ("example", "landscape"),
    [("joinery", False), ("moulding", False), ("moulding", True), ("workshop", False)],
)
def test_each_list_is_printed_whole_on_a_sheet_of_its_own(show, example, landscape):
    result = permbees.solve(example, seed=1, max_evaluations=2000)
    page, cells = show(result, 390), {}
    for name in page.locator("#whose option").all_inner_texts():
        page.select_option("#whose", label=name)
        cells[name] = page.locator("#list :is(th, li, td:not(:has(li)))").all_text_contents()
    press_print(page, "Print all lists")
    sheets = sheets_of(page, landscape)
    assert all(sheet.count("worklistof") == 1 for sheet in sheets)
    for name, own in cells.items():
        printed = "".join(it for it in sheets if it.startswith(squeezed(f"Work list of {name}")))
        assert len(own) > 1
        assert [cell for cell in own if squeezed(cell) not in printed] == []
    assert example != "joinery" or squeezed("Felt pads under the legs") in "".join(sheets)


def test_one_list_or_the_chart_is_printed_alone(show, tuesday):
    page = show(tuesday, 1920)
    page.select_option("#whose", label="Ash")
    press_print(page, "Print this list")
    (sheet,) = sheets_of(page)
    assert sheet.startswith(squeezed("Work list of Ash, as of Mon 01 Mar 10:00"))
    page.click("#in")
    press_print(page, "Print the plan")
    (sheet,) = sheets_of(page)
    assert all(squeezed(it) in sheet for it in ("downtime", "Lid (late)", "What has changed"))
    assert "worklist" not in sheet
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    ticks = sorted(
        (it.bounding_box() for it in page.locator(".tick").all()), key=lambda it: it["x"]
    )
    assert all(a["x"] + a["width"] <= b["x"] for a, b in itertools.pairwise(ticks))


def test_a_picked_job_gets_a_table_and_comes_into_view(show, tuesday):
    page = show(tuesday, 390)
    for _ in range(4):
        page.click("#in")
    page.select_option("#pick", label="Lid (late)")
    assert re.fullmatch(r"Lid ends Tue.*\. Due Mon 01 Mar 14:40.*", page.inner_text("#job h2"))
    assert page.locator("#job [data-heading=machine]").all_text_contents() == ["Saw", "Bench"]
    assert page.locator("#job h2").bounding_box()["y"] < 800
    assert all(0 < it.bounding_box()["x"] < 390 for it in page.locator(".bar.picked").all())


def test_a_list_has_an_address_and_takes_the_focus(show, tuesday):
    page = show(tuesday, 390)
    page.get_by_role("button", name="Bench", exact=True).press("Enter")
    assert page.evaluate("document.activeElement.id") == "whose"
    assert page.url.endswith("#Bench")
    page.reload()
    assert page.locator("#list [data-heading=status]").all_text_contents() == ["now", "down"]


def test_bars_names_and_days_can_be_told_apart(show):
    page = show(permbees.solve("joinery", seed=1, max_evaluations=2000), 1280)
    labels = page.locator(".bar").all_text_contents()
    assert sum(map(bool, labels)) > 0.7 * len(labels)
    for _ in range(5):
        page.click("#in")
    assert page.inner_text("#axis .name").endswith("Mar")
    presses = [{f"Hydraulic press in the north hall {at}": 5} for at in (1, 2)]
    page = show(permbees.solve(permbees.JobShop([presses])), 390)
    for end in page.locator(".name .end").all():
        assert end.bounding_box()["x"] + end.bounding_box()["width"] <= 110
    assert page.locator(".name .end").all_text_contents() == ["ll 1", "ll 2"]


def test_dates_are_shown_as_they_were_given(show):
    shop = permbees.JobShop(
        {"Bowl": [{"Saw": 1500}], "Peg": [{"Lathe": 60}]},
        begin="2027-03-04 08:00",
        unit="min",
        due={"Bowl": "2027-03-04", "Peg": "2027-03-05 00:00"},
        downtime=[permbees.Downtime("2027-03-04 12:00", "2027-03-19", "Lathe")],
    )
    page = show(permbees.solve(shop), 1280)
    assert tip_at(page, ".stop").endswith("until Fri 19 Mar")
    assert "Due Thu 04 Mar, and late" in tip_at(page, ".bar")
    assert tip_at(page, ".bar", 1).endswith("Due Fri 05 Mar 00:00")
    assert "late even then" in page.inner_text("#late")
    page.locator("#all").dispatch_event("click")
    assert page.locator("#tip").is_hidden()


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
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which("geckodriver")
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
