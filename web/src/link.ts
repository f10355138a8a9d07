// A problem as the fragment of an address, such as `#formula=1%2F(1-x)&count=5&end`.

import { type Form, NUMBERS } from "./protocol";

export const BLANK: Form = {
  formula: "",
  from: "0",
  count: "20",
  numbers: "exact",
  modulus: "998244353",
  egf: false,
  param: "",
  columns: "",
  print: "",
};

/** Without it, a link that was cut short would be another problem. */
const END = "&end";

function isField(name: string): name is keyof Form {
  return Object.hasOwn(BLANK, name);
}

export function toLink(form: Form): string {
  const pairs = Object.keys(BLANK)
    .filter(isField)
    .filter((name) => name === "formula" || form[name] !== BLANK[name])
    .map((name) => `${name}=${encodeURIComponent(String(form[name]).toWellFormed())}`);
  // Mail and Markdown take some of these for the end of an address.
  const escape = (sign: string) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return `#${pairs.join("&").replace(/[()*'!]/g, escape)}${END}`;
}

function decoded(name: string, text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Error(`its ${name} has a broken % code`);
  }
}

/** Throws an `Error` that says what is wrong with a damaged link. */
export function fromLink(fragment: string): Form {
  if (!fragment.endsWith(END))
    throw new Error(`it does not finish with ${END}, so it may be cut short`);
  const form = { ...BLANK };
  const seen = new Set<string>();
  for (const pair of fragment.slice(1, -END.length).split("&")) {
    const [, name = "", text = ""] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    if (!isField(name)) throw new Error(`“${pair.slice(0, 40)}” sets no field`);
    if (seen.has(name)) throw new Error(`it gives ${name} twice`);
    seen.add(name);
    const value = decoded(name, text);
    const numbers = NUMBERS.find((own) => own === value);
    if (name === "numbers") {
      if (!numbers) throw new Error("its numbers are not exact, modular or float");
      form.numbers = numbers;
    } else if (name === "egf") {
      if (value !== "true" && value !== "false") throw new Error("its egf is not true or false");
      form.egf = value === "true";
    } else if (name !== "formula" && /[\r\n]/.test(value)) {
      // A field of one line would drop it, and join the digits around it.
      throw new Error(`its ${name} has a line break`);
    } else {
      form[name] = value;
    }
  }
  if (!seen.has("formula")) throw new Error("it has no formula");
  return form;
}
