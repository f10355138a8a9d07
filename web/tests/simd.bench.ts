// The same job on the two builds of scripts/bench-page, by the time that the page shows.

import { expect, test } from "@playwright/test";
import { Site, serving } from "./site";

const RUNS = 7;
/** Only the last term is asked for, so that the time is not that of making text. */
const JOB = { formula: "C = 1 + x*C^2", numbers: "modular", from: "2^20 - 1", count: "1" } as const;

async function seconds(site: Site): Promise<number> {
  await site.page.locator("#formula").press("Enter");
  await site.ends("done");
  return Number(/in (\S+) s/.exec(await site.page.locator("#status").innerText())?.[1]);
}

async function compare(portable: Site, simd: Site): Promise<void> {
  for (const site of [portable, simd]) await site.solve(JOB);
  let [slow, fast] = [Infinity, Infinity];
  for (let run = 0; run < RUNS; run++) {
    slow = Math.min(slow, await seconds(portable));
    fast = Math.min(fast, await seconds(simd));
  }
  expect(await simd.download("list")).toBe(await portable.download("list"));
  console.log(`portable ${slow} s, SIMD128 ${fast} s, ratio ${(slow / fast).toFixed(2)}`);
}

test("2^20 Catalan numbers modulo 998244353", async ({ context }) => {
  const site = async (address: string) => new Site(await context.newPage(), address);
  await serving("portable", (portable) =>
    serving("site", async (simd) => compare(await site(portable), await site(simd))),
  );
});
