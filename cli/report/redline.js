// Shows a diff in the elements of redline.html. Users' text is only ever set as text.

/** `lines` counts those of the new text.
 * @typedef {{names: string[], hunks: Hunk[], lines: number, remark: string}} Difference */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {number} count */
const inFull = (count) => count.toLocaleString("en");
/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${inFull(count)} ${noun}${count === 1 ? "" : "s"}`;
/** @param {string} id */
const isPressed = (id) => byId(id).getAttribute("aria-pressed") === "true";

/** @param {Element | DocumentFragment} parent @param {string} tag @param {string} className @param {string} [text] */
function add(parent, tag, className, text) {
  const element = parent.appendChild(document.createElement(tag));
  if (className !== "") element.className = className;
  if (text) element.textContent = text;
  return element;
}

/** @param {Hunk[]} hunks @param {number} changes */
function summarizeChanges(hunks, changes) {
  const WORD = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]|[\p{L}\p{N}](?:(?!\p{Script=Han})[\p{L}\p{M}\p{N}_]|['’](?=\p{L})|[.,](?=\d))*/gu;
  const parts = hunks.flatMap((hunk) => hunk.parts);
  /** @param {string} kind */
  const words = (kind) => parts.reduce((sum, part) => sum + (part.kind === kind ? countOf(part.text, WORD) : 0), 0);
  const moves = parts.filter((part) => part.kind === "away").length;
  const copies = new Set(parts.filter((part) => part.link?.move === 0).map((part) => part.link)).size;
  return `${counted(changes, "change")}: ${counted(words("added"), "word")} added, ${inFull(words("removed"))} removed` +
    (moves > 0 ? `, ${counted(moves, "passage")} moved` : "") +
    (copies > 0 ? `, ${counted(copies, "passage")} copied` : "") + ".";
}

class Redline {
  static ROWS_AT_ONCE = 2000;
  static MOST_SHOWN_CHARACTERS = 200000;

  /** @type {Difference} */
  difference = { names: [], hunks: [], lines: 0, remark: "" };
  /** @type {Row[]} */
  rows = [];
  changes = 0;
  prose = false;
  drawn = 0; // Rows so far, with those in folds.
  current = -1;
  /** @type {Set<Link>} Those whose label is drawn. */
  labelled = new Set();

  constructor() {
    byId("two").setAttribute("aria-pressed", String(matchMedia("(min-width: 1100px)").matches));
    for (const id of ["two", "unfold", "breaks"]) {
      byId(id).onclick = () => {
        byId(id).setAttribute("aria-pressed", String(!isPressed(id)));
        this.draw();
        if (this.current >= 0) this.goTo(this.current, false);
      };
    }
    byId("previous").onclick = () => this.step(-1);
    byId("next").onclick = () => this.step(1);
    byId("more").onclick = () => this.drawMore();
    addEventListener("beforeprint", () => this.find("#none"));
    document.addEventListener("keydown", (event) => {
      const steps = new Map([["n", 1], ["j", 1], ["p", -1], ["k", -1]]).get(event.key.toLowerCase());
      if (!steps || event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return;
      event.preventDefault();
      this.step(steps);
    });
  }

  /** @param {Difference} difference */
  show(difference) {
    const parts = difference.hunks.flatMap((hunk) => hunk.parts);
    const isProse = looksLikeProse(parts.map((part) => part.text).join(""));
    this.difference = difference;
    this.current = -1;
    byId("breaks").hidden = !isProse;
    this.draw();
    const summary = this.changes > 0 ? summarizeChanges(difference.hunks, this.changes) : "";
    byId("tally").textContent = `${summary} ${difference.remark}`.trim();
    byId("bar").hidden = byId("tools").hidden = this.changes === 0;
    byId("place").textContent = counted(this.changes, "change");
  }

  draw() {
    this.prose = !byId("breaks").hidden && !isPressed("breaks");
    ({ rows: this.rows, changes: this.changes } = cutIntoRows(this.difference.hunks, this.prose));
    this.drawn = 0;
    this.labelled.clear();
    const view = byId("diff");
    view.className = `${isPressed("two") ? "two" : "one"} ${this.prose ? "prose" : "code"}`;
    view.replaceChildren();
    if (isPressed("two") && this.changes > 0) {
      const head = add(view, "div", "row names");
      for (const name of this.difference.names) {
        add(head, "div", "number");
        add(head, "div", "text", name);
      }
    }
    this.drawMore();
  }

  drawMore() {
    const view = document.createDocumentFragment();
    const { rows } = this;
    while (this.drawn < rows.length && view.childNodes.length < Redline.ROWS_AT_ONCE) {
      const first = this.drawn;
      this.addGap(view, rows[first].lines[1] - (rows[first - 1]?.end ?? 1));
      this.drawn++;
      if (rows[first].changed) {
        this.addRow(view, rows[first]);
      } else {
        while (rows[this.drawn]?.changed === false && rows[this.drawn].lines[1] <= rows[this.drawn - 1].end) this.drawn++;
        this.addUnchanged(view, first, this.drawn);
      }
      if (this.drawn === rows.length) this.addGap(view, this.difference.lines + 1 - rows[this.drawn - 1].end);
    }
    byId("diff").append(view);
    byId("more").hidden = this.drawn === rows.length;
    byId("more").textContent = `Show more (${counted(rows.length - this.drawn, "row")} left)`;
  }

  /** Lines that the page does not hold.
   * @param {DocumentFragment} view @param {number} lines */
  addGap(view, lines) {
    if (lines > 0) add(view, "div", "fold", counted(lines, "unchanged line"));
  }

  /** Draws rows [begin, end), and folds those that are far from a change.
   * @param {DocumentFragment} view @param {number} begin @param {number} end */
  addUnchanged(view, begin, end) {
    const CONTEXT_CHARACTERS = 120;
    const rows = this.rows.slice(begin, end);
    /** @param {Row[]} outward */
    const context = (outward) => {
      let [count, lines, characters] = [0, 0, 0];
      for (; count < outward.length && lines < 3 && (!this.prose || characters < CONTEXT_CHARACTERS); count++) {
        if (!this.prose || !outward[count].blank) lines++;
        for (const piece of outward[count].pieces) characters += piece.texts[1].length;
      }
      return count;
    };
    const head = this.rows[begin - 1]?.changed ? context(rows) : 0;
    const tail = Math.max(head, rows.length - (this.rows[end]?.changed ? context([...rows].reverse()) : 0));
    const folded = rows.slice(head, tail);
    /** @param {Row[]} some */
    const drawAll = (some) => {
      const fragment = document.createDocumentFragment();
      for (const row of some) this.addRow(fragment, row);
      return fragment;
    };
    if (isPressed("unfold") || folded.filter((row) => !row.blank).length < (this.prose ? 2 : 4)) {
      view.append(drawAll(rows));
      return;
    }
    view.append(drawAll(rows.slice(0, head)));
    const fold = add(view, "button", "fold", counted(folded[folded.length - 1].end - folded[0].lines[1], "unchanged line"));
    fold.onclick = () => {
      const opened = drawAll(folded);
      const first = /** @type {HTMLElement} */ (opened.firstChild);
      fold.replaceWith(opened);
      first.tabIndex = -1;
      first.focus({ preventScroll: true });
    };
    view.append(drawAll(rows.slice(tail)));
  }

  /** @param {DocumentFragment} view @param {Row} row */
  addRow(view, row) {
    const element = add(view, "div", `row${row.changed ? " changed" : ""}${row.blank ? " blank" : ""}`);
    for (const sides of isPressed("two") ? [[0], [1]] : [[1, 0]]) {
      const numbered = sides[0];
      const has = row.pieces.some((piece) => piece.texts[numbered] !== "");
      add(element, "div", "number", has ? String(row.lines[numbered]) : "");
      const cell = add(element, "div", "text");
      cell.dir = "auto";
      for (const piece of row.pieces) {
        const side = sides.find((each) => piece.texts[each] !== "");
        const own = piece.part.kind === "away" || (piece.part.kind === "removed" && !piece.part.link) ? 0 : 1;
        if (piece.change < 0) {
          cell.append(Redline.abridged(piece.texts[numbered]));
        } else if (side !== undefined || (marksSpace(piece.part) && sides.includes(own))) {
          this.addMark(cell, piece, Redline.abridged(piece.texts[own]));
        }
      }
    }
  }

  /** @param {string} text */
  static abridged(text) {
    const over = text.length - Redline.MOST_SHOWN_CHARACTERS;
    return over > 0 ? `${text.slice(0, Redline.MOST_SHOWN_CHARACTERS)}… (${inFull(over)} more)` : text;
  }

  /** @param {HTMLElement} cell @param {Piece} piece @param {string} text */
  addMark(cell, { part, change }, text) {
    const away = part.kind === "away";
    if (part.link && !this.labelled.has(part.link)) this.addLabel(cell, part.link, away, change);
    const parent = part.link ? add(cell, "span", away ? "away" : "moved") : cell;
    const mark = part.kind === "removed" || part.kind === "added" ? add(parent, part.kind === "added" ? "ins" : "del", "") : parent;
    mark.dataset.change = String(change);
    if (!marksSpace(part)) {
      mark.append(text);
      return;
    }
    mark.classList.add("space");
    const signs = part.text.replaceAll(" ", "·").replaceAll("\t", "→").replaceAll("\n", "¶");
    mark.append(signs + (text.includes("\n") && (part.kind === "added" || isPressed("two")) ? "\n" : ""));
  }

  /** @param {HTMLElement} cell @param {Link} link @param {boolean} away @param {number} change */
  addLabel(cell, link, away, change) {
    this.labelled.add(link);
    const text = `${link.move === 0 ? "copied" : "moved"} ${away ? "to" : "from"} line ${link.line}`;
    const label = add(cell, link.move === 0 ? "span" : "a", "label", text);
    label.dataset.change = String(change);
    if (!(label instanceof HTMLAnchorElement)) return;
    const [here, there] = (away ? ["from", "to"] : ["to", "from"]).map((end) => `move-${link.move}-${end}`);
    label.id = here;
    label.href = `#${there}`;
    label.onclick = (event) => {
      event.preventDefault();
      const other = this.find(`#${there}`);
      if (other) this.goTo(Number(other.dataset.change), true, other);
    };
  }

  /** Draws rows until one has what `selector` asks for, or all are drawn.
   * @param {string} selector @returns {HTMLElement | null} */
  find(selector) {
    while (!byId("diff").querySelector(selector) && this.drawn < this.rows.length) this.drawMore();
    return byId("diff").querySelector(selector);
  }

  /** @param {number} steps */
  step(steps) {
    if (this.changes > 0) this.goTo((Math.max(this.current, steps < 0 ? 0 : -1) + steps + this.changes) % this.changes, true);
  }

  /** @param {number} change @param {boolean} focus @param {HTMLElement | null} target */
  goTo(change, focus, target = this.find(`[data-change="${change}"]`)) {
    this.current = change;
    byId("place").textContent = `${inFull(change + 1)} of ${inFull(this.changes)}`;
    byId("diff").querySelectorAll(".current").forEach((mark) => mark.classList.remove("current"));
    byId("diff").querySelectorAll(`[data-change="${change}"]`).forEach((mark) => mark.classList.add("current"));
    if (!target) return;
    if (!(target instanceof HTMLAnchorElement)) target.tabIndex = -1;
    if (focus) target.focus({ preventScroll: true });
    scrollBy(0, target.getBoundingClientRect().top - innerHeight / 3);
  }
}

const redline = new Redline();
