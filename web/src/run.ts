// One run of the solver, and all that has come of it.

import moduleAddress from "../generated/relaxis_bg.wasm?url";
import type { Form, Heading, Job, Remark, Report } from "./protocol";
import { Growth } from "./terms/growth";
import { Store } from "./terms/store";

let compiled: Promise<WebAssembly.Module> | undefined;

/** All workers share one module, and so the code that the browser has optimised for it. */
function solver(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compileStreaming(fetch(moduleAddress)).catch((error: unknown) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

export class Run {
  state: "running" | "done" | "stopped" | "failed" = "running";
  heading: Heading | undefined;
  /** The part of the work that is done, once the solver has said. */
  fraction: number | undefined;
  readonly remarks: Remark[] = [];
  readonly terms = new Store();
  readonly growth = new Growth();

  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  private readonly start = performance.now();
  private duration: number | undefined;

  constructor(
    readonly form: Form,
    mebibytes: number,
    private readonly onEnd: () => void,
  ) {
    this.worker.onmessage = (event: MessageEvent<Report>) => {
      if (this.state === "running") this.receive(event.data);
    };
    this.worker.onerror = () => {
      this.fail("the worker could not be started");
    };
    solver().then(
      (module) => {
        this.worker.postMessage({ module, form, mebibytes } satisfies Job);
      },
      (error: unknown) => {
        this.fail(`the solver, which needs WebAssembly with SIMD, did not load: ${String(error)}`);
      },
    );
  }

  get seconds(): number {
    return this.duration ?? (performance.now() - this.start) / 1000;
  }

  stop(): void {
    this.end("stopped", this.seconds);
  }

  private receive(report: Report): void {
    switch (report.kind) {
      case "begin":
        this.heading = report.heading;
        break;
      case "terms":
        this.growth.add(this.terms.count, report.sizes);
        this.terms.add(report.batch);
        break;
      case "progress":
        this.fraction = report.fraction;
        break;
      case "remark":
        this.remarks.push(report.remark);
        break;
      case "end":
        this.end(this.remarks.at(-1)?.level === "error" ? "failed" : "done", report.seconds);
    }
  }

  private fail(message: string): void {
    this.remarks.push({ level: "error", message });
    this.end("failed", this.seconds);
  }

  private end(state: Run["state"], seconds: number): void {
    if (this.state !== "running") return;
    this.worker.terminate();
    this.state = state;
    this.duration = seconds;
    this.onEnd();
  }
}
