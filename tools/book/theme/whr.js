// What the book adds to mdBook's own script. Without it the pages still read.
"use strict";

hljs.registerLanguage("whr", () => ({
  keywords: {
    keyword: "actors lock policy type loc var def semantic use pc under main fun let rec in open opened close closed " +
      "case of if when then else fst snd inl inr new",
    type: "ref unit nat bool",
    literal: "true false top bot",
  },
  contains: [hljs.COMMENT("--", "$"), hljs.COMMENT(/\(\*/, /\*\)/), hljs.NUMBER_MODE],
}));
hljs.registerLanguage("coq", () => ({
  keywords: "Theorem Lemma Corollary Definition Fixpoint Inductive Instance Global Record Proof Qed Prop " +
    "let in match with end if then else where",
  contains: [hljs.COMMENT(/\(\*/, /\*\)/)],
}));
for (const code of document.querySelectorAll("code[data-language]")) {
  const { language } = code.dataset;
  if (hljs.getLanguage(language)) code.innerHTML = hljs.highlight(language, code.textContent, true).value;
}

for (const table of document.querySelectorAll("main table")) {
  const headings = [...table.querySelectorAll("th")].map((heading) => heading.textContent);
  table.classList.add("cards");
  for (const cell of table.querySelectorAll("td")) {
    if (headings[cell.cellIndex]) cell.dataset.heading = headings[cell.cellIndex];
  }
}

// In what scrolls sideways, the arrow keys scroll, and do not turn the page.
for (const box of document.querySelectorAll("pre > code, .table-wrapper, .drawings, .picture")) {
  const scrolls = () => box.scrollWidth > box.clientWidth;
  new ResizeObserver(() => (scrolls() ? (box.tabIndex = 0) : box.removeAttribute("tabindex"))).observe(box);
  box.addEventListener("keydown", (event) => {
    if (scrolls() && ["ArrowLeft", "ArrowRight"].includes(event.key)) event.stopPropagation();
  });
}

const main = Object.assign(document.querySelector("main"), { id: "text", tabIndex: -1 });
document.body.prepend(
  Object.assign(document.createElement("a"), { className: "skip", href: `#${main.id}`, textContent: "Skip to the text" }),
);
