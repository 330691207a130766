/** The choices of how an SVG or a DXF is read. */

import { INCLUSIONS, type Inclusion } from "../../drawing/reading-choices.js";
import { choiceName } from "../labels.js";
import { job, setAt } from "./draft.js";
import { Field, More, Row } from "./fields.js";

export function Reading() {
  const { drawing, artwork, include } = job.value;
  const isSvg = /\.svg$/i.test(String(drawing));
  const included = [include ?? []].flat();
  const offered = INCLUSIONS.filter(
    (kind) =>
      included.includes(kind) ||
      (isSvg ? artwork !== "painted" && (kind === "text" || kind === "dashes") : /\.dxf$/i.test(String(drawing))),
  );
  const toggle = (kind: Inclusion, isOn: boolean): void => {
    const wanted = INCLUSIONS.filter((each) => (each === kind ? isOn : included.includes(each)));
    setAt(["include"], wanted.length > 0 ? wanted : undefined);
  };
  return (
    <>
      {(isSvg || artwork !== undefined) && <Field path={["artwork"]} defaultValue="outlines" />}
      {offered.length > 0 && (
        <More path={[]} keys={[]} title={`Include ${included.join(", ")}`}>
          {offered.map((kind) => (
            <Row key={kind} label={choiceName(kind)}>
              {(id) => (
                <input
                  id={id}
                  type="checkbox"
                  checked={included.includes(kind)}
                  onChange={(event) => toggle(kind, event.currentTarget.checked)}
                />
              )}
            </Row>
          ))}
        </More>
      )}
    </>
  );
}
