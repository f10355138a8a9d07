// A line of the solver's reading as a tree. The grammar is that of equation/form/print.rs in the
// library, where nothing stands side by side. Whatever is outside it is refused, not guessed at.

export type Expr =
  | { kind: "number" | "name"; text: string }
  | { kind: "member"; name: string; index: Expr }
  | { kind: "call"; head: Expr; primes: number; operands: Expr[] }
  | { kind: "brackets" | "truth" | "factorial"; inner: Expr }
  | { kind: "coefficient"; power: Expr; series: Expr }
  | { kind: "power"; base: Expr; exponent: Expr }
  | { kind: "product"; factors: Factor[] }
  /** Products, and the signs and words between them, which keep their order. */
  | { kind: "chain"; items: (Expr | string)[] };

export interface Factor {
  divides: boolean;
  expr: Expr;
}

const RELATIONS = ["<", "<=", "==", "!="];
const SIGNS = ["+", "-", "=", "..", "|", "and", "or", "for", ...RELATIONS];
const TOKEN = /\d+(?:\.\d+)?|\p{L}(?:[\p{L}\p{N}]|_(?!\{))*|_\{|\.\.|[<=!]=|\S/gu;
const MAX_DEPTH = 40;

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Expr {
    const expr = this.chain();
    if (this.at < this.tokens.length) throw new SyntaxError("expected the end");
    return expr;
  }

  private take(...choices: string[]): string | undefined {
    return choices.includes(this.tokens[this.at] ?? "") ? this.tokens[this.at++] : undefined;
  }

  /** A chain, and the bracket after it. */
  private closedBy(bracket: string): Expr {
    const inner = this.chain();
    if (!this.take(bracket)) throw new SyntaxError(`expected ${bracket}`);
    return inner;
  }

  private chain(): Expr {
    if (++this.depth > MAX_DEPTH) throw new SyntaxError("too deep to be legible");
    const items: (Expr | string)[] = [];
    for (;;) {
      if (this.take("-")) items.push("-");
      items.push(this.product());
      const sign = this.take(...SIGNS);
      if (!sign) break;
      items.push(sign);
    }
    this.depth--;
    const [only] = items;
    return items.length === 1 && typeof only === "object" ? only : { kind: "chain", items };
  }

  private product(): Expr {
    const first = this.power();
    const factors = [{ divides: false, expr: first }];
    for (let sign; (sign = this.take("*", "/"));) {
      factors.push({ divides: sign === "/", expr: this.power() });
    }
    if (factors.length === 1) return first;
    if (factors.some(({ expr }) => expr.kind === "coefficient")) {
      throw new SyntaxError("the series of a coefficient has no clear end");
    }
    return { kind: "product", factors };
  }

  private power(): Expr {
    const base = this.atom();
    if (base.kind === "coefficient" || !this.take("^")) return base;
    return { kind: "power", base, exponent: this.atom() };
  }

  private atom(): Expr {
    const inner = this.primary();
    return this.take("!") ? { kind: "factorial", inner } : inner;
  }

  private primary(): Expr {
    if (this.take("(")) return { kind: "brackets", inner: this.closedBy(")") };
    if (this.take("[")) {
      const inner = this.closedBy("]");
      const isTest = inner.kind === "chain" && RELATIONS.some((sign) => inner.items.includes(sign));
      return isTest
        ? { kind: "truth", inner }
        : { kind: "coefficient", power: inner, series: this.atom() };
    }
    const text = this.tokens[this.at++] ?? "";
    if (/^\d/.test(text)) return { kind: "number", text };
    if (!/^\p{L}/u.test(text) || SIGNS.includes(text)) throw new SyntaxError("expected an operand");
    const head: Expr = this.take("_{")
      ? { kind: "member", name: text, index: this.closedBy("}") }
      : { kind: "name", text };
    return this.call(head);
  }

  private call(head: Expr): Expr {
    let primes = 0;
    while (this.take("'")) primes++;
    if (!this.take("(")) {
      if (primes > 0) throw new SyntaxError("expected an argument");
      return head;
    }
    const operands = [this.chain()];
    while (this.take(",")) operands.push(this.chain());
    if (!this.take(")")) throw new SyntaxError("expected )");
    return { kind: "call", head, primes, operands };
  }
}

/** Throws a `SyntaxError` for a text outside the grammar. */
export function parse(text: string): Expr {
  return new Parser(text.match(TOKEN) ?? []).whole();
}
