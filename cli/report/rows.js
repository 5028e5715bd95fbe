// Cuts a diff into rows: paragraphs of prose, or lines of anything else.

/** One end of a move, or a copy, whose `move` is 0. `line` is at the other end.
 * @typedef {{move: number, line: number}} Link */

/** `old` is set where kept text was spaced otherwise. Text that is moved "away" has
 * a `link`, and the parts of a passage that was moved or copied here share one.
 * @typedef {{kind: "kept" | "removed" | "added" | "away", text: string, old?: string, link?: Link}} Part */

/** `lines` are its first in the old and the new text.
 * @typedef {{lines: number[], parts: Part[]}} Hunk */

/** What a row has of a part: its text in each column, and the number of its change, or -1.
 * @typedef {{part: Part, texts: string[], change: number}} Piece */

/** `lines` are its first, and `end` is the new text's line after it.
 * @typedef {{lines: number[], end: number, pieces: Piece[], changed: boolean, blank: boolean}} Row */

/** @param {Part} part */
const isUnchanged = (part) => part.kind === "kept" && !part.link;

/** What `part` is of the old and of the new text.
 * @param {Part} part */
function sidesOf(part) {
  if (isUnchanged(part)) return [part.old ?? part.text, part.text];
  if (part.kind === "removed" && part.link) return ["", ""];
  return part.kind === "removed" || part.kind === "away" ? [part.text, ""] : ["", part.text];
}

/** Whether a mark has only white space, which then has to be made visible.
 * @param {Part} part */
const marksSpace = (part) => part.kind !== "kept" && /^[\s␍]*$/.test(part.text);

/** The text of each part in both columns, reflowed if it is prose.
 * @param {Part[]} parts @param {boolean} prose */
function columnTexts(parts, prose) {
  const sides = parts.map(sidesOf);
  const whole = [0, 1].map((side) => sides.map((texts) => texts[side]).join("")).map((text) => (prose ? reflow(text) : text));
  const done = [0, 0];
  return parts.map((part, index) => {
    const texts = whole.map((text, side) => text.slice(done[side], (done[side] += sides[index][side].length)));
    if (part.kind === "removed" && part.link) return ["", prose ? part.text.replace(/\s+/g, " ") : part.text];
    // Both columns break what they share at the same places.
    const alike = part.old === undefined || (prose && (part.old + part.text).trim() === "");
    return isUnchanged(part) && alike ? [texts[1], texts[1]] : texts;
  });
}

/** @param {string} text */
const splitLines = (text) => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** Whether the change that begins at `first` has text in both columns.
 * @param {Part[]} parts @param {number} first */
function replaces(parts, first) {
  const has = [false, false];
  for (let at = first; at < parts.length && !isUnchanged(parts[at]); at++) {
    sidesOf(parts[at]).forEach((text, side) => (has[side] ||= text.trim() !== ""));
  }
  return has[0] && has[1];
}

/** A row ends where both columns end a line. What replaces some text stays in its row.
 * @param {Hunk[]} hunks @param {boolean} prose
 * @returns {{rows: Row[], changes: number}} */
function cutIntoRows(hunks, prose) {
  /** @type {Row[]} */
  const rows = [];
  let changes = 0;
  for (const { lines: first, parts } of hunks) {
    const lines = [...first];
    const ended = [true, true];
    let open = false;
    let together = false;
    columnTexts(parts, prose).forEach((texts, index) => {
      const part = parts[index];
      const changed = !isUnchanged(part);
      if (changed && (index === 0 || isUnchanged(parts[index - 1]))) {
        changes++;
        together = replaces(parts, index);
      }
      const goesOn = changed && together && index + 1 < parts.length && !isUnchanged(parts[index + 1]);
      const whole = changed && (together || marksSpace(part));
      const split = texts.map((text) => (whole ? [text] : splitLines(text)));
      // The columns' texts can have more or fewer line breaks than the part has.
      const excess = sidesOf(part).map((text, side) => countBreaks(text) - countBreaks(texts[side]));
      for (let k = 0; k < Math.max(1, split[0].length, split[1].length); k++) {
        if (!open) rows.push({ lines: [...lines], end: 0, pieces: [], changed: false, blank: true });
        const row = rows[rows.length - 1];
        const piece = split.map((pieces) => pieces[k] ?? "");
        piece.forEach((text, side) => {
          lines[side] += countBreaks(text) + (k === 0 ? excess[side] : 0);
          if (text !== "") ended[side] = text.endsWith("\n");
        });
        const shown = piece.map(withoutStandIns);
        row.pieces.push({ part, texts: shown, change: changed ? changes - 1 : -1 });
        row.end = lines[1];
        row.changed ||= changed;
        row.blank &&= !marksSpace(part) && shown.join("").trim() === "";
        open = goesOn || !ended[0] || !ended[1];
      }
    });
    if (!ended[1]) rows[rows.length - 1].end++;
  }
  return { rows, changes };
}
