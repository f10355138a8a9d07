// Errors, warnings, and runs that end early.

import { expect } from "@playwright/test";
import type { Form } from "../src/protocol";
import { command } from "./command";
import { type Site, test } from "./site";

/** Checks that the page has some terms but not all, and that they are the first ones. */
async function keepsItsTerms(site: Site, problem: Partial<Form>): Promise<void> {
  const kept = await site.download("list");
  const count = kept.split(",").length;
  expect(count).toBeGreaterThan(1);
  expect(count).toBeLessThan(Number(problem.count));
  await expect(site.page.locator("#status")).toContainText(
    `with ${count.toLocaleString("en")} terms`,
  );
  expect(kept === command({ ...problem, count: String(count) })).toBe(true);
}

async function solveWithin32Mebibytes(site: Site, problem: Partial<Form>): Promise<void> {
  await site.solve({ formula: "1" });
  await site.page.getByText("More options").click();
  await site.page.getByLabel("Memory").selectOption("32 MiB");
  await site.open(problem);
  await site.ends("failed");
}

test("an error points into the text, past letters of several bytes", async ({ site, page }) => {
  const formula = "# 𝔸 → é\nA = 1 − x·epx(A)";
  await site.open({ formula });
  await site.ends("failed");
  await expect(page.locator(".error p")).toHaveText(
    "Error: unknown function epx; did you mean exp?",
  );
  await expect(page.locator(".error mark")).toHaveText("epx");
  await page.getByRole("button", { name: "line 2" }).click();
  await page.keyboard.type("exp");
  await expect(page.locator("#formula")).toHaveValue(formula.replace("epx", "exp"));
});

test("an error keeps the terms before it", async ({ site, page }) => {
  await site.open({ formula: "2 + exp(x)", numbers: "modular", modulus: "5" });
  await site.ends("failed");
  await expect(page.locator(".error mark")).toHaveText("exp(x)");
  await expect(page.locator("#terms dd")).toHaveText(["3", "1", "3", "1", "4"]);
});

test("each kind of warning points into the text", async ({ site, page }) => {
  for (const [formula, place] of [
    ["a(n) = 2·n − [n/2]", "[n/2]"],
    ["A = 1/(1−x); B = 1 + x*B^2", "B = 1 + x*B^2"],
    ["A = 1/(1−x); B = A^2", "A = 1/(1−x)"],
    ["y' = k*y, y(0) = 1", "k"],
    ["1/(1−x) + O(x^9) + O(x^5)", "O(x^5)"],
    ["1 − eta(x)", "eta"],
    ["P(0,y) = 1; P(n,y) = 2*P(n-1,y)", "y"],
    ["a(n) = 1 − n# + 1", "# + 1"],
    ["a(n) = a(n-1) + a(n-2) with initial terms 1, 3", "1, 3"],
  ] as const) {
    await site.solve({ formula });
    await expect(page.locator(".warning mark"), formula).toHaveText(place);
  }
});

test("a bad field is named", async ({ site, page }) => {
  for (const [fields, message] of [
    [{ count: "1.5" }, "Terms: expected a whole number"],
    [{ count: "" }, "Terms: expected a whole number"],
    [{ count: "1e7 + 1" }, "Terms: expected a whole number from 1 to 10000000"],
    [{ count: "2^32 + 5" }, "from 1 to 10000000"],
    [{ from: "4e9 + 1" }, "From index: expected a whole number; the limit"],
    [{ from: "2^32 + 5" }, "the limit in a browser is 4000000000"],
    [{ numbers: "modular", modulus: "0" }, "Modulus: the modulus must be from 1"],
    [{ columns: "-1" }, "Columns: the number must not be negative"],
    [{ formula: "1".repeat(100_001) }, "Formula: the limit is 100000 characters"],
  ] as const) {
    await site.open({ formula: "1/(1-x)", ...fields });
    await site.ends("failed");
    await expect(page.locator(".error")).toContainText(message);
    await expect(page.locator("[aria-invalid=true]")).toHaveId(Object.keys(fields).at(-1) ?? "");
  }
});

test("a deep text is solved, and one that is too deep is refused", async ({ site, page }) => {
  const nested = (depth: number) => `${"1/(1 - x*".repeat(depth)}1${")".repeat(depth)}`;
  await site.solve({ formula: nested(50) });
  expect(await site.download("list")).toBe(command({ formula: nested(50) }));
  await site.open({ formula: nested(5000) });
  await site.ends("failed");
  // Which comes first depends on the browser and on the build.
  await expect(page.locator(".error")).toContainText(/the limit is 200|nested too deeply/);
});

test("stopping keeps the terms, and the next run works", async ({ site, page }) => {
  const problem = {
    formula: "a(n) = Sum_{k=1..n} gcd(n,k)^k",
    numbers: "modular",
    count: "1e6",
  } as const;
  await site.open(problem);
  await expect(page.locator("#terms dd").nth(20)).toBeVisible();
  await expect(page.getByLabel("Progress")).toBeVisible();
  await page.getByRole("button", { name: "Stop" }).click();
  await site.ends("stopped");
  await expect.poll(() => page.workers()).toEqual([]);
  await keepsItsTerms(site, problem);
  await site.solve({ formula: "1/(1-2x)", count: "3" });
  await expect(page.locator("#terms dd")).toHaveText(["1", "2", "4"]);
});

test("a run that is estimated to pass the memory limit is refused", async ({ site, page }) => {
  const problem = { formula: "C = 1 + x*C^2", count: "1e5" };
  await solveWithin32Mebibytes(site, problem);
  await expect(page.locator(".error")).toContainText("of memory, and the limit is 32.0 MiB");
  await keepsItsTerms(site, problem);
});

test("a run that finds no more memory keeps its terms", async ({ site, page }) => {
  // The estimate is within the limit, but the stack has half of that.
  const problem = { formula: "C = 1 + x*C^2", numbers: "modular", count: "8e5" } as const;
  await solveWithin32Mebibytes(site, problem);
  await expect(page.locator(".error")).toContainText("Memory: the run passed the limit of 32 MiB");
  await keepsItsTerms(site, problem);
});

test("the text of the terms has the same limit", async ({ site, page }) => {
  const problem = {
    formula: "a(n) = 3*a(n-1), a(0) = 1",
    numbers: "modular",
    modulus: "2^64",
    count: "1e7",
  } as const;
  await solveWithin32Mebibytes(site, problem);
  await expect(page.locator(".error")).toContainText(
    "Memory: the text of the terms passed the limit of 32 MiB",
  );
  await keepsItsTerms(site, problem);
  await page.getByRole("button", { name: "Copy", exact: true }).click();
  await expect(page.locator("#notice")).toContainText("The limit for copying is 16 MiB");
});
