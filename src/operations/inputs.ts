/** Reads each kind of input from a setup. */

import { groupDiagnostics, type Report, warning } from "../core/diagnostics.js";
import { InputError } from "../core/errors.js";
import { formatCount } from "../core/format.js";
import { mention } from "../core/mentions.js";
import { type Drawing, type Outline, pointsIn } from "../drawing/drawing.js";
import type { Picture } from "../drawing/picture.js";
import { type DrawnRegion, type FittedOutline, fitOutlines, type RegionOptions, toRegion } from "../drawing/region.js";
import type { Box } from "../geometry/primitives/box.js";
import type { OutlineSet } from "../setup/outline-sets.js";
import { requireModel } from "../setup/selection.js";
import type { PartInstance, Setup, StockBlank } from "../setup/setup.js";
import { Mesh } from "../surface/mesh/mesh.js";
import { type Model, trianglesOf } from "../surface/model.js";
import type { ToleranceBudget } from "../toolpath/tolerance-budget.js";
import { nothingToCut } from "./common-checks.js";
import type { Hole, InputKind, Inputs, MeshedModel } from "./definition.js";
import { holesIn } from "./holes/circles.js";

/** The mesh that stands for NURBS surfaces may use this share of the tolerance. */
const MESH_SHARE = 0.2;

/** What an operation selects, other than outlines. */
interface Subjects {
  readonly model?: PartInstance | undefined;
  readonly pictures?: readonly Picture[] | undefined;
}

export class InputReader {
  /** The operations on a model share its mesh. */
  private readonly meshes = new Map<Model, MeshedModel>();
  private readonly regions = new WeakMap<OutlineSet, DrawnRegion>();

  constructor(
    private readonly setup: Setup,
    private readonly budget: ToleranceBudget,
    private readonly join: number,
  ) {}

  /** Throws an `InputError` if the setup has no input of this kind. */
  read(
    kind: InputKind,
    selected: OutlineSet,
    report: Report,
    { model, pictures = [] }: Subjects = {},
  ): Inputs[InputKind] {
    switch (kind) {
      case "region":
        return this.region(selected, report);
      case "paths":
        return this.paths(selected, report);
      case "holes":
        return this.holes(selected, report);
      case "model":
        return this.model(model);
      case "picture":
        return pictures;
      case "stock":
        return requireStockBox(this.setup.stock);
    }
  }

  model(copy: PartInstance | undefined): MeshedModel {
    const model = requireModel(copy?.placed.model);
    const meshError = model.surfaces.length > 0 ? MESH_SHARE * this.budget.tolerance : 0;
    const meshed = this.meshes.get(model) ?? { model, mesh: new Mesh(trianglesOf(model, meshError)), meshError };
    this.meshes.set(model, meshed);
    return meshed;
  }

  /** The region may be empty. Nothing is reported until an operation reads it. */
  regionOf(selected: OutlineSet): DrawnRegion {
    const region = this.regions.get(selected) ?? toRegion(drawingOf([...selected]), this.fitting);
    this.regions.set(selected, region);
    return region;
  }

  private get fitting(): RegionOptions {
    const { fit, polylineFit, tolerance } = this.budget;
    return { tolerance: fit, polylineTolerance: polylineFit, join: this.join, minSize: tolerance, closesFills: true };
  }

  private region(selected: OutlineSet, report: Report): DrawnRegion {
    const region = this.regionOf(selected);
    groupDiagnostics(region.warnings).forEach(report);
    if (region.open.length > 0) {
      const skipped = `skipped ${formatCount(region.open.length, "open path")}: this operation needs closed outlines`;
      const places = region.open.map(({ segments }) => segments[0].start);
      const remedy = `Close the path, or use ${mention("op", "on, left, right")}`;
      report(warning("open-path-skipped", `${skipped}. ${remedy}`, { places }));
    }
    if (region.loops.length === 0) throw nothingToCut("the drawing has no closed outlines");
    return region;
  }

  private holes(selected: OutlineSet, report: Report): Hole[] {
    const points = pointsIn([...selected]).map((centre) => ({ centre, diameter: 0 }));
    const drawn = points.length > 0 && points.length === selected.size ? [] : this.paths(selected, report);
    return [...holesIn(drawn.map(({ outline }) => outline)), ...points];
  }

  private paths(selected: OutlineSet, report: Report): FittedOutline[] {
    const { fitted, warnings } = fitOutlines(drawingOf([...selected]), this.fitting);
    groupDiagnostics(warnings).forEach(report);
    if (fitted.length === 0) throw nothingToCut("the drawing has no outlines");
    return fitted;
  }
}

/** A drawing of outlines that are already in millimetres. */
export const drawingOf = (outlines: readonly Outline[]): Drawing => ({
  outlines,
  units: { millimetres: 1, reason: "the job is in mm" },
  warnings: [],
});

function requireStockBox({ box }: StockBlank): Box {
  if (box) return box;
  throw new InputError(`this operation needs the size of the stock; set ${mention("size")}`);
}
