// Draws the `facts` that page.py gathers. A place on the axis runs from 0 to 1.
const WORK = 1, SETUP = 2, LEAST_WIDTH = 700, LARGEST_WIDTH = 200000;
const PAPER_WIDTH = 710, LONGEST_OPEN_KEY = 40;  // A4 upright, in pixels; and in jobs
const {jobs, tasks, rows} = facts;
const $ = selector => document.querySelector(selector);
const chart = $("#chart"), sheet = $("#sheet"), tip = $("#tip");
const labelled = [], tips = new WeakMap(), parts = jobs.map(() => []);
const days = facts.ticks.filter(([, label]) => label.includes("\n")).sort((a, b) => a[0] - b[0]);
let zoom = 1, picked = "", listsToPrint = null;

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
    ...(task.details ?? []),
    dueWords(job),
  ].filter(Boolean).join("\n");
}

function setupWords(task) {
  return `Setup of ${task.setupLength} for job ${jobs[task.job].name}, operation ${task.name}
On ${rows[task.machine].name}${task.setters ? `, by ${task.setters}` : ""}
From ${task.setupSpan.join(" to ")}`;
}

function heldWords(task) {
  return `Set up for job ${jobs[task.job].name}, operation ${task.name}
It waits on ${rows[task.machine].name} from ${task.setupSpan[1]} until the work starts`;
}

function drawTask(lane, task, phase) {
  const job = jobs[task.job], done = task.status === "done" ? " done" : "";
  if (task.held) addPiece(lane, "held", ...task.held, () => heldWords(task), task.job);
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
    labelled.push([bar, end - start, [`${job.name}: ${task.name}`, job.name, job.tag ?? ""]]);
  }
}

function drawRows() {
  const lanes = rows.map((row, number) => {
    const isFirstPerson = !row.isMachine && rows[number - 1].isMachine;
    const line = add(sheet, "div", isFirstPerson ? "row first-person" : "row");
    const name = add(line, "button", "name"), letters = [...row.name];
    add(name, "span", "", letters.slice(0, -4).join(""));  // the end tells two machines apart
    add(name, "span", "end", letters.slice(-4).join(""));
    name.ariaLabel = row.name;
    name.title = `Show the work list of ${row.name}`;
    name.onclick = () => { chooseList(number); $("#whose").focus(); $("#list").scrollIntoView(); };
    return add(line, "div", "lane");
  });
  for (const [row, start, end] of facts.closed) addPiece(lanes[row], "closed", start, end);
  rows.forEach((row, number) => {
    for (const [start, end, words] of row.stops) addPiece(lanes[number], "stop", start, end, () => words);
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
function layOut(isOnPaper = matchMedia("print").matches) {
  const names = isOnPaper ? 110 : $(".row .name").offsetWidth;
  const width = isOnPaper ? PAPER_WIDTH - names : Math.max(LEAST_WIDTH, chart.clientWidth - names) * zoom;
  sheet.style.width = `${names + width}px`;
  for (const [bar, share, labels] of labelled) {
    const label = labels.find(text => widthOf(text) + 1 <= share * width) ?? "";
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
  showDay();
  if (!facts.now) return;
  const now = addPiece(lane, "now", facts.now[0]);
  now.textContent = `now: ${facts.now[1]}`;
  if (facts.now[0] * width + now.offsetWidth > width) now.style.transform = "translateX(-100%)";
}

// The day at the left edge, whose own tick may have scrolled out of view.
function showDay() {
  const place = chart.scrollLeft / $("#axis .lane").offsetWidth;
  const day = place > 0 && days.findLast(([start]) => start <= place);
  $("#axis .name").textContent = day ? day[1].split("\n")[0] : "";
}

function zoomBy(factor, fixed = chart.clientWidth / 2) {
  const names = $(".row .name").offsetWidth, before = sheet.offsetWidth - names;
  const place = (chart.scrollLeft + fixed - names) / before;
  zoom = Math.max(1, zoom * Math.min(factor, LARGEST_WIDTH / before));
  layOut();
  chart.scrollLeft = place * (sheet.offsetWidth - names) + names - fixed;
}

function pick(number) {
  for (const part of parts[picked] ?? []) part.classList.remove("picked");
  picked = $("#pick").value = String(number);
  for (const part of parts[picked] ?? []) part.classList.add("picked");
  sheet.classList.toggle("picking", picked !== "");
  [...$("#key").children].forEach((it, at) => it.setAttribute("aria-pressed", `${at}` === picked));
  $("#job").hidden = picked === "";
  if (picked === "") return;
  const job = jobs[picked], own = tasks.filter(task => task.job === +picked);
  $("#job h2").textContent = [`${job.name} ends ${job.end}`, dueWords(job)].filter(Boolean).join(". ");
  const table = [
    ["operation", "machine", "start", "end", "status", "with"],
    ...own.map(task => [task.name, rows[task.machine].name, ...task.span, task.status, task.with]),
  ];
  const isUsed = table[0].map((_, at) => table.slice(1).some(line => line[at]));
  fill("#job", [table.map(line => line.filter((_, at) => isUsed[at]))]);
}

function pickAndShow(number) {
  pick(number);
  if (picked === "") return;
  const own = tasks.filter(task => task.job === +picked), names = $(".row .name").offsetWidth;
  const places = own.flatMap(task => task.work.flat()), first = Math.min(...places), last = Math.max(...places);
  const room = chart.clientWidth - names, width = () => sheet.offsetWidth - names;
  zoomBy(Math.min(1, 0.9 * room / ((last - first) * width())));
  chart.scrollLeft = Math.min(first * width() - 10, (first + last) / 2 * width() - room / 2);
  const topmost = sheet.querySelectorAll(".row")[Math.min(...own.map(task => task.machine))];
  chart.scrollTop = topmost.offsetTop - $("#axis").offsetHeight;
  $("#job").scrollIntoView({block: "nearest"});
}

// A `title` stands among the headings, since those are repeated on each sheet of paper.
function addTable(parent, [headings, ...lines], title) {
  const table = add(parent, "table"), head = table.createTHead(), body = table.createTBody();
  if (title) add(head.insertRow(), "th", "title", title).colSpan = headings.length;
  const top = head.insertRow(), status = headings.indexOf("status");
  for (const heading of headings) add(top, "th", "", heading).scope = "col";
  for (const line of lines) {
    const row = add(body, "tr", line[status] ? `is-${line[status].split(" ")[0]}` : "");
    line.forEach((cell, at) => {
      const box = add(row, "td");
      if (cell) box.dataset.heading = headings[at];
      if (/\S{18}/.test(cell)) box.className = "long-word";
      else if (!Array.isArray(cell) && cell?.length < 20) box.className = "brief";
      if (!Array.isArray(cell)) return box.append(cell ?? "");
      const list = add(box, "ul");
      for (const item of cell) add(list, "li", "", item);
    });
  }
}

function fill(section, tables, ifEmpty) {
  const frame = $(`${section} .frame`);
  $(section).hidden = !tables;
  frame.replaceChildren();
  for (const table of tables ?? []) if (table.length) addTable(frame, table);
  if (!frame.children.length) frame.textContent = ifEmpty;
}

// The address names the list, so that a reload or a bookmark finds it again.
const addressOf = row => `#${encodeURIComponent(row.name)}`;

function showList() {
  const number = Math.max(0, rows.findIndex(row => addressOf(row) === location.hash));
  $("#whose").value = number;
  fill("#list", [rows[number].list]);
}

function chooseList(number) {
  location.replace(addressOf(rows[number]));
  showList();
}

function printLists(chosen) {
  listsToPrint = chosen;
  print();
}

function preparePaper() {
  document.body.classList.toggle("lists-only", listsToPrint?.length > 0);
  $("#paper").replaceChildren();
  for (const row of listsToPrint ?? [rows[$("#whose").value]])
    addTable($("#paper"), row.list, `Work list of ${row.name}${facts.now ? `, as of ${facts.now[1]}` : ""}`);
  $("#legend").open = true;
  layOut(true);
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
  add(button, "i", "", job.tag).style.background = job.colour;
  button.append(` ${name}`);
  button.onclick = () => pickAndShow(picked === String(number) ? "" : number);
});
rows.forEach((row, number) => $("#whose").add(new Option(row.name, number)));
for (const sign of document.querySelectorAll("#signs i"))
  sign.parentNode.hidden = !sheet.querySelector(`.${sign.className}`);
$("#legend summary").textContent = `Key to the ${jobs.length === 1 ? "job" : `${jobs.length} jobs`}`;
$("#legend").open = jobs.length <= LONGEST_OPEN_KEY;
fill("#late", facts.late, "No job is late.");
fill("#changes", facts.changes, "Nothing has changed.");
showList();
layOut();
if (facts.now) chart.scrollLeft = (facts.now[0] - 0.05) * sheet.offsetWidth;

$("#pick").onchange = event => pickAndShow(event.target.value);
$("#whose").onchange = event => chooseList(event.target.value);
$("#all").onclick = () => { pick(""); zoomBy(0); tip.hidden = true; };
$("#in").onclick = () => zoomBy(2);
$("#out").onclick = () => zoomBy(0.5);
$("#print-plan").onclick = () => printLists([]);
$("#print-list").onclick = () => printLists([rows[$("#whose").value]]);
$("#print-lists").onclick = () => printLists(rows);
chart.onscroll = showDay;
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
addEventListener("resize", () => layOut());
addEventListener("hashchange", showList);
addEventListener("beforeprint", preparePaper);
addEventListener("afterprint", () => { listsToPrint = null; layOut(false); });
// After Back, a browser may have put old choices into the lists.
addEventListener("pageshow", () => { pick(picked); showList(); });
