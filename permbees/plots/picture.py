"""What a family hands over to have a solution drawn: a picture, or a page that needs no network."""

import html
import json
from collections.abc import Callable, Mapping
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any, NamedTuple

from permbees.core.files import write_output
from permbees.core.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<link rel="icon" href="data:,">
<style>
body { font: 14px system-ui, sans-serif; color: #2b2b2b; background: #fff; margin: 0 }
h1 { font-size: 17px; margin: 0; padding: .6rem 1rem; overflow-wrap: anywhere }
$style
</style>
</head>
<body>
<h1>$title</h1>
$body
<script type="application/json" id="facts">$facts</script>
<script>
const facts = JSON.parse(document.getElementById("facts").textContent);
$script
</script>
</body>
</html>
""")
PICTURE_ENDINGS = (".png", ".svg", ".pdf")


class Picture(NamedTuple):
    draw: Callable[["Axes"], None]
    inches: tuple[float, float] | None = None  # of a picture that needs the figure's whole width


class Page(NamedTuple):
    """A web page that needs no library. Its script finds the `facts` under that name."""

    body: str
    style: str
    script: str
    facts: Mapping[str, Any]


def page_from(package: str, facts: Mapping[str, Any]) -> Page:
    """Its parts are the package's `page.html`, `page.css` and `page.js`."""
    body, style, script = (
        (files(package) / f"page.{kind}").read_text(encoding="utf-8")
        for kind in ("html", "css", "js")
    )
    return Page(body, style, script, facts)


def write_page(page: Page, title: str, path: Path) -> None:
    # With no < in them, no text among the facts can end its script.
    facts = json.dumps(page.facts, separators=(",", ":")).replace("<", r"\u003c")
    write_output(
        path, PAGE.substitute(page._asdict(), title=html.escape(printable(title)), facts=facts)
    )
