/** Parses SVG's attribute values: lengths, number lists, transforms and view boxes. */

import { dictionary } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { quote } from "../../core/format.js";
import { checkCurveCount } from "../../drawing/drawing.js";
import { type Affine, compose, IDENTITY, rotation, scaling, translation } from "../../geometry/primitives/affine.js";

export const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const QUANTITY = new RegExp(String.raw`[\s,]*(${NUMBER})([a-zA-Z%]*)`, "gy");
const LENGTH = new RegExp(String.raw`^(${NUMBER})\s*([a-zA-Z%]*)$`);

export const INCHES_PER = dictionary({
  in: 1,
  cm: 1 / 2.54,
  mm: 1 / 25.4,
  q: 1 / 101.6,
  pt: 1 / 72,
  pc: 1 / 6,
});

const RADIANS_PER = dictionary({
  "": Math.PI / 180,
  deg: Math.PI / 180,
  grad: Math.PI / 200,
  rad: 1,
  turn: 2 * Math.PI,
});

export const DEFAULT_FONT_SIZE = 16;

export interface Quantity {
  readonly value: number;
  readonly unit: string;
}

/** What relative lengths refer to, in user units. */
export interface LengthBasis {
  readonly dpi: number;
  readonly width: number;
  readonly height: number;
  readonly fontSize: number;
}

/** The dimension of the viewport that a percentage refers to. */
export type Axis = "width" | "height" | "diagonal";

export function parseLength(text: string): Quantity | undefined {
  const match = LENGTH.exec(text.trim());
  return match ? { value: Number(match[1]), unit: match[2].toLowerCase() } : undefined;
}

export function toUserUnits({ value, unit }: Quantity, axis: Axis, basis: LengthBasis): number {
  if (unit === "" || unit === "px") return value;
  if (unit === "rem") return value * DEFAULT_FONT_SIZE;
  if (unit === "em" || unit === "ex") return value * basis.fontSize * (unit === "ex" ? 0.5 : 1);
  if (unit === "%") {
    const whole = axis === "diagonal" ? Math.hypot(basis.width, basis.height) / Math.SQRT2 : basis[axis];
    if (Number.isNaN(whole)) throw new InputError(`${value}% has no meaning, since the page has no size`);
    return (value / 100) * whole;
  }
  const inches = INCHES_PER[unit];
  if (inches === undefined) throw new InputError(`"${unit}" is not a unit of length`);
  return value * inches * basis.dpi;
}

/** Returns a length in user units, or `fallback` if it is missing or cannot be worked out. */
export function lengthOr(text: string | undefined, axis: Axis, basis: LengthBasis, fallback: number): number {
  const length = parseLength(text ?? "");
  if (!length) return fallback;
  const isKnown =
    length.unit === "%"
      ? basis.width + basis.height >= 0
      : /^(px|r?em|ex)?$/.test(length.unit) || length.unit in INCHES_PER;
  const value = isKnown ? toUserUnits(length, axis, basis) : fallback;
  return Number.isFinite(value) ? value : fallback;
}

/** Returns an angle in radians. One that is not valid is 0. */
export function parseAngle(text: string): number {
  const { value = 0, unit = "" } = parseLength(text) ?? {};
  return value * (RADIANS_PER[unit] ?? 0);
}

function parseQuantities(text: string): Quantity[] {
  const quantities: Quantity[] = [];
  // The longest lists are a polyline's, with two numbers for each line.
  for (const [, value, unit] of text.matchAll(QUANTITY))
    checkCurveCount(quantities.push({ value: Number(value), unit: unit.toLowerCase() }) / 2 - 1);
  return quantities;
}

const isList = (text: string): boolean => !/[^\s,]/.test(text.replace(QUANTITY, ""));

/** Returns the numbers with which a list starts, and whether they are all of it. */
export function parseNumbers(text: string): { numbers: number[]; isWhole: boolean } {
  const quantities = parseQuantities(text);
  const end = quantities.findIndex(({ unit }) => unit !== "" && unit !== "px");
  const numbers = quantities.slice(0, end < 0 ? undefined : end).map(({ value }) => value);
  return { numbers, isWhole: end < 0 && isList(text) };
}

/**
 * Matches transforms that browsers apply but this reader does not support. They must be refused, rather than ignored as
 * malformed.
 */
const UNSUPPORTED_TRANSFORM = /(?:3d|rotate[xyz]|(?:translate|scale)z|perspective|calc|min|max|clamp|var)\(/i;

/** In CSS, arguments are separated by commas, a length or an angle other than 0 has a unit, and a rotation has no centre. */
function isValidCss(name: string, list: string, args: readonly Quantity[]): boolean {
  if (list.split(",").length !== args.length || (/^rotate$/i.test(name) && args.length > 1)) return false;
  return /^(matrix|scale)/i.test(name) || args.every(({ value, unit }) => value === 0 || unit !== "");
}

/** Parses a `transform` attribute, or with `isCss` the property. Returns undefined if it is malformed. */
export function parseTransform(text: string, basis: LengthBasis, isCss = false): Affine | undefined {
  if (text.trim() === "none") return IDENTITY;
  const call = /[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)/gy;
  const refuse = (): never => {
    throw new InputError(`cannot read the transform ${quote(text, 60)}`);
  };
  if (UNSUPPORTED_TRANSFORM.test(text)) refuse();
  if (/[^\s,]/.test(text.replace(call, ""))) return undefined;
  const steps = [...text.matchAll(call)].map(([, name, list]): Affine | undefined => {
    const args = parseQuantities(list);
    if (!isList(list) || (isCss && !isValidCss(name, list, args))) return undefined;
    const length = (i: number, axis: Axis): number => (args[i] ? toUserUnits(args[i], axis, basis) : 0);
    const angle = (i: number): number => (args[i] ? args[i].value * (RADIANS_PER[args[i].unit] ?? refuse()) : 0);
    const [a, b, c, d, e, f] = args.map(({ value, unit }) => (unit === "%" ? value / 100 : value));
    switch (`${name.toLowerCase()}/${args.length}`) {
      case "matrix/6":
        return [a, b, c, d, e, f];
      case "translate/1":
      case "translate/2":
      case "translatex/1":
        return translation(length(0, "width"), length(1, "height"));
      case "translatey/1":
        return translation(0, length(0, "height"));
      case "scale/1":
      case "scale/2":
        return scaling(a, b);
      case "scalex/1":
        return scaling(a, 1);
      case "scaley/1":
        return scaling(1, a);
      case "rotate/1":
      case "rotate/3":
        return aboutPoint(length(1, "width"), length(2, "height"), rotation(angle(0)));
      case "skew/1":
      case "skew/2":
      case "skewx/1":
        return [1, Math.tan(angle(1)), Math.tan(angle(0)), 1, 0, 0];
      case "skewy/1":
        return [1, Math.tan(angle(0)), 0, 1, 0, 0];
      default:
        return undefined;
    }
  });
  return steps.reduce((map, step) => map && step && compose(map, step), IDENTITY);
}

export const aboutPoint = (x: number, y: number, map: Affine): Affine =>
  compose(translation(x, y), map, translation(-x, -y));

export interface ViewBox {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Returns nothing if the text is not four numbers with no negative size, since browsers ignore such a viewBox. */
export function parseViewBox(text = ""): ViewBox | undefined {
  const { numbers, isWhole } = parseNumbers(text);
  const [x, y, width, height] = numbers;
  return isWhole && numbers.length === 4 && width >= 0 && height >= 0 ? { x, y, width, height } : undefined;
}

/** Maps a view box onto a viewport at the origin, as `preserveAspectRatio` says. */
export function fitViewBox(view: ViewBox, width: number, height: number, aspect = ""): Affine {
  const [scaleX, scaleY] = [width / view.width, height / view.height];
  const toCorner = translation(-view.x, -view.y);
  if (/\bnone\b/.test(aspect)) return compose(scaling(scaleX, scaleY), toCorner);
  const factor = /\bslice\b/.test(aspect) ? Math.max(scaleX, scaleY) : Math.min(scaleX, scaleY);
  const alignment = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : aspect.includes(`${axis}Max`) ? 1 : 0.5;
  const margin = translation(
    alignment("x") * (width - factor * view.width),
    alignment("Y") * (height - factor * view.height),
  );
  return compose(margin, scaling(factor), toCorner);
}
