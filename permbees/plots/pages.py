"""A picture as one web page that needs no network."""

import html
import importlib.util
import json
from pathlib import Path
from string import Template

from permbees.core.errors import missing_extra
from permbees.core.files import check_destination, write_output
from permbees.core.wording import printable
from permbees.plots.picture import Page

PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title>
<link rel="icon" href="data:,">
<style>
body { font: 14px system-ui, sans-serif; color: #2b2b2b; background: #fff; margin: 0;
       height: 100vh; display: flex; flex-direction: column }
header { display: flex; flex-wrap: wrap; gap: .3rem 2rem; align-items: baseline;
         padding: .6rem 1rem }
h1 { font-size: 17px; margin: 0 } small { color: #666 } #plot { flex: 1 0 auto }
</style>
<script>$plotly</script>
</head>
<body>
<header><h1>$title</h1>
<label id="picker" hidden>Show one $choice
<select id="pick"><option value="">all</option></select></label>
<small>Drag or scroll to zoom, and double-click to see all again.</small></header>
<div id="plot"></div>
<script type="application/json" id="figure">$figure</script>
<script>
const figure = JSON.parse(document.getElementById("figure").textContent);
const plot = document.getElementById("plot"), pick = document.getElementById("pick");
const modeBarButtons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]];
const config = {scrollZoom: true, displaylogo: false, responsive: true, modeBarButtons};
const layout = {...figure.layout, uirevision: "kept"};
function draw() {
  const over = pick.value === "" ? [] : figure.highlights[pick.value][1];
  const under = figure.traces.map(trace => ({...trace, opacity: over.length ? 0.2 : 1}));
  return Plotly.react(plot, [...under, ...over], layout, config);
}
figure.highlights.forEach(([name], number) => pick.add(new Option(name, number)));
document.getElementById("picker").hidden = !figure.highlights.length;
pick.onchange = draw;
draw().then(() => plot.on("plotly_click", event => {
  const number = event.points[0].customdata;
  if (number === undefined) return;
  pick.value = pick.value === String(number) ? "" : number;
  draw();
}));
</script>
</body>
</html>
""")


def check_page_path(path: Path) -> None:
    check_destination(path, (".html",))
    if importlib.util.find_spec("plotly") is None:
        raise missing_extra("a plot as .html", "html")


def write_page(page: Page, title: str, path: Path) -> None:
    """A trace's `customdata` is the number of the highlight that a click on each point picks."""
    check_page_path(path)
    from plotly.offline import get_plotlyjs

    highlights = [(printable(name), traces) for name, traces in page.highlights.items()]
    figure = json.dumps({"traces": page.traces, "layout": page.layout, "highlights": highlights})
    fields = {
        "title": html.escape(printable(title)),
        "choice": page.choice,
        "plotly": get_plotlyjs(),
    }
    # With no < in it, no text can end its script.
    write_output(path, PAGE.substitute(fields, figure=figure.replace("<", r"\u003c")))
