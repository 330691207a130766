/** The right panel of the design view. It lists the operations, and shows the form of the current one. */

import { useId } from "preact/hooks";
import { formatCount, formatNumber } from "../../core/format.js";
import { BUNDLED_LASER, BUNDLED_WIRE } from "../../job/job.js";
import {
  conflictOf,
  fillOperation,
  OPERATION_KEYS,
  type OperationKey,
  PARAMS,
  whyUnused,
} from "../../job/operation.js";
import { beam, depths, spindle, toolAndFeed } from "../../operations/common-params.js";
import { selectsOutlines } from "../../operations/definition.js";
import type { Param } from "../../operations/param.js";
import { THROUGH } from "../../operations/param.js";
import { definitionOf, KINDS, type Kind } from "../../operations/registry.js";
import { colourOf } from "../labels.js";
import type { RawJob } from "../protocol.js";
import { drawingView, selected } from "./design.js";
import {
  changeJob,
  currentIndex,
  isLaser,
  isWire,
  job,
  kindOf,
  lacksStockSize,
  operations,
  setAt,
  updateDraft,
  validation,
  valueAt,
  withValue,
  worksOnStock,
} from "./draft.js";
import { errorAt, Fields, focusField, followsFromMaterial, isTable, More, nodeAt, Row } from "./fields.js";
import { DRAWING_TYPES } from "./files.js";
import { IconButton } from "./icon.js";
import { selectsAll, setSelection } from "./selection.js";
import { FileChoice } from "./setup-panel.js";
import { ToolFields, toolPathOf, withNewTool } from "./tools.js";

/** These keys have controls of their own. */
const OWN_CONTROLS = ["select", "tool", "tabAt"];

const SPEED_KEYS = Object.keys({ ...beam, ...toolAndFeed, ...spindle });

/** Every form starts with the depths and ends with the speeds. Between them, the keys keep their definition's order. */
const rankOf = (key: string): number => (key in depths ? -2 : SPEED_KEYS.indexOf(key));

/** The keys to show: those that are set, and those that would have an effect if they were. */
function keysToShow(operation: RawJob): OperationKey[] {
  const { params, processes } = definitionOf(kindOf(operation));
  const parsed = fillOperation({ ...operation, op: kindOf(operation) });
  // The page does not know what kind of machine a profile from a file is, so then a key need only suit one kind.
  const machines = processes.filter(
    (each) => isLaser.value === undefined || processes.length === 1 || isLaser.value === (each === "laser"),
  );
  // A key with several kinds of value, such as a surface, is shown only if the job already has it.
  const isUseful = (key: OperationKey): boolean =>
    !nodeAt(["operations", 0, key]).oneOf &&
    !conflictOf(parsed, key) &&
    machines.some((each) => !whyUnused(parsed, key, each));
  const keys = new Set([...Object.keys(params), ...OPERATION_KEYS] as OperationKey[]);
  return [...keys]
    .filter((key) => !OWN_CONTROLS.includes(key) && (key in operation || (key in params && isUseful(key))))
    .sort((a, b) => rankOf(a) - rankOf(b));
}

/** The placeholder for a key that has no default to show. For a table, it names the columns. */
function placeholderOf(key: string, { auto, default: value, valueName }: Param): string {
  if (valueName && isTable(nodeAt(["operations", 0, key]))) return valueName.replaceAll(",", ", ");
  if (followsFromMaterial(key)) return "by material";
  return auto ?? (value === false ? "no" : "");
}

const V_BIT = { diameter: 12, shape: "v", angle: 90 };

function setOperations(list: readonly RawJob[], operation: number): void {
  changeJob({ ...job.value, operations: list }, "", { operation });
}

/** Keys that the new kind does not have are dropped, and it is given a tool of the right shape. */
function withKind(list: readonly RawJob[], index: number, op: Kind): RawJob {
  const definition = definitionOf(op);
  const kept = Object.entries(list[index]).filter(([key]) => key in definition.params);
  const next = { ...job.value, operations: list.with(index, { op, ...Object.fromEntries(kept) }) };
  if (definition.input === "sections")
    return {
      ...next,
      machine: BUNDLED_WIRE,
      tool: undefined,
      operations: [withValue(next.operations[index], ["tool"], undefined)],
    };
  // The page does not know what kind of machine a profile from a file is, so that one stays.
  if (!definition.processes.includes("mill") && isLaser.value === false)
    return { ...next, machine: BUNDLED_LASER, tool: undefined };
  if (isWire.value) return { ...next, machine: undefined, tool: undefined };
  const wantsV = definition.toolShape === "v";
  const isV = (tool: unknown): boolean => (tool as RawJob | undefined)?.shape === "v";
  if (isV(valueAt(toolPathOf(list[index]))) === wantsV || definition.toolShape === "any") return next;
  const tools = [[undefined, job.value.tool], ...Object.entries((job.value.tools as RawJob | undefined) ?? {})];
  const fitting = tools.find(([, tool]) => isV(tool) === wantsV);
  return fitting
    ? withValue(next, ["operations", index, "tool"], fitting[0])
    : wantsV
      ? withNewTool(next, index, "v-bit", V_BIT)
      : next;
}

/**
 * Adds an operation with the tool and the speeds of the last one. An operation on the whole stock goes before the
 * others, so that they start from the top that it leaves, and its wide tool is not passed on to them.
 */
function add(op: Kind): void {
  const list = operations.value;
  const isOnStock = worksOnStock({ op });
  const { tool, feed, plunge, rpm } = list.findLast((each) => isOnStock || !worksOnStock(each)) ?? {};
  const index = isOnStock ? list.findLastIndex(worksOnStock) + 1 : list.length;
  const added = JSON.parse(JSON.stringify({ tool, feed, plunge, rpm }));
  changeJob(withKind(list.toSpliced(index, 0, added), index, op), "", { operation: index });
  if (isOnStock && lacksStockSize.value) focusField(["stock", "size"]);
}

function Outlines({ index }: { index: number }) {
  const selectedCount = selected.value[index]?.length ?? 0;
  return (
    <p class="outlines">
      {selectsAll.value ? (
        <>
          <b>All outlines.</b> Click some to cut only those.
        </>
      ) : (
        <>
          <b>
            {selectedCount} of {formatCount(drawingView.value?.shapes.length ?? 0, "outline")}.
          </b>{" "}
          Click to change.{" "}
          <button type="button" class="link" onClick={() => setSelection(new Set())}>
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
  const { params, input } = definitionOf(op);
  const keys = keysToShow(operation);
  const fields = keys.filter((key) => !PARAMS[key].isFile);
  const places = (operation.tabAt as unknown[] | undefined)?.length ?? 0;
  const empty = Object.fromEntries(Object.entries(params).map(([key, param]) => [key, placeholderOf(key, param)]));
  return (
    <div class="form">
      <Row label="Cut">
        {(id) => (
          <select
            id={id}
            value={op}
            onChange={(event) => changeJob(withKind(operations.value, index, event.currentTarget.value as Kind))}
          >
            {KINDS.map((kind) => (
              <option key={kind} value={kind}>
                {definitionOf(kind).title}
              </option>
            ))}
          </select>
        )}
      </Row>
      {selectsOutlines(definitionOf(op)) && input !== "sections" && <Outlines index={index} />}
      {input === "stock" && lacksStockSize.value && (
        <p class="outlines">
          <b>The stock has no size yet.</b>{" "}
          <button type="button" class="link" onClick={() => focusField(["stock", "size"])}>
            Enter it
          </button>
        </p>
      )}
      {keys
        .filter((key) => PARAMS[key].isFile)
        .map((key) => (
          <FileChoice
            key={key}
            path={[...path, key]}
            label={PARAMS[key].label}
            bundled={[empty[key]]}
            accept={DRAWING_TYPES}
          />
        ))}
      <ToolFields index={index} />
      <Fields path={path} keys={fields.filter((key) => params[key]?.isBasic)} empty={empty} />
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
      <More path={path} keys={fields.filter((key) => !params[key]?.isBasic)} empty={empty} />
    </div>
  );
}

/** Describes an operation briefly, to tell its closed card from the others. */
const namesIn = ({ at, ...named }: RawJob): string =>
  [...Object.values(named).flat(), ...(Array.isArray(at) ? [formatCount(at.length, "outline")] : [])].join(", ");

function summaryOf(operation: RawJob, depth: number | undefined): string {
  const { select = {}, tool } = operation;
  const definition = definitionOf(kindOf(operation));
  const { except, ...chosen } = select as RawJob;
  const what = namesIn(chosen) || (selectsOutlines(definition) ? "all outlines" : `the ${definition.input}`);
  return [
    except ? `${what} except ${namesIn(except as RawJob)}` : what,
    tool,
    operation.depth === THROUGH ? THROUGH : depth && `${formatNumber(depth)} mm deep`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function OperationCard({ index }: { index: number }) {
  const list = operations.value;
  const operation = list[index];
  const isOpen = index === currentIndex.value;
  const name = definitionOf(kindOf(operation)).title;
  const move = (by: number) => setOperations(list.toSpliced(index, 1).toSpliced(index + by, 0, operation), index + by);
  const depth = validation.value.data?.operations[index]?.depth;
  const hasError = errorAt(["operations", index]) ?? errorAt(toolPathOf(operation));
  return (
    <li class={isOpen ? "card open" : "card"} style={{ "--colour": colourOf(index) }}>
      <div class="line">
        <button type="button" class="title" aria-expanded={isOpen} onClick={() => updateDraft({ operation: index })}>
          <i>{index + 1}</i>{" "}
          <span>
            {name}
            {!isOpen && (
              <small class={hasError ? "bad" : ""}>{hasError ? "has an error" : summaryOf(operation, depth)}</small>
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
              {definitionOf(kind).title}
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
