// Makes the parts of a diff from the positions that the report holds.

/** A WordDiff between two samples. Boxes are four numbers of bytes each: the steps from the last
 * box's end to its beginning in both texts, and from there to its end.
 * @typedef {{pair: number[], remark: string, changes: number[], respaced: number[],
 *   transfers: {box: number[], moved: boolean, edits: number[]}[]}} PackedDiff */

/** As the program spells out controls.
 * @param {string} text */
const printable = (text) =>
  text.replaceAll("\r\n", "\n").replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, (control) =>
    (control > "\x7f" ? "\\xc2" : "") + `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);

/** @param {number[]} steps @param {boolean} reversed Whether to exchange the texts.
 * @returns {Change[]} */
function unpackBoxes(steps, reversed) {
  const [a, b] = reversed ? [1, 0] : [0, 1];
  const boxes = [];
  for (let i = 0, a1 = 0, b1 = 0; i < steps.length; i += 4) {
    const [a0, b0] = [a1 + steps[i + a], b1 + steps[i + b]];
    [a1, b1] = [a0 + steps[i + 2 + a], b0 + steps[i + 2 + b]];
    boxes.push({ a0, a1, b0, b1 });
  }
  return boxes;
}

/** Gives the line, from 1, of a position in `bytes`.
 * @param {Uint8Array} bytes @returns {(position: number) => number} */
function lineFinder(bytes) {
  const starts = [0];
  for (let end = bytes.indexOf(10); end >= 0; end = bytes.indexOf(10, end + 1)) starts.push(end + 1);
  return (position) => {
    let low = 0;
    for (let high = starts.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

/** @param {string[]} texts @param {PackedDiff} diff
 * @param {boolean} reversed Whether `texts` are in the other order than the diff's.
 * @returns {Part[]} */
function unpackParts(texts, diff, reversed) {
  const bytes = texts.map((text) => new TextEncoder().encode(text));
  const lineAt = bytes.map(lineFinder);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  /** @param {number} side @param {number} begin @param {number} end */
  const read = (side, begin, end) => decoder.decode(bytes[side].subarray(begin, end));
  /** @type {Part[]} */
  const parts = [];
  /** @param {Part["kind"]} kind @param {number} begin @param {number} end @param {Link} [link] */
  const show = (kind, begin, end, link) => {
    const text = read(kind === "removed" || kind === "away" ? 0 : 1, begin, end);
    const space = kind !== "kept" && /^[ \t\r\n]*$/.test(text);
    if (text !== "") parts.push({ kind, text: space ? text.replaceAll("\r", "␍") : printable(text), link });
  };
  let moves = 0;
  const arrivals = diff.transfers
    .filter((transfer) => transfer.moved || !reversed)
    .map(({ box, moved, edits }) => ({ ...unpackBoxes(box, reversed)[0], edits: unpackBoxes(edits, reversed), move: moved ? ++moves : 0 }))
    .sort((x, y) => y.b0 - x.b0);
  const departures = arrivals.filter(({ move }) => move > 0).sort((x, y) => y.a0 - x.a0);
  const boxes = [diff.changes, diff.respaced]
    .flatMap((steps, list) => unpackBoxes(steps, reversed).map((box) => ({ ...box, respaced: list === 1 })))
    .sort((x, y) => x.a0 + x.b0 - y.a0 - y.b0);
  let done = 0;
  for (let { a0, a1, b0, b1, respaced } of boxes) {
    show("kept", done, b0);
    done = b1;
    if (respaced) {
      parts.push({ kind: "kept", text: printable(read(1, b0, b1)), old: printable(read(0, a0, a1)) });
      continue;
    }
    for (let move; (move = departures.at(-1)) && move.a0 < a1; a0 = move.a1, departures.pop()) {
      show("removed", a0, move.a0);
      show("away", move.a0, move.a1, { move: move.move, line: lineAt[1](move.b0) });
    }
    show("removed", a0, a1);
    for (let move; (move = arrivals.at(-1)) && move.b0 < b1; b0 = move.b1, arrivals.pop()) {
      const link = { move: move.move, line: lineAt[0](move.a0) };
      show("added", b0, move.b0);
      let kept = move.b0;
      for (const edit of move.edits) {
        show("kept", kept, edit.b0, link);
        show("removed", edit.a0, edit.a1, link);
        show("added", edit.b0, edit.b1, link);
        kept = edit.b1;
      }
      show("kept", kept, move.b1, link);
    }
    show("added", b0, b1);
  }
  show("kept", done, bytes[1].length);
  return parts;
}
