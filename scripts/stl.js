/** Returns the bytes of a binary STL file. Each triangle is three corners, and each corner is [x, y, z]. */
export function binaryStl(triangles, header = "") {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write(header);
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [i, triangle] of triangles.entries())
    for (const [k, value] of triangle.flat().entries()) bytes.writeFloatLE(value, 96 + 50 * i + 4 * k);
  return bytes;
}
