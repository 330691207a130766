/** Tests the reader of Rhino files, on files that rhino3dm writes. */

import { crc32 } from "node:zlib";
import startRhino from "rhino3dm";
import { expect, test } from "vitest";
import { InputError } from "../../../src/core/errors.js";
import { parseRhino } from "../../../src/formats/models/rhino.js";
import { distanceBetween } from "../../../src/surface/nurbs/distance.js";
import { pointAt } from "../../../src/surface/nurbs/evaluate.js";
import { boundsOfNurbs } from "../../../src/surface/nurbs/nurbs.js";
import { randomParameters, range } from "../../support/nurbs.js";
import { random } from "../../support/shapes.js";

const rhino = await startRhino();

const attributes = (settings = {}) => Object.assign(new rhino.ObjectAttributes(), settings);
const ball = (centre = [0, 0, 0]) => rhino.Brep.createFromSphere(new rhino.Sphere(centre, 5));
const can = () => rhino.Extrusion.create(new rhino.Circle(5).toNurbsCurve(), 10, true);

function square() {
  const mesh = new rhino.Mesh();
  for (const [x, y] of [
    [0, 0],
    [0.1, 0],
    [0.1, 1],
    [0, 1],
  ])
    mesh.vertices().addPoint3d(x, y, 2);
  mesh.faces().addQuadFace(0, 1, 2, 3);
  return mesh;
}

function bytesOf(fill): Uint8Array {
  const file = new rhino.File3dm();
  fill((geometry, settings) => file.objects().add(geometry, attributes(settings)), file);
  return file.toByteArray();
}

function defineBlock(file, name: string, geometry): string {
  const blocks = file.instanceDefinitions();
  return blocks.get(blocks.add(name, "", "", "", [0, 0, 0], [geometry], [attributes()])).id;
}

test("a sphere, a box and a mesh are read exactly, with the file's unit", async () => {
  const outline = new rhino.PolylineCurve([
    [0, 0, 0],
    [4, 0, 0],
    [4, 3, 0],
    [0, 3, 0],
    [0, 0, 0],
  ]);
  const { surfaces, triangles, millimetres, warnings } = await parseRhino(
    bytesOf((add, file) => {
      file.settings().modelUnitSystem = rhino.UnitSystem.Inches;
      for (const geometry of [ball([1, 2, 3]), rhino.Extrusion.create(outline, 10, true), square()]) add(geometry);
    }),
  );
  expect([surfaces.length, millimetres, warnings]).toEqual([7, 25.4, []]);
  const { next } = random(1);
  for (const _ of range(20)) {
    expect(distanceBetween(pointAt(surfaces[0], randomParameters(surfaces[0], next)), [1, 2, 3])).toBeCloseTo(5, 12);
  }
  expect([...triangles]).toEqual([0, 0, 2, 0.1, 0, 2, 0.1, 1, 2, 0, 0, 2, 0.1, 1, 2, 0, 1, 2]);
});

test("a surface with unclamped knots has the points that Rhino gives it", async () => {
  const { next } = random(2);
  const surface = rhino.NurbsSurface.create(3, false, 4, 3, 7, 5);
  surface.knotsU().createPeriodicKnots(1.5);
  surface.knotsV().createUniformKnots(1);
  for (const i of range(7)) for (const j of range(5)) surface.points().set(i, j, [i, j, next(), 1]);
  const [read] = (await parseRhino(bytesOf((add) => add(surface)))).surfaces;
  for (const _ of range(20)) {
    const uv = randomParameters(read, next);
    expect(distanceBetween(pointAt(read, uv), surface.pointAt(...uv))).toBeLessThan(1e-12);
  }
});

test("nested blocks are placed, inner map first, and their definitions are not machined", async () => {
  const { surfaces } = await parseRhino(
    bytesOf((add, file) => {
      const inner = new rhino.InstanceReference(
        defineBlock(file, "ball", ball()),
        rhino.Transform.translationXYZ(1000.1, 0, 1),
      );
      add(new rhino.InstanceReference(defineBlock(file, "pair", inner), rhino.Transform.scale([0, 0, 0], 2)));
    }),
  );
  expect(surfaces).toHaveLength(1);
  expect(distanceBetween(boundsOfNurbs(surfaces[0])[1], [2010.2, 10, 12])).toBeLessThan(1e-6);
});

test("a block that is missing, or contains itself, is refused", async () => {
  const id = "11111111-2222-3333-4444-555555555555";
  const reference = () => new rhino.InstanceReference(id, rhino.Transform.identity());
  await expect(parseRhino(bytesOf((add) => add(reference())))).rejects.toThrow(
    /object 1: its block is not in the file/,
  );
  let ownId = "";
  const looped = Buffer.from(
    bytesOf((add, file) => {
      ownId = defineBlock(file, "loop", reference());
      add(new rhino.InstanceReference(ownId, rhino.Transform.identity()));
    }),
  );
  // rhino3dm will not write such a file. The first three groups of an id are stored backwards.
  const stored = (text: string) =>
    Buffer.concat(
      text.split("-").map((group, i) => (i < 3 ? Buffer.from(group, "hex").reverse() : Buffer.from(group, "hex"))),
    );
  const at = looped.indexOf(stored(id));
  looped.set(stored(ownId), at);
  // The id follows a chunk's length and a version byte, and the chunk ends in its checksum.
  const end = at - 1 + looped.readUInt32LE(at - 9) - 4;
  looped.writeUInt32LE(crc32(looped.subarray(at - 1, end)), end);
  await expect(parseRhino(looped)).rejects.toThrow(/block "loop": the block contains itself/);
});

test("every object that is not machined is reported", async () => {
  const { surfaces, warnings } = await parseRhino(
    bytesOf((add, file) => {
      const layers = file.layers();
      layers.add(Object.assign(new rhino.Layer(), { name: "model" }));
      const off = layers.add(Object.assign(new rhino.Layer(), { name: "jigs", visible: false }));
      const within = layers.add(
        Object.assign(new rhino.Layer(), { name: "clamps", parentLayerId: layers.findIndex(off).id }),
      );
      add(ball(), { layerIndex: 0 });
      add(can(), { name: "spare", visible: false });
      add(ball(), { layerIndex: within });
      add(new rhino.Circle(5).toNurbsCurve(), { name: "guide" });
    }),
  );
  expect(surfaces).toHaveLength(1);
  expect(warnings.map(({ message }) => message)).toEqual([
    'hidden, so not machined: object 2 "spare", layer "jigs"',
    'not a surface or a mesh, so not machined: object 4 "guide" (Curve)',
  ]);
});

test("a trimmed face is refused, unless the file has its mesh", async () => {
  await expect(parseRhino(bytesOf((add) => add(can(), { name: "can" })))).rejects.toThrow(
    /object 1 "can", face 1 is trimmed.*export an STL/,
  );
  const brep = can().toBrep(true);
  for (const i of [1, 2]) brep.faces().get(i).setMesh(square(), rhino.MeshType.Render);
  const { surfaces, triangles, warnings } = await parseRhino(bytesOf((add) => add(brep)));
  expect([surfaces.length, triangles.length]).toEqual([1, 4 * 9]);
  expect(warnings[0].message).toMatch(/^trimmed, so machined from Rhino's render mesh.*face 1, object 1, face 2$/);
});

test("empty, foreign, truncated and damaged files are refused", async () => {
  const whole = bytesOf((add) => [add(ball()), add(square())]);
  const record = Buffer.from(whole).lastIndexOf(Buffer.from("70800020", "hex"));
  const spike = rhino.NurbsSurface.createFromSphere(new rhino.Sphere([0, 0, 0], 5));
  spike.points().set(1, 2, [1, 1, 1, -1]);
  const cases = [
    [new Uint8Array(), /the file is empty/],
    [new TextEncoder().encode("solid cube"), /not a Rhino .3dm file/],
    [whole.slice(0, whole.length - 300), /cut short or damaged/],
    [whole.with(record + 60, whole[record + 60] ^ 0xff), /damaged/],
    [bytesOf((add) => add(new rhino.Circle(5).toNurbsCurve())), /no surfaces or meshes to machine; not a surface/],
    [bytesOf((add) => add(spike)), /object 1: point \[1\]\[2\] has the weight -1/],
  ] as const;
  for (const [bytes, message] of cases) {
    const error = await parseRhino(bytes).catch((thrown) => thrown);
    expect(error, String(message)).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
});
