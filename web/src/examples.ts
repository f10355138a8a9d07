// The gallery.

import { BLANK } from "./link";
import type { Form } from "./protocol";

export interface Example {
  title: string;
  form: Form;
}

function example(title: string, formula: string, fields: Partial<Form> = {}): Example {
  return { title, form: { ...BLANK, formula, ...fields } };
}

export const FIRST = example("Catalan numbers", "C = 1 + x*C^2", { count: "30" });

export const EXAMPLES = [
  FIRST,
  example("Rooted trees", "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)", { count: "30" }),
  example("Partitions, in TeX", String.raw`\prod_{k \ge 1} \frac{1}{1 - q^k}`, { count: "1000" }),
  example("Zigzag permutations", "2y' = 1 + y^2, y(0) = 1", { egf: true }),
  example("Bernoulli numbers", "B(0) = 1; Sum_{k=0..n} binomial(n+1,k)*B(k) = 0"),
  example("Narayana's triangle", "N(x,y) = 1 + x*(N - 1 + y)*N", { count: "10" }),
  example("A continued fraction", "1/G(0), G(k) = 1 - (k+1)*x/G(k+1)"),
  example("Hitting a square with a die", "U = 1 + U*Sum_{k=1..6} x^k/6", { numbers: "float" }),
  example("A million labelled trees", "T = x*exp(T)", {
    count: "1e6",
    numbers: "modular",
    egf: true,
  }),
  example("The billionth Fibonacci number", "F(n) = F(n-1) + F(n-2), F(0) = 0, F(1) = 1", {
    from: "1e9",
    count: "1",
    numbers: "modular",
    modulus: "10^9+7",
  }),
];
