// Draws the report's page from its data. Users' text is only ever set as text.

/** `layers` are letters and the version that wrote them; `distances` a number
 * and whether it is exact, from each earlier sample; `runs` the first and the
 * count of each run of lines.
 * @typedef {{version: number, parents: number[], time: string, author: string, message: string,
 *   length: number, layers: number[][], distances: number[][], runs: number[] | null}} Sample */

/** `links` are a version, a parent, and whether that was merged in. `authors` has the
 * name for each version that some layer has.
 * @type {{document: string, versions: number, lengths: number[][], links: number[][], samples: Sample[],
 *   lines: string[], diffs: PackedDiff[], authors: Record<string, string>}} */
const data = JSON.parse(byId("data").textContent ?? "");
const samples = data.samples;
const pickers = ["from", "to"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
const MARGIN = 48;
const AUTHOR_COLOURS = ["#2f7ed8", "#e08a1e", "#2fa36b", "#d1507a", "#8a63d2", "#23a8b5", "#a3a323", "#a8664a"];
const OTHERS_COLOUR = "#8b939d";

/** @param {number} count */
const inBrief = (count) => new Intl.NumberFormat("en", { notation: "compact" }).format(count);
/** @param {number} share From 0, the oldest, to 1. */
const ageColour = (share) => `oklch(${0.45 + 0.4 * share} 0.13 ${295 - 205 * share})`;
/** @param {number} share From 0, the nearest, to 1. */
const heatColour = (share) => `color-mix(in oklab, var(--accent) ${4 + 96 * share}%, var(--page))`;
/** @param {Sample} sample */
const describeMerge = (sample) => (sample.parents.length > 1 ? `merge of @${sample.parents.join(" and @")}` : "");
/** @param {Sample} sample */
const describe = (sample) =>
  [`@${sample.version}`, describeMerge(sample), sample.time.slice(0, 10), sample.author, sample.message]
    .filter(Boolean).join(" · ");

/** @param {number} i @param {number} j @returns {number[]} */
function separation(i, j) {
  return i === j ? [0, 1] : samples[Math.max(i, j)].distances[Math.min(i, j)];
}

/** @param {number} i @param {number} j */
function describePair(i, j) {
  const [distance, exact] = separation(i, j);
  return `@${samples[i].version} to @${samples[j].version}: distance ${exact ? "" : "at most "}${inFull(distance)}`;
}

/** @param {Element} parent @param {string} tag
 * @param {Record<string, string | number>} attributes @param {string} [text] */
function draw(parent, tag, attributes, text) {
  const element = /** @type {SVGElement} */ (document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text ?? "";
  parent.append(element);
  return element;
}

/** Sizes a picture to its place on the page, and returns its width.
 * @param {Element} picture @param {(width: number) => number} heightOf */
function fit(picture, heightOf) {
  const width = Math.max(280, picture.getBoundingClientRect().width);
  picture.setAttribute("viewBox", `0 0 ${width} ${heightOf(width)}`);
  return width;
}

/** Whether sample `index` gets a label, when each has `room` pixels.
 * @param {number} index @param {number} room */
const isLabelled = (index, room) => index % Math.ceil(room >= 22 && data.versions < 100 ? 1 : 46 / room) === 0;

/** Makes a grid of items one stop for Tab, within which the arrow keys move.
 * @param {SVGElement[]} items @param {number} columns @param {(index: number) => void} choose */
function makeChoosable(items, columns, choose) {
  /** @type {Record<string, number>} */
  const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
  let stop = items[0];
  items.forEach((item, index) => {
    item.tabIndex = index === 0 ? 0 : -1;
    item.addEventListener("click", () => choose(index));
    item.addEventListener("keydown", (event) => {
      const next = items[index + moves[event.key]];
      if (event.key === "Enter" || event.key === " ") {
        choose(index);
      } else if (next) {
        stop.tabIndex = -1;
        stop = next;
        next.tabIndex = 0;
        next.focus();
      } else {
        return;
      }
      event.preventDefault();
    });
  });
}

function drawFlow() {
  const picture = byId("flow");
  const height = 240;
  const room = (fit(picture, () => height + 22) - MARGIN) / samples.length;
  const longest = Math.max(1, ...samples.map((sample) => sample.length));
  draw(picture, "text", { x: MARGIN - 8, y: 10, "text-anchor": "end" }, "0");
  draw(picture, "text", { x: MARGIN - 8, y: height, "text-anchor": "end" }, inBrief(longest));
  return samples.map((sample, index) => {
    const column = draw(picture, "g", { role: "button", "aria-label": describe(sample) });
    const box = { x: MARGIN + index * room + 1.5, width: Math.max(1, room - 3) };
    draw(column, "title", {}, describe(sample));
    let y = 0;
    for (const [letters, version] of sample.layers.length > 0 ? sample.layers : [[sample.length, 0]]) {
      const size = (letters / longest) * height;
      draw(column, "rect", { ...box, y, height: size, "data-version": version, "shape-rendering": "crispEdges" });
      y += size;
    }
    draw(column, "rect", { ...box, y: 0, height, class: "frame" });
    if (isLabelled(index, room)) {
      draw(picture, "text", { x: box.x + box.width / 2, y: height + 17, "text-anchor": "middle" }, `@${sample.version}`);
    }
    return column;
  });
}

/** The authors who have a colour of their own: those who wrote the most. */
function leadingAuthors() {
  /** @type {Map<string, number>} */
  const written = new Map();
  for (const [letters, version] of samples.flatMap((sample) => sample.layers)) {
    if (version !== 0) written.set(data.authors[version], (written.get(data.authors[version]) ?? 0) + letters);
  }
  return [...written].sort((a, b) => b[1] - a[1]).slice(0, AUTHOR_COLOURS.length).map(([name]) => name);
}

function colourFlow() {
  const byAuthor = /** @type {HTMLInputElement} */ (byId("by-author")).checked;
  const authors = leadingAuthors();
  const key = new Map(authors.map((name, rank) => [AUTHOR_COLOURS[rank], name || "(no author)"]));
  byId("flow").querySelectorAll("[data-version]").forEach((layer) => {
    const version = Number(layer.getAttribute("data-version"));
    let fill = version === 0 ? OTHERS_COLOUR : ageColour((version - 1) / Math.max(1, data.versions - 1));
    if (byAuthor) fill = AUTHOR_COLOURS[authors.indexOf(data.authors[version])] ?? OTHERS_COLOUR;
    if (fill === OTHERS_COLOUR) key.set(fill, "others");
    layer.setAttribute("fill", fill);
  });
  byId("ages").hidden = byAuthor;
  byId("authors").hidden = !byAuthor;
  byId("authors").replaceChildren();
  for (const [colour, name] of key) {
    const entry = add(byId("authors"), "span", "author");
    add(entry, "span", "swatch").style.background = colour;
    entry.append(name);
  }
}

function drawDescent() {
  byId("forks").hidden = data.links.length === 0;
  const picture = byId("descent");
  const axis = 50;
  const width = fit(picture, () => 2 * axis + 20);
  /** @param {number} version */
  const xOf = (version) => MARGIN + ((version - 1) / Math.max(1, data.versions - 1)) * (width - MARGIN - 16);
  draw(picture, "line", { x1: MARGIN, x2: width - 16, y1: axis, y2: axis, class: "rule" });
  const labelled = new Set([1, data.versions]);
  for (const [version, parent, merged] of data.links) {
    const [from, to] = [xOf(parent), xOf(version)];
    const bend = Math.min(2 * axis - 8, 12 + (to - from) / 3) * (merged ? 1 : -1);
    const d = `M${from},${axis} Q${(from + to) / 2},${axis + bend} ${to},${axis}`;
    const arc = draw(picture, "path", { d, class: merged ? "line second" : "line" });
    draw(arc, "title", {}, `@${version} ${merged ? "merges" : "follows"} @${parent}`);
    if (width / data.versions >= 32) labelled.add(version).add(parent);
  }
  for (const version of labelled) {
    draw(picture, "text", { x: xOf(version), y: 2 * axis + 15, "text-anchor": "middle" }, `@${version}`);
  }
}

/** @param {string} id @param {number[][][]} series Of versions and values. */
function drawPlot(id, series) {
  const picture = byId(id);
  const height = 130;
  const width = fit(picture, () => height + 30);
  const most = Math.max(1, ...series.flat().map(([, value]) => value));
  /** @param {number} version */
  const xOf = (version) => MARGIN + ((version - 1) / Math.max(1, data.versions - 1)) * (width - MARGIN - 16);
  /** @param {number} value */
  const yOf = (value) => 10 + height * (1 - value / most);
  for (const value of [0, Math.round(most / 2), most]) {
    draw(picture, "line", { x1: MARGIN, x2: width - 16, y1: yOf(value), y2: yOf(value), class: "rule" });
    draw(picture, "text", { x: MARGIN - 8, y: yOf(value) + 4, "text-anchor": "end" }, inBrief(value));
  }
  for (const version of new Set([1, Math.ceil(data.versions / 2), data.versions])) {
    draw(picture, "text", { x: xOf(version), y: height + 27, "text-anchor": "middle" }, `@${version}`);
  }
  series.forEach((values, index) => {
    const points = values.map(([version, value]) => `${xOf(version)},${yOf(value)}`).join(" ");
    draw(picture, "polyline", { points, class: index === 0 ? "line" : "line second" });
  });
}

function drawHeat() {
  const picture = byId("heat");
  const room = (fit(picture, (width) => width - MARGIN + 22) - MARGIN) / samples.length;
  const farthest = samples.flatMap((sample) => sample.distances).reduce((most, [d]) => Math.max(most, d), 1);
  byId("farthest").textContent = inFull(farthest);
  return samples.flatMap((sample, i) => {
    if (isLabelled(i, room)) {
      const middle = (i + 0.5) * room;
      const name = `@${sample.version}`;
      draw(picture, "text", { x: MARGIN - 8, y: middle + 4, "text-anchor": "end" }, name);
      draw(picture, "text", { x: MARGIN + middle, y: samples.length * room + 16, "text-anchor": "middle" }, name);
    }
    const row = draw(picture, "g", { role: "row" });
    return samples.map((_, j) => {
      const box = { x: MARGIN + j * room, y: i * room, width: room - 1, height: room - 1 };
      const cell = draw(row, "rect", { ...box, role: "gridcell", "aria-label": describePair(i, j) });
      cell.style.fill = heatColour(separation(i, j)[0] / farthest);
      draw(cell, "title", {}, describePair(i, j));
      return cell;
    });
  });
}

/** @param {number[]} runs */
function linesOf(runs) {
  const lines = [];
  for (let i = 0; i < runs.length; i += 2) {
    for (let k = 0; k < runs[i + 1]; k++) lines.push(data.lines[runs[i] + k]);
  }
  return lines;
}

/** @param {number} i @param {number} j @returns {Difference} */
function differenceOf(i, j) {
  const names = [i, j].map((index) => `${data.document}@${samples[index].version}`);
  const [from, to] = [samples[i].runs, samples[j].runs];
  if (!from || !to) return { names, hunks: [], lines: 0, remark: "A version is binary, or too long to show here." };
  if (String(from) === String(to)) return { names, hunks: [], lines: 0, remark: "The texts are the same." };
  const sides = [linesOf(from), linesOf(to)];
  const diff = data.diffs.find(({ pair }) => pair[0] === Math.min(i, j) && pair[1] === Math.max(i, j));
  const parts = diff ? unpackParts(sides.map((lines) => lines.join("")), diff, i > j) : roughParts(sides);
  return {
    names,
    hunks: parts.every(isUnchanged) ? [] : [{ lines: [1, 1], parts }],
    lines: sides[1].length,
    remark: diff?.remark ?? `This is a rough comparison; “stemma diff ${names.join(" ")} --format html” makes a finer one.`,
  };
}

/** @param {number[]} pair The indexes of two samples. */
function showDifference([i, j]) {
  [i, j].forEach((index, side) => (pickers[side].selectedIndex = index));
  columns.forEach((column, index) => column.setAttribute("aria-pressed", String(index === i || index === j)));
  squares.forEach((square, index) => square.setAttribute("aria-selected", String(index === i * samples.length + j)));
  byId("verdict").textContent = `${describePair(i, j)}.`;
  redline.show(differenceOf(i, j));
}

/** The first of two columns, while the second is awaited.
 * @type {number | undefined} */
let firstChoice;

/** @param {number} index */
function chooseColumn(index) {
  if (firstChoice === undefined) {
    firstChoice = index;
    columns.forEach((column, other) => column.setAttribute("aria-pressed", String(other === index)));
    byId("verdict").textContent = `@${samples[index].version} is chosen. Choose another.`;
    return;
  }
  choosePair([Math.min(firstChoice, index), Math.max(firstChoice, index)]);
}

/** @param {number[]} pair */
function choosePair(pair) {
  firstChoice = undefined;
  showDifference(pair);
  byId("verdict").scrollIntoView({ block: "start" });
}

function summarize() {
  const last = samples[samples.length - 1];
  const bounded = samples.some((sample) => sample.distances.some(([, exact]) => !exact));
  byId("title").textContent = data.document;
  byId("summary").textContent =
    `${inFull(data.versions)} version${data.versions === 1 ? "" : "s"}, ` +
    `${samples[0].time.slice(0, 10)} to ${last.time.slice(0, 10)}.` +
    (samples.length < data.versions ? ` This page shows a sample of ${samples.length}: the latest, and the rest evenly spread.` : "") +
    (bounded ? " The larger distances are upper bounds." : "");
  for (const [id, colour] of /** @type {const} */ ([["age", ageColour], ["far", heatColour]])) {
    byId(id).style.background = `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(colour).join()})`;
  }
  for (const picker of pickers) {
    picker.append(...samples.map((sample) => new Option(describe(sample).slice(0, 70))));
    picker.onchange = () => showDifference(pickers.map((each) => each.selectedIndex));
  }
}

summarize();
const columns = drawFlow();
colourFlow();
byId("by-age").onchange = byId("by-author").onchange = colourFlow;
const squares = drawHeat();
drawDescent();
drawPlot("length", [data.lengths]);
drawPlot("distance", [
  samples.map((sample, i) => [sample.version, separation(0, i)[0]]),
  samples.map((sample, i) => [sample.version, separation(Math.max(0, i - 1), i)[0]]),
]);
makeChoosable(columns, samples.length, chooseColumn);
makeChoosable(squares, samples.length, (index) =>
  choosePair([Math.floor(index / samples.length), index % samples.length]));
// The page opens on the latest change.
let opening = Math.max(0, samples.length - 2);
while (opening > 0 && separation(opening, samples.length - 1)[0] === 0) opening--;
showDifference([opening, samples.length - 1]);
