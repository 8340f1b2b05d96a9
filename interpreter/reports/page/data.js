"use strict";
// The page's data, and what all its scripts use. They are joined into one, and this comes first.
// What a test or a peer said only ever becomes text nodes.

const COLOURS = 6;  // As many as the style sheet has for calls.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const linesOf = (numbers) => numbers.map((each) => data.lines[each]);
const isBad = (row) => Boolean(row.verdict) && row.verdict !== "pass" && row.verdict !== "none";
const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function colour(element, call) {
  element.style.setProperty("--call", `var(--call-${call % COLOURS})`);
  return element;
}

// A call has a number too, since colours repeat and not everyone can tell them apart.
const callElement = (call) => colour(make("span", "call", call + 1), call);

function annotationElements(row) {
  return [
    ...(row.context ? [make("small", "", row.context)] : []),
    ...(row.marks || []).map((each) => make("span", "mark", each)),
  ];
}
