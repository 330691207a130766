/** The right panel of the design: the operations, of which the current one is open. */

import { useId } from "preact/hooks";
import { formatCount, formatNumber } from "../../core/format.js";
import { type Operation, operationSchema, takesKey } from "../../job/operation.js";
import { isRelief } from "../../job/relief.js";
import { reasonsOf } from "../../job/unused-settings.js";
import { usesCone } from "../../toolpath/cone.js";
import type { RawJob } from "../protocol.js";
import { selected, sheet } from "./design.js";
import { amend, change, checked, current, isLaser, job, operations, setAt, valueAt, withValue } from "./draft.js";
import { Fields, faultAt, More, nodeAt, Row } from "./fields.js";
import { IconButton } from "./icon.js";
import { colourOf, operationName } from "./labels.js";
import { choose, selectsAll } from "./selection.js";
import { FileChoice } from "./setup-panel.js";
import { ToolFields, toolPathOf, withNewTool } from "./tools.js";

const KEYS = Object.keys(nodeAt(["operations", 0]).properties ?? {});
const KINDS = nodeAt(["operations", 0, "op"]).enum ?? [];

/** These have controls of their own. Of the rest, those in `MAIN` are always shown. */
const SPECIAL = ["op", "select", "tool", "tabAt", "tip"];
const MAIN = [
  "surface",
  "span",
  "chord",
  "tipChord",
  "sweep",
  "dihedral",
  "washout",
  "mirror",
  "spars",
  "depth",
  "stepDown",
  "stepover",
  "scallop",
  "stockToLeave",
  "margin",
  "creaseAngle",
  "tabs",
  "holes",
  "peck",
  "side",
  "inlay",
  "power",
  "passes",
  "feed",
  "plunge",
  "rpm",
];

const MAIN_ONLY_FOR: Readonly<Record<string, string[] | undefined>> = {
  stepover: ["pocket", "rough", "finish"],
  stockToLeave: ["rough"],
};

const SECTION_ONLY = ["chord", "tipChord", "sweep", "dihedral", "washout", "mirror", "spars"];

/** Some keys mean something only beside others. */
function isLive(key: string, operation: RawJob): boolean {
  if (key === "glueGap" || key === "standOff") return operation.inlay !== undefined;
  if (key === "surface") return false;
  return !SECTION_ONLY.includes(key) || operation.surface === undefined;
}

const USUAL = operationSchema.parse({});

/** Of a machine from a file the page does not know the kind, so then a key must be idle on both. */
function idleKeysOf(operation: RawJob): string[] {
  if (operation.op === "hotwire") return [];
  const [first, second = first] = (isLaser.value === undefined ? [true, false] : [isLaser.value]).map((laser) =>
    reasonsOf({ ...USUAL, ...operation } as Operation, { name: "", laser }),
  );
  return Object.keys(first).filter((key) => key in second);
}

const V_BIT = { diameter: 12, shape: "v", angle: 90 };

const kindOf = (operation: RawJob): string => String(operation.op ?? "outside");

function setOperations(list: readonly RawJob[], operation: number): void {
  change({ ...job.value, operations: list }, "", { operation });
}

/** Keys that the new kind cannot have are dropped, and it is given a tool of the right shape. */
function withKind(list: readonly RawJob[], index: number, op: string): RawJob {
  const kept = Object.entries(list[index]).filter(([key]) => takesKey(op, key) && key !== "op");
  const next = { ...job.value, operations: list.with(index, { op, ...Object.fromEntries(kept) }) };
  if (op === "hotwire")
    return {
      ...next,
      machine: "grbl-hotwire",
      tool: undefined,
      operations: [withValue(next.operations[index], ["tool"], undefined)],
    };
  if (kindOf(list[index]) === "hotwire") return { ...next, machine: undefined, tool: undefined };
  const wantsV = usesCone({ op } as Operation);
  const isV = (tool: unknown): boolean => (tool as RawJob | undefined)?.shape === "v";
  if (isV(valueAt(toolPathOf(list[index]))) === wantsV || op === "on" || isRelief(op)) return next;
  const tools = [[undefined, job.value.tool], ...Object.entries((job.value.tools as RawJob | undefined) ?? {})];
  const fitting = tools.find(([, tool]) => isV(tool) === wantsV);
  return fitting
    ? withValue(next, ["operations", index, "tool"], fitting[0])
    : wantsV
      ? withNewTool(next, index, "v-bit", V_BIT)
      : next;
}

function add(op: string): void {
  const list = operations.value;
  const { tool, feed, plunge, rpm } = list[list.length - 1];
  const next = withKind([...list, JSON.parse(JSON.stringify({ tool, feed, plunge, rpm }))], list.length, op);
  change(next, "", { operation: list.length });
}

function Outlines({ index }: { index: number }) {
  const amount = selected.value[index]?.length ?? 0;
  return (
    <p class="outlines">
      {selectsAll.value ? (
        <>
          <b>All outlines.</b> Click some to cut only those.
        </>
      ) : (
        <>
          <b>
            {amount} of {formatCount(sheet.value?.shapes.length ?? 0, "outline")}.
          </b>{" "}
          Click to change.{" "}
          <button type="button" class="link" onClick={() => choose(new Set())}>
            Use all
          </button>
        </>
      )}
    </p>
  );
}

function OperationForm({ index }: { index: number }) {
  const operation = operations.value[index];
  const op = kindOf(operation);
  const path = ["operations", index];
  const hidden = idleKeysOf(operation);
  const keys = KEYS.filter(
    (key) =>
      !SPECIAL.includes(key) &&
      (key in operation || (takesKey(op, key) && !hidden.includes(key) && isLive(key, operation))),
  );
  const isMain = (key: string): boolean => MAIN.includes(key) && (MAIN_ONLY_FOR[key]?.includes(op) ?? true);
  const places = (operation.tabAt as unknown[] | undefined)?.length ?? 0;
  const depth = op === "vcarve" ? "no limit" : op === "chamfer" ? "1" : isRelief(op) ? "to the bottom" : "3";
  const empty = {
    depth,
    stepover: op === "vcarve" || op === "finish" ? "auto" : "40%",
    scallop: "by stepover",
    stockToLeave: op === "rough" ? "0.3" : "0",
    margin: op === "waterline" ? "no limit" : "0",
    inlay: "no",
    tabHeight: "auto",
    floorTool: "auto",
    holes: "auto",
    span: "500",
    chord: "as drawn",
    tipChord:
      operation.chord !== undefined && /^$|\.dat$/i.test(String(operation.tip ?? "")) ? "as the root" : "as drawn",
    mirror: "no",
    spars: "% of chord, diameter",
    sweep: "0",
    dihedral: "0",
    washout: "0",
    rootAt: "middle",
    towers: "auto",
    place: "0, 0",
  };
  return (
    <div class="form">
      <Row label="Cut">
        {(id) => (
          <select
            id={id}
            value={op}
            onChange={(event) => change(withKind(operations.value, index, event.currentTarget.value))}
          >
            {KINDS.map((kind) => (
              <option key={kind} value={kind}>
                {operationName(kind)}
              </option>
            ))}
          </select>
        )}
      </Row>
      {op !== "hotwire"
        ? !isRelief(op) && <Outlines index={index} />
        : !operation.surface && (
            <FileChoice
              path={[...path, "tip"]}
              label="Tip section"
              bundled={["as the root"]}
              accept=".dat,.svg,.dxf,.json"
            />
          )}
      <ToolFields index={index} />
      <Fields path={path} keys={MAIN.filter((key) => keys.includes(key) && isMain(key))} empty={empty} />
      {places > 0 && (
        <p class="outlines">
          {formatCount(places, "tab")} placed by hand.{" "}
          <button
            type="button"
            class="link"
            onClick={() => setAt(path, { ...withValue(operation, ["tabAt"], undefined), tabs: places })}
          >
            Space them evenly
          </button>
        </p>
      )}
      <More path={path} keys={keys.filter((key) => !isMain(key))} empty={empty} />
    </div>
  );
}

/** Enough to tell a closed card from its neighbours. */
function summaryOf({ op, select, tool }: RawJob, depth: number | undefined): string {
  const { at, ...named } = (select ?? {}) as Record<string, unknown[] | undefined>;
  const what = [...Object.values(named).flat(), ...(at ? [formatCount(at.length, "outline")] : [])].join(", ");
  return [
    what || (isRelief(String(op)) ? "the model" : "all outlines"),
    tool,
    depth && `${formatNumber(depth)} mm deep`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function OperationCard({ index }: { index: number }) {
  const list = operations.value;
  const operation = list[index];
  const isOpen = index === current.value;
  const name = operationName(kindOf(operation));
  const move = (by: number) => setOperations(list.toSpliced(index, 1).toSpliced(index + by, 0, operation), index + by);
  const depth = checked.value.data?.operations[index]?.depth;
  const isFaulty = faultAt(["operations", index]) ?? faultAt(toolPathOf(operation));
  return (
    <li class={isOpen ? "card open" : "card"} style={{ "--own": colourOf(index) }}>
      <div class="line">
        <button type="button" class="title" aria-expanded={isOpen} onClick={() => amend({ operation: index })}>
          <i>{index + 1}</i>{" "}
          <span>
            {name}
            {!isOpen && (
              <small class={isFaulty ? "bad" : ""}>{isFaulty ? "needs mending" : summaryOf(operation, depth)}</small>
            )}
          </span>
        </button>
        {list.length > 1 && (
          <>
            <IconButton
              icon="up"
              label={`Move operation ${index + 1} up`}
              disabled={index === 0}
              onClick={() => move(-1)}
            />
            <IconButton
              icon="down"
              label={`Move operation ${index + 1} down`}
              disabled={index === list.length - 1}
              onClick={() => move(1)}
            />
            <IconButton
              icon="remove"
              label={`Remove operation ${index + 1}`}
              onClick={() => setOperations(list.toSpliced(index, 1), Math.max(0, index - 1))}
            />
          </>
        )}
      </div>
      {isOpen && <OperationForm index={index} />}
    </li>
  );
}

export function OperationsPanel() {
  const id = useId();
  return (
    <aside class="panel right" aria-label="Operations">
      <div class="line heading">
        <h2>Operations</h2>
        <button type="button" popovertarget={id}>
          + Add
        </button>
        <div id={id} popover="auto" class="menu at-right">
          {KINDS.map((kind) => (
            <button type="button" key={kind} popovertarget={id} onClick={() => add(kind)}>
              {operationName(kind)}
            </button>
          ))}
        </div>
      </div>
      <ol>
        {operations.value.map((_, i) => (
          <OperationCard key={i} index={i} />
        ))}
      </ol>
    </aside>
  );
}
