// One number, with its middle left out if it is long.

import { counted, make } from "./dom";

const LONGEST_WHOLE = 48;
const EDGE = 12;
/** A browser takes long to lay out more. */
const LONGEST_OPENED = 100_000;

const decoder = new TextDecoder();
const [MINUS, BAR] = new TextEncoder().encode("-/");

function part(bytes: Uint8Array): Node | string {
  if (bytes.length <= LONGEST_WHOLE) return decoder.decode(bytes);
  const digits = counted(bytes.length - Number(bytes[0] === MINUS), "digit");
  const gap =
    bytes.length > LONGEST_OPENED
      ? make(
          "span",
          { className: "gap", title: "Copy or download the terms to get them all" },
          digits,
        )
      : make("button", { type: "button", className: "gap", title: "Show them all" }, digits);
  const [start, end] = [bytes.subarray(0, EDGE), bytes.subarray(-EDGE)];
  const shown = make("span", {}, `${decoder.decode(start)}…`, gap, `…${decoder.decode(end)}`);
  if (gap instanceof HTMLButtonElement) {
    gap.onclick = () => {
      shown.replaceChildren(decoder.decode(bytes));
      shown.tabIndex = -1;
      shown.focus();
    };
  }
  return shown;
}

export function number(bytes: Uint8Array): (Node | string)[] {
  const bar = bytes.indexOf(BAR ?? 0);
  return bar < 0
    ? [part(bytes)]
    : [part(bytes.subarray(0, bar)), "/", part(bytes.subarray(bar + 1))];
}
