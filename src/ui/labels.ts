/** How the keys of a job, and their values, are named on the page. */

import { type SettingNamer, type Worded, wordMessage } from "../core/mentions.js";
import { capitalise } from "../core/text.js";
import { type OperationKey, PARAMS } from "../job/operation.js";
import type { Param } from "../operations/param.js";
import { definitionOf, isKind } from "../operations/registry.js";

type Label = readonly [label: string, unit?: string];

/** The labels of the keys outside operations. An operation's keys have their labels in its definition. */
const LABELS: Readonly<Record<string, Label | undefined>> = {
  op: ["Cut"],
  diameter: ["Diameter", "mm"],
  angle: ["Angle", "°"],
  cornerRadius: ["Corner radius", "mm"],
  tipWidth: ["Tip width", "mm"],
  fluteLength: ["Flute length", "mm"],
  number: ["Tool number"],
  size: ["Stock size", "mm"],
  thickness: ["Thickness", "mm"],
  box: ["Stock corners", "mm"],
  linkFeed: ["Link feed", "mm/min"],
  retractZ: ["Retract Z", "mm"],
  zZero: ["Z0 at"],
  length: ["Out of collet", "mm"],
  collet: ["Collet nut", "mm"],
  safeZ: ["Safe Z", "mm"],
  tolerance: ["Tolerance", "mm"],
  join: ["Join gaps", "mm"],
  artwork: ["Read as"],
  dpi: ["Pixels per inch"],
  height: ["Height", "mm"],
  at: ["Position", "mm"],
  outputUnits: ["G-code units"],
  radius: ["Radius", "mm"],
  tilt: ["Tilt", "°"],
  width: ["Width", "mm"],
  centre: ["Centre", "mm"],
  pitch: ["Pitch", "mm"],
  bends: ["Bend lines"],
  arcs: ["Write arcs"],
  threshold: ["Threshold", "%"],
  speck: ["Least speck", "mm"],
  reliefDepth: ["Relief depth", "mm"],
  up: ["Axis up"],
  section: ["Section at", "mm"],
  hold: ["Held by"],
  breakthrough: ["Breakthrough", "mm"],
  strict: ["Withhold if risky"],
};

/** A key with no label is named after itself. */
export function labelOf(key: string): Label {
  const own = PARAMS[key as OperationKey] as Param | undefined;
  return own ? [own.label, own.unit] : (LABELS[key] ?? [capitalise(key.replace(/[A-Z]/g, " $&").toLowerCase())]);
}

const CHOICES: Readonly<Record<string, string | undefined>> = {
  true: "Yes",
  false: "No",
  v: "V-bit",
  bull: "Bull nose",
  mdf: "MDF",
  hdpe: "HDPE",
  "-x": "−X",
  "-y": "−Y",
  "-z": "−Z",
  "t-bone": "T-bone",
  drawing: "As drawn",
  mm: "Millimetres",
  in: "Inches",
  between: "Between curves",
  bezier: "Bézier",
};

export const choiceName = (choice: string): string => CHOICES[choice] ?? capitalise(choice.replaceAll("-", " "));

/** A suggested value is written as the field shows it. It may be a list of alternatives. */
const asField: SettingNamer = (key, value) => {
  // On the page, an outline is left out by clicking it, and a risk is accepted with its button.
  if (key.startsWith("except")) return "a click on the drawing";
  if (key === "accept") return "“Accept”";
  const [label] = labelOf(key);
  if (value === undefined) return `“${label}”`;
  if (!Number.isNaN(Number(value))) return `“${label}” ${value}`;
  const shown = (choice: string): string =>
    key === "op" && isKind(choice)
      ? definitionOf(choice).title
      : key === "machine" || key === "depth"
        ? choice
        : choiceName(choice);
  return `“${label}: ${value.split(", ").map(shown).join(", ")}”`;
};

/** Names the page's fields in a message from a schema. */
export const nameFields = (message: string): string => wordMessage({ message }, asField);

/**
 * Turns a message from the library into a sentence that names the page's fields. A file name at its start keeps its
 * case.
 */
export function reword(worded: Worded): string {
  const text = wordMessage(worded, asField);
  return /^[a-z]+ /.test(text) ? capitalise(text) : text;
}

const OPERATION_COLOURS = ["#1463d8", "#d9480f", "#0b8a63", "#9c36b5", "#b58105", "#0c8599", "#d6336c"];

export const colourOf = (index: number): string => OPERATION_COLOURS[index % OPERATION_COLOURS.length];
