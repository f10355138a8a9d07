// Runs one job. The page ends the worker afterwards, which gives its memory back.

import init, { solve } from "../generated/relaxis";
import type { Job, Listener, Remark, Report } from "./protocol";
import { indexed, sizes } from "./terms/batch";

const PAGES_IN_MEBIBYTE = 16;
/** As crates/relaxis-web/build.rs links the module. */
const INITIAL_MEBIBYTES = 20;
const PROGRESS_MILLISECONDS = 50;

function send(report: Report, transfer: Transferable[] = []): void {
  postMessage(report, { transfer });
}

function remark(remark: Remark): void {
  send({ kind: "remark", remark });
}

function listener({ form }: Job): Listener {
  let due = 0;
  return {
    begin(reading, name, first, count, modulus, egf, rows) {
      send({ kind: "begin", heading: { reading, name, first, count, modulus, egf, rows } });
    },
    terms(lines) {
      const batch = indexed(lines.slice());
      const own = form.numbers === "modular" ? new Float64Array() : sizes(batch);
      const buffers = [batch.text, batch.ends, batch.lines, own].map((array) => array.buffer);
      send({ kind: "terms", batch, sizes: own }, buffers);
    },
    progress(done, total) {
      if (performance.now() >= due) {
        due = performance.now() + PROGRESS_MILLISECONDS;
        send({ kind: "progress", fraction: done / total });
      }
    },
    note(message, isWarning, place) {
      remark({ level: isWarning ? "warning" : "note", message, place });
    },
    fail(message, field, place) {
      remark({ level: "error", message, field, place });
    },
  };
}

/** Why the module could not go on. */
function crash(error: unknown, { mebibytes }: Job): Remark {
  // A panic is thrown with its text, so only a failed allocation gets to the trap of an abort.
  const isAbort = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  // Big integers panic instead.
  if (isAbort || String(error).includes("out of memory")) {
    const message = `the run passed the limit of ${mebibytes} MiB, or the browser has no more to give`;
    return { level: "error", field: "memory", message };
  }
  if (/call stack|too much recursion/.test(String(error))) {
    return { level: "error", message: "the problem is nested too deeply for this browser's stack" };
  }
  return { level: "error", message: `the solver failed: ${String(error)}` };
}

async function work(job: Job): Promise<void> {
  let start = performance.now();
  try {
    const memory = new WebAssembly.Memory({
      initial: INITIAL_MEBIBYTES * PAGES_IN_MEBIBYTE,
      maximum: job.mebibytes * PAGES_IN_MEBIBYTE,
    });
    await init({ module_or_path: job.module, memory });
    start = performance.now();
    solve(job.form, job.mebibytes * 2 ** 20, listener(job));
  } catch (error) {
    remark(crash(error, job));
  }
  send({ kind: "end", seconds: (performance.now() - start) / 1000 });
}

addEventListener("message", (event: MessageEvent<Job>) => void work(event.data));
