"""A picture as one web page that needs no network."""

import html
import importlib.util
import json
from pathlib import Path
from string import Template

from permbees.core.errors import missing_extra
from permbees.core.files import check_destination, write_output
from permbees.core.wording import printable
from permbees.plots.picture import OwnPage, Page, PlotlyPage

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
PLOTLY_BODY = """<small>Drag or scroll to zoom, and double-click to see all again.</small>
<div id="plot"></div><script>{}</script>"""
PLOTLY_STYLE = """body { height: 100vh; display: flex; flex-direction: column }
small { color: #666; padding: 0 1rem } #plot { flex: 1 0 auto }"""
PLOTLY_SCRIPT = """
const modeBarButtons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]];
const config = {scrollZoom: true, displaylogo: false, responsive: true, modeBarButtons};
Plotly.newPlot("plot", facts.traces, facts.layout, config);"""


def check_page_path(path: Path, needs_plotly: bool) -> None:
    check_destination(path, (".html",))
    if needs_plotly and importlib.util.find_spec("plotly") is None:
        raise missing_extra("a plot as .html", "html")


def write_page(page: Page, title: str, path: Path) -> None:
    check_page_path(path, isinstance(page, PlotlyPage))
    if isinstance(page, PlotlyPage):
        from plotly.offline import get_plotlyjs

        page = OwnPage(
            PLOTLY_BODY.format(get_plotlyjs()), PLOTLY_STYLE, PLOTLY_SCRIPT, page._asdict()
        )
    # With no < in them, no text among the facts can end its script.
    facts = json.dumps(page.facts, separators=(",", ":")).replace("<", r"\u003c")
    write_output(
        path, PAGE.substitute(page._asdict(), title=html.escape(printable(title)), facts=facts)
    )
