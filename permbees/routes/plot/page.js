// Users' text reaches the page only through textContent and attributes, so it stays text.
const MAX_NUMBERED = 250, MAX_ARROWS = 400, MAX_DOTS = 6000, ROWS_AT_ONCE = 1000;
const MARGIN = 26, DISC = 18, LONGEST_NAME = 24;
const find = id => document.getElementById(id);
const map = find("map"), count = facts.names.length;
const lateStops = new Set(facts.lateVisits.map(visit => visit % count));
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

let view, wholeView, picked = null, isDrawDue = false;
let spots = [];  // where a pointer finds each stop that is in view

const nameOf = stop => /^\d+$/.test(facts.names[stop]) ? `stop ${facts.names[stop]}` : facts.names[stop];

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// The map

const onScreen = (numbers, at) => [numbers[2 * at] * view.scale + view.x, numbers[2 * at + 1] * view.scale + view.y];
const isInView = ([x, y]) => x >= 0 && y >= 0 && x <= view.width && y <= view.height;
const written = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function showAll() {
  const {width, height} = map.getBoundingClientRect(), extent = [0, 0];
  facts.points.forEach((number, at) => extent[at % 2] = Math.max(extent[at % 2], number));
  const scale = Math.min((width - 2 * MARGIN) / (extent[0] || 1), (height - 2 * MARGIN) / (extent[1] || 1));
  wholeView = view = {width, height, scale, x: (width - scale * extent[0]) / 2, y: (height - scale * extent[1]) / 2};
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
  spots = facts.names.map((_, stop) => ({stop, at: onScreen(facts.points, stop)})).filter(spot => isInView(spot.at));
  drawLegs();
  find("dots").setAttribute("d", spots.length > MAX_DOTS ? "" : spots.map(spot => `M${written(spot.at)}h0`).join(""));
  find("dots").setAttribute("stroke-width", spots.length > MAX_NUMBERED ? 3 : 5);
  drawMarks();
}

function drawLegs() {
  const lines = [], heads = [];
  let pen = "";
  for (let leg = 0; leg < facts.legs.length / 4; leg++) {
    const part = partInView(onScreen(facts.legs, 2 * leg), onScreen(facts.legs, 2 * leg + 1));
    if (!part) continue;
    const [start, end] = part.map(written);
    lines.push((pen === start ? "" : `M${start}`) + `L${end}`);
    pen = end;
    if (heads.length < MAX_ARROWS) heads.push(...arrowOn(...part));
  }
  find("way").setAttribute("d", lines.join(""));
  find("way").setAttribute("stroke-width", spots.length > MAX_DOTS ? 1 : spots.length > MAX_NUMBERED ? 1.5 : 2.5);
  find("arrows").setAttribute("d", heads.join(""));
}

function partInView(start, end) {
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
function drawMarks() {
  const marks = find("marks"), taken = [], urgency = ({stop}) => kindOf(stop) ? 0 : stop === picked ? 1 : 2;
  marks.replaceChildren();
  const leaders = add(marks, "g");
  const shown = spots.filter(spot => spots.length <= MAX_NUMBERED || urgency(spot) < 2)
    .sort((one, other) => urgency(one) - urgency(other)).slice(0, MAX_NUMBERED);

  function take([x, y], width, height) {
    const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    const isFree = isInView(box) && isInView(box.slice(2)) && !taken.some(other =>
      box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]);
    return isFree && taken.push(box);
  }

  for (const spot of shown) {
    spot.width = Math.max(DISC, 6 + 8 * String(spot.stop + 1).length);
    if (take(spot.at, spot.width + 1, DISC + 1)) spot.centre = spot.at;
  }
  for (const spot of shown.filter(spot => !spot.centre)) {
    spot.centre = around(spot.at, [24, 36, 50]).find(centre => take(centre, spot.width + 1, DISC + 1));
    if (spot.centre) add(leaders, "line", {x1: spot.at[0], y1: spot.at[1], x2: spot.centre[0], y2: spot.centre[1]});
  }
  let named = 0;
  for (const {stop, centre, width} of shown.filter(spot => spot.centre)) {
    const [x, y] = centre, mark = add(marks, "g", {class: `stop ${kindOf(stop)} ${stop === picked ? "picked" : ""}`});
    add(mark, "rect", {x: x - width / 2, y: y - DISC / 2, width, height: DISC, rx: DISC / 2});
    add(mark, "text", {x, y}, stop + 1);
    const letters = [...facts.names[stop]];
    const name = letters.length > LONGEST_NAME ? letters.slice(0, LONGEST_NAME - 1).join("") + "…" : facts.names[stop];
    const length = ruler.measureText(name).width + 6, aside = (width + length) / 2 + 1;
    const place = [[x + aside, y], [x - aside, y], [x, y - DISC - 1], [x, y + DISC + 1],
                   ...[-DISC - 1, DISC + 1].flatMap(down => [[x - length / 2, y + down], [x + length / 2, y + down]])].find(at => take(at, length, 18));
    if (place) add(marks, "text", {class: "name", x: place[0] - length / 2 + 3, y: place[1]}, name);
    named += Boolean(place);
  }
  find("hint").textContent = named < spots.length ? "Zoom in for more names." : "";
}

function around([x, y], distances) {
  const turns = [1, 3, 7, 5, 0, 4, 2, 6].map(eighths => eighths * Math.PI / 4);
  return distances.flatMap(far => turns.map(turn => [x + far * Math.cos(turn), y - far * Math.sin(turn)]));
}

function kindOf(stop) {
  return lateStops.has(stop) ? "late" : stop === 0 ? "start" : facts.isOpen && stop === count - 1 ? "end" : "";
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
  const {stop} = nearest, tip = find("tip");
  tip.hidden = stop === undefined;
  if (tip.hidden) return null;
  const details = facts.columns.filter(([, cells]) => cells[stop]).map(([heading, cells]) => `${heading.trim()}: ${cells[stop]}`);
  tip.textContent = [`Visit ${stop + 1} of ${count}: ${nameOf(stop)}`, ...details].join("\n");
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(x + 12, view.width - tip.offsetWidth))}px`;
  tip.style.top = `${y + 16 + tip.offsetHeight > view.height ? Math.max(0, y - 16 - tip.offsetHeight) : y + 16}px`;
  return stop;
}

function pick(stop) {
  picked = stop;
  rows.forEach((row, visit) => row.classList.toggle("picked", visit === stop));
  draw();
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
  if (!hasMoved) pick(tellOf(placeOf(event)));
});
map.addEventListener("pointercancel", event => fingers.delete(event.pointerId));
map.addEventListener("mouseleave", () => find("tip").hidden = true);
map.addEventListener("wheel", event => {
  event.preventDefault();
  change(event.deltaY < 0 ? 1.3 : 1 / 1.3, placeOf(event));
}, {passive: false});
const focus = () => picked === null ? [view.width / 2, view.height / 2] : onScreen(facts.points, picked);
find("in").onclick = () => change(2, focus());
find("out").onclick = () => change(0.5, focus());
find("all").onclick = showAll;

// The list

const rows = [], visits = count + !facts.isOpen;

function addRows() {
  for (const end = Math.min(visits, rows.length + ROWS_AT_ONCE); rows.length < end;) {
    const visit = rows.length, stop = visit % count;
    const row = add(document.querySelector("tbody"), "tr", {class: facts.lateVisits.includes(visit) ? "late" : ""});
    add(row, "td", {class: "visit"}, visit < count ? visit + 1 : "↩");
    add(row, "td", {class: "name"}, visit < count ? nameOf(stop) : `Back at ${nameOf(stop)}`);
    const link = add(row, "td", {class: "link"}), href = facts.linkStart + facts.linkEnds[stop];
    if (facts.linkEnds[stop]) add(link, "a", {href, target: "_blank", rel: "noreferrer", "aria-label": `Map to ${facts.names[stop]}`}, "Map");
    for (const [heading, cells] of facts.columns) {
      const text = cells[visit] || "";
      add(row, "td", {"data-heading": heading.trim(), class: text.length < 14 ? "short" : ""}, text);
    }
    row.onclick = () => pick(stop);
    rows.push(row);
  }
  find("more").hidden = rows.length === visits;
}

const head = add(document.querySelector("thead"), "tr");
for (const heading of ["visit", "stop", "", ...facts.columns.map(([heading]) => heading.trim())]) add(head, "th", {}, heading);
for (const note of facts.notes) add(find("notes"), "p", {}, note);
find("end-sign").hidden = !facts.isOpen;
find("late-sign").hidden = !lateStops.size;
find("more").onclick = addRows;
addRows();
showAll();
new ResizeObserver(() => map.getBoundingClientRect().width !== view.width && showAll()).observe(find("chart"));
