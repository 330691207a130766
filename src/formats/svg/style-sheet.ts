/** Applies the rules of a document's `<style>` elements. This module is loaded only for files that have any. */

import { compile, type Options } from "css-select";
import type { CssNode } from "css-tree";
import generate from "css-tree/generator";
import parse from "css-tree/parser";
import walk from "css-tree/walker";
import { addTo } from "../../core/collections.js";
import { warning } from "../../core/diagnostics.js";
import { quote } from "../../core/format.js";
import { checkLimit, MAX_NESTING, MAX_STYLE_SHEET_LENGTH, MAX_STYLE_STEPS } from "../../core/limits.js";
import type { DrawingBuilder } from "../drawing-builder.js";
import { type Declaration, parseDeclarations, type StyleSheet } from "./style.js";
import type { XmlElement } from "./xml.js";

/** A selector may search the whole tree, and more than once, so each step is reported to `countSteps`. */
const adapterFor = (countSteps: (steps: number) => void): NonNullable<Options<XmlElement, XmlElement>["adapter"]> => ({
  isTag: (_node): _node is XmlElement => {
    countSteps(1);
    return true;
  },
  getAttributeValue: (element, name) => element.attributes[name],
  hasAttrib: (element, name) => element.attributes[name] !== undefined,
  getChildren: (element) => element.children,
  getName: (element) => element.name,
  getParent: (element) => {
    countSteps(1);
    return element.parent ?? null;
  },
  getSiblings: (element) => element.parent?.children ?? [element],
  getText: (element) => element.text,
  removeSubsets: (elements) => elements,
});

interface Rule {
  readonly matches: (element: XmlElement) => boolean;
  readonly specificity: number;
  readonly order: number;
  readonly declarations: readonly Declaration[];
}

const SPECIFICITIES: Partial<Record<CssNode["type"], number>> = {
  IdSelector: 1e6,
  ClassSelector: 1e3,
  AttributeSelector: 1e3,
  PseudoClassSelector: 1e3,
  TypeSelector: 1,
};

/** These selectors add no specificity of their own, although the selectors inside them do. */
const WITHOUT_SPECIFICITY = ["*", "not", "is", "has"];

const UNAPPLIED = warning(
  "style-rule-ignored",
  "these style rules were not applied, although they may hide or move art",
);

export function parseStyleSheets(sheets: readonly XmlElement[], builder: DrawingBuilder): StyleSheet {
  /**
   * Editors write a class for each colour, so rules are indexed by the class that they require, or by "" if there is
   * none.
   */
  const byClass = new Map<string, Rule[]>();
  let [order, steps] = [0, 0];
  const countSteps = (more: number): void => {
    steps += more;
    checkLimit(steps, MAX_STYLE_STEPS, "steps to apply the style sheets");
  };
  const adapter = adapterFor(countSteps);
  const visit = (node: CssNode, line: number): void => {
    if (node.type === "StyleSheet" || node.type === "Block") {
      for (const child of node.children) visit(child, line);
    } else if (node.type === "Atrule") {
      const condition = node.prelude ? generate(node.prelude).trim() : "";
      if (node.name === "media" && node.block && /^(all|screen)$/i.test(condition)) visit(node.block, line);
      else if (node.name !== "font-face") builder.warn(UNAPPLIED, `@${node.name} ${quote(condition)} (line ${line})`);
    } else if (node.type === "Rule") {
      const declarations = parseDeclarations(generate(node.block).slice(1, -1));
      for (const selector of node.prelude.type === "SelectorList" ? node.prelude.children : [node.prelude]) {
        try {
          const matches = compile<XmlElement, XmlElement>(generate(selector), { adapter, xmlMode: true });
          const subject = selector.type === "Selector" ? selector.children.last : undefined;
          const needed = subject?.type === "ClassSelector" ? subject.name : "";
          addTo(byClass, needed, { matches, specificity: specificityOf(selector), order: order++, declarations });
        } catch {
          builder.warn(UNAPPLIED, `${quote(generate(selector))} (line ${line})`);
        }
      }
    }
  };
  const texts = sheets.map(({ text }) => text.replace(EMBEDDED_FILE, ""));
  checkSize(texts.join(""));
  for (const [i, text] of texts.entries())
    visit(parse(text, { parseValue: false, parseAtrulePrelude: false }), sheets[i].line);
  return (element) => {
    const names = new Set(["", ...(element.attributes.class?.split(/\s+/) ?? [])]);
    const rules = [...names].flatMap((name) => byClass.get(name) ?? []);
    countSteps(rules.length);
    const declarations = rules
      .filter((rule) => rule.matches(element))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order)
      .flatMap((rule) => rule.declarations);
    countSteps(declarations.length);
    return declarations;
  };
}

const EMBEDDED_FILE = /(?<=;base64,)[\w+/=\s]+/g;

function checkSize(css: string): void {
  checkLimit(css.length, MAX_STYLE_SHEET_LENGTH, "characters of style sheets");
  let depth = 0;
  for (const [bracket] of css.matchAll(/[{}()[\]]/g)) {
    depth = "{([".includes(bracket) ? depth + 1 : Math.max(0, depth - 1);
    checkLimit(depth, MAX_NESTING, "levels of brackets in style sheets");
  }
}

function specificityOf(selector: CssNode): number {
  let sum = 0;
  walk(selector, (node) => {
    if (!("name" in node && WITHOUT_SPECIFICITY.includes(String(node.name)))) sum += SPECIFICITIES[node.type] ?? 0;
  });
  return sum;
}
