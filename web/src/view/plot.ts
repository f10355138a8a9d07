// The sizes of the terms against their indices, on a logarithmic scale.

import type { Heading } from "../protocol";
import type { Growth } from "../terms/growth";
import { find } from "./dom";

const HEIGHT = 190;
const MARGIN = { top: 12, right: 24, bottom: 24 };
const DIGIT_WIDTH = 7;

const section = find("growth", HTMLElement);
const plot = find("plot", SVGSVGElement);

function shape(
  tag: string,
  attributes: Record<string, number | string>,
  ...children: (Node | string)[]
): Element {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Round integers from `low` to `high`, in at most `most` steps. */
function ticks(low: number, high: number, most: number): number[] {
  const least = Math.max(1, (high - low) / most);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

export function showGrowth(
  { points, stretch }: Growth,
  heading: Heading | undefined,
  count: number,
): void {
  section.hidden = !heading || points.length < 2;
  if (!heading || section.hidden) return;
  const sizes = points.map((point) => point.size);
  const low = Math.floor(Math.min(...sizes));
  const high = Math.max(Math.ceil(Math.max(...sizes)), low + 1);
  const [first, last] = [heading.first, heading.first + count - 1];
  const left = DIGIT_WIDTH * (3 + Math.max(String(low).length, String(high).length));
  const [right, bottom] = [plot.clientWidth - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = (index: number) => left + ((index - first) / (last - first)) * (right - left);
  const y = (size: number) => bottom - ((size - low) / (high - low)) * (bottom - MARGIN.top);

  const levels = ticks(low, high, 5).flatMap((size) => [
    shape("line", { x1: left, x2: right, y1: y(size), y2: y(size) }),
    shape(
      "text",
      { x: left - 8, y: y(size) + 4, "text-anchor": "end" },
      "10",
      shape("tspan", { dy: -5 }, String(size)),
    ),
  ]);
  const labels = Math.max(1, (right - left) / (DIGIT_WIDTH * (String(last).length + 5)));
  const indices = ticks(first, last, labels).map((index) =>
    shape("text", { x: x(index), y: HEIGHT - 5, "text-anchor": "middle" }, String(index)),
  );
  const r = points.length > 100 ? 1.5 : 3;
  const dots = points.map(({ position, size }) =>
    shape("circle", { cx: x(first + position), cy: y(size), r }),
  );
  plot.setAttribute("height", String(HEIGHT));
  plot.replaceChildren(...levels, ...indices, ...dots);
  plot.ariaLabel = `The sizes of terms ${first} to ${last} lie between 10^${low} and 10^${high}`;

  const what = heading.rows ? "the largest entry of each row" : "each term that is not 0";
  find("plotted", HTMLElement).textContent =
    stretch > 1
      ? `the largest absolute value in each ${stretch} ${heading.rows ? "rows" : "terms"}`
      : `the absolute value of ${what}`;
}
