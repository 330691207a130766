/** Parses an SVG file into a tree of elements. Nothing outside the file is ever loaded. */

import { SaxesParser } from "saxes";
import { InputError } from "../../core/errors.js";
import {
  checkLimit,
  MAX_ATTRIBUTES,
  MAX_EXPANSION,
  MAX_NESTING,
  MAX_VALUES,
  MAX_XML_DEPTH,
} from "../../core/limits.js";
import { checkElementCount } from "../drawing-builder.js";

export interface XmlElement {
  /** The local name of an SVG element. An element of another namespace keeps a colon in its name. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  readonly parent: XmlElement | undefined;
  readonly line: number;
  /** How much of its parent's text comes before it. */
  readonly textBefore: number;
  /** All the text that lies directly inside the element. */
  text: string;
}

export interface XmlDocument {
  readonly root: XmlElement;
  /** Every element, in the order of the file. */
  readonly elements: readonly XmlElement[];
  /** The comments and processing instructions, in which editors name themselves and link style sheets. */
  readonly remarks: readonly string[];
}

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
/**
 * Each replacement of an entity counts as this many extra characters, since even an empty entity takes time to expand.
 */
const ENTITY_COST = 20;

export function parseXml(source: string): XmlDocument {
  // XML forbids blank lines before the declaration, but they are harmless, so the declaration is removed.
  const text = expandEntities(source.replace(/^(\s*)<\?xml\s[^>]*\?>/, (whole) => whole.replace(/[^\n]/g, "")));
  if (!text.trimStart().startsWith("<"))
    throw new InputError("line 1: this is not an SVG file: it does not start with a tag");
  const parser = new SaxesParser();
  const elements: XmlElement[] = [];
  const remarks: string[] = [];
  const open: XmlElement[] = [];
  let line = 1;
  let ended = false;
  const addText = (content: string): void => {
    const inner = open.at(-1);
    if (inner) inner.text += content;
  };
  parser.on("error", ({ message }) => {
    const inner = open.at(-1);
    const problem =
      ended && inner
        ? `the file is cut short, inside the <${inner.name}> of line ${inner.line}`
        : `not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`;
    throw new InputError(`line ${parser.line}: ${problem}`);
  });
  let [values, attributeCount] = [0, 0];
  const countValue = (): void => checkLimit(++values, MAX_VALUES, "attributes and entity references");
  for (let at = text.indexOf("&"); at >= 0; at = text.indexOf("&", at + 1)) countValue();
  parser.on("attribute", () => {
    countValue();
    checkLimit(++attributeCount, MAX_ATTRIBUTES, "attributes of one element");
  });
  parser.on("opentagstart", () => {
    attributeCount = 0;
    // The character that ended the name may have been a line break.
    line = parser.line - Number(parser.column === 0);
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length >= MAX_XML_DEPTH)
      throw new InputError(`line ${line}: elements are nested more than ${MAX_XML_DEPTH} deep`);
    const parent = open.at(-1);
    const element: XmlElement = {
      name: nameOf(name, { attributes, parent }),
      attributes,
      children: [],
      parent,
      line,
      textBefore: parent?.text.length ?? 0,
      text: "",
    };
    if (!parent && element.name !== "svg")
      throw new InputError(`line ${line}: this is not an SVG file: it starts with <${name}>`);
    parent?.children.push(element);
    checkElementCount(elements.push(element));
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("comment", (comment) => checkElementCount(remarks.push(comment)));
  parser.on("processinginstruction", ({ target, body }) => checkElementCount(remarks.push(`${target} ${body}`)));
  parser.write(text);
  ended = true;
  parser.close();
  return { root: elements[0], elements, remarks };
}

type Scope = Pick<XmlElement, "attributes" | "parent">;

function nameOf(qualified: string, scope: Scope): string {
  const colon = qualified.indexOf(":");
  const declaration = colon < 0 ? "xmlns" : `xmlns:${qualified.slice(0, colon)}`;
  let owner: Scope | undefined = scope;
  while (owner && owner.attributes[declaration] === undefined) owner = owner.parent;
  const namespace = owner?.attributes[declaration];
  const local = qualified.slice(colon + 1);
  return namespace === SVG_NAMESPACE || (colon < 0 && !namespace)
    ? local
    : `${qualified.slice(0, Math.max(colon, 0))}:${local}`;
}

/**
 * Substitutes the entities that the file declares, as Illustrator's files do. An entity may hold markup and other
 * entities.
 */
function expandEntities(text: string): string {
  const declaration = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
  const entities = new Map([...text.matchAll(declaration)].map(([, name, double, single]) => [name, double ?? single]));
  if (entities.size === 0) return text;
  let added = 0;
  const expand = (content: string, within: readonly string[]): string =>
    content.replace(/&([\w.:-]+);/g, (reference, name: string) => {
      const value = entities.get(name);
      if (value === undefined) return reference;
      if (within.includes(name)) throw new InputError(`the entity &${name}; contains itself`);
      added += value.length + ENTITY_COST * (1 + within.length);
      checkLimit(within.length + 1, MAX_NESTING, "levels of entities");
      checkLimit(added, MAX_EXPANSION, "characters that entities expand to");
      const flat = value.replace(/\n/g, " ");
      return expand(flat.includes("<") ? flat : flat.replace(/"/g, "&quot;").replace(/'/g, "&apos;"), [
        ...within,
        name,
      ]);
    });
  return expand(
    text.replace(declaration, (whole) => whole.replace(/[^\n]/g, "")),
    [],
  );
}

/** Returns the address that an element such as `use` refers to, whatever prefix the file gives to XLink. */
export function hrefOf({ attributes }: XmlElement): string {
  const key = "href" in attributes ? "href" : Object.keys(attributes).find((name) => name.endsWith(":href"));
  return (attributes[key ?? "href"] ?? "").trim();
}
