// The native command, as the judge of the page.

import { execFileSync } from "node:child_process";
import { BLANK } from "../src/link";
import type { Form } from "../src/protocol";

/** What `relaxis solve` prints for the problem of a form. */
export function command(fields: Partial<Form>, format: "list" | "bfile" = "list"): string {
  const form = { ...BLANK, ...fields };
  const flags = [
    ...["-n", form.count, "--from", form.from, "--format", format, "--file", "-"],
    ...{ exact: [], float: ["--float"], modular: ["--mod", form.modulus] }[form.numbers],
    ...(form.egf ? ["--egf"] : []),
    ...(["param", "columns", "print"] as const).flatMap((name) =>
      form[name] ? [`--${name}`, form[name]] : [],
    ),
  ];
  const program = process.env.RELAXIS ?? "relaxis";
  return execFileSync(program, ["solve", ...flags], {
    input: form.formula,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    stdio: "pipe",
  });
}
