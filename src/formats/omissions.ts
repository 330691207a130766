import { addTo } from "../collections.js";
import type { Warning } from "../warning.js";
import { some } from "../words.js";

/** Collects what a reader leaves out or cannot honour, into one warning for each kind. */
export class Omissions {
  private readonly items = new Map<string, string[]>();

  /** `kind` is the start of the warning; `item` names one thing of that kind and where it is. */
  add(kind: string, item: string): void {
    addTo(this.items, kind, item);
  }

  get warnings(): Warning[] {
    return [...this.items].map(([kind, items]) => ({ message: `${kind}: ${some([...new Set(items)])}` }));
  }
}

/** A user's text, quoted and cut short, for a message. */
export function quote(text: string, most = 32): string {
  const tidy = text.replace(/\s+/g, " ").trim();
  return JSON.stringify(tidy.length > most ? `${tidy.slice(0, most)}...` : tidy);
}
