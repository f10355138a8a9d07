// The page's terms are the command's.

import { expect } from "@playwright/test";
import { EXAMPLES } from "../src/examples";
import type { Form } from "../src/protocol";
import { command } from "./command";
import { test } from "./site";

const CATALAN = "C = 1 + x*C^2";

const PROBLEMS: Record<string, Partial<Form>[]> = {
  "exact numbers": [
    { formula: CATALAN, count: "1200" },
    { formula: "sqrt(1 - x)/cos(x)", count: "150", from: "7" },
    { formula: "T = x*exp(T)", egf: true, count: "200" },
    { formula: "1/sin(x)^2", from: "-2" },
    { formula: "M = 1 + x*M + x^2*M^2; P = M + x*M*P", print: "P", from: "5", count: "1" },
  ],
  residues: [
    { formula: CATALAN, numbers: "modular", modulus: "2^64", count: "2000" },
    { formula: "A = x*MSET(A)", numbers: "modular", modulus: "10^9+7", count: "3000" },
    { formula: "1/(1 - x - x^2)", numbers: "modular", from: "4e9", count: "3" },
  ],
  "a long run of transforms": [{ formula: CATALAN, numbers: "modular", count: "2^17 + 3" }],
  triangles: [
    { formula: "N(x,y) = 1 + x*(N - 1 + y)*N", count: "30" },
    {
      formula: "T(0,0) = 1; T(n,k) = k*T(n-1,k) + T(n-1,k-1)",
      numbers: "modular",
      from: "2",
      count: "250",
    },
    { formula: "1/(1 - x - u/2)", param: "u", columns: "4", numbers: "float", count: "5" },
  ],
};

for (const [title, problems] of Object.entries(PROBLEMS)) {
  test(title, async ({ site }) => {
    for (const problem of problems) {
      await site.solve(problem);
      for (const format of ["list", "bfile"] as const) {
        // A difference between megabytes takes long to show.
        const isSame = (await site.download(format)) === command(problem, format);
        expect(isSame, `${format} of ${JSON.stringify(problem)}`).toBe(true);
      }
    }
  });
}

test("doubles, within the rounding of another transform", async ({ site }) => {
  const problem = { formula: "C = 1 + x*C^2/4", numbers: "float", count: "3000" } as const;
  await site.solve(problem);
  const terms = (await site.download("list")).split(",").map(Number);
  const errors = command(problem)
    .split(",")
    .map((term, k) => Math.abs((terms[k] ?? NaN) / Number(term) - 1));
  expect(terms).toHaveLength(3000);
  expect(Math.max(...errors)).toBeLessThan(1e-11);
});

test("the gallery", async ({ site, page }) => {
  await site.follow("");
  for (const { title, form } of EXAMPLES) {
    await page.getByRole("button", { name: title }).click();
    await expect(page.getByLabel("Formula", { exact: true })).toHaveValue(form.formula);
    const count = Math.min(10, Number(form.count));
    const shown = page.locator("#terms :is(dd, td)");
    await expect(shown.nth(count - 1)).toBeVisible();
    const expected = command({ ...form, count: String(count) })
      .trim()
      .split(/, |\n/);
    expect((await shown.allTextContents()).slice(0, expected.length), title).toEqual(expected);
    await expect(page.locator("#typeset math").first()).toBeVisible();
    await expect(page.locator(".error, .warning")).toHaveCount(0);
  }
});

test("a million terms are shown a page at a time", async ({ site, page }) => {
  await site.solve({ formula: "x/(1 - x)^2", numbers: "modular", from: "5", count: "1e6" });
  const shown = page.locator("#terms dd");
  const hundred = (first: number) => Array.from({ length: 100 }, (_, k) => String(first + k));
  await expect(shown).toHaveText(hundred(5));
  await page.getByLabel("Last page").click();
  await expect(shown).toHaveText(hundred(999_905));
  await page.getByLabel("First index on this page").fill("654321");
  await page.keyboard.press("Enter");
  await page.getByLabel("Next page").click();
  await expect(shown).toHaveText(hundred(654_421));
  await expect(page.locator("#terms dt")).toHaveText(hundred(654_421));
});

test("a long number opens, and a huge one only downloads", async ({ site, page }) => {
  await site.solve({ formula: "-3^200 + 10^100000*x", count: "2" });
  const shown = page.locator("#terms dd");
  await expect(shown.last()).toHaveText("100000000000…100,001 digits…000000000000");
  await page.getByRole("button", { name: "96 digits" }).click();
  await expect(shown.first()).toHaveText(String(-(3n ** 200n)));
  await expect(shown.getByRole("button")).toHaveCount(0);
  expect(await site.download("list")).toBe(`${-(3n ** 200n)}, ${10n ** 100000n}\n`);
});

test("the plot spans the sizes of the terms, and passes over zeros", async ({ site, page }) => {
  await site.solve({ formula: "1/(1 + x^2/9)", count: "1000" });
  // The last term that is not 0 is 1/3^998, and the last stretch of four has 1/3^996.
  await expect(page.locator("#plot")).toHaveAccessibleName(
    "The sizes of terms 0 to 999 lie between 10^-476 and 10^0",
  );
  await expect(page.locator("#plot circle")).toHaveCount(250);
});

test("copying", async ({ site, page }) => {
  await site.solve({ formula: CATALAN, count: "5" });
  await page.getByRole("button", { name: "Copy", exact: true }).click();
  await expect(page.locator("#notice")).toHaveText("The terms are copied.");
  expect(await site.clipboard()).toBe("1, 1, 2, 5, 14\n");
});
