// Draws a ladder. It never scrolls sideways: the lanes share the width, and a label that is longer
// than its arrow reaches over the rails.

const ROW = 30, MARGIN = 148, EDGE = 6;  // In pixels, as in the style sheet.
const SPARE_ROWS = 40;  // Only the rows near the view exist, so a long ladder stays quick.
const NARROWEST_LANE = 135, LONGEST_VALUE = 300, KEPT_END = 28;
const LONG_GAP = 0.5;  // In seconds.

const view = {
  ladder: { lanes: [], hosts: [], calls: [], rows: [] },
  isUnfolded: false,
  isSplit: true,  // Whether each port of a host has a lane.
  calls: new Set(),  // Those to show, or none for all.
  pattern: null,  // What is searched for.
  matches: new Set(),
  chosen: 0,  // Like the matches, an index into the ladder's rows.
  // What `layOut` makes of the above:
  columns: [],  // Each has a name, and x for its rail.
  columnOf: [],  // For each lane. A folded one has none.
  shown: [],  // The rows, by index.
  gaps: [],  // For each shown message, the seconds since the one above it.
  width: 0,
};
const drawn = new Map();

const isInternalLane = (lane) => view.ladder.hosts.length > 0 && lane >= view.ladder.hosts.length;

// Only a ladder with packets folds anything, and never a log line or what tells of a failure.
function isFoldable(row) {
  if (!view.ladder.hosts.length || isBad(row)) return false;
  if (row.kind === "message") return !row.bytes;
  if (row.kind === "timer") return row.inLibrary || isInternalLane(row.from);
  return row.kind === "verdict" && row.label === "pass";
}

function isShown(row, index) {
  if (view.calls.size && row.kind === "message" && !view.calls.has(row.call)) return false;
  return view.isUnfolded || !isFoldable(row) || view.matches.has(index);
}

function arrangeColumns() {
  const { lanes, hosts } = view.ladder, columns = new Map();
  view.columnOf = lanes.map((name, lane) => {
    if (isInternalLane(lane) && !view.isUnfolded) return undefined;
    const host = hosts[lane];
    const isJoined = host && !view.isSplit && hosts.indexOf(host) !== hosts.lastIndexOf(host);
    const key = isJoined ? host : lane;
    if (!columns.has(key)) {
      columns.set(key, {
        name: isJoined ? host : name,
        hasPorts: isJoined || (host && name.endsWith(":*")),
        isInternal: isInternalLane(lane),
      });
    }
    return columns.get(key);
  });
  view.columns = [...columns.values()];
  const room = view.width - MARGIN, count = view.columns.length;
  const side = Math.min(64, Math.max(46, room / Math.max(1, count) / 2));
  const step = count > 1 ? (room - 2 * side) / (count - 1) : 0;
  view.columns.forEach((each, at) => { each.x = Math.round(MARGIN + side + at * step); });
  return step || room;
}

function drawLanes(step) {
  const tiers = Math.min(3, Math.ceil(NARROWEST_LANE / Math.max(1, step)));
  const headings = view.columns.map((column, at) => {
    const element = make("span", column.isInternal ? "internal" : "", column.name);
    element.title = column.name;
    element.style.setProperty("--tier", at % tiers);
    element.style.maxWidth = `${step * tiers - 4}px`;
    return element;
  });
  const titles = [["time", 56], ["since last", 116]].map(([text, right]) => {
    const element = make("small", "", text);
    element.style.width = `${right}px`;
    return element;
  });
  byId("lanes").style.setProperty("--tiers", tiers);
  byId("lanes").replaceChildren(...titles, ...headings);
  place(headings.map((element, at) => ({ element, centre: view.columns[at].x, least: 122 })));
  byId("rows").replaceChildren(...view.columns.map((column) => {
    const rail = make("div", column.isInternal ? "rail internal" : "rail");
    rail.style.left = `${column.x}px`;
    return rail;
  }));
}

// Centres each element, or starts it at `left`, as far as that keeps all of it in view.
function place(wishes) {
  const widths = wishes.map((each) => each.element.offsetWidth);  // First, to lay out only once.
  wishes.forEach(({ element, centre, left, least = MARGIN }, at) => {
    const wanted = Math.min(left ?? centre - widths[at] / 2, view.width - EDGE - widths[at]);
    element.style.left = `${Math.round(Math.max(least, wanted))}px`;
  });
}

function layOut() {
  const { rows } = view.ladder;
  view.width = byId("ladder").clientWidth;
  view.shown = [...rows.keys()].filter((index) => isShown(rows[index], index));
  let last;
  view.gaps = view.shown.map((index) => {
    if (rows[index].kind !== "message") return undefined;
    const gap = rows[index].time - (last ?? NaN);
    last = rows[index].time;
    return gap >= 0 ? gap : undefined;
  });
  drawn.clear();
  drawLanes(arrangeColumns());
  byId("rows").style.height = `${view.shown.length * ROW + 8}px`;
}

function gapElement(seconds) {
  const text = seconds >= 1 ? `${seconds.toFixed(seconds < 100 ? 2 : 0)} s`
    : `${Number((seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0))} ms`;
  return make("span", seconds >= LONG_GAP ? "gap long" : "gap", `+${text}`);
}

function labelParts(row, prefix = "") {
  const sign = row.kind === "message" && isBad(row) ? "\u2716 " : "";
  const more = row.rules?.length - 1;  // The details have them all.
  const words = sign + prefix + (row.unmarked ?? row.label);
  // What does not fit is cut from the middle, since a long URI says most at its end.
  const end = row.bytes && !row.rules && words.length > 2 * KEPT_END ? -KEPT_END : words.length;
  return [
    make("span", "words", make("span", "", words.slice(0, end)), words.slice(end)),
    ...annotationElements(row),
    ...(row.rules ? [make("span", "rule", `! ${row.rules[0]}${more ? ` +${more}` : ""}`)] : []),
  ];
}

function arrowParts(row, from, to) {
  const arrow = make("div", to.x < from.x ? "arrow leftward" : "arrow");
  const length = Math.abs(to.x - from.x), room = view.width - MARGIN - EDGE;
  arrow.style.left = `${Math.min(from.x, to.x)}px`;
  arrow.style.width = `${length}px`;
  const label = make("div", "label", ...labelParts(row));
  const longest = row.bytes ? room : Math.min(room, Math.max(LONGEST_VALUE, length - 24));
  label.style.maxWidth = `${longest}px`;
  const parts = [arrow, label], peer = [from, to].find((each) => each.hasPorts);
  if (peer && "port" in row) {
    const port = make("span", "port", `:${row.port}`), isRight = peer.x === Math.max(from.x, to.x);
    port.style.left = `${peer.x + (isRight ? 4 : -42)}px`;
    parts.push(port);
  }
  return { parts, wish: { element: label, centre: (from.x + to.x) / 2 } };
}

function noteParts(row, from, to) {
  // With its lane folded, or none drawn for its target, it has to say whose it is.
  const isLoop = from && from === to, ends = linesOf(row.facts)[0];
  const prefix = isLoop ? "\u21bb " : ends && (!from || "to" in row) ? `${ends}: ` : "";
  const element = row.bytes ? make("div", "label", ...labelParts(row, prefix))
    : make("div", "note", prefix + row.label);
  element.style.maxWidth = `${view.width - MARGIN - EDGE}px`;
  return { parts: [element], wish: { element, left: from && ends ? from.x - 20 : MARGIN } };
}

function rowParts(position) {
  const index = view.shown[position], row = view.ladder.rows[index];
  const from = view.columnOf[row.from], to = view.columnOf[row.to];
  const { parts, wish } = (from && to && from !== to ? arrowParts : noteParts)(row, from, to);
  const element = make("div", `row ${row.kind} ${row.verdict || ""}`, ...parts);
  const isMessage = row.kind === "message";
  const classes = {
    packet: row.bytes, aside: row.aside, breach: row.findings, caption: row.caption,
    blamed: isMessage && isBad(row),
    internal: isMessage && !row.bytes && view.ladder.hosts.length,
    matched: view.matches.has(index), unmatched: view.pattern && !view.matches.has(index),
  };
  for (const name in classes) element.classList.toggle(name, Boolean(classes[name]));
  // A caption may stand earlier than it was logged.
  if (!row.caption) element.append(make("time", "", row.time.toFixed(row.time < 1000 ? 3 : 1)));
  if (view.gaps[position] !== undefined) element.append(gapElement(view.gaps[position]));
  if ("call" in row) colour(element, row.call).append(callElement(row.call));
  const spoken = [row.label, row.context, ...(row.marks || []), linesOf(row.facts)[0],
    "call" in row && `call ${row.call + 1}`];
  element.id = `step-${index}`;
  wish.element.title = row.label;
  element.style.top = `${position * ROW + 4}px`;
  element.setAttribute("role", "option");
  element.setAttribute("aria-label", spoken.filter(Boolean).join(", "));
  element.setAttribute("aria-posinset", position + 1);
  element.setAttribute("aria-setsize", view.shown.length);
  element.addEventListener("click", () => choose(position));
  return { element, wish };
}

function drawRows() {
  const { scrollTop, clientHeight } = byId("ladder"), wishes = [];
  const first = Math.max(0, Math.floor(scrollTop / ROW) - SPARE_ROWS);
  const end = Math.ceil((scrollTop + clientHeight) / ROW) + SPARE_ROWS;
  for (const [position, element] of drawn) {
    if (position < first || position >= end) {
      element.remove();
      drawn.delete(position);
    }
  }
  for (let position = first; position < Math.min(end, view.shown.length); position++) {
    if (!drawn.has(position)) {
      const { element, wish } = rowParts(position);
      drawn.set(position, byId("rows").appendChild(element));
      wishes.push(wish);
    }
    drawn.get(position).setAttribute("aria-selected", view.shown[position] === view.chosen);
  }
  place(wishes);
}

// Of that row, or of the next one that is shown.
function positionOf(index) {
  const position = view.shown.findIndex((each) => each >= index);
  return position < 0 ? view.shown.length - 1 : position;
}

function choose(wanted, rowsAround = 0) {
  if (!view.shown.length) return byId("detail").replaceChildren();
  const box = byId("ladder"), position = Math.min(Math.max(wanted, 0), view.shown.length - 1);
  view.chosen = view.shown[position];
  const least = (position + 1 + rowsAround) * ROW + 8 - box.clientHeight;
  box.scrollTop = Math.min(Math.max(box.scrollTop, least), (position - rowsAround) * ROW);
  drawRows();
  box.setAttribute("aria-activedescendant", `step-${view.chosen}`);
  showDetail(view.ladder.rows[view.chosen], view.pattern);
}

// After a change to `view`. The chosen row stays where it is on the screen.
function redraw() {
  const box = byId("ladder"), offset = positionOf(view.chosen) * ROW - box.scrollTop;
  layOut();
  box.scrollTop = positionOf(view.chosen) * ROW - offset;
  choose(positionOf(view.chosen));
}

byId("ladder").addEventListener("keydown", (event) => {
  const page = Math.max(1, Math.floor(byId("ladder").clientHeight / ROW) - 2);
  const move = {
    ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity,
  }[event.key];
  if (!move) return;
  event.preventDefault();
  choose(positionOf(view.chosen) + move);
});
byId("ladder").addEventListener("scroll", drawRows);
new ResizeObserver(() => requestAnimationFrame(() => {
  if (byId("ladder").clientWidth !== view.width) layOut();
  drawRows();
})).observe(byId("ladder"));
