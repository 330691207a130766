/** The types that the library's functions and its main types refer to, so that a program can name any of them. */

export type { ConnectOptions, Snapshot } from "../controller/connection/connect.js";
export type { FaultKind, OutgoingLine } from "../controller/connection/link.js";
export type { RealTime } from "../controller/connection/port.js";
export type { AxisValues, ProbeSettings } from "../controller/setup/commands.js";
export type { GridOptions } from "../controller/setup/levelling.js";
export type { LineDiagnostic, LineMessage, Preflight } from "../controller/streaming/preflight.js";
export type { ProgramSetup } from "../controller/streaming/program-setup.js";
export type { Step as ProgramStep, Steps as ProgramSteps } from "../controller/streaming/steps.js";
export type { PrepareOptions, StreamProgress } from "../controller/streaming/streamer.js";
export type { ToolChangeOptions } from "../controller/streaming/tool-change.js";
export type { ToolChangeReturn } from "../controller/streaming/tool-change-return.js";
export type { Drive, MoveOptions } from "../controller/virtual/drive.js";
export type { Firmware, FirmwareOptions } from "../controller/virtual/firmware.js";
export type { VirtualOptions } from "../controller/virtual/port.js";
export type { Diagnostic, Place, Severity } from "../core/diagnostics.js";
export type { UserError } from "../core/errors.js";
export type { Worded } from "../core/mentions.js";
export type { Verdict } from "../core/verdict.js";
export type {
  CutIntent,
  ElementMark,
  FinalSize,
  OmittedArt,
  Origin,
  PaintInfo,
  Scene as PaintedScene,
  Source as OutlineSource,
  Units,
  UpAxis,
} from "../drawing/drawing.js";
export type { FontFeatures, FontFinder, FontRequest, PlacedGlyph, TextLine } from "../drawing/font.js";
export type { Names as NameCounts } from "../drawing/inspect.js";
export type { DashPattern, FilledShape, Mark, MarkShape, Mask, StrokedShape } from "../drawing/painted/scene.js";
export type { Picture } from "../drawing/picture.js";
export type { ArtworkReading, Inclusion } from "../drawing/reading-choices.js";
export type { ArcGeometry } from "../gcode/arcs.js";
export type { Dialect } from "../gcode/dialect.js";
export type { Action, Interpreter, Modes, Motion, Stop as ProgramStop } from "../gcode/interpreter.js";
export type { Fill, FillRule } from "../geometry/boolean/weld.js";
export type { Bezier } from "../geometry/curves/bezier.js";
export type { Contour, Curve } from "../geometry/curves/curve.js";
export type { LayeredPath } from "../geometry/curves/path.js";
export type { Reach as LargestTool } from "../geometry/offset/largest-tool.js";
export type { Pen } from "../geometry/offset/stroke.js";
export type { Side as OffsetSide } from "../geometry/ph/ph-curve.js";
export type { Range as ValueRange } from "../geometry/ph/quintic.js";
export type { Affine } from "../geometry/primitives/affine.js";
export type { Polynomial } from "../geometry/primitives/bernstein.js";
export type { Box } from "../geometry/primitives/box.js";
export type { Disc } from "../geometry/primitives/disc.js";
export type { Vector } from "../geometry/primitives/point.js";
export type { Pose } from "../geometry/primitives/pose.js";
export type { Vec3 } from "../geometry/primitives/vec3.js";
export type { Operation, ParsedOperation } from "../job/operation.js";
export type { Pattern } from "../job/pattern-schema.js";
export type { PortInfo } from "../node/transports.js";
export type { WireMove, WirePlan } from "../operations/hotwire/plan.js";
export type { ResolvedKeys, ValueOf } from "../operations/param.js";
export type { Kind as OperationKind } from "../operations/registry.js";
export type { Clamp, Dowel, Flip, Stock } from "../setup/stock.js";
export type { Side as StockSide } from "../setup/stock-schema.js";
export type { WirePosition, WireSetup } from "../setup/wire-setup.js";
export type { FeedShares, Limit as FeedLimit } from "../simulate/feed-meter.js";
export type { Engagement, HeightMap } from "../simulate/height-map.js";
export type { ProblemKind } from "../simulate/problems.js";
export type { ReferenceJob, Unreached } from "../simulate/reference-job.js";
export type { Feeds } from "../simulate/simulate.js";
export type { Scene } from "../simulate/stock-removal.js";
export type { Timeline } from "../simulate/timeline.js";
export type { Shapes as SpaceShapes } from "../surface/model.js";
export type { Cubic } from "../surface/nurbs/fit.js";
export type { IntersectionPoint } from "../surface/nurbs/intersection.js";
export type { MarchLimits } from "../surface/nurbs/march.js";
export type { Axis as ParameterAxis, Net as BezierNet, PerAxis, Uv } from "../surface/nurbs/net.js";
export type { Box3, NormalTree } from "../surface/nurbs/normal-tree.js";
export type { PointNormalPlane } from "../surface/nurbs/plane-cells.js";
export type { FaceIndex, IsoLine, PerFace } from "../surface/nurbs/transitions.js";
export type { LineFamily } from "../surface/ruled/screw.js";
