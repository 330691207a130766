/** The drawing from above, at true size, with its toolpaths, tabs and warnings. */

import { useComputed, useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { formatNumber } from "../../core/format.js";
import { type Box, centreOf, sizeOf, unionOf } from "../../geometry/primitives/box.js";
import { ORIGIN, type Point } from "../../geometry/primitives/point.js";
import { colourOf } from "../labels.js";
import { camera, fit, pan, resize, toPlane, toScreen, viewport, zoom } from "./camera.js";
import { designState, drawingView, toolpaths } from "./design.js";
import { marks } from "./diagnostics.js";
import { changeJob, currentIndex, job, operations, withValue } from "./draft.js";
import { IconButton } from "./icon.js";
import { chosen, selectsAll, toggleSelection } from "./selection.js";

/**
 * These are in pixels: how far the pointer may move during a click, the minimum spacing of grid lines, and how far an
 * arrow key pans.
 */
const CLICK_TOLERANCE = 4;
const MIN_GRID_SPACING = 14;
const PAN_STEP = 40;
const ZOOM_STEP = 1.4;

const ARROWS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function Grid() {
  const { scale } = camera.value;
  const { width, height } = viewport.value;
  const step = 10 ** Math.ceil(Math.log10(MIN_GRID_SPACING / scale)) * scale;
  const { x, y } = toScreen(ORIGIN);
  const lines = (every: number): string => {
    let path = "";
    for (let at = ((x % every) + every) % every; at < width; at += every) path += `M${at} 0V${height}`;
    for (let at = ((y % every) + every) % every; at < height; at += every) path += `M0 ${at}H${width}`;
    return path;
  };
  return (
    <>
      <path class="grid" d={lines(step)} />
      <path class="grid major" d={lines(10 * step)} />
      <text class="scale" x={12} y={height - 12}>
        Grid {formatNumber(step / scale)} mm
      </text>
    </>
  );
}

/** Draws a picture in a coordinate system whose Y is up. */
export function Picture({ picture, box }: { picture: string; box: Box }) {
  const [width, height] = sizeOf(box);
  return (
    <image
      href={picture}
      x={box.minX}
      y={-box.maxY}
      width={width}
      height={height}
      transform="scale(1 -1)"
      preserveAspectRatio="none"
    />
  );
}

function Outlines() {
  const colour = colourOf(currentIndex.value);
  const shapes = drawingView.value?.shapes ?? [];
  const { model, pictures = [], stock, clamps = [] } = drawingView.value ?? {};
  const isChosen = (i: number): boolean => !selectsAll.value && chosen.value.has(i);
  return (
    <g style={{ "--colour": colour }}>
      {stock && <path class="stock" d={pathOfBox(stock)} />}
      {clamps.length > 0 && <path class="clamp" d={clamps.map(pathOfBox).join("")} />}
      {model && <Picture {...model} />}
      {(drawingView.value?.faces?.map((face) => face.shapes.map((i) => shapes[i])) ?? (model ? [] : [shapes])).map(
        (layer, i) => (
          <path key={i} class="part" d={layer.map(({ closed, path }) => (closed ? path : "")).join("")} />
        ),
      )}
      {pictures.map((each, i) => (
        <Picture key={i} {...each} />
      ))}
      {shapes.map(({ path }, i) => (
        <g key={i} class={isChosen(i) ? "shape chosen" : "shape"} data-shape={i}>
          <path class="hit-area" d={path} />
          <path d={path} />
        </g>
      ))}
    </g>
  );
}

function Toolpaths() {
  const isCurrent = (number: number): boolean => number - 1 === currentIndex.value || !!drawingView.value?.faces;
  return (
    <g class={["verified", "verifying"].includes(designState.value.stage) ? "toolpaths" : "toolpaths stale"}>
      {toolpaths.value
        .filter(({ number, isDense }) => !isDense || isCurrent(number))
        .map(({ number, width, path, links, isDense }, i) => (
          <g
            key={i}
            stroke={colourOf(number - 1)}
            class={isCurrent(number) ? "toolpath current" : "toolpath"}
            data-width={width}
          >
            {isCurrent(number) && width > 0 && <path class="kerf" d={path} stroke-width={width} />}
            <path class={/[LA]/.test(path) ? (isDense ? "centre dense" : "centre") : "plunges"} d={path} />
            {links && <path class="links" d={links} />}
          </g>
        ))}
    </g>
  );
}

function Dimensions() {
  if (!drawingView.value) return null;
  const { box } = drawingView.value;
  const [width, height] = sizeOf(box);
  if (width + height === 0) return null;
  const [low, high, middle] = [{ x: box.minX, y: box.minY }, { x: box.maxX, y: box.maxY }, centreOf(box)].map(toScreen);
  const [below, beside] = [low.y + 30, high.x + 30];
  const zero = toScreen(ORIGIN);
  return (
    <g class="dimensions">
      <path d={`M${low.x} ${below - 5}v10m0 -5H${high.x}m0 -5v10M${beside - 5} ${low.y}h10m-5 0V${high.y}m-5 0h10`} />
      <text x={middle.x} y={below + 4}>
        {formatNumber(width, 2)} mm
      </text>
      <text transform={`translate(${beside + 4} ${middle.y}) rotate(-90)`}>{formatNumber(height, 2)} mm</text>
      <g class="origin" transform={`translate(${zero.x} ${zero.y})`}>
        <path d="M0 0h26m-5 -4l5 4l-5 4" />
        <path d="M0 0v-26m-4 5l4 -5l4 5" />
        <circle r={3}>
          <title>X0 Y0</title>
        </circle>
      </g>
    </g>
  );
}

function Marks() {
  const corners = designState.value.stage === "verified" ? designState.value.result.corners : [];
  const dots = corners.map(toScreen).map(({ x, y }) => `M${x} ${y}h0`);
  return (
    <>
      <path class="corners" d={dots.join("")}>
        <title>The tool leaves this corner rounded</title>
      </path>
      {marks.value.map(({ at, number, text, severity }, i) => {
        const { x, y } = toScreen(at);
        return (
          <g key={i} class={`mark ${severity}`} transform={`translate(${x} ${y})`}>
            <title>{text}</title>
            <circle r={10} />
            <text y={-15}>{number}</text>
          </g>
        );
      })}
    </>
  );
}

/** When a tab is moved, the positions of all its operation's tabs are written to `tabAt`. */
function Tabs({ planeAt }: { planeAt: (event: PointerEvent) => Point }) {
  const dragged = useSignal<{ index: number; at: Point } | undefined>(undefined);
  const places = useComputed(() =>
    toolpaths.value.filter(({ number }) => number - 1 === currentIndex.value).flatMap(({ tabs }) => tabs),
  ).value;
  const place = (list: readonly Point[]): void => {
    const tabAt = list.map(({ x, y }) => [x, y].map((value) => Number(formatNumber(value, 2))));
    const operation = withValue(
      withValue(operations.value[currentIndex.value], ["tabs"], undefined),
      ["tabAt"],
      tabAt.length > 0 ? tabAt : undefined,
    );
    changeJob(withValue({ ...job.value, operations: operations.value }, ["operations", currentIndex.value], operation));
  };
  const drop = (): void => {
    if (dragged.value) place(places.with(dragged.value.index, dragged.value.at));
    dragged.value = undefined;
  };
  const press = (event: KeyboardEvent, i: number): void => {
    const [right, up] = ARROWS[event.key] ?? [];
    if (right !== undefined && up !== undefined) place(places.with(i, { x: places[i].x + right, y: places[i].y + up }));
    else if (event.key === "Delete") place(places.toSpliced(i, 1));
    else return;
    event.preventDefault();
  };
  return places.map((at, i) => {
    const { x, y } = toScreen(dragged.value?.index === i ? dragged.value.at : at);
    return (
      <button
        type="button"
        key={i}
        class="tab"
        aria-label={`Tab ${i + 1}`}
        title="Drag to move. Arrow keys move it too, and Delete removes it."
        style={{ left: `${x}px`, top: `${y}px`, "--colour": colourOf(currentIndex.value) }}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => {
          if (event.currentTarget.hasPointerCapture(event.pointerId)) dragged.value = { index: i, at: planeAt(event) };
        }}
        onPointerUp={drop}
        onKeyDown={(event) => press(event, i)}
      />
    );
  });
}

/** `focused` is the path of the outline that has the keyboard's focus. */
function Plane({ focused }: { focused: string | undefined }) {
  const { x, y } = toScreen(ORIGIN);
  const { scale } = camera.value;
  return (
    <g transform={`translate(${x} ${y}) scale(${scale} ${-scale})`}>
      <Outlines />
      <Toolpaths />
      <path class="focused" d={focused} />
    </g>
  );
}

const pathOfBox = ({ minX, minY, maxX, maxY }: Box): string => `M${minX} ${minY}H${maxX}V${maxY}H${minX}z`;

/** The box that the view is fitted to. It holds the drawing, the stock, and any passes that sweep the whole stock. */
function boundsOfDesign(): Box | undefined {
  if (!drawingView.value) return undefined;
  const { box, stock = box } = drawingView.value;
  return unionOf([box, stock, ...toolpaths.value.flatMap((toolpath) => toolpath.box ?? [])]);
}

export function PlanView() {
  const host = useRef<HTMLDivElement>(null);
  /** How far the pointer has moved since it went down, and the shape that it went down on. */
  const gesture = useRef({ moved: 0, shape: Number.NaN });
  const bounds = boundsOfDesign();
  const fitAll = (): void => bounds && fit(bounds);
  const planeAt = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = host.current?.getBoundingClientRect() ?? { left: 0, top: 0 };
    return toPlane(clientX - left, clientY - top);
  };
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => resize(contentRect.width, contentRect.height));
    if (host.current) observer.observe(host.current);
    return () => observer.disconnect();
  }, []);
  useEffect(fitAll, [JSON.stringify(bounds)]);

  const press = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (arrow) pan(-PAN_STEP * arrow[0], PAN_STEP * arrow[1]);
    else if (event.key === "+" || event.key === "=" || event.key === "-")
      zoom(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else return;
    event.preventDefault();
  };
  const shapes = drawingView.value?.shapes.length ?? 0;
  const cursor = useSignal(-1);
  const step = (by: number): void => {
    cursor.value = (Math.max(cursor.value, by < 0 ? 0 : -1) + by + shapes) % shapes;
  };
  return (
    <div class="plan" ref={host}>
      <svg
        role="application"
        aria-label="The drawing. Arrow keys pan, plus and minus zoom; N and P go to the next and previous outline, and Enter selects it."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it is an application, worked by keys.
        tabIndex={0}
        onWheel={(event) => {
          event.preventDefault();
          zoom(ZOOM_STEP ** (-Math.sign(event.deltaY) * Math.min(1, Math.abs(event.deltaY) / 100)), planeAt(event));
        }}
        onPointerDown={(event) => {
          gesture.current = {
            moved: 0,
            shape: Number((event.target as Element).closest("[data-shape]")?.getAttribute("data-shape") ?? Number.NaN),
          };
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={(event) => {
          if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
          gesture.current.moved += Math.hypot(event.movementX, event.movementY);
          if (gesture.current.moved > CLICK_TOLERANCE) pan(event.movementX, event.movementY);
        }}
        onPointerUp={() =>
          gesture.current.moved <= CLICK_TOLERANCE &&
          gesture.current.shape >= 0 &&
          toggleSelection([gesture.current.shape])
        }
        onKeyDown={(event) => {
          if (/^[np]$/i.test(event.key)) step(/n/i.test(event.key) ? 1 : -1);
          else if (event.key === "Enter" && cursor.value >= 0 && cursor.value < shapes) toggleSelection([cursor.value]);
          else press(event);
        }}
        onBlur={() => {
          cursor.value = -1;
        }}
      >
        <Grid />
        <Plane focused={drawingView.value?.shapes[cursor.value]?.path} />
        <Dimensions />
        <Marks />
      </svg>
      <Tabs planeAt={planeAt} />
      <div class="faces">
        {drawingView.value?.faces?.map(({ name }, i) => (
          <span key={name} style={{ "--colour": colourOf(i) }}>
            {name}
          </span>
        ))}
      </div>
      <div class="zoom">
        <IconButton icon="minus" label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => zoom(ZOOM_STEP)} />
        <IconButton icon="fit" label="Show it all" onClick={fitAll} />
      </div>
    </div>
  );
}
