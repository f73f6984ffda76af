// Draws the `facts` that page.py gathers. A place on the axis runs from 0 to 1.
const WORK = 1, SETUP = 2, LEAST_WIDTH = 700, LARGEST_WIDTH = 200000;
const {jobs, tasks, rows} = facts;
const $ = selector => document.querySelector(selector);
const chart = $("#chart"), sheet = $("#sheet"), tip = $("#tip");
const labelled = [], tips = new WeakMap(), parts = jobs.map(() => []);
let zoom = 1, picked = "";

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  if (className) element.className = className;
  element.textContent = text;
  return element;
}

function addPiece(lane, className, start, end, words, job) {
  const piece = add(lane, "div", className);
  piece.style.left = `${100 * start}%`;
  if (end !== undefined) piece.style.width = `${100 * (end - start)}%`;
  if (words) tips.set(piece, words);
  if (job !== undefined) {
    piece.dataset.job = job;
    parts[job].push(piece);
  }
  return piece;
}

function dueWords(job) {
  return job.due ? `Due ${job.due}${job.late ? `, and late by ${job.late}` : ""}` : "";
}

function workWords(task) {
  const job = jobs[task.job];
  return [
    `Job ${job.name}, operation ${task.name}`,
    `On ${rows[task.machine].name}${task.with ? `, with ${task.with}` : ""}`,
    task.span[0] === task.span[1] ? `At ${task.span[0]}` : `From ${task.span.join(" to ")}`,
    task.setup && `After a setup of ${task.setupLength}`,
    task.handover && `Handover ${task.handover}`,
    task.status && `It is ${task.status}`,
    ...(task.details ?? []).map(detail => detail.join(": ")),
    dueWords(job),
  ].filter(Boolean).join("\n");
}

function setupWords(task) {
  return `Setup of ${task.setupLength} for job ${jobs[task.job].name}, operation ${task.name}
On ${rows[task.machine].name}${task.setters ? `, by ${task.setters}` : ""}
From ${task.setupSpan.join(" to ")}`;
}

function drawTask(lane, task, phase) {
  const job = jobs[task.job], done = task.status === "done" ? " done" : "";
  for (const [start, end] of phase & SETUP ? task.setup ?? [] : [])
    addPiece(lane, "setup", start, end, () => setupWords(task), task.job);
  if (!(phase & WORK)) return;
  const draw = (kind, start, end) => {
    const piece = addPiece(lane, kind + done, start, end, () => workWords(task), task.job);
    piece.style.background = job.colour;
    return piece;
  };
  if (task.work.length > 1) draw("join", task.work[0][0], task.work.at(-1)[1]);
  for (const [start, end] of task.work) {
    const bar = draw(job.late ? "bar late" : "bar", start, end);
    labelled.push([bar, end - start, [`${job.name}: ${task.name}`, job.name]]);
  }
}

function drawRows() {
  const lanes = rows.map((row, number) => {
    const isFirstPerson = !row.isMachine && rows[number - 1].isMachine;
    const line = add(sheet, "div", isFirstPerson ? "row first-person" : "row");
    const name = add(line, "button", "name", row.name);
    name.title = `Show the work list of ${row.name}`;
    name.onclick = () => { showList(number); $("#list").scrollIntoView(); };
    return add(line, "div", "lane");
  });
  for (const [row, start, end] of facts.closed) addPiece(lanes[row], "closed", start, end);
  for (const [row, start, end, from, to] of facts.stops) {
    const what = rows[row].isMachine ? "is down" : "is away";
    addPiece(lanes[row], "stop", start, end, () => `${rows[row].name} ${what}\nFrom ${from} to ${to}`);
  }
  rows.forEach((row, number) => {
    for (const [task, phase, own] of row.holds) drawTask(lanes[number], {...tasks[task], ...own}, phase);
    if (facts.now) addPiece(lanes[number], "now", facts.now[0]);
  });
  const stacked = {};  // due dates at one time stand side by side
  jobs.forEach((job, number) => {
    if (!job.mark) return;
    const words = () => `Job ${job.name}\n${dueWords(job)}`, [row, place] = job.mark;
    const mark = addPiece(lanes[row], job.late ? "due late" : "due", place, undefined, words, number);
    stacked[job.mark] = (stacked[job.mark] ?? -1) + 1;
    mark.style.marginLeft = `${-6 - 12 * stacked[job.mark]}px`;
  });
}

const ruler = document.createElement("canvas").getContext("2d"), widths = new Map();
ruler.font = "12px system-ui, sans-serif";
function widthOf(text) {
  if (!widths.has(text)) widths.set(text, ruler.measureText(text).width);
  return widths.get(text);
}

// A label is shown whole or not at all, and ticks are taken by rank while they keep apart.
function layOut() {
  const names = $(".row .name").offsetWidth;
  const width = Math.max(LEAST_WIDTH, chart.clientWidth - names) * zoom;
  sheet.style.width = `${names + width}px`;
  for (const [bar, share, labels] of labelled) {
    const label = labels.find(text => widthOf(text) + 4 <= share * width) ?? "";
    if (bar.textContent !== label) bar.textContent = label;
  }
  $("#axis").replaceChildren();
  add($("#axis"), "div", "name");
  const lane = add($("#axis"), "div", "lane"), taken = new Set();
  for (const [place, label, spacing] of facts.ticks) {
    const length = Math.max(...label.split("\n").map(widthOf)) + 10, left = place * width;
    if (spacing * width < length + 16) continue;
    const cells = Array.from({length: Math.ceil(length / 8) + 1}, (_, at) => (left >> 3) + at);
    if (left + length > width || cells.some(cell => taken.has(cell))) continue;
    cells.forEach(cell => taken.add(cell));
    addPiece(lane, "tick", place).textContent = label;
  }
  if (!facts.now) return;
  const now = addPiece(lane, "now", facts.now[0]);
  now.textContent = `now: ${facts.now[1]}`;
  if (facts.now[0] * width + now.offsetWidth > width) now.style.transform = "translateX(-100%)";
}

function zoomBy(factor, fixed = chart.clientWidth / 2) {
  const names = $(".row .name").offsetWidth, before = sheet.offsetWidth - names;
  const place = (chart.scrollLeft + fixed - names) / before;
  zoom = Math.max(1, zoom * Math.min(factor, LARGEST_WIDTH / before));
  layOut();
  chart.scrollLeft = place * (sheet.offsetWidth - names) + names - fixed;
}

function pick(job) {
  for (const part of parts[picked] ?? []) part.classList.remove("picked");
  picked = $("#pick").value = String(job);
  for (const part of parts[picked] ?? []) part.classList.add("picked");
  sheet.classList.toggle("picking", picked !== "");
  [...$("#key").children].forEach((it, at) => it.setAttribute("aria-pressed", `${at}` === picked));
}

function fill(section, headings, lines, ifEmpty) {
  const table = $(`${section} table`);
  $(section).hidden = !lines;
  table.replaceChildren();
  if (!lines?.length) return add(table, "caption", "", ifEmpty).style.whiteSpace = "nowrap";
  const isUsed = headings.map((_, at) => lines.some(line => line[at]));
  const head = table.createTHead().insertRow(), body = table.createTBody();
  headings.forEach((heading, at) => isUsed[at] && (add(head, "th", "", heading).scope = "col"));
  for (const line of lines) {
    const row = add(body, "tr", line.status ? `is-${line.status}` : "");
    for (const [at, heading] of [...headings.entries()].filter(([at]) => isUsed[at])) {
      const cell = line[at], box = add(add(row, "td"), Array.isArray(cell) ? "ul" : "span");
      if (cell) box.parentNode.dataset.heading = heading;
      if (Array.isArray(cell)) cell.forEach(item => add(box, "li", "", item));
      else box.textContent = cell ?? "";
    }
  }
}

function showList(number) {
  $("#whose").value = number;
  const row = rows[number], own = row.holds.map(([task, , part]) => ({...tasks[task], ...part}));
  const details = [...new Set(own.flatMap(task => (task.details ?? []).map(detail => detail[0])))];
  const lines = row.holds.map(([, phase], at) => {
    const task = own[at], isSetup = phase === SETUP, cells = new Map(task.details);
    const line = [
      jobs[task.job].name, isSetup ? `setup for ${task.name}` : task.name,
      ...(isSetup ? task.setupSpan : task.span), task.status,
      task.machine === +number ? "" : rows[task.machine].name,
      phase > SETUP && task.setup ? `${task.setupLength} from ${task.setupSpan[0]}` : "",
      isSetup ? task.setters : task.with, task.handover, ...details.map(heading => cells.get(heading)),
    ];
    return Object.assign(line, {status: task.status});
  });
  const headings = ["Job", "Operation", "Start", "End", "Status", "Machine", "Setup", "Crew", "Handover"];
  fill("#list", [...headings, ...details], lines, "It has no work.");
  const next = $("#list tbody tr:not(.is-done)");  // which a foreman wants to see first
  if (next) $("#list .frame").scrollTop = next.offsetTop - $("#list thead").offsetHeight;
}

function showTip(event) {
  const words = tips.get(event.target);
  tip.hidden = !words;
  if (!words) return;
  tip.textContent = words();
  tip.style.left = "0";
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4))}px`;
  const isLow = event.clientY + 18 + tip.offsetHeight > innerHeight;
  tip.style.top = `${event.clientY + (isLow ? -tip.offsetHeight - 10 : 18)}px`;
}

drawRows();
jobs.forEach((job, number) => {
  const name = job.late ? `${job.name} (late)` : job.name, button = add($("#key"), "button");
  $("#pick").add(new Option(name, number));
  add(button, "i").style.background = job.colour;
  button.append(` ${name}`);
  button.onclick = () => pick(picked === String(number) ? "" : number);
});
rows.forEach((row, number) => $("#whose").add(new Option(row.name, number)));
for (const sign of document.querySelectorAll("#signs i"))
  sign.parentNode.hidden = !sheet.querySelector(`.${sign.className}`);
const lateHeadings = ["Job", "Due", "Ends", "Late by", "On its own", "Its time in the shop"];
fill("#late", lateHeadings, facts.late, "No job is late.");
const changeHeadings = ["Change", "Job", "Operation", "Was on", "Now on", "Was at", "Now at"];
fill("#changes", changeHeadings, facts.changes, "Nothing has changed.");
showList(0);
layOut();
if (facts.now) chart.scrollLeft = (facts.now[0] - 0.05) * sheet.offsetWidth;

$("#pick").onchange = event => pick(event.target.value);
$("#whose").onchange = event => showList(event.target.value);
$("#all").onclick = () => { pick(""); zoomBy(0); };
$("#in").onclick = () => zoomBy(2);
$("#out").onclick = () => zoomBy(0.5);
chart.onpointermove = showTip;
chart.onpointerleave = event => { if (event.pointerType === "mouse") tip.hidden = true; };
chart.onclick = event => {
  showTip(event);
  const job = event.target.dataset.job;
  if (job !== undefined) pick(job === picked ? "" : job);
};
chart.addEventListener("wheel", event => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.3 : 1 / 1.3, event.clientX - chart.offsetLeft);
}, {passive: false});
addEventListener("scroll", () => { tip.hidden = true; });
addEventListener("resize", layOut);
addEventListener("beforeprint", () => zoomBy(0));
// After Back, a browser may have put old choices into the lists.
addEventListener("pageshow", () => { pick(picked); showList($("#whose").value); });
