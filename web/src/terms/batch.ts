// What the worker finds out about the text of terms, so that the page need not scan it.

import type { Batch } from "../protocol";

const SPACE = 32;
const LINE_END = 10;
/** A double holds any number that is written in so many characters. */
const SHORT = 30;

export function indexed(text: Uint8Array<ArrayBuffer>): Batch {
  const ends: number[] = [];
  const lines: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === SPACE) ends.push(at);
    else if (text[at] === LINE_END) lines.push(ends.push(at));
  }
  return { text, ends: new Uint32Array(ends), lines: new Uint32Array(lines) };
}

/** The decimal logarithm of an integer, a fraction or a double, without its sign. */
function size(number: string): number {
  const bar = number.indexOf("/");
  if (bar >= 0) return size(number.slice(0, bar)) - size(number.slice(bar + 1));
  const head = number.slice(0, SHORT);
  return Math.log10(Math.abs(Number(head))) + (number.length - head.length);
}

/** For each term, the size of its largest entry. That of 0, `inf` or `NaN` is not finite. */
export function sizes({ text, ends, lines }: Batch): Float64Array<ArrayBuffer> {
  const all = new TextDecoder().decode(text);
  let [entry, start] = [0, 0];
  return Float64Array.from(lines, (last) => {
    let largest = -Infinity;
    for (; entry < last; entry++) {
      const end = ends[entry] ?? all.length;
      largest = Math.max(largest, size(all.slice(start, end)));
      start = end + 1;
    }
    return largest;
  });
}
