// Terms as the command's `--format list` and `--format bfile` write them.

import type { Heading } from "../protocol";
import type { Store } from "./store";

export type Format = "list" | "bfile";

/** How long the page may go without answering. */
const TURN_MILLISECONDS = 20;

async function converted(terms: Store, convert: (piece: string) => string): Promise<Blob> {
  const parts: Blob[] = [];
  let pause = performance.now() + TURN_MILLISECONDS;
  for (const piece of terms.pieces()) {
    parts.push(new Blob([convert(piece)]));
    if (performance.now() > pause) {
      await new Promise((resume) => setTimeout(resume));
      pause = performance.now() + TURN_MILLISECONDS;
    }
  }
  return new Blob(parts);
}

export async function formatted(terms: Store, heading: Heading, format: Format): Promise<Blob> {
  if (format === "bfile") {
    // Alone, `5 42` would read back as a list of two terms.
    const title = terms.count === 1 ? "# n a(n)\n" : "";
    let index = heading.first;
    const line = (entry: string) => `${index++} ${entry}\n`;
    const lines = (piece: string) => piece.trimEnd().split(/[ \n]/).map(line).join("");
    return new Blob([title, await converted(terms, lines)]);
  }
  if (heading.rows) return converted(terms, (piece) => piece.replaceAll(" ", ", "));
  const list = await converted(terms, (piece) => piece.replaceAll("\n", ", "));
  return new Blob([list.slice(0, -", ".length), "\n"]);
}
