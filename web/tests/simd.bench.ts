// The same job on the two builds of scripts/bench-page, by the time that the page shows.

import { expect, test } from "@playwright/test";
import { Site, serving } from "./site";

const RUNS = 7;
/** Only the last term is asked for, so that the time is not that of making text. */
const JOB = { formula: "C = 1 + x*C^2", numbers: "modular", from: "2^20 - 1", count: "1" } as const;

test("2^20 Catalan numbers modulo 998244353", async ({ context }) => {
  const medians: number[] = [];
  const terms = new Set<string>();
  for (const folder of ["portable", "site"]) {
    await serving(folder, async (address) => {
      const site = new Site(await context.newPage(), address);
      await site.open(JOB);
      await site.ends("done");
      const times: number[] = [];
      while (times.length < RUNS) {
        await site.page.getByRole("button", { name: "Solve" }).click();
        await site.ends("done");
        times.push(Number(/in (\S+) s/.exec(await site.page.locator("#status").innerText())?.[1]));
        terms.add(await site.page.locator("#terms dd").innerText());
      }
      console.log(`${folder === "site" ? "SIMD128" : folder}: ${times.join(", ")} s`);
      medians.push(times.sort((a, b) => a - b)[(RUNS - 1) / 2] ?? NaN);
    });
  }
  expect(terms.size).toBe(1);
  const [portable = NaN, simd = NaN] = medians;
  console.log(`medians: ${portable} s and ${simd} s, a ratio of ${(portable / simd).toFixed(2)}`);
});
