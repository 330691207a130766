/** Writes binary DXF files for tests. */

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
