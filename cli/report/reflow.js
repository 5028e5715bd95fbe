// Tells prose from code, and the line breaks that only wrap a paragraph from
// those that mean something.
"use strict";

// A reflowed text is as long as the original, so positions hold for both. These
// stand in it for what is not shown. Users' text has its controls spelled out.
const DROPPED_SPACE = "\0";
const BREAK_AS_SPACE = "\x01";
const DROPPED_BREAK = "\x02";

const STARTS_ITEM = /^\s*(?:[-*+•>|]\s|#+\s|\(?(?:\d{1,3}|[a-zA-Z]|[ivx]+)\)\s|(?:\d{1,3}\.)+\d*\s|[A-Za-z]\.\s|[-=*_]{3}|```|~~~|\[[^\]]+\]:|<)/;
const UNSPACED = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\u3000-\u303f\uff00-\uffef]/gu;

/** @param {string} text @param {RegExp} pattern A global one. */
const countOf = (text, pattern) => text.match(pattern)?.length ?? 0;

/** Whether `text` is a program, a table or a log, and not sentences.
 * @param {string} text */
function looksLikeCode(text) {
  const plain = text.slice(0, 20000).replace(/\]\([^)\s]*\)|\w+:\/\/\S+|`[^`\n]+`|^\t(?=\p{Lu}.{40})/gmu, " ");
  const signs = countOf(plain, /[{}=<>|\\\t]|\w[(_]\w|\(\)|,[^\s\d"'”’)*]|\d,\d+,|\);/g);
  const digits = countOf(plain, /\d/g);
  return (signs >= 2 && signs > plain.length / 50) || (digits > 24 && digits > plain.length / 5) ||
    /^[!-~]{60,}\n[!-~]{60,}$/m.test(plain);
}

/** Whether most of a text is sentences.
 * @param {string} text */
function looksLikeProse(text) {
  const sample = text.slice(0, 200000);
  let prose = 0;
  for (const paragraph of sample.split("\n\n")) {
    if (!looksLikeCode(paragraph)) prose += paragraph.length;
  }
  const stops = countOf(sample, /[\p{L}\p{M})"”][.?!](?:\s|$)|[。？！।\u0e00-\u0e7f]/gu);
  return prose >= sample.length / 2 && stops >= sample.length / 1000;
}

/** @param {string} line */
const widthOf = (line) => line.trimEnd().length + countOf(line, UNSPACED);

/** Whether the break between two lines was made by wrapping at about `width`.
 * @param {string} line @param {string} next @param {number} width */
function onlyWraps(line, next, width) {
  if (/^\s*(?:#+\s|\|)|\\$/.test(line) || /\S {2,}\S.* {3,}\S|\S\t/.test(line + " " + next.trim())) return false;
  const [word] = next.trim().split(/\s/, 1);
  const full = width >= 40 && widthOf(line) + 1 + (countOf(word, UNSPACED) > 0 ? 2 : word.length) > 0.8 * width;
  const open = /[\p{L},]\s*$/u.test(line);
  // A sentence can reach "section\n7.  This" or "and\n(2) offer" at a line's end.
  if (STARTS_ITEM.test(next)) return full && open && width <= 132 && /^\(?\d+[.)]/.test(next) && !STARTS_ITEM.test(line);
  return (full && width <= 132) || (open && widthOf(line) >= 30 && /^\p{Ll}/u.test(word));
}

/** @param {string[]} lines Those of one paragraph. */
function reflowParagraph(lines) {
  const MOST_INDENT = 8;
  const width = lines.reduce((most, line) => (/\S\s+\S/.test(line) || countOf(line, UNSPACED) > 0 ? Math.max(most, widthOf(line)) : most), 0);
  /** @param {string} space */
  const drop = (space) => DROPPED_SPACE.repeat(space.length);
  let text = "";
  let continues = false;
  lines.forEach((line, index) => {
    const next = lines[index + 1];
    // A deeper indent centres a heading, and would not fit a narrow page.
    let shown = line.replace(/^[ \t]+/, (space) => (continues || space.length > MOST_INDENT ? drop(space) : space));
    continues = next !== undefined && onlyWraps(line, next, width);
    if (continues) {
      const end = shown.trimEnd();
      shown = end + drop(shown.slice(end.length));
      shown += countOf(end.slice(-1) + next.trimStart()[0], UNSPACED) === 2 ? DROPPED_BREAK : BREAK_AS_SPACE;
    } else if (next !== undefined) {
      shown += "\n";
    }
    text += shown;
  });
  return text;
}

/** `text` with stand-ins for the white space that only wraps its paragraphs.
 * @param {string} text */
function reflow(text) {
  let fenced = false;
  return text.split(/(\n\s*\n)/).map((paragraph) => {
    const fences = countOf(paragraph, /^\s*(?:```|~~~)/gm);
    const code = fenced || fences > 0 || paragraph.trim() === "" || looksLikeCode(paragraph);
    if (fences % 2 === 1) fenced = !fenced;
    if (code) return paragraph;
    const body = paragraph.trimEnd();
    const lead = body.startsWith("\n") ? "\n" : "";
    return lead + reflowParagraph(body.slice(lead.length).split("\n")) + paragraph.slice(body.length);
  }).join("");
}

/** What a reader sees of a piece of reflowed text.
 * @param {string} text */
const withoutStandIns = (text) => text.replace(/[\0\x02]/g, "").replaceAll(BREAK_AS_SPACE, " ");

/** The line breaks that a piece of reflowed text had.
 * @param {string} text */
const countBreaks = (text) => countOf(text, /[\n\x01\x02]/g);
