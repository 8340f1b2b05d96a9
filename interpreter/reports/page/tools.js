// The controls above a ladder: search, the calls, and what is folded.

const MOST_CALL_BUTTONS = 24;
const MOST_SPLIT_LANES = 3;

function showLadder(ladder) {
  const { rows, hosts } = ladder;
  const mostPorts = Math.max(0, ...hosts.map((a) => hosts.filter((b) => a && a === b).length));
  const isSplit = hosts.length <= MOST_SPLIT_LANES || (mostPorts < 3 && hosts.length < 6);
  Object.assign(view, { ladder, isSplit, calls: new Set() });
  byId("exchange").hidden = !rows.length;
  byId("ports").hidden = mostPorts < 2;
  showCalls();
  showFolding();
  findMatches();
  layOut();
  byId("ladder").scrollTop = 0;
  const notable = [isBad, (row) => row.findings, (row) => row.bytes]
    .map((test) => rows.findIndex(test)).find((index) => index >= 0);
  choose(positionOf(notable ?? 0), 3);
  showCount();
}

function showFolding() {
  const { rows, lanes, hosts } = view.ladder, folded = rows.filter(isFoldable).length;
  const internal = hosts.length ? lanes.length - hosts.length : 0;
  byId("internal").hidden = !folded && !internal;
  byId("internal").textContent = `${view.isUnfolded ? "Fold" : "Unfold"} `
    + (internal ? counted(internal, "internal lane") : counted(folded, "internal row"));
  byId("internal").title = `${counted(folded, "row")}: messages that are no packets, timers, passes`;
  byId("ports").textContent = view.isSplit ? "Join ports" : "Split ports";
}

function showCalls() {
  const { rows, calls } = view.ladder;
  const buttons = calls.slice(0, MOST_CALL_BUTTONS).map((name, call) => {
    const first = rows.find((row) => row.call === call);
    const button = make("button", "", callElement(call), ` ${first.unmarked ?? first.label}`);
    button.title = `Show only ${name}`;
    button.setAttribute("aria-pressed", false);
    button.addEventListener("click", () => {
      if (!view.calls.delete(call)) view.calls.add(call);
      button.setAttribute("aria-pressed", view.calls.has(call));
      redraw();
      showCount();
    });
    return button;
  });
  const more = calls.length - buttons.length;
  const rest = more ? [make("small", "", `and ${more.toLocaleString("en")} more`)] : [];
  byId("calls").replaceChildren(...buttons, ...rest);
  byId("calls").hidden = calls.length < 2;
}

// Chooses a row, even if its call is hidden.
function reveal(index) {
  view.calls.clear();
  showCalls();
  layOut();
  choose(positionOf(index), 3);
  showCount();
}

function findMatches() {
  const text = byId("search").value.trim();
  view.pattern = text ? new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i") : null;
  view.matches = new Set();
  if (!text) return;
  // Messages share most of their lines, so each line is tried once.
  const tried = new Map(), has = (words) => Boolean(words) && view.pattern.test(words);
  const lineHas = (line) => tried.get(line) ?? tried.set(line, has(data.lines[line])).get(line);
  view.ladder.rows.forEach((row, index) => {
    const words = [row.label, `${row.label} ${row.context ?? ""}`, ...(row.marks || [])];
    const texts = [row.facts, row.bytes, row.text, row.value, ...(row.findings || [])];
    if (words.some(has) || texts.some((each) => each?.some(lineHas))) view.matches.add(index);
  });
}

const shownMatches = () => view.shown.filter((each) => view.matches.has(each));

function showCount() {
  const found = shownMatches(), at = found.indexOf(view.chosen) + 1;
  const total = found.length.toLocaleString("en");
  byId("stepping").hidden = !view.pattern;
  byId("found").textContent = !found.length ? "no match"
    : at ? `${at.toLocaleString("en")} of ${total}` : `${total} found`;
}

// To the next match, the previous one, or with 0 the nearest from here on. It goes round.
function stepTo(direction) {
  const found = shownMatches();
  const next = direction < 0 ? found.findLast((each) => each < view.chosen) ?? found.at(-1)
    : found.find((each) => each >= view.chosen + direction) ?? found[0];
  if (found.length) choose(positionOf(next), 2);
  showCount();
}

byId("search").addEventListener("input", () => {
  findMatches();
  redraw();
  stepTo(0);
});
byId("search").addEventListener("keydown", (event) => {
  if (event.key === "Enter") stepTo(event.shiftKey ? -1 : 1);
});
byId("next").addEventListener("click", () => stepTo(1));
byId("previous").addEventListener("click", () => stepTo(-1));
for (const name of ["click", "keyup"]) byId("ladder").addEventListener(name, showCount);
for (const [id, setting] of [["internal", "isUnfolded"], ["ports", "isSplit"]]) {
  byId(id).addEventListener("click", () => {
    view[setting] = !view[setting];
    showFolding();
    redraw();
  });
}
