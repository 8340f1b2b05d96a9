// The panel that tells all of the chosen step.

const MOST_HIGHLIGHTS = 500;

function highlighted(text, pattern) {
  const parts = [];
  let end = 0;
  for (const found of pattern ? text.matchAll(new RegExp(pattern, "gi")) : []) {
    if (parts.length >= 2 * MOST_HIGHLIGHTS) break;
    parts.push(text.slice(end, found.index), make("mark", "", found[0]));
    end = found.index + found[0].length;
  }
  return [...parts, text.slice(end)];
}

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

function showDetail(row, pattern) {
  const facts = [`${row.time.toFixed(3)} s`, ...linesOf(row.facts)].filter(Boolean);
  if ("call" in row) facts.push(`call ${row.call + 1}: ${view.ladder.calls[row.call]}`);
  const marks = (row.marks || []).map((each) => make("span", "mark", each));
  const parts = [
    make("h3", "", row.unmarked ?? row.label, ...marks),
    make("p", "facts", ...facts.map((each) => make("small", "", ...highlighted(each, pattern)))),
  ];
  const add = (name, title, ...content) =>
    parts.push(make("section", name, make("h4", "", title), ...content));
  const block = (numbers) =>
    make("pre", "block", ...highlighted(linesOf(numbers).join("\n").trimEnd(), pattern));
  if (row.findings) {
    add(`findings ${row.verdict || "inconc"}`, "Findings", ...row.findings.map(block));
  }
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
  const [first] = byId("detail").getElementsByTagName("mark");
  if (first) first.scrollIntoView({ block: "nearest" });
}
