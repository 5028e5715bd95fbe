// Reads the marked text of `diff --format html`, and shows it laid out.

/** @param {Node} parent @param {Link} [link] @returns {Part[]} */
function readParts(parent, link) {
  return Array.from(parent.childNodes).flatMap((node) => {
    const text = node.textContent ?? "";
    if (!(node instanceof HTMLElement)) return { kind: "kept", text, link };
    if (node.matches("del, ins")) return { kind: node.matches("del") ? "removed" : "added", text, link };
    if (node.dataset.old !== undefined) return { kind: "kept", text, old: node.dataset.old };
    const own = { move: Number(node.dataset.move), line: Number(node.dataset.line) };
    return node.matches(".away") ? { kind: "away", text, link: own } : readParts(node, own);
  });
}

function showMarkedText() {
  const marked = byId("marked");
  marked.remove();
  // The parser cuts long text into several nodes.
  marked.normalize();
  redline.show({
    names: ["old-name", "new-name"].map((id) => byId(id).textContent ?? ""),
    hunks: Array.from(marked.querySelectorAll("div"), (hunk) => ({
      lines: [Number(hunk.dataset.from), Number(hunk.dataset.to)],
      parts: readParts(hunk),
    })),
    lines: Number(marked.dataset.lines),
    remark: marked.querySelector("p")?.textContent ?? "",
  });
}

showMarkedText();
