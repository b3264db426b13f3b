// Without this script a tree still folds, and a trace lists all its steps.
for (const tree of document.querySelectorAll(".tree")) {
  tree.querySelector(".controls").hidden = false;
  for (const button of tree.querySelectorAll("[data-fold]")) {
    button.addEventListener("click", () => {
      for (const node of tree.querySelectorAll("details")) node.open = button.dataset.fold === "open";
    });
  }
}

for (const trace of document.querySelectorAll(".trace")) {
  const all = (selector) => [...trace.querySelectorAll(selector)];
  const [moments, rows, buttons] = [".moment", "[data-step]", "[data-go]"].map(all);
  const slider = Object.assign(document.createElement("input"), { type: "range", max: moments.length - 1 });
  const counter = trace.querySelector("output");
  const observed = rows.map((row) => Number(row.dataset.step));
  const last = moments.length - 1;
  let now = 0;
  const targets = {
    first: () => 0,
    back: () => Math.max(now - 1, 0),
    next: () => Math.min(now + 1, last),
    last: () => last,
    earlier: () => observed.findLast((step) => step < now) ?? now,
    later: () => observed.find((step) => step > now) ?? now,
  };
  const show = (step) => {
    now = slider.value = step;
    moments.forEach((moment, index) => (moment.hidden = index !== now));
    rows.forEach((row, index) => {
      row.classList.toggle("current", observed[index] === now);
      row.classList.toggle("ahead", observed[index] > now);
    });
    for (const button of buttons) button.disabled = targets[button.dataset.go]() === now;
    counter.textContent = `${now} of ${last}`;
  };
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last", p: "earlier", n: "later" };
  document.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(targets[keys[event.key]]());
  });
  for (const button of buttons) button.addEventListener("click", () => show(targets[button.dataset.go]()));
  rows.forEach((row, index) => row.addEventListener("click", () => show(observed[index])));
  slider.addEventListener("input", () => show(Number(slider.value)));
  slider.setAttribute("aria-label", "step");
  counter.before(slider);
  trace.classList.add("stepping");
  trace.querySelector(".controls").hidden = false;
  show(0);
}

// Without this script a witness's source still has its marks.
const witnesses = document.querySelectorAll(".witness");
for (const witness of witnesses) {
  const select = (row) => {
    for (const old of witness.querySelectorAll(".current")) old.classList.remove("current");
    row.classList.add("current");
    for (const { dataset: { file, from, to } } of row.querySelectorAll("[data-from]")) {
      const listing = witness.querySelector(`.listing[data-file="${file}"]`);
      const isInside = ({ dataset: { at } }) => Number(from) <= Number(at) && Number(at) < Number(to);
      const pieces = [...listing.querySelectorAll("[data-at]")].filter(isInside);
      if (pieces.length === 0) continue;
      // A `let` reaches to the end of the program, so only its first line is marked.
      for (const piece of pieces) piece.classList.toggle("current", piece.parentNode === pieces[0].parentNode);
      listing.scrollTop = pieces[0].parentNode.offsetTop + pieces[0].offsetTop - listing.clientHeight / 2;
    }
  };
  for (const row of witness.querySelectorAll(".step")) {
    row.addEventListener("focus", () => select(row));
    row.addEventListener("keydown", (event) => {
      const rows = [...row.parentNode.querySelectorAll(".step")];
      const next = rows[rows.indexOf(row) + { ArrowUp: -1, ArrowDown: 1 }[event.key]];
      if (!next) return;
      event.preventDefault();
      next.focus();
    });
  }
  const failing = witness.querySelector(".step.fails");
  if (!failing) continue;
  select(failing);
  // A page with several results opens on its table of contents.
  if (witness.parentNode !== document.body || document.querySelector("h2")) continue;
  failing.focus({ preventScroll: true });
  failing.scrollIntoView({ block: "nearest" });
}
