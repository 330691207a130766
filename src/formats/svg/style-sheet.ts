/** The rules of a document's `<style>` elements. Loaded only for files that have any. */
import { compile, type Options } from "css-select";
import type { CssNode } from "css-tree";
import generate from "css-tree/generator";
import parse from "css-tree/parser";
import walk from "css-tree/walker";
import { addTo } from "../../collections.js";
import { quote } from "../../words.js";
import type { Harvest } from "../harvest.js";
import { type Declaration, parseDeclarations, type StyleSheet } from "./style.js";
import type { Element } from "./xml.js";

const adapter: NonNullable<Options<Element, Element>["adapter"]> = {
  isTag: (_node): _node is Element => true,
  getAttributeValue: (element, name) => element.attributes[name],
  hasAttrib: (element, name) => element.attributes[name] !== undefined,
  getChildren: (element) => element.children,
  getName: (element) => element.name,
  getParent: (element) => element.parent ?? null,
  getSiblings: (element) => element.parent?.children ?? [element],
  getText: (element) => element.text,
  removeSubsets: (elements) => elements,
};

interface Rule {
  readonly matches: (element: Element) => boolean;
  readonly specificity: number;
  readonly order: number;
  readonly declarations: readonly Declaration[];
}

const WEIGHTS: Partial<Record<CssNode["type"], number>> = {
  IdSelector: 1e6,
  ClassSelector: 1e3,
  AttributeSelector: 1e3,
  PseudoClassSelector: 1e3,
  TypeSelector: 1,
};

/** Selectors that only pass on the weight of what is inside them. */
const WEIGHTLESS = ["*", "not", "is", "has"];

const UNAPPLIED = "style rules were not applied, and may hide or move art";

export function parseStyleSheets(sheets: readonly Element[], harvest: Harvest): StyleSheet {
  /** Editors write a class for each colour, so rules are filed under the class that they need, or "". */
  const byClass = new Map<string, Rule[]>();
  let order = 0;
  const visit = (node: CssNode, line: number): void => {
    if (node.type === "StyleSheet" || node.type === "Block") {
      for (const child of node.children) visit(child, line);
    } else if (node.type === "Atrule") {
      const condition = node.prelude ? generate(node.prelude).trim() : "";
      if (node.name === "media" && node.block && /^(all|screen)$/i.test(condition)) visit(node.block, line);
      else if (node.name !== "font-face") harvest.omit(UNAPPLIED, `@${node.name} ${quote(condition)} (line ${line})`);
    } else if (node.type === "Rule") {
      const declarations = parseDeclarations(generate(node.block).slice(1, -1));
      for (const selector of node.prelude.type === "SelectorList" ? node.prelude.children : [node.prelude]) {
        try {
          const matches = compile<Element, Element>(generate(selector), { adapter, xmlMode: true });
          const subject = selector.type === "Selector" ? selector.children.last : undefined;
          const needed = subject?.type === "ClassSelector" ? subject.name : "";
          addTo(byClass, needed, { matches, specificity: specificityOf(selector), order: order++, declarations });
        } catch {
          harvest.omit(UNAPPLIED, `${quote(generate(selector))} (line ${line})`);
        }
      }
    }
  };
  for (const { text, line } of sheets) visit(parse(text, { parseValue: false, parseAtrulePrelude: false }), line);
  return (element) =>
    [...new Set(["", ...(element.attributes.class?.split(/\s+/) ?? [])])]
      .flatMap((name) => byClass.get(name) ?? [])
      .filter((rule) => rule.matches(element))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order)
      .flatMap((rule) => rule.declarations);
}

function specificityOf(selector: CssNode): number {
  let sum = 0;
  walk(selector, (node) => {
    if (!("name" in node && WEIGHTLESS.includes(String(node.name)))) sum += WEIGHTS[node.type] ?? 0;
  });
  return sum;
}
