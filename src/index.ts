/**
 * hodocam as a library. Lengths are millimetres, angles radians, and Y is up; Z0 is the top of the stock.
 * Everything here, and nothing else in the package, keeps working in later releases.
 *
 * @packageDocumentation
 */

// biome-ignore-all assist/source/organizeImports: the groups follow the way from a file to a machine.

// Reading.
export { readArtwork } from "./node/artwork.js";
export { readDrawing } from "./node/drawings.js";
export { readGcode, readHeightGrid, readJob, readMachine } from "./node/files.js";
export { readFont } from "./node/fonts.js";
export { parseDrawing } from "./formats/parse-drawing.js";
export { type Drawing, type Outline, placeOrigin, type ReadOptions } from "./drawing/drawing.js";
export type { Font } from "./drawing/font.js";
export { type Lettering, outlinesOfText } from "./drawing/lettering.js";
export { type Selection, select } from "./drawing/select.js";
export { type Inspection, inspect } from "./drawing/inspect.js";
export type { Model } from "./surface/model.js";

// The plane: regions, their offsets and their medial axes.
export { type DrawnRegion, type RegionOptions, toRegion } from "./drawing/region.js";
export { arc, circle, line, pathOf, point, polygon, regionOf } from "./geometry/construct.js";
export { areaOf, interpolate, lengthOf, medialAxis, offset, offsetOpen, offsets, pointAt } from "./library/plane.js";
export { toContourJson, toDxf, toSvg } from "./library/plane.js";
export type { Branch } from "./geometry/medial/axis.js";
export type { MedialDisc } from "./geometry/medial/cell.js";
export type { Path, Region } from "./geometry/curves/path.js";
export { type Arc, type Line, type Segment, type Span, spansOf } from "./geometry/curves/segment.js";
export { PhCurve } from "./geometry/ph/ph-curve.js";
export type { Point } from "./geometry/primitives/point.js";
export type { ReferencePoint, Timing } from "./motion/interpolate.js";
export type { ContourJson } from "./formats/curves/contour-json.js";

// Space: ruled, developable and free-form surfaces.
export {
  gammaMap,
  type HomogeneousCurve,
  offsetSection,
  type Plane,
  type RuledSurface,
  section,
} from "./geometry/ph/ruled.js";
export { distanceToSurface, meetingsWithLine } from "./surface/ruled/incidence.js";
export { type DualLine, fromControlLines, lineThrough } from "./surface/ruled/screw.js";
export { type FlatPattern, flatPattern } from "./job/flat-pattern.js";
export { type Nurbs, type NurbsDefinition, nurbs } from "./surface/nurbs/nurbs.js";
export { pointAt as pointOnNurbs } from "./surface/nurbs/evaluate.js";
export { meshOf } from "./surface/nurbs/mesh.js";
export { planeSection, type SectionCurve } from "./surface/nurbs/section.js";
export { type Face, facesOf } from "./surface/nurbs/face.js";
export { type FacePair, pairOf, type Transition } from "./surface/nurbs/transitions.js";
export { type Effect, effectOf } from "./surface/nurbs/effects.js";
export { type OffsetBranch, intersectOffsets } from "./surface/nurbs/intersection.js";

// Jobs to G-code.
export { type Job, type JobInput, jobJsonSchema, parseJob } from "./job/job.js";
export { type TestCardOptions, testCard } from "./job/test-card.js";
export type { Tool } from "./tooling/tool.js";
export { readToolLibrary, type ToolLibrary } from "./node/tool-library.js";
export type { LibraryTool, WrittenTool } from "./formats/tool-library.js";
export { type Machine, parseMachine } from "./tooling/machine.js";
export { type GenerateOptions, generate, generateAll, generateByTool } from "./generate/generate.js";
export { type NestOptions, nest } from "./node/nest.js";
export type { NestedJob } from "./job/nest-job.js";
export type { OperationReport, Program } from "./generate/program.js";

// Simulating.
export { type Simulation, type SimulationOptions, simulate } from "./simulate/simulate.js";
export type { Problem } from "./simulate/problems.js";
export { toHtml } from "./render/page.js";
export { readViewerScript } from "./node/files.js";
export { toPathSvg } from "./render/path-svg.js";
export { toPng } from "./render/stock-png.js";

// Running a machine.
export { listPorts, openPort } from "./node/transports.js";
export { VirtualPort } from "./controller/virtual/port.js";
export type { Clock, Port } from "./controller/connection/port.js";
export { type Controller, connect } from "./controller/connection/connect.js";
export { Fault, type Link, type Status } from "./controller/connection/link.js";
export { home, jog, probeZ, setZero, unlock } from "./controller/setup/commands.js";
export { probeGrid } from "./controller/setup/levelling.js";
export type { HeightGrid } from "./controller/setup/height-grid.js";
export { programFile } from "./node/program-file.js";
export { type ProgramSource, sourceOf } from "./controller/streaming/steps.js";
export { type Outcome, type Prepared, prepare, type StreamOptions, stream } from "./controller/streaming/streamer.js";

// Errors, diagnostics and progress.
export { InputError, UnsafeError } from "./core/errors.js";
export type { Progress } from "./core/progress.js";
export type { Warning } from "./core/diagnostics.js";
export { type SettingNamer, wordMessage } from "./core/mentions.js";

export type * from "./library/types.js";
