"use strict";
// Draws the ladders from the page's data. What a test or a peer said only ever becomes text nodes.

const ROW = 32, HEADING = 42, MARGIN = 76;  // In pixels, as in the style sheet.
const SPARE_ROWS = 100;  // Only the rows near the view exist, so a long ladder stays quick.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const articles = [...document.querySelectorAll("article")];
const links = [...document.querySelectorAll("#cases a")];
const chips = [...document.querySelectorAll(".chips button")];
let ladder = { lanes: [], rows: [] }, chosen = -1;
const drawn = new Map();

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

const linesOf = (numbers) => numbers.map((each) => data.lines[each]);
const share = (lanes) => `(100% - ${MARGIN}px) * ${lanes / Math.max(1, ladder.lanes.length)}`;
const across = (lane, shift = 0) => `calc(${MARGIN + shift}px + ${share(lane + 0.5)})`;

// ---- The summary

function showCase(index) {
  articles.forEach((each, at) => each.classList.toggle("shown", at === index));
  links.forEach((each) => each.removeAttribute("aria-current"));
  links[index].setAttribute("aria-current", "true");
  links[index].scrollIntoView({ block: "nearest" });
  showLadder(data.ladders[index]);
}

function followAddress() {
  const named = articles.findIndex((each) => `#${each.id}` === location.hash);
  const firstBad = articles.findIndex((each) => !each.matches(".pass, .skipped"));
  if (articles.length) showCase(named >= 0 ? named : Math.max(0, firstBad));
}

function filter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const verdicts = chips.filter((each) => each.getAttribute("aria-pressed") === "true")
    .map((each) => each.dataset.verdict);
  links.forEach((link, index) => {
    const item = link.parentElement, text = articles[index].textContent.toLowerCase();
    item.hidden = !words.every((word) => text.includes(word))
      || (verdicts.length > 0 && !verdicts.includes(item.dataset.verdict));
  });
  byId("nothing").hidden = links.some((each) => !each.parentElement.hidden);
}

// ---- The ladder

function showLadder(next) {
  ladder = next;
  byId("exchange").hidden = !ladder.rows.length;
  byId("ladder").style.setProperty("--lanes", Math.max(1, ladder.lanes.length));
  const onLanes = (part) => ladder.lanes.map((name, lane) => {
    const element = part(name);
    element.style.left = across(lane);
    return element;
  });
  byId("lanes").replaceChildren(...onLanes((name) => make("span", "", name)));
  byId("rows").replaceChildren(...onLanes(() => make("div", "rail")));
  byId("rows").style.height = `${ladder.rows.length * ROW + 8}px`;
  byId("ladder").scrollTop = 0;
  drawn.clear();
  const bad = ladder.rows.findIndex((row) => row.verdict && row.verdict !== "pass");
  if (ladder.rows.length) choose(Math.max(0, bad), 3);
}

function rowElement(index) {
  const row = ladder.rows[index], isArrow = "to" in row && row.to !== row.from;
  const blamed = row.kind === "message" && row.verdict ? "blamed" : "";
  const shape = isArrow ? make("div", "arrow", make("span", "", row.label))
    : make("div", "note", "to" in row ? `\u21bb ${row.label}` : row.label);
  if (isArrow) {
    shape.classList.toggle("leftward", row.to < row.from);
    shape.classList.toggle("aside", Boolean(row.aside));
    shape.classList.toggle("breach", Boolean(row.findings));
    shape.style.left = across(Math.min(row.from, row.to));
    shape.style.width = `calc(${share(Math.abs(row.to - row.from))})`;
  } else {
    shape.style.left = across(row.from, -20);
    shape.style.maxWidth = `calc(100% - 8px - ${across(row.from, -20)})`;
  }
  const element = make("div", `row ${row.kind} ${row.verdict || ""} ${blamed}`,
    make("time", "", row.time.toFixed(3)), shape);
  element.id = `step-${index}`;
  element.style.top = `${index * ROW + 4}px`;
  element.setAttribute("role", "option");
  element.setAttribute("aria-label", `${row.label}, ${linesOf(row.facts)[0]}`);
  element.setAttribute("aria-posinset", index + 1);
  element.setAttribute("aria-setsize", ladder.rows.length);
  element.addEventListener("click", () => choose(index));
  return element;
}

function drawRows() {
  const view = byId("ladder");
  const first = Math.max(0, Math.floor(view.scrollTop / ROW) - SPARE_ROWS);
  const end = Math.ceil((view.scrollTop + view.clientHeight) / ROW) + SPARE_ROWS;
  for (const [index, element] of drawn) {
    if (index < first || index >= end) {
      element.remove();
      drawn.delete(index);
    }
  }
  for (let index = first; index < Math.min(end, ladder.rows.length); index++) {
    if (!drawn.has(index)) drawn.set(index, byId("rows").appendChild(rowElement(index)));
    drawn.get(index).setAttribute("aria-selected", index === chosen);
  }
}

function choose(index, rowsBelow = 0) {
  const view = byId("ladder");
  chosen = Math.min(Math.max(index, 0), ladder.rows.length - 1);
  const least = (chosen + 1 + rowsBelow) * ROW + HEADING + 8 - view.clientHeight;
  view.scrollTop = Math.min(Math.max(view.scrollTop, least), chosen * ROW);
  drawRows();
  view.setAttribute("aria-activedescendant", `step-${chosen}`);
  showDetail(ladder.rows[chosen]);
}

// ---- The chosen step

function sourceElement(number) {
  const source = data.sources[number], code = make("code");
  code.innerHTML = source.code;  // Escaped and highlighted by Pygments.
  return make("div", "source", make("span", "", source.place), code);
}

function missElements(row) {
  const element = (miss) => make("div", `miss ${row.verdict || ""}`,
    sourceElement(miss.source), make("pre", "", linesOf(miss.lines).join("\n")));
  const own = row.misses.filter((each) => !each.inLibrary);
  const first = own.length ? own : row.misses.slice(0, 1);
  const rest = row.misses.filter((each) => !first.includes(each));
  const more = make("details", "", make("summary", "", `${rest.length} more in the library`),
    ...rest.map(element));
  return [...first.map(element), ...(rest.length ? [more] : [])];
}

function showDetail(row) {
  const facts = [`${row.time.toFixed(3)} s`, ...linesOf(row.facts)].filter(Boolean);
  const parts = [
    make("h3", "", row.label), make("p", "facts", ...facts.map((each) => make("small", "", each))),
  ];
  const add = (name, title, ...content) =>
    parts.push(make("section", name, make("h4", "", title), ...content));
  const block = (numbers) => make("pre", "block", linesOf(numbers).join("\n").trimEnd());
  if (row.findings) add("findings", "Findings", ...row.findings.map(block));
  if (row.misses) add("mismatch", "Did not match", ...missElements(row));
  if (row.text) add("text", "In full", block(row.text));
  if ("source" in row) {
    const calls = data.sources[row.source].calls;
    const stack = make("details", "", make("summary", "", "Call stack"),
      make("pre", "", calls.join("\n")));
    add("origin", "Source", sourceElement(row.source), ...(calls.length ? [stack] : []));
  }
  if (row.bytes) add("bytes", "Bytes", block(row.bytes));
  if (row.value) add("value", "Value", block(row.value));
  byId("detail").replaceChildren(...parts);
  byId("detail").scrollTop = 0;
}

// ---- The keyboard, and the start

byId("ladder").addEventListener("keydown", (event) => {
  const page = Math.max(1, Math.floor(byId("ladder").clientHeight / ROW) - 2);
  const move = {
    ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity,
  }[event.key];
  if (!move) return;
  event.preventDefault();
  choose(chosen + move);
});
byId("cases").addEventListener("keydown", (event) => {
  const listed = links.filter((each) => !each.parentElement.hidden);
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const next = listed[listed.indexOf(event.target) + move];
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
});
links.forEach((link, index) => link.addEventListener("click", (event) => {
  event.preventDefault();  // Following the link would take the focus out of the list.
  history.replaceState(null, "", link.hash);
  showCase(index);
}));
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === byId("filter")) return;
  event.preventDefault();
  byId("filter").focus();
});
chips.forEach((chip) => chip.addEventListener("click", () => {
  chip.setAttribute("aria-pressed", chip.getAttribute("aria-pressed") !== "true");
  filter();
}));
byId("filter").addEventListener("input", filter);
byId("ladder").addEventListener("scroll", drawRows);
addEventListener("resize", drawRows);
addEventListener("hashchange", followAddress);
document.body.classList.add("scripted");
followAddress();
