// Differences between lists, for the report's page. They are for reading, and
// need not be the shortest.
"use strict";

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

/** Fills two cells with their texts, the words that differ marked.
 * @param {string[]} texts
 * @param {HTMLElement[]} cells */
function markWords(texts, cells) {
  const [a, b] = texts.map((text) => text.match(/\p{Script=Han}|[\p{L}\p{M}\p{N}]+|[^]/gu) ?? []);
  const changes = changesBetween(a, b);
  [a, b].forEach((words, side) => {
    let done = 0;
    for (const change of changes) {
      const [begin, end] = side === 0 ? [change.a0, change.a1] : [change.b0, change.b1];
      if (begin === end) continue;
      const mark = document.createElement(side === 0 ? "del" : "ins");
      mark.textContent = words.slice(begin, end).join("");
      cells[side].append(words.slice(done, begin).join(""), mark);
      done = end;
    }
    cells[side].append(words.slice(done).join(""));
  });
}
