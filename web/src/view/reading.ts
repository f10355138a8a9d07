// How the formula was read: typeset, and as the text that the solver gave.

import type { Heading } from "../protocol";
import { formulas } from "../reading/mathml";
import { counted, find, make } from "./dom";

const LONGEST_TEXT = 20_000;

export function showReading(heading: Heading | undefined): void {
  const text = heading?.reading ?? "";
  const rest = text.length - LONGEST_TEXT;
  const pole = -(heading?.first ?? 0);
  find("reading", HTMLElement).hidden = text === "";
  const lines = text ? formulas(text).map((math) => make("div", {}, math)) : [];
  find("typeset", HTMLElement).replaceChildren(...lines);
  find("plain", HTMLElement).textContent =
    rest > 0 ? `${text.slice(0, LONGEST_TEXT)} … and ${counted(rest, "more character")}` : text;
  find("shift", HTMLElement).textContent =
    pole > 0
      ? `Here the subject is moved up by ${counted(pole, "place")}, to start at index 0.`
      : "";
}
