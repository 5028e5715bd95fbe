// A rough diff, for the pairs of a long history that the report has no room for.

/** Items [a0, a1) give way to [b0, b1).
 * @typedef {{a0: number, a1: number, b0: number, b1: number}} Change */

/** The longest run of pairs that rises in its second member.
 * @param {number[][]} pairs
 * @returns {number[][]} */
function risingRun(pairs) {
  /** @type {number[]} */
  const ends = [];
  const before = pairs.map((pair, index) => {
    let low = 0;
    for (let high = ends.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (pairs[ends[middle]][1] < pair[1]) low = middle + 1;
      else high = middle;
    }
    ends[low] = index;
    return low === 0 ? -1 : ends[low - 1];
  });
  const run = [];
  for (let at = ends.length > 0 ? ends[ends.length - 1] : -1; at >= 0; at = before[at]) run.push(pairs[at]);
  return run.reverse();
}

/** The places of the items that each side of `box` has exactly once.
 * @template T
 * @param {T[]} a
 * @param {T[]} b
 * @param {Change} box
 * @returns {number[][]} */
function uniquePairs(a, b, box) {
  /** @type {Map<T, number[]>} */
  const places = new Map();
  for (let i = box.a0; i < box.a1; i++) places.set(a[i], [places.has(a[i]) ? -1 : i]);
  for (let j = box.b0; j < box.b1; j++) places.get(b[j])?.push(j);
  return [...places.values()].filter((pair) => pair.length === 2 && pair[0] >= 0);
}

/** Matches what is unique, in order, and then does the same between.
 * @template T
 * @param {T[]} a
 * @param {T[]} b
 * @returns {Change[]} */
function changesBetween(a, b) {
  const changes = [];
  const pending = [{ a0: 0, a1: a.length, b0: 0, b1: b.length }];
  for (let box = pending.pop(); box; box = pending.pop()) {
    while (box.a0 < box.a1 && box.b0 < box.b1 && a[box.a0] === b[box.b0]) box.a0++, box.b0++;
    while (box.a0 < box.a1 && box.b0 < box.b1 && a[box.a1 - 1] === b[box.b1 - 1]) box.a1--, box.b1--;
    if (box.a0 === box.a1 && box.b0 === box.b1) continue;
    const anchors = risingRun(uniquePairs(a, b, box));
    if (anchors.length === 0) {
      changes.push(box);
      continue;
    }
    let { a1, b1 } = box;
    for (const [i, j] of anchors.reverse()) {
      pending.push({ a0: i + 1, a1, b0: j + 1, b1 });
      [a1, b1] = [i, j];
    }
    pending.push({ ...box, a1, b1 });
  }
  return changes;
}

/** Compares two texts by their lines, and the lines that differ by their words.
 * @param {string[][]} sides The lines of both.
 * @returns {Part[]} */
function roughParts(sides) {
  /** @type {Part[]} */
  const parts = [];
  /** @param {Part["kind"]} kind @param {string[]} items @param {string} [old] */
  const show = (kind, items, old) => {
    if (items.length > 0) parts.push({ kind, text: printable(items.join("")), old });
  };
  let line = 0;
  for (const lines of changesBetween(sides[0], sides[1])) {
    show("kept", sides[1].slice(line, lines.b0));
    line = lines.b1;
    const [a, b] = [sides[0].slice(lines.a0, lines.a1), sides[1].slice(lines.b0, lines.b1)]
      .map((some) => some.join("").match(/\p{Script=Han}|[\p{L}\p{M}\p{N}]+|\s+|[^]/gu) ?? []);
    // All white space within a paragraph reads the same.
    const [x, y] = [a, b].map((words) => words.map((word) => (/^\s/.test(word) ? (/\n\s*\n/.test(word) ? "\n" : " ") : word)));
    let [i, j] = [0, 0];
    for (const change of [...changesBetween(x, y), { a0: a.length, a1: a.length, b0: b.length, b1: b.length }]) {
      for (let same = j; j <= change.b0; i++, j++) {
        if (j < change.b0 && a[i] === b[j]) continue;
        show("kept", b.slice(same, j));
        if (j < change.b0) show("kept", [b[j]], printable(a[i]));
        same = j + 1;
      }
      show("removed", a.slice(change.a0, change.a1));
      show("added", b.slice(change.b0, change.b1));
      [i, j] = [change.a1, change.b1];
    }
  }
  show("kept", sides[1].slice(line));
  return parts;
}
