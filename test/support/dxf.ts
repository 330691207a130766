/** Writes DXF files for tests, as text and in binary. */

import { parseDrawing } from "../../src/index.js";

/** Groups are written "code value code value", with · for a space in a value. */
export const section = (name, body) => (body === undefined ? "" : `0 SECTION 2 ${name} ${body} 0 ENDSEC `);
export const groupsOf = (entities, { header = "9 $INSUNITS 70 4", tables, blocks, objects } = {}) =>
  `${section("HEADER", header)}${section("TABLES", tables)}${section("BLOCKS", blocks)}${section("ENTITIES", entities)}${section("OBJECTS", objects)}0 EOF`.split(
    / +/,
  );
export const textOf = (groups) => `${groups.join("\n").replaceAll("·", " ")}\n`;
export const parse = (content, options?) => parseDrawing(Buffer.from(content, "latin1"), "part.dxf", options);
export const dxf = (entities, parts?, options?) => parse(textOf(groupsOf(entities, parts)), options);

export const lineEntity = (x0, y0, x1, y1, more = "") => `0 LINE ${more} 10 ${x0} 20 ${y0} 11 ${x1} 21 ${y1} `;
export const box = (w, h) => `0 LWPOLYLINE 70 1 10 0 20 0 10 ${w} 20 0 10 ${w} 20 ${h} 10 0 20 ${h} `;
export const block = (name, body, base = "10 0 20 0") => `0 BLOCK 2 ${name} ${base} ${body} 0 ENDBLK `;
export const controls = (...points) => points.map(([x, y]) => `10 ${x} 20 ${y}`).join(" ");
export const each = (code, values) => values.map((value) => `${code} ${value}`).join(" ");

/** Encodes alternating group codes and values. A code has one byte before R13, and two bytes from R13 on. */
export function binaryDxf(groups, codeBytes) {
  const parts = [Buffer.from("AutoCAD Binary DXF\r\n\x1a\0")];
  for (let i = 0; i < groups.length; i += 2) {
    const [code, value] = [Number(groups[i]), groups[i + 1]];
    parts.push(
      Buffer.from(codeBytes === 2 ? [code & 255, code >> 8] : code > 254 ? [255, code & 255, code >> 8] : [code]),
    );
    const isDouble = (code >= 10 && code < 60) || (code >= 210 && code < 240);
    const Numbers = isDouble ? Float64Array : code === 1071 ? Int32Array : code >= 60 && code < 80 && Int16Array;
    parts.push(Numbers ? Buffer.from(Numbers.of(Number(value)).buffer) : Buffer.from(`${value}\0`));
  }
  return Buffer.concat(parts);
}
