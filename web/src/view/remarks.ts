// Errors, warnings and notes, each with the part of the formula that it is about.

import type { Remark } from "../protocol";
import { find, make } from "./dom";
import { blame, clearBlame, select } from "./form";

/** How much of the line is shown on either side of a place, and of the place itself. */
const CONTEXT = 60;
const LONGEST_MESSAGE = 2000;
const TITLES = { error: "Error", warning: "Warning", note: "Note" };

const list = find("remarks", HTMLElement);

function head(text: string, length = CONTEXT): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

function tail(text: string): string {
  return text.length > CONTEXT ? `…${text.slice(-CONTEXT).toWellFormed()}` : text;
}

function excerpt(text: string, [start = 0, end = 0]: Uint32Array): HTMLElement {
  const before = text.slice(0, start).split("\n");
  const [after = ""] = text.slice(end).split("\n", 1);
  const line = text.includes("\n") ? [make("small", {}, `line ${before.length}`)] : [];
  const mark = make("mark", {}, head(text.slice(start, end), 3 * CONTEXT));
  const onclick = () => {
    select(text, start, end);
  };
  return make(
    "button",
    { type: "button", className: "excerpt", title: "Select this in the formula", onclick },
    ...line,
    make("code", {}, tail(before.at(-1) ?? ""), mark, head(after)),
  );
}

export function clearRemarks(): void {
  list.replaceChildren();
  clearBlame();
}

export function showRemark({ level, message, field, place }: Remark, formula: string): void {
  const title = make("strong", {}, field ? blame(field) : TITLES[level], ": ");
  // The solver puts what it quotes in backticks.
  const parts = head(message, LONGEST_MESSAGE)
    .split(/`([^`]+)`/)
    .map((part, k) => (k % 2 === 1 ? make("code", {}, part) : part));
  const remark = make("div", { className: `remark ${level}` }, make("p", {}, title, ...parts));
  if (place) remark.append(excerpt(formula, place));
  list.append(remark);
}
