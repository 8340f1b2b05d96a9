// The list of test cases, and the start.

const articles = [...document.querySelectorAll("article")];
const links = [...document.querySelectorAll("#cases a")];
const chips = [...document.querySelectorAll(".chips button")];

function showCase(index) {
  articles.forEach((each, at) => each.classList.toggle("shown", at === index));
  links.forEach((each) => each.removeAttribute("aria-current"));
  links[index].setAttribute("aria-current", "true");
  links[index].scrollIntoView({ block: "nearest" });
  showLadder(data.ladders[index]);
  linkFindings(articles[index]);
}

function linkFindings(article) {
  const rowOf = new Map();
  view.ladder.rows.forEach((row, index) => (row.findings || []).forEach((each) => {
    const text = linesOf(each).join("\n");
    rowOf.set(text, [...(rowOf.get(text) || []), index]);
  }));
  for (const item of article.querySelectorAll(".breaches li:not(:has(button))")) {
    const index = rowOf.get(item.textContent)?.shift();
    if (index === undefined) continue;
    item.appendChild(make("button", "", "show")).addEventListener("click", () => reveal(index));
  }
}

function followAddress() {
  const named = articles.findIndex((each) => `#${each.id}` === location.hash);
  const firstBad = articles.findIndex((each) => !each.matches(".pass, .skipped"));
  if (articles.length) showCase(named >= 0 ? named : Math.max(0, firstBad));
}

function filter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const verdicts = chips.filter(isPressed).map((each) => each.dataset.verdict);
  links.forEach((link, index) => {
    const item = link.parentElement, text = articles[index].textContent.toLowerCase();
    item.hidden = !words.every((word) => text.includes(word))
      || (verdicts.length > 0 && !verdicts.includes(item.dataset.verdict));
  });
  byId("nothing").hidden = links.some((each) => !each.parentElement.hidden);
}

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
  const field = { "/": "filter", s: "search" }[event.key];
  if (!field || event.target.matches("input") || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  byId(field).focus();
});
chips.forEach((chip) => chip.addEventListener("click", () => {
  chip.setAttribute("aria-pressed", !isPressed(chip));
  filter();
}));
byId("filter").addEventListener("input", filter);
addEventListener("hashchange", followAddress);
document.body.classList.add("scripted");
followAddress();
