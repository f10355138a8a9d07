// The typeset reading means what the formula does.

import { expect } from "@playwright/test";
import { command } from "./command";
import { test } from "./site";

/**
 * What a reader sees in formulas, as a text for the command. Rows group nothing, since they cannot be
 * seen, and a large operator takes all that follows it within its brackets.
 */
function seen(formulas: Element[]): string {
  const flat = (node: Element): Element[] =>
    ["math", "mrow"].includes(node.localName) ? [...node.children].flatMap(flat) : [node];
  const line = (node: Element): string => {
    // For each open bracket, the number of bodies that end with it.
    const bodies = [0];
    const close = () => ")".repeat(bodies.pop() ?? 0);
    const parts = flat(node).map((part) => {
      const text = shape(part);
      if (/^[([⌊⌈]$/.test(text)) bodies.push(0);
      if (/^[)\]⌋⌉]$/.test(text)) return close() + text;
      if (part.localName.startsWith("munder")) bodies.push((bodies.pop() ?? 0) + 1);
      if (!/^(=|,| for )$/.test(text)) return text;
      const end = close();
      bodies.push(0);
      return end + text;
    });
    return parts.join("") + close();
  };
  const shape = (node: Element): string => {
    const [a = "", b = "", c = ""] = [...node.children].map(line);
    switch (node.localName) {
      case "mfrac":
        return node.hasAttribute("linethickness") ? `binomial(${a}, ${b})` : `((${a})/(${b}))`;
      case "msup":
        return `${a}^(${b})`;
      case "msub":
        return `${a}_{${b}}`;
      case "msubsup":
        return `${a} `;
      case "munder":
        return `${a}_{${b}} (`;
      case "munderover":
        return `${a}_{${b}}^{${c}} (`;
      default:
        return node.textContent.replace(/\s/g, " ").replace("⋅", "*").replace("∣", "|");
    }
  };
  return formulas.map(line).join(";\n");
}

const FORMULAS = [
  "2*x/3/(1 - x)*(1 + x)/5 - (1/(1 + x))/(2/(1 - 3x)) + (x/2)^2 - (-x)^3 + (x^2)^3 + x^2^3 - (1 - x)",
  "E.g.f.: A'' = 1.5 + Integral(A + x, x)*sqrt(1 + x)^3, A(0) = 1, A'(0) = 2",
  "(Sum_{k>=1} x^k/k)^2 + (Product_{k=1..3} (1 + k*x))*x + (Sum_{k=1..4} (k + x)) + 1",
  "a(n) = Sum(Sum(j - 1, j = 1..d)*d, d | n, d < n) + 2^(n!)/(2^n)! for 0 < n and n <= 4; otherwise a(n) = binomial(2n, n)^2",
  "a(n) = floor(n/2)*ceiling(n/3) - [n = 3] + 2*([x^(n+1)/(n+1)!] (1/(1 - x))^n) + (n!)!/(n!)^2",
  "1/G(0), G(k) = 1 - (k+1)*x/G(k+1)",
];

test("typesetting keeps the meaning", async ({ site, page }) => {
  for (const formula of FORMULAS) {
    const count = "6";
    await site.solve({ formula, count });
    const text = await page.locator("#typeset math").evaluateAll(seen);
    expect(command({ formula: text, count }), text).toBe(command({ formula, count }));
  }
});

test("a reading that is too deep to typeset is shown as text", async ({ site, page }) => {
  const formula = `${"1/(1 - x*".repeat(50)}2${")".repeat(50)}`;
  await site.solve({ formula });
  await expect(page.locator("#plain")).toHaveText(formula);
  await expect(page.locator("#typeset math")).toHaveCount(0);
});
