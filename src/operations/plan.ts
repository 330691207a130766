/** One operation on a drawing to its toolpath, with what the verifier is to hold that to. */
import { last } from "../core/collections.js";
import { describeWarning, type Warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatCount, formatList, formatNumber, formatXY } from "../core/format.js";
import type { Drawing } from "../drawing/drawing.js";
import { type DrawnRegion, errorOf, fitOutlines, type RegionOptions, toRegion } from "../drawing/region.js";
import { boxOfCurves, reverseCurve } from "../geometry/curves/curve.js";
import { type Path, reversePath } from "../geometry/curves/path.js";
import { line } from "../geometry/curves/segment.js";
import { expandBox } from "../geometry/primitives/box.js";
import { point } from "../geometry/primitives/point.js";
import type { Operation } from "../job/operation.js";
import type { Tool } from "../tooling/tool.js";
import { usesCone } from "../toolpath/cone.js";
import { chamfer } from "./chamfer/plan.js";
import type { PlanContext, Toolpath } from "./context.js";
import { bore, chosen, drill, holesIn } from "./holes/holes.js";
import { pocket } from "./pocket/plan.js";
import { beside, engrave, profile } from "./profile/plan.js";
import type { Intent } from "./spec.js";
import { vcarve } from "./vcarve/plan.js";

export interface Plan extends Toolpath {
  readonly intent: Intent;
  /** How far the curves that it follows may be from those drawn. */
  readonly fitError: number;
}

const MAX_CLUES = 8;

/** The warnings often hold the cause, and would otherwise never be shown. */
export function emptyCut(reason: string, clues: readonly Warning[]): InputError {
  return new InputError(
    [`nothing to cut: ${reason}`, ...clues.slice(0, MAX_CLUES).map((each) => describeWarning(each))].join("\n  "),
  );
}

/** What has to fit between the walls. Of a V-bit that is only its tip. */
export function cutterOf(operation: Operation, tool: Tool, { clearance = 0 }: Partial<Intent>): string {
  if (!usesCone(operation)) return `the ${formatNumber(tool.diameter)} mm tool`;
  if (operation.tipBelow > 0) return `the V-bit, ${formatNumber(2 * clearance)} mm wide at the foot of the chamfer,`;
  return clearance > 0 ? `the ${formatNumber(2 * clearance)} mm tip of the V-bit` : "the V-bit";
}

/** All that lies round a region, out to a rectangle `margin` beyond it. */
function surroundOf(region: DrawnRegion, margin: number): DrawnRegion {
  const { minX, minY, maxX, maxY } = expandBox(boxOfCurves(region.loops.flatMap(({ segments }) => segments)), margin);
  const corners = [point(minX, minY), point(maxX, minY), point(maxX, maxY), point(minX, maxY)];
  const segments = corners.map((corner, i) => line(corner, corners[(i + 1) % corners.length]));
  return {
    ...region,
    loops: [{ closed: true, segments }, ...region.loops.map(reversePath)],
    walls: [{ closed: true, curves: segments }, ...region.walls],
  };
}

/** Throws if there is nothing to cut, and says why; but a carving may leave its end mill nothing to do. */
export function planOperation(drawing: Drawing, setting: PlanContext, join: number): Plan {
  const { operation, tool, budget } = setting;
  const { op, depth } = operation;
  const options: RegionOptions = { tolerance: budget.fit, polylineTolerance: budget.polylineFit, join };
  const warnings: Warning[] = [];
  const nothingToCut = (reason: string): InputError => emptyCut(reason, [...drawing.warnings, ...warnings]);
  const skip = (paths: readonly Path[], kind: string, cutBy: string): void => {
    const ends = paths.map(
      ({ closed, segments }) => formatXY(segments[0].start) + (closed ? "" : ` to ${formatXY(last(segments).end)}`),
    );
    if (ends.length > 0)
      warnings.push({
        message: `${formatCount(ends.length, kind)} skipped, since only ${cutBy} cut those: ${formatList(ends)}`,
      });
  };
  const planOf = (toolpath: Toolpath, walls: Intent["walls"], side: Intent["side"], fitError: number): Plan => {
    warnings.push(...toolpath.warnings);
    const leaving =
      operation.stockToLeave > 0 ? `, with ${formatNumber(operation.stockToLeave)} mm of stock to leave,` : "";
    const tooBig = `${cutterOf(operation, tool, toolpath.intent)}${leaving} is too big to fit ${side === "left" ? "beside" : "inside"} any outline`;
    if (toolpath.cuts.length === 0 && !operation.isFloor)
      throw nothingToCut(
        operation.rest
          ? `the tool before left nothing that the ${formatNumber(tool.diameter)} mm tool can reach`
          : tooBig,
      );
    const radius = tool.diameter / 2;
    const plain = {
      walls,
      side,
      clearance: radius,
      furthest: radius,
      depth,
      tolerance: budget.tolerance,
      resolution: budget.measuring / 2,
    };
    return { ...toolpath, warnings, fitError, intent: { ...plain, ...toolpath.intent } };
  };

  if (op === "outside" || op === "inside" || op === "pocket" || usesCone(operation)) {
    const drawn = toRegion(drawing, options);
    warnings.push(...drawn.warnings);
    skip(drawn.open, "open path", "on, left and right");
    if (drawn.loops.length === 0) throw nothingToCut("the drawing has no closed outlines");
    const region = operation.frame === undefined ? drawn : surroundOf(drawn, operation.frame);
    const { walls, error } = region;
    if (op === "outside" || op === "inside") return planOf(profile(region, setting, op), walls, op, error);
    if (op === "chamfer") return planOf(chamfer(region, setting), walls, operation.side, error);
    return planOf(op === "pocket" ? pocket(region, setting) : vcarve(region, error, setting), walls, "inside", error);
  }
  const { fitted, warnings: repairs } = fitOutlines(drawing, options);
  warnings.push(...repairs);
  if (fitted.length === 0) throw nothingToCut("the drawing has no outlines");
  if (op === "on")
    return planOf(
      engrave(
        fitted.map(({ path }) => path),
        setting,
      ),
      fitted.map(({ outline }) => outline),
      "on",
      errorOf(fitted),
    );
  if (op === "left" || op === "right") {
    const open = fitted.filter(({ path }) => !path.closed);
    skip(
      fitted.map(({ path }) => path).filter(({ closed }) => closed),
      "closed outline",
      "outside, inside and on",
    );
    if (open.length === 0) throw nothingToCut("the drawing has no open paths");
    const walls = open.map(({ outline }) =>
      op === "left" ? outline : { closed: false, curves: outline.curves.map(reverseCurve).reverse() },
    );
    return planOf(
      beside(
        open.map(({ path }) => path),
        setting,
        op,
      ),
      walls,
      "left",
      errorOf(open),
    );
  }
  const circles = holesIn(fitted.map(({ outline }) => outline));
  const holes = chosen(circles, setting);
  const sizes = formatList([
    ...new Set(circles.filter((hole) => !holes.includes(hole)).map(({ diameter }) => formatNumber(diameter, 2))),
  ]);
  if (holes.length === 0)
    throw nothingToCut(
      sizes
        ? `no circle has the diameter asked for; there are circles of ${sizes} mm, and --holes chooses`
        : "the drawing has no circles",
    );
  if (sizes && !operation.holes)
    warnings.push({
      message: `circles of ${sizes} mm are not drilled, since the drill is another size; --holes chooses`,
    });
  const named = (operation.holes ? holes : circles).map(({ centre, diameter }) => ({ centre, radius: diameter / 2 }));
  return planOf({ ...(op === "drill" ? drill : bore)(holes, setting), holes: named }, [], "on", 0);
}
