// Users' text reaches the page only through textContent and attributes, so it stays text.
const MAX_NUMBERED = 250, MAX_ARROWS = 400, MAX_DOTS = 6000, ROWS_AT_ONCE = 1000, MAX_PRINTED_ROWS = 20000;
const MARGIN = 26, DISC = 18, LONGEST_NAME = 24, PAPER_MAP = [700, 390], HOURS_TICKS_LAST = 20;
const find = id => document.getElementById(id);
const map = find("map"), routes = facts.routes, isFleet = routes.length !== 1 || routes[0].name !== "";
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

let chosen = null;  // the route that is shown, or null for all of them
let picked = null;  // one of its visits
let view, wholeView, isDrawDue = false;
let spots = [];  // where a pointer finds each stop that is in view

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(tag === "svg" ? map.namespaceURI : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// Ticks stay in the browser, by the stop's name, so that they outlast a new plan but not the day.

function ticksOf(route) {
  if (route.ticks) return route.ticks;
  try {
    const {time, names} = JSON.parse(localStorage.getItem(`permbees ${route.key}`));
    return route.ticks = new Set(Date.now() - time < HOURS_TICKS_LAST * 3600e3 ? names : []);
  } catch {
    return route.ticks = new Set();
  }
}

const isDone = (route, visit) => route.numbers[visit] !== null && ticksOf(route).has(route.names[visit]);

function saveTicks() {
  try {
    localStorage.setItem(`permbees ${chosen.key}`, JSON.stringify({time: Date.now(), names: [...ticksOf(chosen)]}));
  } catch {
    find("kept").textContent = "This browser does not keep the ticks.";
  }
  showTicks();
  draw();
}

// A map, for the screen or for paper

const onScreen = (view, numbers, at) => [numbers[2 * at] * view.scale + view.x, numbers[2 * at + 1] * view.scale + view.y];
const isInView = (view, [x, y]) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;
const written = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function fitted(route, width, height) {
  const low = [Infinity, Infinity], high = [0, 0];
  for (const {points} of route ? [route] : [...routes, facts.unserved]) {
    points.forEach((number, at) => {
      low[at % 2] = Math.min(low[at % 2], number);
      high[at % 2] = Math.max(high[at % 2], number);
    });
  }
  const scale = Math.min(...[width, height].map((size, axis) => (size - 2 * MARGIN) / (high[axis] - low[axis] || 1)));
  return {width, height, scale, x: (width - scale * (low[0] + high[0])) / 2, y: (height - scale * (low[1] + high[1])) / 2};
}

// Draws into the map's three layers, and returns the stops that are in view.
function drawMap([ways, missed, marks], view, shown) {
  const spotsOf = route => route.names.slice(0, route.names.length - route.isRound)
    .map((_, visit) => ({route, visit, at: onScreen(view, route.points, visit)})).filter(spot => isInView(view, spot.at));
  const spots = (shown ? [shown] : routes).flatMap(spotsOf), count = spots.length;
  ways.replaceChildren();
  for (const route of [...routes.filter(route => route !== shown), ...(shown ? [shown] : [])]) {
    const isOther = shown && route !== shown, group = add(ways, "g", {class: isOther ? "other" : "", stroke: route.colour});
    const [lines, heads] = legsIn(view, route);
    add(group, "path", {class: "way", d: lines, "stroke-width": count > MAX_DOTS ? 1 : count > MAX_NUMBERED ? 1.5 : 2.5});
    if (isOther) continue;
    const dots = count > MAX_DOTS ? [] : spotsOf(route).map(spot => `M${written(spot.at)}h0`);
    add(group, "path", {class: "dots", d: dots.join(""), "stroke-width": count > MAX_NUMBERED ? 4 : 7});
    if (shown || count <= MAX_NUMBERED) add(group, "path", {class: "arrows", d: heads, fill: route.colour, stroke: "none"});
  }
  const crosses = shown ? [] : facts.unserved.names.map((_, at) => onScreen(view, facts.unserved.points, at));
  missed.setAttribute("d", crosses.map(at => `M${written(at)}m-4 -4l8 8m0 -8l-8 8`).join(""));
  const depots = new Map(spots.filter(spot => kindOf(spot)).map(spot => [spot.route.names[spot.visit], spot]));
  const named = drawMarks(marks, view, shown ? spots : [...depots.values()]);
  return {spots, areNamed: !shown || named === count};
}

function legsIn(view, route) {
  const lines = [], heads = [];
  let pen = "";
  for (let leg = 0; leg < route.legs.length / 4; leg++) {
    const part = partInView(view, onScreen(view, route.legs, 2 * leg), onScreen(view, route.legs, 2 * leg + 1));
    if (!part) continue;
    const [start, end] = part.map(written);
    lines.push((pen === start ? "" : `M${start}`) + `L${end}`);
    pen = end;
    if (heads.length < MAX_ARROWS) heads.push(...arrowOn(...part));
  }
  return [lines.join(""), heads.join("")];
}

function partInView(view, start, end) {
  let first = 0, last = 1;
  for (const [axis, size] of [[0, view.width], [1, view.height]]) {
    const span = end[axis] - start[axis] || 1e-9, cuts = [-start[axis] / span, (size - start[axis]) / span];
    first = Math.max(first, Math.min(...cuts));
    last = Math.min(last, Math.max(...cuts));
  }
  return first <= last && [first, last].map(share => start.map((at, axis) => at + share * (end[axis] - at)));
}

function arrowOn([x, y], [endX, endY]) {
  const length = Math.hypot(endX - x, endY - y), right = (endX - x) / length, down = (endY - y) / length;
  if (length < 28) return [];
  const corner = (along, across) => written([(x + endX) / 2 + along * right - across * down, (y + endY) / 2 + along * down + across * right]);
  return [`M${corner(6, 0)}L${corner(-5, 4.5)}L${corner(-5, -4.5)}Z`];
}

// Numbers and then names take the nearest free place. Those that find none show on zooming in.
function drawMarks(marks, view, spots) {
  const taken = [], isPicked = spot => spot.route === chosen && spot.visit === picked && marks.id === "marks";
  const urgency = spot => kindOf(spot) ? 0 : isPicked(spot) ? 1 : 2;
  const numberOf = ({route, visit}) => String(route.numbers[visit] ?? "⌂");
  marks.replaceChildren();
  const leaders = add(marks, "g");
  const shown = spots.filter(spot => spots.length <= MAX_NUMBERED || urgency(spot) < 2)
    .sort((one, other) => urgency(one) - urgency(other)).slice(0, MAX_NUMBERED);

  function take([x, y], width, height) {
    const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    const isFree = isInView(view, box) && isInView(view, box.slice(2)) && !taken.some(other =>
      box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]);
    return isFree && taken.push(box);
  }

  for (const spot of shown) {
    spot.width = Math.max(DISC, 6 + 8 * numberOf(spot).length);
    if (take(spot.at, spot.width + 1, DISC + 1)) spot.centre = spot.at;
  }
  for (const spot of shown.filter(spot => !spot.centre)) {
    spot.centre = around(spot.at, [24, 36, 50]).find(centre => take(centre, spot.width + 1, DISC + 1));
    if (spot.centre) add(leaders, "line", {x1: spot.at[0], y1: spot.at[1], x2: spot.centre[0], y2: spot.centre[1]});
  }
  let named = 0;
  for (const spot of shown.filter(spot => spot.centre)) {
    const {route, visit, centre: [x, y], width} = spot;
    const mark = add(marks, "g", {class: `stop ${kindOf(spot)} ${isPicked(spot) ? "picked" : ""} ${isDone(route, visit) ? "done" : ""}`});
    add(mark, "rect", {x: x - width / 2, y: y - DISC / 2, width, height: DISC, rx: DISC / 2});
    add(mark, "text", {x, y}, numberOf(spot));
    const letters = [...route.names[visit]];
    const name = letters.length > LONGEST_NAME ? letters.slice(0, LONGEST_NAME - 1).join("") + "…" : route.names[visit];
    const length = ruler.measureText(name).width + 6, aside = (width + length) / 2 + 1;
    const place = [[x + aside, y], [x - aside, y], [x, y - DISC - 1], [x, y + DISC + 1],
                   ...[-DISC - 1, DISC + 1].flatMap(down => [[x - length / 2, y + down], [x + length / 2, y + down]])].find(at => take(at, length, 18));
    if (place) add(marks, "text", {class: "name", x: place[0] - length / 2 + 3, y: place[1]}, name);
    named += Boolean(place);
  }
  return named;
}

function around([x, y], distances) {
  const turns = [1, 3, 7, 5, 0, 4, 2, 6].map(eighths => eighths * Math.PI / 4);
  return distances.flatMap(far => turns.map(turn => [x + far * Math.cos(turn), y - far * Math.sin(turn)]));
}

function kindOf({route, visit}) {
  const last = route.names.length - 1;
  if (route.lateVisits.includes(visit) || (!visit && route.isRound && route.lateVisits.includes(last))) return "late";
  return !visit ? "start" : visit === last && (!isFleet || route.numbers[visit] === null) ? "end" : "";
}

// The map on the screen

function fit() {
  const {width, height} = map.getBoundingClientRect();
  if (!width) return;  // while it is printed
  wholeView = view = fitted(chosen, width, height);
  draw();
}

function change(factor, [x, y], [right, down] = [0, 0]) {
  if (view.scale * factor <= wholeView.scale) view = wholeView;
  else {
    factor = Math.min(factor, 1e5 * wholeView.scale / view.scale);
    view = {...view, scale: view.scale * factor, x: x + (view.x - x) * factor + right, y: y + (view.y - y) * factor + down};
  }
  find("tip").hidden = true;
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

function draw() {
  isDrawDue = false;
  map.classList.toggle("zoomed", view !== wholeView);
  const drawn = drawMap(["ways", "missed", "marks"].map(find), view, chosen);
  spots = drawn.spots;
  find("hint").textContent = drawn.areNamed ? "" : "Zoom in for more names: use + or Ctrl and the wheel.";
}

// Pointing, dragging and pinching

const fingers = new Map();
let hasMoved = false;

function placeOf(event) {
  const frame = map.getBoundingClientRect();
  return [event.clientX - frame.left, event.clientY - frame.top];
}

function tellOf([x, y]) {
  const distance = spot => Math.hypot(...(spot.centre || spot.at).map((at, axis) => at - [x, y][axis]));
  const nearest = spots.reduce((best, spot) => distance(spot) < distance(best) ? spot : best, {at: [x + 20, y]});
  const {route, visit} = nearest, tip = find("tip");
  tip.hidden = !route;
  if (tip.hidden) return null;
  const number = route.numbers[visit], count = route.numbers.findLast(each => each !== null);
  const details = route.columns.filter(([, cells]) => cells[visit]).map(([heading, cells]) => `${heading}: ${cells[visit]}`);
  const title = number === null ? route.names[visit] : `Visit ${number} of ${count}: ${route.names[visit]}`;
  tip.textContent = [...(isFleet ? [route.name] : []), title, ...details].join("\n");
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(x + 12, view.width - tip.offsetWidth))}px`;
  tip.style.top = `${y + 16 + tip.offsetHeight > view.height ? Math.max(0, y - 16 - tip.offsetHeight) : y + 16}px`;
  return nearest;
}

function pick(visit) {
  picked = visit;
  while (visit !== null && rows.length <= visit) addRows();
  rows.forEach((row, at) => {
    row.classList.toggle("picked", at === visit);
    row.tabIndex = at === (visit ?? 0) ? 0 : -1;
  });
  const at = visit === null ? null : onScreen(view, chosen.points, visit);
  if (at && !isInView(view, at)) view = {...view, x: view.x + view.width / 2 - at[0], y: view.y + view.height / 2 - at[1]};
  draw();
}

function pickOnMap(spot) {
  if (spot && spot.route !== chosen) {
    history.pushState(null, "", addressOf(spot.route));
    showChosen();
  }
  pick(spot ? spot.visit : null);
  if (spot) rows[spot.visit].scrollIntoView({block: "nearest"});
}

map.addEventListener("pointerdown", event => {
  fingers.set(event.pointerId, placeOf(event));
  hasMoved = fingers.size > 1;
  map.setPointerCapture(event.pointerId);
});
map.addEventListener("pointermove", event => {
  const now = placeOf(event), before = fingers.get(event.pointerId);
  if (!before) return tellOf(now);
  if (!hasMoved && Math.hypot(now[0] - before[0], now[1] - before[1]) < 4) return;
  hasMoved = true;
  fingers.set(event.pointerId, now);
  const other = [...fingers.values()].find(place => place !== now);
  const apart = place => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
  if (other) change(apart(now) / apart(before), other);
  else change(1, now, [now[0] - before[0], now[1] - before[1]]);
});
map.addEventListener("pointerup", event => {
  fingers.delete(event.pointerId);
  if (!hasMoved) pickOnMap(tellOf(placeOf(event)));
});
map.addEventListener("pointercancel", event => fingers.delete(event.pointerId));
map.addEventListener("mouseleave", () => find("tip").hidden = true);
map.addEventListener("wheel", event => {
  if (!event.ctrlKey && !event.metaKey) return;  // alone, the wheel scrolls the page
  event.preventDefault();
  change(event.deltaY < 0 ? 1.3 : 1 / 1.3, placeOf(event));
}, {passive: false});

const focus = () => picked === null ? [view.width / 2, view.height / 2] : onScreen(view, chosen.points, picked);
find("in").onclick = () => change(2, focus());
find("out").onclick = () => change(0.5, focus());
find("all").onclick = fit;

// The lists, for the screen or for paper

let rows = [];
const addressOf = route => `#${encodeURIComponent(route.name)}`;

function addOverview(parent) {
  for (const route of routes) {
    const line = add(parent, "a", {class: "route", href: addressOf(route)});
    add(line, "i").style.background = route.colour;
    add(line, "b", {}, route.name);
    add(line, "span", {}, route.summary);
  }
  if (facts.unserved.names.length) add(parent, "h2", {}, "Not served");
  facts.unserved.names.forEach((name, at) => add(parent, "p", {class: "unserved"}, `${name}: ${facts.unserved.reasons[at]}`));
}

function addTable(parent, route, hasLinks) {
  if (route.summary) add(parent, "p", {}, route.summary);
  const table = add(add(parent, "div", {class: "frame"}), "table", {class: route.columns.length > 11 ? "crowded" : ""});
  const head = add(add(table, "thead"), "tr");
  const headings = ["done", "visit", "stop", ...(hasLinks ? ["directions"] : []), ...route.columns.map(([heading]) => heading)];
  for (const heading of headings) add(head, "th", {}, heading);
  return add(table, "tbody");
}

function addRow(body, route, visit, hasLinks) {
  const row = add(body, "tr", {class: route.lateVisits.includes(visit) ? "late" : ""}), name = route.names[visit];
  const tick = add(row, "td", {class: "tick"});
  if (route.numbers[visit] !== null) {
    add(add(tick, "label"), "input", {type: "checkbox", "aria-label": `${name} is done`}).checked = isDone(route, visit);
  }
  add(row, "td", {class: "visit"}, route.numbers[visit] ?? "");
  add(row, "td", {class: "name"}, route.isRound && visit === route.names.length - 1 ? `Back at ${name}` : name);
  if (hasLinks) {
    const link = {href: facts.linkStart + route.linkEnds[visit], target: "_blank", rel: "noreferrer", "aria-label": `Map to ${name}`};
    const cell = add(row, "td", {class: "link"});
    if (route.linkEnds[visit]) add(cell, "a", link, "Map");
  }
  for (const [heading, cells] of route.columns) {
    const text = cells[visit] || "";
    add(row, "td", {"data-heading": heading, class: text.length < 14 ? "short" : ""}, text);
  }
  return row;
}

// The list on the screen

function addRows() {
  const body = document.querySelector("#list tbody");
  for (const end = Math.min(chosen.names.length, rows.length + ROWS_AT_ONCE); rows.length < end;) {
    const visit = rows.length, row = addRow(body, chosen, visit, chosen.linkEnds.length > 0);
    row.tabIndex = visit ? -1 : 0;
    row.onclick = row.onfocus = () => pick(visit);
    row.onkeydown = event => {
      const next = visit + {ArrowDown: 1, ArrowUp: -1}[event.key];
      if (event.key === " " && event.target === row) row.querySelector("input")?.click();
      else if (next >= 0 && next < chosen.names.length) { pick(next); rows[next].focus(); }
      else return;
      event.preventDefault();
    };
    row.onchange = event => {
      ticksOf(chosen)[event.target.checked ? "add" : "delete"](chosen.names[visit]);
      saveTicks();
    };
    rows.push(row);
  }
  find("more").hidden = rows.length === chosen.names.length;
  showTicks();
}

function showTicks() {
  rows.forEach((row, visit) => {
    row.classList.toggle("done", isDone(chosen, visit));
    for (const box of row.querySelectorAll("input")) box.checked = isDone(chosen, visit);
  });
  find("untick").hidden = !ticksOf(chosen).size;
}

function showChosen() {
  const list = find("list");
  chosen = isFleet ? routes.find(route => addressOf(route) === location.hash) ?? null : routes[0];
  picked = null;
  rows = [];
  list.replaceChildren();
  const controls = add(list, "div", {class: "controls"});
  if (chosen && isFleet) add(controls, "a", {class: "button", href: "#"}, "All routes");
  add(controls, "button", {type: "button"}, isFleet && !chosen ? "Print all routes" : "Print").onclick = () => print();
  if (chosen) {
    add(controls, "button", {id: "untick", type: "button"}, "Clear the ticks").onclick = () => {
      ticksOf(chosen).clear();
      saveTicks();
    };
    add(controls, "span", {id: "kept", role: "status"});
    if (isFleet) add(list, "h2", {}, chosen.name);
    addTable(list, chosen, chosen.linkEnds.length > 0);
    add(list, "button", {id: "more", type: "button"}, "Show more stops").onclick = addRows;
    addRows();
  } else {
    if (location.hash.length > 1) add(list, "p", {role: "alert"}, "That vehicle has no route in this plan.");
    addOverview(list);
  }
  const shown = chosen ? [chosen] : routes;
  find("end-sign").hidden = !shown.some(route => !route.isRound && kindOf({route, visit: route.names.length - 1}) === "end");
  find("late-sign").hidden = !shown.some(route => route.lateVisits.length);
  find("missed-sign").hidden = Boolean(chosen) || !facts.unserved.names.length;
  find("tip").hidden = true;
  fit();
}

// Paper has its own copy, with every row, and with maps that do not depend on the window.

function addSheet(route) {
  const sheet = add(find("paper"), "article"), [width, height] = PAPER_MAP;
  if (route && isFleet) add(sheet, "h2", {}, route.name);
  const picture = add(sheet, "svg", {viewBox: `0 0 ${width} ${height}`});
  const layers = [add(picture, "g"), add(picture, "path", {stroke: "#c0392b", "stroke-width": 2}), add(picture, "g")];
  drawMap(layers, fitted(route, width, height), route);
  if (!route) return addOverview(sheet);
  const body = addTable(sheet, route, false), left = route.names.length - MAX_PRINTED_ROWS;
  route.names.slice(0, MAX_PRINTED_ROWS).forEach((_, visit) => addRow(body, route, visit, false));
  if (left > 0) add(sheet, "p", {}, `${left} more visits are not printed. The saved table has them all.`);
}

addEventListener("beforeprint", () => {
  find("paper").replaceChildren();
  (chosen ? [chosen] : [null, ...routes]).forEach(addSheet);
});
addEventListener("afterprint", () => find("paper").replaceChildren());
addEventListener("hashchange", showChosen);

for (const note of facts.notes) add(find("notes"), "p", {}, note);
showChosen();
new ResizeObserver(() => {
  const {width, height} = map.getBoundingClientRect();
  if (width !== view.width || height !== view.height) fit();
}).observe(find("chart"));
