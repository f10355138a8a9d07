// The terms as a list or a triangle, a page at a time.

import type { Heading } from "../protocol";
import type { Store } from "../terms/store";
import { find, make } from "./dom";
import { number } from "./number";

const TERMS_ON_PAGE = 100;
const ROWS_ON_PAGE = 25;
const COLUMNS = 100;

const place = find("terms", HTMLElement);
const pager = find("pager", HTMLElement);
const jump = find("jump", HTMLInputElement);
const button = (id: string) => find(id, HTMLButtonElement);

export class TermsView {
  private readonly size: number;
  /** The positions of the terms on show. */
  private start = 0;
  private end = 0;
  private items: HTMLElement = place;
  private columns: HTMLElement = place;

  constructor(
    private readonly terms: Store,
    private readonly heading: Heading,
  ) {
    this.size = heading.rows ? ROWS_ON_PAGE : TERMS_ON_PAGE;
    const moves = {
      first: () => 0,
      previous: () => Math.max(0, this.start - this.size),
      next: () => (this.end < terms.count ? this.end : this.start),
      last: () => Math.max(0, terms.count - this.size),
    };
    for (const [id, position] of Object.entries(moves)) {
      button(id).onclick = () => {
        this.turnTo(position());
      };
    }
    jump.onchange = () => {
      if (jump.reportValidity()) this.turnTo(jump.valueAsNumber - heading.first);
    };
    this.turnTo(0);
  }

  /** Adds the terms that have come, and leaves those on show as they are. */
  update(): void {
    const { count } = this.terms;
    for (; this.end < Math.min(count, this.start + this.size); this.end++) {
      this.items.append(this.heading.rows ? this.row(this.end) : this.term(this.end));
    }
    pager.hidden = count <= this.size;
    jump.min = String(this.heading.first);
    jump.max = String(this.heading.first + count - 1);
    for (const id of ["first", "previous"]) button(id).ariaDisabled = String(this.start === 0);
    for (const id of ["next", "last"]) button(id).ariaDisabled = String(this.end === count);
  }

  private turnTo(position: number): void {
    this.start = this.end = position;
    jump.value = String(this.heading.first + position);
    if (this.heading.rows) {
      this.items = make("tbody");
      this.columns = make("tr", {}, make("th", { scope: "col" }, "n \\ k"));
      place.replaceChildren(make("table", {}, make("thead", {}, this.columns), this.items));
    } else {
      this.items = make("dl");
      place.replaceChildren(this.items);
    }
    place.scrollTop = 0;
    this.update();
  }

  private term(position: number): HTMLElement {
    const index = make("dt", {}, String(this.heading.first + position));
    return make(
      "div",
      {},
      index,
      make("dd", {}, ...this.terms.term(position, 1).entries.flatMap(number)),
    );
  }

  private row(position: number): HTMLElement {
    const { entries, length } = this.terms.term(position, COLUMNS);
    for (let k = this.columns.childElementCount - 1; k < entries.length; k++) {
      this.columns.append(make("th", { scope: "col" }, String(k)));
    }
    const cells = entries.map((entry) => make("td", {}, ...number(entry)));
    if (length > COLUMNS) {
      cells.push(
        make("td", { className: "quiet" }, `and ${(length - COLUMNS).toLocaleString("en")} more`),
      );
    }
    return make(
      "tr",
      {},
      make("th", { scope: "row" }, String(this.heading.first + position)),
      ...cells,
    );
  }
}
