/** The left panel of the design: the drawing, its text and layers, the stock and the machine. */

import { formatCount, formatNumber } from "../../core/format.js";
import type { KeyPath } from "../../core/validate.js";
import { isModelFile, isPictureFile } from "../../formats/file-names.js";
import { sizeOf } from "../../geometry/primitives/box.js";
import { DEFAULT_BREAKTHROUGH } from "../../job/job.js";
import { reword } from "../labels.js";
import { drawingView } from "./design.js";
import {
  changeJob,
  hasArtwork,
  isBlank,
  isLaser,
  isWire,
  job,
  lacksStockSize,
  listAt,
  operations,
  setAt,
  valueAt,
  welcome,
  withValue,
  worksOnStock,
} from "./draft.js";
import { errorAt, Field, Fields, More, Row, Variant } from "./fields.js";
import { chooseFiles, DRAWING_TYPES, replaceDrawing, upload } from "./files.js";
import { IconButton } from "./icon.js";
import { initialValueOf } from "./initial-values.js";
import { Reading } from "./reading.js";
import { chosen, names, selectsAll, toggleSelection } from "./selection.js";

/** New text is placed this many millimetres above the drawing. */
const TEXT_GAP = 5;
/** A router scores a new pattern's bend lines this many millimetres deep. */
const BEND_DEPTH = 0.5;

export function addText(): void {
  const lettering = listAt(["lettering"]);
  const box = drawingView.value?.ownBox;
  const at = box && [box.minX, box.maxY + TEXT_GAP].map(Math.round);
  changeJob({ version: 1, ...job.value, lettering: [...lettering, { text: "Text", at }] });
}

export function addPattern(): void {
  const patterns = [...listAt(["patterns"]), initialValueOf("between")];
  const cuts = [
    { op: "on", depth: isLaser.value ? undefined : BEND_DEPTH, select: { layer: "bends" } },
    { select: { layer: "pattern" } },
  ];
  changeJob({ version: 1, ...job.value, patterns, ...(isBlank.value && { operations: cuts }) });
}

function removeFrom(key: string, index: number): void {
  const rest = listAt([key]).toSpliced(index, 1);
  changeJob(withValue(job.value, [key], rest.length > 0 ? rest : undefined));
}

function Pattern({ index }: { index: number }) {
  return (
    <div class="entry">
      <div class="line">
        <b class="name">Flat pattern {index + 1}</b>
        <IconButton icon="remove" label={`Remove pattern ${index + 1}`} onClick={() => removeFrom("patterns", index)} />
      </div>
      <Variant path={["patterns", index]} label="Kind" folded={["at", "bends", "layer", "smooth"]} />
    </div>
  );
}

/** Lets the user choose a bundled name, or upload a file. */
export function FileChoice({
  path,
  label,
  bundled,
  accept,
}: {
  path: KeyPath;
  label: string;
  bundled: readonly string[];
  accept: string;
}) {
  const value = String(valueAt(path) ?? bundled[0]);
  const pick = (select: HTMLSelectElement) => {
    if (select.value !== "") return setAt(path, select.value === bundled[0] ? undefined : select.value);
    select.value = value;
    chooseFiles(accept, async ([file]) => setAt(path, await upload(file)));
  };
  return (
    <Row label={label}>
      {(id) => (
        <select id={id} value={value} onChange={(event) => pick(event.currentTarget)}>
          {[...new Set([...bundled, value])].map((name) => (
            <option key={name}>{name}</option>
          ))}
          <option value="">From a file…</option>
        </select>
      )}
    </Row>
  );
}

export function MachineChoice() {
  const machines = (welcome.value?.machines ?? []).map(({ name }) => name);
  return (
    <FileChoice path={["machine"]} label="Machine" bundled={[...new Set(["grbl", ...machines])]} accept=".json,.txt" />
  );
}

function Lettering({ index }: { index: number }) {
  const path = ["lettering", index];
  const error = errorAt([...path, "text"]);
  return (
    <div class="entry">
      <div class="line">
        <textarea
          aria-label={`Text ${index + 1}`}
          rows={String(valueAt([...path, "text"])).split("\n").length}
          value={String(valueAt([...path, "text"]))}
          aria-invalid={!!error}
          onInput={(event) => setAt([...path, "text"], event.currentTarget.value)}
        />
        <IconButton icon="remove" label={`Remove text ${index + 1}`} onClick={() => removeFrom("lettering", index)} />
      </div>
      <Fields path={path} keys={["height"]} />
      <More path={path} keys={["at", "align", "lineSpacing", "layer"]} title="Font and position">
        <FileChoice
          path={[...path, "font"]}
          label="Font"
          bundled={["sans", "stroke"]}
          accept=".ttf,.otf,.woff,.woff2"
        />
      </More>
    </div>
  );
}

const MAX_NAMES = 40;

function Names() {
  const all = drawingView.value?.shapes.length ?? 0;
  const listed = [
    ...new Map(
      names.value.filter(({ members }) => members.length < all).map((named) => [named.name + named.members, named]),
    ).values(),
  ].slice(0, MAX_NAMES);
  if (listed.length === 0) return null;
  return (
    <section>
      <h2>Layers and names</h2>
      <div class="chips">
        {listed.map(({ kind, name, members }) => (
          <button
            type="button"
            key={kind + name}
            title={`${kind}: ${members.length} of ${all} outlines`}
            aria-pressed={!selectsAll.value && members.every((i) => chosen.value.has(i))}
            onClick={() => toggleSelection(members)}
          >
            {kind === "colour" && <i style={{ background: name }} />}
            {name}
          </button>
        ))}
      </div>
    </section>
  );
}

export function SetupPanel() {
  const { drawing } = job.value;
  const model = drawingView.value?.model;
  const isStockOnly = !hasArtwork.value && operations.value.every(worksOnStock);
  const modelKeys = ["scale", "up", "section", "silhouette"].filter(
    (key) => key in job.value || isModelFile(String(drawing)),
  );
  const pictureKeys = ["width", "threshold", "speck", "invert", "reliefDepth"].filter(
    (key) => (key !== "width" && key in job.value) || isPictureFile(String(drawing)),
  );
  return (
    <aside class="panel left" aria-label="Drawing, stock and machine">
      <section>
        <h2>Drawing</h2>
        {typeof drawing === "string" && (
          <div class="line">
            <b class="name">{drawing}</b>
            <IconButton icon="remove" label="Remove the drawing" onClick={() => setAt(["drawing"], undefined)} />
          </div>
        )}
        {listAt(["parts"]).length > 0 && (
          <p class="hint">{formatCount(listAt(["parts"]).length, "part")}, as the job's file lists and places them.</p>
        )}
        {isStockOnly && <p class="hint">None. This job works on the stock alone.</p>}
        {drawingView.value && !isStockOnly && (
          <p class="size">
            <b>{`${[...sizeOf(drawingView.value.box), ...(model ? [model.height] : [])].map((side) => formatNumber(side, 2)).join(" × ")} mm`}</b>
            {reword({ message: drawingView.value.units })}
          </p>
        )}
        <div class="line even">
          <button type="button" title="Keeps the operations" onClick={() => chooseFiles(DRAWING_TYPES, replaceDrawing)}>
            {drawing ? "Replace…" : "+ File…"}
          </button>
          <button type="button" onClick={addText}>
            + Text
          </button>
          <button type="button" title="A cone, duct or strip, unrolled" hidden={isWire.value} onClick={addPattern}>
            + Pattern
          </button>
        </div>
        <Reading />
        <Fields path={[]} keys={modelKeys} empty={{ scale: "1", up: "Z", section: "none", silhouette: "no" }} />
        <Fields
          path={[]}
          keys={pictureKeys}
          empty={{ width: "by its dpi", threshold: "auto", speck: "2.5 pixels", invert: "no", reliefDepth: "as cut" }}
        />
        {listAt(["lettering"]).map((_, i) => (
          <Lettering key={i} index={i} />
        ))}
        {listAt(["patterns"]).map((_, i) => (
          <Pattern key={i} index={i} />
        ))}
        {!isStockOnly && (
          <More
            path={[]}
            keys={["units", "dpi", "join"]}
            empty={{ units: "as the file says", dpi: "auto" }}
            title="Units and gaps"
          />
        )}
      </section>
      <Names />
      <section>
        <h2>Stock and machine</h2>
        {!isWire.value && (
          <>
            <Field
              path={["stock", "size"]}
              empty="width, length"
              extraError={lacksStockSize.value ? "enter the width and the length, such as 200, 150" : undefined}
            />
            <Field path={["stock", "thickness"]} empty="any" />
            <Field path={["stock", "material"]} empty="none" />
            <Field path={["stock", "hold"]} defaultValue="clamps" />
          </>
        )}
        <Fields path={[]} keys={["origin"]} />
        {!isWire.value && !isLaser.value && <Field path={["zZero"]} defaultValue="top" />}
        <MachineChoice />
        <More path={["stock"]} keys={["box"]} empty={{ box: "x, y, x, y" }} title="Stock by its corners" />
        <More
          path={[]}
          keys={[
            "tolerance",
            "outputUnits",
            ...(isWire.value ? [] : ["safeZ", "retractZ", "linkFeed", "breakthrough", "arcs", "order"]),
            "strict",
          ]}
          empty={{
            breakthrough: String(DEFAULT_BREAKTHROUGH),
            retractZ: "safe Z",
            linkFeed: "top speed",
            strict: "no",
          }}
          title="Output"
        />
      </section>
    </aside>
  );
}
