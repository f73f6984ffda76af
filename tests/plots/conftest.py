"""A real browser that has no network."""

import shutil

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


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

    def show_result(result, width=None):
        if width:
            page.set_viewport_size({"width": width, "height": 800})
        result.plot(tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        page.wait_for_selector(".stop rect, .bar")
        return page

    yield show_result
    page.close()
    assert troubles == []
