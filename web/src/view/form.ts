// The fields in which a problem is typed.

import { type Form, NUMBERS } from "../protocol";
import { find } from "./dom";

const LINES = ["from", "count", "modulus", "param", "columns", "print"] as const;

const element = find("problem", HTMLFormElement);
const formula = find("formula", HTMLTextAreaElement);
const more = find("more", HTMLDetailsElement);
const input = (id: string) => find(id, HTMLInputElement);

export function readForm(): Form {
  return {
    formula: formula.value,
    from: input("from").value,
    count: input("count").value,
    numbers: NUMBERS.find((id) => input(id).checked) ?? "exact",
    modulus: input("modulus").value,
    egf: input("egf").checked,
    param: input("param").value,
    columns: input("columns").value,
    print: input("print").value,
  };
}

export function fillForm(form: Form): void {
  formula.value = form.formula;
  for (const id of LINES) input(id).value = form[id];
  input(form.numbers).checked = true;
  input("egf").checked = form.egf;
  more.open ||= Boolean(form.param || form.columns || form.print);
}

export function memoryLimit(): number {
  return Number(find("memory", HTMLSelectElement).value);
}

/** Marks a field as wrong until the next run, and gives the words of its label. */
export function blame(id: string): string {
  const field = find(id, HTMLElement);
  field.ariaInvalid = "true";
  more.open ||= more.contains(field);
  return document.querySelector(`label[for="${id}"]`)?.firstChild?.textContent?.trim() ?? id;
}

export function clearBlame(): void {
  for (const field of element.elements) field.ariaInvalid = null;
}

/** Puts the cursor in the formula, and selects a part of it unless it was changed since. */
export function select(text: string, start: number, end: number): void {
  formula.focus();
  if (formula.value === text) formula.setSelectionRange(start, end);
}

export function onSubmit(action: () => void): void {
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
  formula.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
      event.preventDefault();
      action();
    }
  });
}
