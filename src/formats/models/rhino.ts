/**
 * Reads Rhino's `.3dm` files through the optional package rhino3dm. That package gives a face's whole surface but not
 * the curves that trim it. A trimmed face is therefore taken from the mesh that Rhino saved for display, and is refused
 * if there is none.
 */

import type { RhinoModule } from "rhino3dm";
import { note, warning } from "../../core/diagnostics.js";
import { InputError, within } from "../../core/errors.js";
import { formatCount, quote } from "../../core/format.js";
import { MAX_COORDINATE, MAX_NESTING, MAX_TRIANGLES } from "../../core/limits.js";
import type { Vec3 } from "../../geometry/primitives/vec3.js";
import { MAX_CONTROL_POINTS, mapNurbs, type Nurbs, nurbs } from "../../surface/nurbs/nurbs.js";
import { DrawingBuilder } from "../drawing-builder.js";
import type { ModelFile } from "./nurbs-json.js";

type Instance<Name extends keyof RhinoModule> = RhinoModule[Name] extends { prototype: infer T } ? T : never;
type PointMap = (p: Vec3) => Vec3;

const MILLIMETRES_IN: Readonly<Record<string, number>> = {
  Angstroms: 1e-7,
  Nanometers: 1e-6,
  Microns: 1e-3,
  Millimeters: 1,
  Centimeters: 10,
  Decimeters: 100,
  Meters: 1e3,
  Dekameters: 1e4,
  Hectometers: 1e5,
  Kilometers: 1e6,
  Microinches: 25.4e-6,
  Mils: 25.4e-3,
  Inches: 25.4,
  Feet: 304.8,
  Yards: 914.4,
  Miles: 1_609_344,
  PrinterPoints: 25.4 / 72,
  PrinterPicas: 25.4 / 6,
};

/** The maximum number of objects, including copies. Blocks multiply, so a small file can ask for any amount of work. */
const MAX_OBJECTS = 1e5;

const HIDDEN = note("hidden-object", "hidden, so not machined");

const DAMAGED = "the file is cut short or damaged; save it again from Rhino";

export async function parseRhino(bytes: Uint8Array): Promise<ModelFile> {
  const records = countObjectRecords(bytes);
  const rhino = await startRhino();
  try {
    const file = rhino.File3dm.fromByteArray(bytes);
    if (!file) throw new InputError(DAMAGED);
    const lost = records - file.objects().count;
    if (lost > 0) {
      throw new InputError(
        `${formatCount(lost, "object")} could not be read: the file is damaged, or needs a plug-in; export the surfaces from Rhino again`,
      );
    }
    return new RhinoReader(rhino, file).read();
  } catch (error) {
    // rhino3dm's WebAssembly aborts on some damaged files.
    throw (error as Error).name === "RuntimeError" ? new InputError(DAMAGED) : error;
  }
}

/** Each file gets an instance of its own, so that its memory is freed, and an abort harms no later file. */
async function startRhino(): Promise<RhinoModule> {
  const { default: start } = await import("rhino3dm").catch((error: { code?: string }) => {
    if (!error.code?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new InputError(
      "reading a .3dm file needs the package rhino3dm: run `npm install rhino3dm`, or export an STL file",
    );
  });
  return start({ print: () => {}, printErr: () => {} });
}

const SIGNATURE = "3D Geometry File Format ";
const HEADER_BYTES = 32;
const OBJECT_TABLE = 0x10000013;
const OBJECT_RECORD = 0x20008070;

/** A chunk with this flag has no body: its length field holds its value. */
const SHORT_CHUNK = 0x80000000;

/** Counts the objects in the file's own chunks, because rhino3dm silently skips any object that it cannot read. */
function countObjectRecords(bytes: Uint8Array): number {
  if (bytes.length === 0) throw new InputError("the file is empty");
  const header = String.fromCharCode(...bytes.subarray(0, HEADER_BYTES));
  if (!header.startsWith(SIGNATURE)) throw new InputError("this is not a Rhino .3dm file");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headBytes = Number(header.slice(SIGNATURE.length)) >= 50 ? 12 : 8;
  let records = 0;
  for (let at = HEADER_BYTES; at + headBytes <= bytes.length; ) {
    const code = view.getUint32(at, true);
    if (code === OBJECT_RECORD) records++;
    at += headBytes + (code === OBJECT_TABLE || code & SHORT_CHUNK ? 0 : view.getUint32(at + 4, true));
  }
  return records;
}

/** Returns the name of a member of one of rhino3dm's enumerations. */
const nameIn = (enumeration: object, member: unknown): string =>
  Object.entries(enumeration).find(([, value]) => value === member)?.[0] ?? "unknown";

class RhinoReader {
  private readonly surfaces: Nurbs[] = [];
  private readonly coordinates: number[] = [];
  private readonly builder = new DrawingBuilder();
  private visits = 0;
  private controlPoints = 0;

  constructor(
    private readonly rhino: RhinoModule,
    private readonly file: Instance<"File3dm">,
  ) {}

  read(): ModelFile {
    const objects = this.file.objects();
    for (let i = 0; i < objects.count; i++) {
      const object = objects.get(i);
      if (!object.attributes().isInstanceDefinitionObject) this.addObject(object, `object ${i + 1}`, (p) => p, []);
    }
    const unit = nameIn(this.rhino.UnitSystem, this.file.settings().modelUnitSystem);
    const millimetres = MILLIMETRES_IN[unit];
    if (!millimetres && unit !== "None")
      this.builder.warn(warning("unknown-unit", "the file's unit is not understood, and is ignored"), unit);
    const { warnings } = this.builder;
    if (this.surfaces.length + this.coordinates.length === 0) {
      throw new InputError(
        ["the file has no surfaces or meshes to machine", ...warnings.map((w) => w.message)].join("; "),
      );
    }
    return { surfaces: this.surfaces, triangles: Float64Array.from(this.coordinates), millimetres, warnings };
  }

  /** `blocks` holds the ids of the block definitions that the object lies in. */
  private addObject(object: Instance<"File3dmObject">, place: string, map: PointMap, blocks: readonly string[]): void {
    if (++this.visits > MAX_OBJECTS)
      throw new InputError(`the file has more than ${MAX_OBJECTS} objects, copies included`);
    const { rhino, builder } = this;
    const attributes = object.attributes();
    const geometry = object.geometry();
    const name = attributes.name ? `${place} ${quote(attributes.name)}` : place;
    const layer = this.hiddenLayerOf(attributes.layerIndex);
    if (!attributes.visible || attributes.mode === rhino.ObjectMode.Hidden) builder.warn(HIDDEN, name);
    else if (layer !== undefined) builder.warn(HIDDEN, `layer ${quote(layer)}`);
    else if (attributes.activeSpace === rhino.ActiveSpace.PageSpace)
      builder.warn(note("layout-object", "on a layout, so not machined"), name);
    else if (geometry instanceof rhino.InstanceReference) this.addBlock(geometry, name, map, blocks);
    else if (geometry instanceof rhino.Mesh) this.addMesh(geometry, name, map);
    else if (geometry instanceof rhino.Brep) this.addBrep(geometry, name, map);
    else if (geometry instanceof rhino.Extrusion) this.addExtrusion(geometry, name, map);
    else if (geometry instanceof rhino.Surface) this.addSurface(geometry, name, map);
    else if (geometry instanceof rhino.SubD)
      builder.warn(warning("subd-object", "SubD objects are not machined; convert them with ToNURBS"), name);
    else
      builder.warn(
        warning("non-surface-object", "not a surface or a mesh, so not machined"),
        `${name} (${nameIn(rhino.ObjectType, geometry?.objectType)})`,
      );
  }

  /** Returns the name of the layer, or of one of its parents, that is switched off. */
  private hiddenLayerOf(index: number): string | undefined {
    const layers = this.file.layers();
    let layer = layers.findIndex(index);
    for (let depth = 0; layer && depth < layers.count; depth++) {
      if (!layer.visible) return layer.name;
      layer = layers.findId(layer.parentLayerId);
    }
    return undefined;
  }

  private addBlock(
    reference: Instance<"InstanceReference">,
    name: string,
    outer: PointMap,
    blocks: readonly string[],
  ): void {
    const definition = this.file.instanceDefinitions().findId(reference.parentIdefId);
    if (!definition) throw new InputError(`${name}: its block is not in the file`);
    const block = `${name}, block ${quote(definition.name)}`;
    if (blocks.includes(definition.id)) throw new InputError(`${block}: the block contains itself`);
    if (blocks.length >= MAX_NESTING) throw new InputError(`blocks are nested more than ${MAX_NESTING} deep`);
    if (!reference.xform.isAffine) throw new InputError(`${block}: its transformation is not affine`);
    // The transform's `toFloatArray` would round these to single precision.
    const { m00, m01, m02, m03, m10, m11, m12, m13, m20, m21, m22, m23 } = reference.xform;
    const map: PointMap = ([x, y, z]) =>
      outer([m00 * x + m01 * y + m02 * z + m03, m10 * x + m11 * y + m12 * z + m13, m20 * x + m21 * y + m22 * z + m23]);
    const ids = definition.getObjectIds() as string[];
    if (ids.length === 0)
      this.builder.warn(warning("empty-block", "empty or linked to another file, so not machined"), block);
    for (const [i, id] of ids.entries()) {
      const object = this.file.objects().findId(id);
      if (!object) throw new InputError(`${block}: its object ${i + 1} is not in the file`);
      this.addObject(object, `${block}, object ${i + 1}`, map, [...blocks, definition.id]);
    }
  }

  /** Rhino saves one mesh for a whole extrusion, so that mesh replaces all its faces if a cap is trimmed. */
  private addExtrusion(extrusion: Instance<"Extrusion">, name: string, map: PointMap): void {
    const brep = extrusion.toBrep(true);
    if (!brep) throw new InputError(`${name}: the extrusion is not valid`);
    const mesh = facesOf(brep).some(isTrimmed) && extrusion.getMesh(this.rhino.MeshType.Render);
    if (mesh) this.addTrimmed(mesh, `${name}, every face`, map);
    else this.addBrep(brep, name, map);
  }

  private addBrep(brep: Instance<"Brep">, name: string, map: PointMap): void {
    for (const [i, face] of facesOf(brep).entries()) {
      if (isTrimmed(face)) this.addTrimmed(face.getMesh(this.rhino.MeshType.Render), `${name}, face ${i}`, map);
      else this.addSurface(face.underlyingSurface(), `${name}, face ${i}`, map);
    }
  }

  private addTrimmed(mesh: Instance<"Mesh"> | null, name: string, map: PointMap): void {
    if (!mesh || mesh.faces().count === 0) {
      throw new InputError(
        `${name} is trimmed, and the file holds no mesh for it. hodocam cannot follow trimming curves: in Rhino, show ` +
          "the model shaded and save it without Save Small, or mesh it finely, or export an STL file",
      );
    }
    this.builder.warn(
      warning("trimmed-face", "trimmed, so machined from Rhino's render mesh, which may be coarser than the tolerance"),
      name,
    );
    this.addMesh(mesh, name, map);
  }

  private addMesh(mesh: Instance<"Mesh">, name: string, map: PointMap): void {
    const [vertices, faces] = [mesh.vertices(), mesh.faces()];
    if (faces.count === 0) this.builder.warn(note("empty-mesh", "an empty mesh, so not machined"), name);
    if (this.coordinates.length / 9 + faces.count + faces.quadCount > MAX_TRIANGLES) {
      throw new InputError(`the file has more than ${MAX_TRIANGLES} triangles, copies included`);
    }
    const points = Array.from({ length: vertices.count }, (_, i) => {
      const [x, y, z] = vertices.point3dAt(i);
      return placePoint([x, y, z], map, name);
    });
    for (let i = 0; i < faces.count; i++) {
      const [a, b, c, d] = faces.get(i).map((vertex) => points[vertex]);
      if (!(a && b && c && d)) throw new InputError(`${name}: face ${i} of its mesh has a vertex that does not exist`);
      this.coordinates.push(...a, ...b, ...c);
      if (d !== c) this.coordinates.push(...a, ...c, ...d);
    }
  }

  private addSurface(surface: Instance<"Surface">, name: string, map: PointMap): void {
    const form = surface?.toNurbsSurface();
    if (!form) throw new InputError(`${name}: the surface is not valid`);
    const net = form.points();
    if (this.controlPoints + net.countU * net.countV > MAX_CONTROL_POINTS) {
      throw new InputError(`the file has more than ${MAX_CONTROL_POINTS} control points, copies included`);
    }
    const rows = Array.from({ length: net.countU }, (_, i) =>
      Array.from({ length: net.countV }, (_, j) => net.get(i, j)),
    );
    // Rhino leaves out the first and last knots, which have no effect, and multiplies points by their weights.
    const [u, v] = [form.knotsU().toList(), form.knotsV().toList()].map((knots) => [
      knots[0],
      ...knots,
      ...knots.slice(-1),
    ]);
    const read = within(name, () =>
      nurbs({
        degrees: [form.orderU - 1, form.orderV - 1],
        knots: [u, v],
        points: rows.map((row) => row.map(([x, y, z, w]): Vec3 => [x / w, y / w, z / w])),
        weights: rows.map((row) => row.map((p) => p[3])),
      }),
    );
    this.controlPoints += read.values.length / 4;
    this.surfaces.push(mapNurbs(read, (p) => placePoint(p, map, name)));
  }
}

function facesOf(brep: Instance<"Brep">): Instance<"BrepFace">[] {
  const faces = brep.faces();
  return Array.from({ length: faces.count }, (_, i) => faces.get(i));
}

const isTrimmed = (face: Instance<"BrepFace">): boolean => !face.duplicateFace(false)?.isSurface;

function placePoint(p: Vec3, map: PointMap, name: string): Vec3 {
  const image = map(p);
  if (image.every((value) => Math.abs(value) <= MAX_COORDINATE)) return image;
  throw new InputError(`${name}: a coordinate is not a number, or is beyond ±${MAX_COORDINATE}`);
}
