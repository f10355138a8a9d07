// Keeps the results in step with a run.

import type { Heading } from "../protocol";
import type { Run } from "../run";
import { counted, find } from "./dom";
import { showGrowth } from "./plot";
import { showReading } from "./reading";
import { showRemark } from "./remarks";
import { TermsView } from "./terms";

const results = find("results", HTMLElement);
const progress = find("progress", HTMLProgressElement);

function status({ state, heading, terms, seconds }: Run): string {
  const found = counted(terms.count, heading?.rows ? "row" : "term");
  const time = `${seconds.toFixed(state === "done" && seconds < 10 ? 3 : 1)} s`;
  switch (state) {
    case "running":
      return heading
        ? `Solving: ${found} of ${heading.count.toLocaleString("en")}, ${time}`
        : "Starting…";
    case "done":
      return `${found} in ${time}`;
    case "stopped":
      return `Stopped after ${time}, with ${found}`;
    case "failed":
      return terms.count > 0 ? `Ended early, with ${found}` : "No terms";
  }
}

function description({ name, egf, modulus }: Heading, isFloat: boolean): string {
  const numbers = modulus ? `modulo ${modulus}` : isFloat ? "doubles" : "exact";
  return [name && `of ${name}`, egf && "e.g.f.", numbers].filter(Boolean).join(", ");
}

export class Results {
  private terms: TermsView | undefined;
  private remarks = 0;

  constructor(private readonly run: Run) {
    showReading(undefined);
  }

  update(): void {
    const { run } = this;
    const isRunning = run.state === "running";
    results.dataset.state = run.state;
    find("stop", HTMLButtonElement).ariaDisabled = String(!isRunning);
    // A screen reader then waits for the last status.
    find("status", HTMLElement).ariaBusy = String(isRunning);
    find("status", HTMLElement).textContent = status(run);
    if (run.fraction === undefined) progress.removeAttribute("value");
    else progress.value = run.fraction;

    for (const remark of run.remarks.slice(this.remarks)) showRemark(remark, run.form.formula);
    this.remarks = run.remarks.length;
    if (run.heading && !this.terms) {
      showReading(run.heading);
      find("described", HTMLElement).textContent = description(
        run.heading,
        run.form.numbers === "float",
      );
      this.terms = new TermsView(run.terms, run.heading);
    }
    find("found", HTMLElement).hidden = run.terms.count === 0;
    this.terms?.update();
    showGrowth(run.growth, run.heading, run.terms.count);
  }
}
