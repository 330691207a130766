/** The start page, which an empty job shows. It offers ways to begin a job, and the examples. */

import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { heightOf, widthOf } from "../../geometry/primitives/box.js";
import { definitionOf, KINDS } from "../../operations/registry.js";
import type { Thumbnail } from "../protocol.js";
import { showError, welcome } from "./draft.js";
import { chooseFiles, DRAWING_TYPES, openExample, openFiles, startOnStock } from "./files.js";
import { Picture } from "./plan-view.js";
import { addPattern, addText } from "./setup-panel.js";
import { ask } from "./socket.js";

/** These operations need no drawing, so each can start a job. */
const STOCK_KINDS = KINDS.filter((kind) => definitionOf(kind).input === "stock");

const thumbnails = signal<Readonly<Record<string, Thumbnail | undefined>>>({});

function Example({ name }: { name: string }) {
  const { box, closed, open, picture, ops = [] } = thumbnails.value[name] ?? {};
  return (
    <button type="button" aria-label={name} onClick={() => openExample(name).catch(showError)}>
      <svg aria-hidden="true" viewBox={box && `${box.minX} ${-box.maxY} ${widthOf(box)} ${heightOf(box)}`}>
        {picture && box && <Picture picture={picture} box={box} />}
        <path class="part" d={closed} />
        <path d={open} />
      </svg>
      <b>{name}</b>
      <small>{[...new Set(ops.map((op) => definitionOf(op).title))].join(", ")}</small>
    </button>
  );
}

export function Start() {
  const examples = welcome.value?.examples ?? [];
  // Thumbnails are requested one at a time, so that a drawing that is dropped meanwhile does not wait for them all.
  const wanted = examples.find((name) => !thumbnails.value[name]);
  useEffect(() => {
    if (!wanted) return;
    ask("thumbnail", { name: wanted }).then((thumbnail) => {
      thumbnails.value = { ...thumbnails.value, [wanted]: thumbnail };
    }, showError);
  }, [wanted]);
  return (
    <main class="start">
      <div class="drop">
        <h2>Drop a drawing here</h2>
        <p>SVG, DXF, a PNG or JPEG picture, an STL or Rhino model, or an airfoil. A job file or G-code opens too.</p>
        <div class="line">
          <button type="button" class="primary" onClick={() => chooseFiles(DRAWING_TYPES, openFiles)}>
            Choose a file…
          </button>
          <button type="button" onClick={addText}>
            Start with text
          </button>
          <button type="button" onClick={addPattern}>
            Unroll a cone
          </button>
          {STOCK_KINDS.map((kind) => (
            <button type="button" key={kind} title={definitionOf(kind).summary} onClick={() => startOnStock(kind)}>
              {definitionOf(kind).title} the stock
            </button>
          ))}
        </div>
      </div>
      <h3>Or open an example</h3>
      <div class="examples">
        {examples.map((name) => (
          <Example key={name} name={name} />
        ))}
      </div>
    </main>
  );
}
