/**
 * Shows the program's text with one line highlighted. Only the visible lines are in the DOM, because there may be
 * millions.
 */

import { element } from "./dom.js";

/** The height of a row, in pixels. It must match viewer.css. */
const ROW_HEIGHT = 18;
/**
 * Browsers limit an element's height, so the listing is at most this many pixels tall. A longer program scrolls faster
 * than one row for each `ROW_HEIGHT`.
 */
const MAX_HEIGHT = 8e6;

export class Listing {
  readonly element: HTMLElement;
  private readonly lines: readonly string[];
  private readonly rows = element("div", "rows");
  private current = 0;

  constructor(
    gcode: string,
    private readonly problemLines: ReadonlySet<number>,
    onPick: (line: number) => void,
  ) {
    this.lines = gcode.replace(/\n$/, "").split("\n");
    const spacer = element("div", "", this.rows);
    spacer.style.height = `${Math.min(MAX_HEIGHT, this.lines.length * ROW_HEIGHT)}px`;
    this.element = element("div", "listing", spacer);
    this.element.tabIndex = 0;
    this.element.ariaLabel = "G-code";
    this.element.addEventListener("scroll", () => this.draw());
    this.element.addEventListener("click", ({ target }) => {
      const line = Number((target as HTMLElement).closest<HTMLElement>("[data-line]")?.dataset.line);
      if (line > 0) onPick(line);
    });
  }

  /** Highlights a line, and scrolls it into view. */
  mark(line: number): void {
    this.current = line;
    const { first, visible, hidden, range } = this.viewport();
    if (line <= first || line > first + visible) this.element.scrollTop = ((line - visible / 2) / hidden) * range;
    this.draw();
  }

  private viewport(): { first: number; visible: number; hidden: number; range: number } {
    const { clientHeight, scrollHeight, scrollTop } = this.element;
    const visible = Math.max(1, Math.floor(clientHeight / ROW_HEIGHT));
    const [hidden, range] = [Math.max(1, this.lines.length - visible), Math.max(1, scrollHeight - clientHeight)];
    return { first: Math.round((scrollTop / range) * hidden), visible, hidden, range };
  }

  private draw(): void {
    const { first, visible } = this.viewport();
    const rows = this.lines.slice(first, first + visible).map((text, i) => {
      const line = first + i + 1;
      const row = element(
        "div",
        `row${this.problemLines.has(line) ? " faulty" : ""}`,
        element("span", "", String(line)),
        text,
      );
      row.dataset.line = String(line);
      if (line === this.current) row.ariaCurrent = "true";
      return row;
    });
    this.rows.replaceChildren(...rows);
  }
}
