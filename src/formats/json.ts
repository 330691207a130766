/** JSON as people type it (comments and trailing commas allowed), checked by a schema, with errors that give the line. */
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import type { z } from "zod";
import { InputError } from "../errors.js";
import { validate } from "../validate.js";
import { lineAt } from "./text.js";

export function parseJson<S extends z.ZodType>(text: string, schema: S): z.output<S> {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || !root) {
    const { error, offset } = errors[0];
    const problem = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const found =
      offset < text.trimEnd().length
        ? `at ${JSON.stringify(text.slice(offset, offset + 12).split("\n")[0])}`
        : "where the file ends";
    throw new InputError(`line ${lineAt(text, offset)}: not valid JSON: ${problem} ${found}`);
  }
  refuseRepeatedKeys(root, text);
  return validate(schema, getNodeValue(root), (path) => {
    const known = path.map((_, i) => findNodeAtLocation(root, path.slice(0, i + 1))).findLast(Boolean) ?? root;
    const name = path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${key}`)).join("");
    return `line ${lineAt(text, known.offset)}${name && `: ${name}`}`;
  });
}

/** JSON would silently keep the last. */
function refuseRepeatedKeys(node: Node, text: string): void {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? String(child.children?.[0].value) : undefined;
    if (key !== undefined && seen.has(key))
      throw new InputError(`line ${lineAt(text, child.offset)}: "${key}" is given twice`);
    if (key !== undefined) seen.add(key);
    refuseRepeatedKeys(child, text);
  }
}
