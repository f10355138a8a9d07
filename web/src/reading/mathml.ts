// The reading, typeset. Every product keeps its dot, and a bracket is left out only where a
// fraction bar, a raised exponent or other brackets hold the same part together.

import { type Expr, type Factor, parse } from "./parse";

const MAX_LENGTH = 4000;

const SYMBOLS = new Map([
  ["-", "−"],
  ["<=", "≤"],
  ["==", "="],
  ["!=", "≠"],
  ["|", "∣"],
]);
const CONSTANTS = new Map([
  ["Pi", "π"],
  ["oo", "∞"],
]);
const FENCES = new Map<string, [string, string]>([
  ["floor", ["⌊", "⌋"]],
  ["ceiling", ["⌈", "⌉"]],
]);

function node(tag: string, ...children: (Element | string)[]): MathMLElement {
  const made = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  made.append(...children);
  return made;
}

const row = (...children: Element[]) => node("mrow", ...children);
const operator = (sign: string) => node("mo", sign);
const word = (text: string) => node("mtext", text);
const bare = (expr: Expr) => (expr.kind === "brackets" ? expr.inner : expr);

function fenced(inner: Element, open = "(", close = ")"): Element {
  const [left, right] = [operator(open), operator(close)];
  const made = row(left, inner, right);
  // A bracket that may grow is set wide even where it does not.
  const isTall = made.querySelector("mfrac, munder, munderover, msubsup") !== null;
  for (const bracket of [left, right]) bracket.setAttribute("stretchy", String(isTall));
  return made;
}

function joined(parts: Element[], sign: string): Element {
  return row(...parts.flatMap((part, k) => (k > 0 ? [operator(sign), part] : [part])));
}

/** Whether a product comes out as one fraction. */
function isFraction(expr: Expr): boolean {
  return (
    expr.kind === "product" &&
    fractions(expr.factors).length === 1 &&
    expr.factors.some((own) => own.divides)
  );
}

interface Fraction {
  above: Expr[];
  below: Expr[];
}

/** From left to right, so that `a*b/c/d*e` is a·b over c·d, times e. */
function fractions(factors: Factor[]): Fraction[] {
  const all: Fraction[] = [];
  for (const { divides, expr } of factors) {
    const last = all.at(-1);
    if (last && divides) last.below.push(expr);
    else if (last?.below.length === 0) last.above.push(expr);
    else all.push({ above: [expr], below: [] });
  }
  return all;
}

/** One side of a fraction. A fraction there keeps its brackets, or two bars would look alike. */
function side(factors: Expr[]): Element {
  const unwrap = (expr: Expr) =>
    factors.length === 1 && !isFraction(bare(expr)) ? bare(expr) : expr;
  return joined(
    factors.map((expr, k) => typeset(unwrap(expr), k === factors.length - 1)),
    "⋅",
  );
}

function product(factors: Factor[], isLast: boolean): Element {
  const final = factors.at(-1)?.expr;
  const factor = (expr: Expr) =>
    typeset(isFraction(bare(expr)) ? bare(expr) : expr, isLast && expr === final);
  const parts = fractions(factors).flatMap(({ above, below }) =>
    below.length > 0 ? [node("mfrac", side(above), side(below))] : above.map(factor),
  );
  return joined(parts, "⋅");
}

function chain(items: (Expr | string)[], isLast = true): Element {
  const part = (item: Expr | string, k: number) => {
    const next = items[k + 1];
    if (typeof item === "object")
      return typeset(item, next ? next !== "+" && next !== "-" : isLast);
    if (/^[a-z]/.test(item)) return word(`\u2002${item}\u2002`);
    const sign = operator(SYMBOLS.get(item) ?? item);
    if (typeof items[k - 1] !== "object") sign.setAttribute("form", "prefix");
    return sign;
  };
  return row(...items.map(part));
}

/** What follows a large operator. */
function body(expr: Expr): Element {
  return expr.kind === "chain" ? fenced(typeset(expr)) : typeset(expr);
}

/** `Sum(body, k = a..b, conditions)`, or the same over `k | n`. */
function fold(sign: string, [term, range, ...conditions]: Expr[]): Element {
  if (!term || range?.kind !== "chain") throw new SyntaxError("expected a range");
  const dots = range.items.indexOf("..");
  const start = chain(dots < 0 ? range.items : range.items.slice(0, dots));
  const under = joined([start, ...conditions.map((own) => typeset(own))], ",");
  const large =
    dots < 0
      ? node("munder", operator(sign), under)
      : node("munderover", operator(sign), under, chain(range.items.slice(dots + 1)));
  return row(large, body(term));
}

/** The functions that have a notation of their own. */
function notation(name: string, operands: Expr[], isLast: boolean): Element | undefined {
  const [first, second] = operands;
  const fences = FENCES.get(name);
  // Anything after a large operator could be taken for a part of its body.
  const closed = (large: Element) => (isLast ? large : fenced(large));
  if (name === "Sum" || name === "Product")
    return closed(fold(name === "Sum" ? "∑" : "∏", operands));
  if (fences && first && operands.length === 1) return fenced(typeset(first), ...fences);
  if (first && second && operands.length === 2) {
    if (name === "Integral") {
      const sign = node("msubsup", operator("∫"), node("mn", "0"), typeset(second));
      return closed(row(sign, body(first), word("\u2009d"), typeset(second)));
    }
    if (name === "binomial") {
      const stack = node("mfrac", typeset(first), typeset(second));
      stack.setAttribute("linethickness", "0");
      return fenced(stack);
    }
  }
  return undefined;
}

/** `isLast` says that no term or factor follows on the same line. */
function typeset(expr: Expr, isLast = true): Element {
  switch (expr.kind) {
    case "number":
      return node("mn", expr.text);
    case "name":
      return node("mi", CONSTANTS.get(expr.text) ?? expr.text);
    case "member":
      return node("msub", node("mi", expr.name), typeset(expr.index));
    case "call": {
      const { head, primes, operands } = expr;
      const own = head.kind === "name" && primes === 0 && notation(head.text, operands, isLast);
      if (own) return own;
      const name = head.kind === "name" ? node("mi", head.text) : typeset(head);
      const list = fenced(
        joined(
          operands.map((operand) => typeset(operand)),
          ",",
        ),
      );
      return row(name, ...(primes > 0 ? [word("′".repeat(primes))] : []), list);
    }
    case "brackets":
      return fenced(typeset(expr.inner));
    case "truth":
      return fenced(typeset(expr.inner), "[", "]");
    case "factorial":
      return row(typeset(expr.inner, false), operator("!"));
    case "coefficient":
      return row(
        fenced(typeset(expr.power), "[", "]"),
        word("\u2009"),
        typeset(expr.series, isLast),
      );
    case "power":
      return node("msup", typeset(expr.base, false), typeset(bare(expr.exponent)));
    case "product":
      return product(expr.factors, isLast);
    case "chain":
      return chain(expr.items, isLast);
  }
}

function statement(line: string): MathMLElement {
  const [, label = "", text = ""] = /^(E\.g\.f\.: )?(.*?);?$/.exec(line) ?? [];
  const rule = text.replace(/^otherwise /, "");
  const math = node("math", typeset(parse(rule)));
  if (label) math.prepend(word("E.g.f.:\u2002"));
  if (rule !== text) math.append(word("\u2002otherwise"));
  math.setAttribute("displaystyle", "true");
  return math;
}

/** A formula for each statement, or none if the reading is too long or has an unknown shape. */
export function formulas(reading: string): MathMLElement[] {
  try {
    return reading.length > MAX_LENGTH ? [] : reading.split("\n").map(statement);
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  }
}
