// @ts-check
"use strict";

/** @typedef {"commands" | "steps"} Measure */
/** @typedef {{line: number | null, commands: number, steps: number}} LineCost */
/** @typedef {{line: number, column: number, steps: number, becomes: string}} Loop */
/**
 * @typedef {object} Data
 * @property {{file: string, commands: number, steps: number, ending: string, lines: LineCost[],
 *   loops: Loop[], cells: {position: number, name: string}[]}} report
 * @property {string[]} source
 * @property {string} code
 * @property {number[]} starts Where each stretch of `code` starts; its commands share the next two.
 * @property {number[]} lines The source line of each stretch, from 1; 0 for none.
 * @property {number[]} counts How often each command of the stretch ran.
 */

const ROW_HEIGHT = 20;
const ROW_PADDING = 20;
const SPARE_ROWS = 8;
/** Browsers cut an element off not far above this height. */
const MAX_HEIGHT = 8e6;
const COSTLIEST_SHOWN = 8;

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const { report, source, code, starts, lines, counts } = JSON.parse(byId("data").textContent ?? "");
const costs = new Map(report.lines.map((cost) => [cost.line ?? 0, cost]));
/** @param {number[]} values @returns {number} */
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 1);
const most = {
  commands: largest(report.lines.map((cost) => cost.commands)),
  steps: largest(report.lines.map((cost) => cost.steps)),
  count: largest(counts),
};
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @type {Measure} */
let measure = report.loops.length > 0 ? "steps" : "commands";
/** @type {number | null} */
let chosen = null;
let pinned = false;
let columns = 1;

/**
 * Text only ever enters the page here, as text.
 * @param {string} tag @param {string} className @param {...(string | Node)} content
 * @returns {HTMLElement}
 */
function make(tag, className, ...content) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...content);
  return element;
}

/** @param {HTMLElement} element @param {number} line @returns {HTMLElement} */
function link(element, line) {
  element.dataset.line = String(line);
  element.classList.toggle("chosen", line === chosen);
  return element;
}

/** @param {HTMLElement} element @param {number} share @returns {HTMLElement} */
function shade(element, share) {
  element.classList.add("shaded");
  element.style.setProperty("--heat", Math.sqrt(share).toFixed(2));
  return element;
}

/** A list that has only its visible rows in the document. */
class Pane {
  /** @param {string} id @param {() => number} rowCount @param {(row: number) => HTMLElement} makeRow */
  constructor(id, rowCount, makeRow) {
    this.element = byId(id);
    this.sheet = /** @type {HTMLElement} */ (this.element.firstElementChild);
    this.rowCount = rowCount;
    this.makeRow = makeRow;
    this.element.addEventListener("scroll", () => this.draw());
  }

  /** How many pixels of rows one pixel of scrolling passes. @returns {number} */
  speed() {
    const [full, view] = [this.rowCount() * ROW_HEIGHT, this.element.clientHeight];
    return full > MAX_HEIGHT ? (full - view) / (MAX_HEIGHT - view) : 1;
  }

  /** @returns {[first: number, end: number]} */
  visibleRows() {
    const top = this.element.scrollTop * this.speed();
    return [Math.ceil(top / ROW_HEIGHT), Math.floor((top + this.element.clientHeight) / ROW_HEIGHT)];
  }

  /** @returns {void} */
  draw() {
    const [top, bottom] = this.visibleRows();
    const first = Math.max(0, top - SPARE_ROWS);
    const end = Math.min(this.rowCount(), bottom + SPARE_ROWS);
    const offset = first * ROW_HEIGHT - this.element.scrollTop * (this.speed() - 1);
    this.sheet.style.height = `${Math.min(MAX_HEIGHT, this.rowCount() * ROW_HEIGHT)}px`;
    this.sheet.style.paddingTop = `${offset}px`;
    this.sheet.replaceChildren(...Array.from({ length: end - first }, (_, i) => this.makeRow(first + i)));
  }

  /** Scrolls to the first of `rows`, unless one is in view. @param {number[]} rows @returns {void} */
  reveal(rows) {
    const [top, bottom] = this.visibleRows();
    if (rows.length > 0 && !rows.some((row) => top <= row && row < bottom)) {
      this.element.scrollTop = (rows[0] * ROW_HEIGHT - this.element.clientHeight / 3) / this.speed();
      this.draw();
    }
  }
}

/** @param {number} row @returns {HTMLElement} */
function sourceRow(row) {
  const cost = costs.get(row + 1);
  const element = make(
    "div",
    "row",
    make("span", "number", String(row + 1)),
    make("span", "size", cost ? String(cost.commands) : ""),
    make("span", "steps", cost ? compact.format(cost.steps) : ""),
    make("span", "text", source[row]),
  );
  return cost ? link(shade(element, cost[measure] / most[measure]), row + 1) : element;
}

/** @param {number} command @returns {number} */
function stretchAt(command) {
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    [low, high] = starts[middle] <= command ? [middle, high] : [low, middle];
  }
  return low;
}

/** @param {number} row @returns {HTMLElement} */
function codeRow(row) {
  const [begin, end] = [row * columns, Math.min(code.length, (row + 1) * columns)];
  const element = make("div", "row");
  for (let i = stretchAt(begin); i < starts.length && starts[i] < end; i++) {
    const text = code.slice(Math.max(begin, starts[i]), Math.min(end, starts[i + 1] ?? end));
    const span = make("span", starts[i] >= begin && lines[i] !== lines[i - 1] ? "first" : "", text);
    const size = (costs.get(lines[i])?.commands ?? 0) / most.commands;
    span.title = `ran ${counts[i].toLocaleString("en")} ${counts[i] === 1 ? "time" : "times"}`;
    element.append(link(shade(span, measure === "steps" ? counts[i] / most.count : size), lines[i]));
  }
  return element;
}

const sourcePane = new Pane("source", () => source.length, sourceRow);
const codePane = new Pane("code", () => Math.ceil(code.length / columns), codeRow);

/** @param {number} line @returns {number[]} */
function codeRowsOf(line) {
  const rows = [];
  for (let i = lines.indexOf(line); i >= 0; i = lines.indexOf(line, i + 1)) {
    const last = Math.floor(((starts[i + 1] ?? code.length) - 1) / columns);
    for (let row = Math.floor(starts[i] / columns); row <= last; row++) rows.push(row);
  }
  return rows;
}

/** @param {LineCost} cost @param {Measure} what @returns {string} */
const percent = (cost, what) => `${((100 * cost[what]) / Math.max(1, report[what])).toFixed(1)}%`;
/** @param {number | null} line @returns {string} */
const lineName = (line) => (line ? `line ${line}` : "no line");

/**
 * Marks a line everywhere, and brings it into view in the panes that `origin` is not in.
 * @param {number} line @param {Element} origin @returns {void}
 */
function choose(line, origin) {
  chosen = line;
  if (line > 0 && !sourcePane.element.contains(origin)) sourcePane.reveal([line - 1]);
  if (!codePane.element.contains(origin)) codePane.reveal(codeRowsOf(line));
  for (const element of document.querySelectorAll("[data-line]")) {
    element.classList.toggle("chosen", element.getAttribute("data-line") === String(line));
  }
  const cost = costs.get(line);
  byId("status").textContent = cost
    ? `${lineName(line)}: ${percent(cost, "commands")} of size, ${percent(cost, "steps")} of steps${pinned ? " (pinned)" : ""}`
    : "";
}

/** @param {Event} event @returns {void} */
function point(event) {
  const target = event.target instanceof Element ? event.target.closest("[data-line]") : null;
  if (!target) return;
  const line = Number(target.getAttribute("data-line"));
  if (event.type === "click") {
    pinned = !(pinned && line === chosen);
    choose(line, target);
  } else if (!pinned && line !== chosen) {
    choose(line, target);
  }
}

/** @param {string} label @param {string} text @returns {HTMLElement} */
const chip = (label, text) => make("li", "", make("small", "", label), text);

/** @returns {void} */
function drawAll() {
  const ruler = make("span", "", "+".repeat(100));
  codePane.sheet.append(make("div", "row", ruler));
  const width = ruler.getBoundingClientRect().width / 100;
  columns = Math.max(1, Math.floor((codePane.element.clientWidth - ROW_PADDING - 2) / width));
  sourcePane.draw();
  codePane.draw();
}

/** @returns {void} */
function listCostliest() {
  const ranked = report.lines.filter((cost) => cost[measure] > 0).sort((a, b) => b[measure] - a[measure]);
  const chips = ranked.slice(0, COSTLIEST_SHOWN).map((cost) => link(chip(lineName(cost.line), percent(cost, measure)), cost.line ?? 0));
  byId("costliest").replaceChildren(...chips);
}

/** @type {Record<string, string>} */
const ENDINGS = {
  fault: ", until it faulted",
  step_limit: ", until the step limit",
  out_of_memory: ", until the system refused memory",
  tape_limit: ", until the tape limit",
  interrupted: ", until it was interrupted",
};

document.title = `${report.file}: tapesmith profile`;
document.body.style.setProperty("--number-width", `${Math.max(4, String(source.length).length)}ch`);
byId("file").textContent = report.file;
byId("totals").textContent =
  `${report.commands.toLocaleString("en")} commands, ${report.steps.toLocaleString("en")} steps${ENDINGS[report.ending] ?? ""}`;
for (const cell of report.cells) byId("cells").append(chip(String(cell.position), cell.name));
for (const loop of report.loops) {
  byId("loops").append(link(chip(`${loop.line}:${loop.column}`, `${compact.format(loop.steps)} steps, ${loop.becomes}`), loop.line));
}
byId("shading").querySelector(`[value=${measure}]`)?.setAttribute("checked", "");
byId("shading").addEventListener("change", (event) => {
  measure = /** @type {Measure} */ (/** @type {HTMLInputElement} */ (event.target).value);
  listCostliest();
  drawAll();
});
document.addEventListener("mouseover", point);
document.addEventListener("click", point);
window.addEventListener("resize", drawAll);
listCostliest();
drawAll();
