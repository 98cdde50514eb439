import { counted } from "../../engine/words.js";
import { writePng } from "../../formats/png.js";
import { NO_VALUE, painter } from "../drawing/colours.js";
import { type FieldMark, fieldMarks } from "../drawing/field-marks.js";
import { firstView, frameOf } from "../drawing/framing.js";
import { withImages } from "../drawing/images.js";
import { colourKey, KEY_FONT, KEY_WIDTH, type Key, scaleBar, stacked } from "../drawing/legend.js";
import { typeset } from "../drawing/numbers.js";
import { fieldChoices, fieldColouring, grainColouring, tellingQuantity, vectorFor } from "../drawing/quantities.js";
import { cellStrokes } from "../drawing/strokes.js";
import type { Backdrop } from "../frames/backdrop.js";
import { rigidRowsOf } from "../frames/deformed.js";
import type { Snapshot } from "../frames/snapshot.js";
import { Painter } from "./painter.js";

/** [px of the page] With `FINENESS`, even pure noise makes a PNG of 2.5 MB, or 3.3 MB as text. */
const [WIDTH, HEIGHT] = [500, 410];
const MARGIN = 6;

/** Fields beyond the first get pictures of this share of the size, up to this many. */
const FURTHER = { share: 0.5, most: 2, ofSoftGrains: 4 };

/** A blank picture that holds the snapshot, at a share of the full size. */
function canvasFor(snapshot: Snapshot, backdrop: Backdrop, share: number) {
  const basis = firstView(backdrop);
  const frame = frameOf(snapshot, backdrop, basis);
  const [across, tall] = [0, 1].map((axis) => frame.max[axis] - frame.min[axis]);
  const pixel = Math.max(across / (WIDTH - 2 * MARGIN), tall / (HEIGHT - 2 * MARGIN)) / share;
  const width = share * WIDTH;
  const height = Math.min(share * HEIGHT, Math.ceil(tall / pixel) + share * 8 * MARGIN);
  return { canvas: new Painter(backdrop, basis, frame, { width, height, pixel }), frame, pixel, width, height };
}

function imageOf({ raster }: Painter, width: number, height: number): string {
  const png = writePng(raster.width, raster.height, raster.colours).toString("base64");
  return `<image width="${width}" height="${height}" href="data:image/png;base64,${png}"/>`;
}

function legendOf(keys: Key[]): string {
  const { height, markup } = stacked(keys);
  return `<svg class="legend" viewBox="0 0 ${KEY_WIDTH} ${height + 4}" role="img" ${KEY_FONT}>${markup}</svg>`;
}

/** Such as a flow's pressure and vorticity. */
function furtherFields(snapshot: Snapshot, backdrop: Backdrop): string {
  const { meshes, grains } = snapshot;
  const ofFirst = (meshes[0]?.fields ?? []).slice(1, 1 + (meshes[0]?.owners ? FURTHER.ofSoftGrains : FURTHER.most));
  // Bodies in a flow show their own fields among its streamlines.
  const ofImmersed = meshes[1]?.owners ? meshes[1].fields.slice(0, FURTHER.most) : [];
  const figures = [...ofImmersed, ...ofFirst].map(({ name }) => {
    const { canvas, frame, pixel, width, height } = canvasFor(snapshot, backdrop, FURTHER.share);
    const { values, scale } = fieldColouring(name, meshes);
    for (const [index, mesh] of meshes.entries()) canvas.field(mesh, values[index], scale);
    const marks: FieldMark[] = ofImmersed.some((field) => field.name === name) ? ["streamlines"] : [];
    const lines = fieldMarks(meshes, { choice: name, values, scale }, marks, { window: frame, pixel });
    for (const strokes of lines.strokes) canvas.strokes({ ...strokes, width: FURTHER.share * strokes.width });
    canvas.grains(grains, () => NO_VALUE, rigidRowsOf(snapshot));
    const image = `<svg viewBox="0 0 ${width} ${height}" role="img">${imageOf(canvas, width, height)}</svg>`;
    return `<figure>${image}${legendOf([colourKey(scale)])}</figure>`;
  });
  return figures.length > 0 ? `\n<div class="fields">${figures.join("\n")}</div>` : "";
}

/** A figure of the snapshot, with its legend and caption. `count` is that of all grains, if it has only some. */
export function pictureOf(
  state: Snapshot,
  backdrop: Backdrop,
  isSteady = false,
  count = state.grains.id.length,
): string {
  const snapshot = withImages(state, backdrop);
  const { grains, meshes, walls, time } = snapshot;
  const { canvas, frame, pixel, height } = canvasFor(snapshot, backdrop, 1);
  const keys: Key[] = [];
  const moment = isSteady ? "The steady flow" : `At t = ${typeset(time)} s`;
  const caption = [count === 0 && meshes.length > 0 ? `${moment}.` : `${moment}, with ${counted(count, "grain")}.`];
  if (count > state.grains.id.length)
    caption.push(`Of these, ${counted(state.grains.id.length, "grain")} are drawn, picked at random.`);

  const [choice] = fieldChoices(meshes);
  if (choice !== undefined) {
    const { values, scale } = fieldColouring(choice, meshes);
    for (const [index, mesh] of meshes.entries()) canvas.field(mesh, values[index], scale);
    const vector = vectorFor(meshes[0], choice);
    const marks: FieldMark[] = meshes[0].owners ? [] : [vector?.name === "velocity" ? "streamlines" : "contours"];
    const lines = fieldMarks(meshes, { choice, values, scale }, marks, { window: frame, pixel: 0.7 * pixel });
    for (const strokes of lines.strokes) canvas.strokes({ ...strokes, width: 0.7 * strokes.width });
    keys.push(colourKey(scale), ...lines.keys);
    caption.push(...marks.map((mark) => `The lines are ${mark}.`));
    canvas.grains(grains, () => NO_VALUE, rigidRowsOf(snapshot));
  } else if (grains.id.length > 0) {
    const { values, scale } = grainColouring(tellingQuantity(grains, backdrop), grains, backdrop);
    const paint = painter(scale);
    canvas.grains(grains, (row) => paint(values[row]));
    keys.push(colourKey(scale));
  }
  canvas.walls(walls);
  if (snapshot.cell) {
    canvas.strokes(cellStrokes(snapshot, backdrop));
    caption.push("The purple outline is the periodic cell.");
  }
  if (canvas.standIns > 0) caption.push("Grains too small or too many to show their shapes are drawn round.");

  const bar = scaleBar(pixel);
  // The scale bar is in the image's drawing, so that it shrinks with it.
  return `<figure class="picture">
<svg viewBox="0 0 ${WIDTH} ${height + bar.height}" role="img" aria-label="The last state of the run" ${KEY_FONT}>
${imageOf(canvas, WIDTH, height)}
<g transform="translate(0 ${height})">${bar.markup}</g>
</svg>
${legendOf(keys)}
<figcaption>${caption.join(" ")}</figcaption>
</figure>${furtherFields(snapshot, backdrop)}`;
}
