/**
 * The messages between the page and the server, which all pass over one WebSocket. The server validates every request.
 */

import * as z from "zod";
import type { Status } from "../controller/connection/link.js";
import type { Warning } from "../core/diagnostics.js";
import type { Worded } from "../core/mentions.js";
import type { Box } from "../geometry/primitives/box.js";
import type { Point } from "../geometry/primitives/point.js";
import type { PortInfo } from "../node/transports.js";
import type { Kind } from "../operations/registry.js";
import type { ViewerData } from "../render/viewer-data.js";
import { sideSchema } from "../setup/stock-schema.js";
import type { Failure } from "./failure.js";

/** A job as it is typed, which may not be valid yet. */
export type RawJob = Record<string, unknown>;

const rawJob = z.record(z.string(), z.unknown());
const name = z.string().min(1).max(200);
const axis = z.enum(["x", "y", "z", "u", "v", "w", "a", "b", "c"]);
const feed = z.number().min(1).max(1e5);

/** One step of the undo history. It includes the job's name if the step changed to another job. */
const historyStep = z.object({ job: rawJob, name: z.string().max(200).optional() });

const shownSchema = z.object({ sheet: z.int().min(1), setup: sideSchema });

/** One side of one sheet. */
export type ShownSetup = z.output<typeof shownSchema>;

/** The one of a job's setups that the page asks for, or else the first, since an edit may have removed that one. */
export const shownAmong = <S extends Partial<ShownSetup>>(setups: readonly S[], wanted: ShownSetup | undefined): S =>
  setups.find(({ sheet, setup }) => sheet === wanted?.sheet && setup === wanted?.setup) ?? setups[0];

const shown = shownSchema.optional();

/** The state of the page that must survive a reload. */
const draftSchema = z.object({
  name: z.string().max(200),
  job: rawJob,
  /** The job as it was last opened or saved. */
  saved: rawJob.optional(),
  past: z.array(historyStep),
  future: z.array(historyStep),
  view: z.enum(["design", "preview", "machine"]),
  operation: z.int().min(0),
  shown,
  /** A G-code file, to preview and run instead of the job. */
  program: name.optional(),
});

export type Draft = z.output<typeof draftSchema>;

const source = z.object({ job: rawJob, name: z.string(), program: name.optional(), shown });

export const requestSchemas = {
  keep: draftSchema,
  upload: z.object({ name, base64: z.string() }),
  openJob: z.object({ name, base64: z.string() }),
  openExample: z.object({ name }),
  thumbnail: z.object({ name }),
  design: z.object({ job: rawJob, known: z.string(), shown }),
  preview: source.extend({ isToStream: z.boolean() }),
  gcode: z.object({ job: rawJob, isPerTool: z.boolean(), shown }),
  save: z.object({ name, job: rawJob, overwrite: z.boolean() }),
  ports: z.object({}),
  connect: z.object({ port: name, speed: z.number().min(1).max(1000), job: rawJob }),
  disconnect: z.object({}),
  home: z.object({}),
  unlock: z.object({}),
  zero: z.object({ axes: z.array(axis).min(1) }),
  probe: z.object({ plate: z.number().min(0).max(1000) }),
  step: z.object({ axis, by: z.number().min(-100).max(100), feed }),
  /** Starts a continuous jog. The page must send `keepJogging` repeatedly while the key is down. */
  jog: z.object({ axis, sense: z.literal([1, -1]), feed }),
  keepJogging: z.object({}),
  endJog: z.object({}),
  type: z.object({ text: z.string().max(250) }),
  prepare: source.extend({ fromLine: z.int().min(1).optional() }),
  start: z.object({}),
  cancel: z.object({}),
  signal: z.object({
    signal: z.enum([
      "hold",
      "resume",
      "feedNormal",
      "feedUp",
      "feedDown",
      "rapidFull",
      "rapidHalf",
      "rapidQuarter",
      "spindleNormal",
      "spindleUp",
      "spindleDown",
    ]),
  }),
  carryOn: z.object({}),
  stop: z.object({}),
  running: z.object({}),
};

export type Axis = z.output<typeof axis>;
export type RequestKind = keyof typeof requestSchemas;
export type Request<K extends RequestKind> = z.output<(typeof requestSchemas)[K]>;

interface Replies {
  upload: { name: string };
  openJob: RawJob;
  openExample: RawJob;
  thumbnail: Thumbnail;
  /** The reply is null if a later request has superseded this one. */
  design: DesignResult | null;
  preview: ViewerData | null;
  gcode: string[];
  /** If `clash` names files that would be lost, nothing was written. */
  save: { path: string; clash: string[] };
  ports: PortInfo[];
  running: ViewerData | null;
}

export type Reply<K extends RequestKind> = K extends keyof Replies ? Replies[K] : unknown;

/** A small picture of an example. `closed` and `open` are SVG path data. */
export interface Thumbnail {
  readonly box: Box;
  readonly closed: string;
  readonly open: string;
  readonly picture?: string | undefined;
  readonly ops: readonly Kind[];
}

/** An outline that can be clicked. `path` is SVG path data, with Y up. */
export interface OutlineView {
  readonly path: string;
  readonly closed: boolean;
  /** A point on the outline, in the drawing's own coordinates. */
  readonly at: readonly [number, number];
  readonly layers: readonly string[];
  readonly ids: readonly string[];
  readonly colours: readonly string[];
}

export interface ModelView {
  /** A picture of the model from above, as a data URL. It fills the box. */
  readonly picture: string;
  readonly box: Box;
  readonly height: number;
}

/** The drawing as the plan view shows it. */
export interface DrawingView {
  /** This key changes whenever the drawing does. */
  readonly key: string;
  /** `box` is in the program's coordinates, and `ownBox` is in the drawing's own. */
  readonly box: Box;
  readonly ownBox: Box;
  /** The stock, if the job gives its size or its corners. */
  readonly stock?: Box | undefined;
  readonly clamps?: readonly Box[];
  /** Each side of each sheet that has work on it, in the order in which they are cut. */
  readonly setups?: readonly ShownSetup[];
  readonly units: string;
  /** For a hot wire, the name and the outlines of each face. These outlines are results, and cannot be selected. */
  readonly faces?: readonly { readonly name: string; readonly shapes: readonly number[] }[];
  readonly model?: ModelView | undefined;
  /** The PNG and JPEG pictures, each as a data URL that fills its box. */
  readonly pictures?: readonly Pick<ModelView, "picture" | "box">[];
  readonly shapes: readonly OutlineView[];
  readonly warnings: readonly Warning[];
}

/** One operation's toolpath as the plan view shows it. */
export interface ToolpathView {
  /** The position of its operation in the job, from 1. */
  readonly number: number;
  readonly width: number;
  /** SVG path data for its cuts, and for the links between them that stay in the stock. */
  readonly path: string;
  readonly links?: string;
  readonly tabs: readonly Point[];
  /** The toolpath would hide the model, so it is shown only while its operation is open. */
  readonly isDense?: boolean;
  /** For an operation on the whole stock, this is the area that the tool sweeps. The view is fitted to include it. */
  readonly box?: Box | undefined;
}

/**
 * A partial result, sent while a design is worked out: the drawing if it has changed, the outlines that each operation
 * selects, or the toolpaths.
 */
export interface DesignUpdate {
  readonly sheet?: DrawingView;
  readonly selected?: readonly (readonly number[])[];
  readonly tracks?: readonly ToolpathView[];
  /** For a long job, the current stage and its progress. */
  readonly progress?: string;
}

/** The summary of a job that has been planned and verified. */
export interface DesignResult {
  readonly seconds: number;
  readonly lines: number;
  readonly deviation: number;
  readonly feed: string;
  readonly tools: number;
  readonly warnings: readonly Warning[];
  /** The inside corners that stay rounded. */
  readonly corners: readonly Point[];
}

/** The value of `busy` during a jog. */
export const JOGGING = "Jogging";

export interface MachineState {
  readonly connection?:
    | { readonly port: string; readonly version: string; readonly canJog: boolean; readonly axes: string }
    | undefined;
  readonly status?: Status | undefined;
  /** What the machine is busy with, if it is not running a job. */
  readonly busy?: string | undefined;
  /** A program that has been checked, and waits to be started. */
  readonly ready?:
    | {
        readonly facts: readonly (readonly [string, string])[];
        readonly warnings: readonly string[];
        readonly refusals: readonly string[];
      }
    | undefined;
  readonly run?:
    | {
        readonly id: number;
        readonly title: string;
        readonly lines: readonly [safe: number, answered: number];
        readonly share: number;
        readonly secondsLeft: number;
        /** What the operator must do before the job continues. */
        readonly prompt?: string | undefined;
        /** The tool that the prompt refers to. */
        readonly tool?: string | undefined;
        /** At a tool change the machine may be jogged and zeroed. */
        readonly isFree?: boolean | undefined;
      }
    | undefined;
  /** How the last run ended. */
  readonly ending?: (Worded & { readonly isDone: boolean; readonly resumeLine?: number | undefined }) | undefined;
}

/** The state that a page receives when it connects. */
export interface Welcome {
  readonly draft: Draft;
  readonly folder: string;
  readonly machines: readonly { readonly name: string; readonly isLaser: boolean }[];
  readonly examples: readonly string[];
  readonly log: readonly string[];
}

export type ServerMessage =
  | {
      readonly kind: "reply";
      readonly id: number;
      readonly value?: unknown;
      readonly error?: string;
      readonly failure?: Failure;
    }
  | { readonly kind: "welcome"; readonly value: Welcome }
  | { readonly kind: "draft"; readonly value: Draft }
  | { readonly kind: "sketch"; readonly id: number; readonly value: DesignUpdate }
  | { readonly kind: "machine"; readonly value: MachineState }
  | { readonly kind: "log"; readonly value: string };

/**
 * The page sends `keepJogging` at the first interval, and the server ends a jog if none comes within the second. Both
 * are in milliseconds.
 */
export const JOG_KEEPALIVE_INTERVAL = 80;
export const JOG_TIMEOUT = 350;
