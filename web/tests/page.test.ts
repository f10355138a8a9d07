// Links, text that looks like markup, the keyboard, a phone, and other hosts.

import { expect } from "@playwright/test";
import { command } from "./command";
import { Site, test } from "./site";

test("a link restores every field", async ({ site, page, context }) => {
  const typed = {
    formula: "A = exp(x*(u − 1)) # 100% & more\nB = A^2 + 1/(1 - x)",
    from: "2",
    count: "2^2",
    modulus: "10^9+7",
    param: "u",
    columns: "3",
    print: "B",
  };
  await site.follow("");
  await page.getByText("More options").click();
  await page.getByLabel("Modular").check();
  await page.getByLabel("E.g.f.").check();
  for (const [id, value] of Object.entries(typed)) await page.locator(`#${id}`).fill(value);
  await page.getByRole("button", { name: "Solve" }).click();
  await page.getByRole("button", { name: "Copy link" }).click();
  await expect(page.locator("#notice")).toHaveText("The link is copied.");
  const link = await site.clipboard();
  expect(link).toBe(page.url());

  const other = new Site(await context.newPage(), site.address);
  await other.page.goto(link);
  await other.ends("done");
  for (const [id, value] of Object.entries(typed))
    await expect(other.page.locator(`#${id}`)).toHaveValue(value);
  expect(await other.download("list")).toBe(command({ ...typed, numbers: "modular", egf: true }));

  await page.goBack();
  await expect(page.locator("#formula")).toHaveValue("C = 1 + x*C^2");
});

test("a damaged link is refused", async ({ site, page }) => {
  await site.solve({ formula: "1" });
  for (const [link, reason] of [
    ["#formula=1%2F%281-x%29&count=10", "may be cut short"],
    ["#formula=1%2G&end", "its formula has a broken % code"],
    ["#formula=1&cuont=5&end", "“cuont=5” sets no field"],
    ["#formula=1&formula=2&end", "it gives formula twice"],
    ["#formula=1&numbers=real&end", "not exact, modular or float"],
    ["#formula=1&egf=yes&end", "not true or false"],
    ["#formula=1&count=1%0A0&end", "its count has a line break"],
    ["#count=5&end", "it has no formula"],
  ] as const) {
    await site.follow(link);
    await expect(page.locator(".error")).toContainText(reason);
    await expect(page.locator("#terms")).toBeHidden();
  }
});

test("markup in a formula or a link stays text", async ({ site, page }) => {
  const markup = "<img src=x onerror=document.title=1><b>bold</b>";
  const elements = page.locator("body :is(img, b, script)");
  for (const [fields, shown] of [
    [{ formula: `1 + ${markup}` }, ".excerpt"],
    [{ formula: "A = 1", print: markup }, ".error p"],
    [{ formula: `a(n) = n#${markup}` }, ".warning mark"],
  ] as const) {
    await site.open(fields);
    await expect(page.locator(shown)).toContainText(markup);
    await expect(elements).toHaveCount(0);
  }
  await site.follow("#<b>bold</b>&end");
  await expect(page.locator(".error")).toContainText("bold");
  await expect(elements).toHaveCount(0);
});

test("the keyboard is enough", async ({ site, page }) => {
  await site.follow("");
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("Tab", "ControlOrMeta+a");
  await page.keyboard.type("a(0) = 1");
  await press("Shift+Enter");
  await page.keyboard.type("a(n) = 2*a(n-1)");
  await press("Tab", "4", "Tab", "1", "Tab", "ArrowRight", "Tab", "7", "Enter");
  await expect(page.locator("#terms dd")).toHaveText(["2", "4", "1", "2"]);

  await site.open({ formula: "A = x + x*A(A(x))", numbers: "modular", count: "2000" });
  await press("Escape");
  await site.ends("stopped");
});

test("nothing is wider than a phone", async ({ site, page }) => {
  await page.setViewportSize({ width: 320, height: 640 });
  for (const formula of ["A(x,y) = 1/(1 - 1000x - x*y)", `${"x + 3^99*x^2 + ".repeat(9)}[1/2]`]) {
    await site.solve({ formula, count: "120" });
    await expect(page.locator("#plot")).toBeVisible();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  }
});

test("the policy allows no other host", async ({ site, page }) => {
  await site.follow("");
  await site.ends("done");
  const policy = await page
    .locator("meta[http-equiv=Content-Security-Policy]")
    .getAttribute("content");
  const directives = (policy ?? "").split("; ");
  expect(directives).toContain("default-src 'none'");
  const sources = new Set(directives.flatMap((directive) => directive.split(" ").slice(1)));
  expect(sources).toEqual(new Set(["'none'", "'self'", "'wasm-unsafe-eval'"]));
});
