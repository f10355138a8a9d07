// What passes between the page, its worker and the module of crates/relaxis-web.

export const NUMBERS = ["exact", "modular", "float"] as const;

/** A problem, with its fields as they were typed. */
export interface Form {
  formula: string;
  from: string;
  count: string;
  numbers: (typeof NUMBERS)[number];
  modulus: string;
  egf: boolean;
  param: string;
  columns: string;
  print: string;
}

/** What the terms are. */
export interface Heading {
  reading: string | undefined;
  name: string | undefined;
  first: number;
  count: number;
  modulus: string | undefined;
  egf: boolean;
  rows: boolean;
}

export interface Remark {
  level: "note" | "warning" | "error";
  message: string;
  /** The name of the field at fault. */
  field?: string | undefined;
  /** The start and end of a part of the formula. */
  place?: Uint32Array | undefined;
}

/** Whole terms, a line each. The entries of a row are apart by spaces. */
export interface Batch {
  text: Uint8Array<ArrayBuffer>;
  /** For each entry, the place of the space or line end after it. */
  ends: Uint32Array<ArrayBuffer>;
  /** For each term, the number of entries up to its end. */
  lines: Uint32Array<ArrayBuffer>;
}

/** The calls that the module makes during a run. */
export interface Listener {
  begin(
    reading: string | undefined,
    name: string | undefined,
    first: number,
    count: number,
    modulus: string | undefined,
    egf: boolean,
    rows: boolean,
  ): void;
  /** The bytes are the module's own, and last only for the call. */
  terms(lines: Uint8Array): void;
  progress(done: number, total: number): void;
  note(message: string, isWarning: boolean, place: Uint32Array | undefined): void;
  fail(message: string, field: string | undefined, place: Uint32Array | undefined): void;
}

/** The one message to a worker. */
export interface Job {
  module: WebAssembly.Module;
  form: Form;
  mebibytes: number;
}

/** A message from a worker. The last is `end`. */
export type Report =
  | { kind: "begin"; heading: Heading }
  | { kind: "terms"; batch: Batch; sizes: Float64Array }
  | { kind: "progress"; fraction: number }
  | { kind: "remark"; remark: Remark }
  | { kind: "end"; seconds: number };
