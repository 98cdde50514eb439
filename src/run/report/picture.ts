import { writePng } from "../../formats/png.js";
import { NO_VALUE, painter } from "../drawing/colours.js";
import { fieldMarks } from "../drawing/field-marks.js";
import { firstView, frameOf } from "../drawing/framing.js";
import { withImages } from "../drawing/images.js";
import { colourKey, KEY_FONT, KEY_WIDTH, type Key, scaleBar, stacked } from "../drawing/legend.js";
import { counted, typeset } from "../drawing/numbers.js";
import { fieldChoices, fieldColouring, grainColouring, tellingQuantity, vectorFor } from "../drawing/quantities.js";
import { cellStrokes } from "../drawing/strokes.js";
import type { Backdrop } from "../frames/backdrop.js";
import type { Snapshot } from "../frames/snapshot.js";
import { Painter } from "./painter.js";

/** [px of the page] With `FINENESS`, even pure noise makes a PNG of 2.5 MB, or 3.3 MB as text. */
const [WIDTH, HEIGHT] = [500, 410];
const MARGIN = 6;

/** A figure of the snapshot, with its legend and caption. */
export function pictureOf(state: Snapshot, backdrop: Backdrop, isSteady = false): string {
  const snapshot = withImages(state, backdrop);
  const { grains, meshes, walls, time } = snapshot;
  const basis = firstView(backdrop);
  const frame = frameOf(snapshot, backdrop, basis);
  const [across, tall] = [0, 1].map((axis) => frame.max[axis] - frame.min[axis]);
  const pixel = Math.max(across / (WIDTH - 2 * MARGIN), tall / (HEIGHT - 2 * MARGIN));
  const height = Math.min(HEIGHT, Math.ceil(tall / pixel) + 8 * MARGIN);
  const canvas = new Painter(backdrop, basis, frame, { width: WIDTH, height, pixel });
  const keys: Key[] = [];
  const caption = [
    `${isSteady ? "The steady flow" : `At t = ${typeset(time)} s`}, with ${counted(state.grains.id.length, "grain")}.`,
  ];

  const [choice] = fieldChoices(meshes);
  if (choice !== undefined) {
    const { values, scale } = fieldColouring(choice, meshes);
    for (const [index, mesh] of meshes.entries()) canvas.field(mesh, values[index], scale);
    const vector = vectorFor(meshes[0], choice);
    const marks = vector?.name === "velocity" ? "streamlines" : "contours";
    const lines = fieldMarks(meshes, { choice, values, scale }, [marks], { window: frame, pixel: 0.7 * pixel });
    for (const strokes of lines.strokes) canvas.strokes({ ...strokes, width: 0.7 * strokes.width });
    keys.push(colourKey(scale), ...lines.keys);
    caption.push(`The lines are ${marks}.`);
    canvas.grains(grains, () => NO_VALUE);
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

  const { raster } = canvas;
  const png = writePng(raster.width, raster.height, raster.colours).toString("base64");
  const [legend, bar] = [stacked(keys), scaleBar(pixel)];
  // The scale bar is in the image's drawing, so that it shrinks with it.
  return `<figure class="picture">
<svg viewBox="0 0 ${WIDTH} ${height + bar.height}" role="img" aria-label="The last state of the run" ${KEY_FONT}>
<image width="${WIDTH}" height="${height}" href="data:image/png;base64,${png}"/>
<g transform="translate(0 ${height})">${bar.markup}</g>
</svg>
<svg class="legend" viewBox="0 0 ${KEY_WIDTH} ${legend.height + 4}" role="img" ${KEY_FONT}>${legend.markup}</svg>
<figcaption>${caption.join(" ")}</figcaption>
</figure>`;
}
