// The terms of a run. They stay bytes, and only those that are wanted become strings.

import type { Batch } from "../protocol";

const ENTRIES_IN_PIECE = 20_000;

/** The text of the entries from `first` up to `end`, without the separator after the last. */
function span({ text, ends }: Batch, first: number, end: number): Uint8Array {
  return text.subarray((ends[first - 1] ?? -1) + 1, ends[end - 1]);
}

export class Store {
  count = 0;
  bytes = 0;
  private readonly batches: { first: number; batch: Batch }[] = [];

  add(batch: Batch): void {
    this.batches.push({ first: this.count, batch });
    this.count += batch.lines.length;
    this.bytes += batch.text.length;
  }

  /** The first `most` entries of the term at `position`, and how many it has. */
  term(position: number, most: number): { entries: Uint8Array[]; length: number } {
    const found = this.batches.findLast(({ first }) => first <= position);
    const end = found?.batch.lines[position - found.first];
    if (!found || end === undefined) throw new RangeError(`there is no term ${position}`);
    const start = found.batch.lines[position - found.first - 1] ?? 0;
    const entry = (_: unknown, k: number) => span(found.batch, start + k, start + k + 1);
    const length = end - start;
    return { entries: Array.from({ length: Math.min(length, most) }, entry), length };
  }

  /** The terms that there are now, in short pieces. Each entry has its space or line end. */
  *pieces(): Generator<string> {
    const decoder = new TextDecoder();
    for (const { batch } of [...this.batches]) {
      for (let first = 0; first < batch.ends.length; first += ENTRIES_IN_PIECE) {
        const end = Math.min(first + ENTRIES_IN_PIECE, batch.ends.length);
        const { buffer, byteOffset, length } = span(batch, first, end);
        yield decoder.decode(new Uint8Array(buffer, byteOffset, length + 1));
      }
    }
  }
}
