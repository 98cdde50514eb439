import { add, type Box, dot, scale, subtract, type Vec3 } from "../../src/compute/vector.js";
import {
  colour,
  INK,
  type MapName,
  NO_VALUE,
  painter,
  type Scale,
  WALL_COLOUR,
} from "../../src/run/drawing/colours.js";
import { type FieldMark, fieldMarks, type ShownField } from "../../src/run/drawing/field-marks.js";
import { firstView, frameOf, isSound, reachOf, WORLD_AXES } from "../../src/run/drawing/framing.js";
import { colourKey, KEY_WIDTH, type Key, sampleKey, scaleBar, stacked } from "../../src/run/drawing/legend.js";
import { typeset } from "../../src/run/drawing/numbers.js";
import { fieldColouring, type GrainQuantity, grainColouring, magnitudes } from "../../src/run/drawing/quantities.js";
import { cellStrokes, regionLines, rimOf, segmentsBetween, wallLines } from "../../src/run/drawing/strokes.js";
import { perDepth } from "../../src/run/drawing/units.js";
import type { Backdrop } from "../../src/run/frames/backdrop.js";
import { deformedSurfaces } from "../../src/run/frames/deformed.js";
import { posed, type Snapshot, withDepth } from "../../src/run/frames/snapshot.js";
import type { ViewIndex } from "../../src/run/view/protocol.js";
import { boundsOf, middleOf } from "../../src/shape/geometry/transform.js";
import { regionBounds } from "../../src/shape/region.js";
import { GrainLayer } from "./grains.js";
import { Layer } from "./layer.js";
import { type Caption, INSET, overlayMarkup } from "./overlay.js";
import { pick } from "./pick.js";
import type { Stage } from "./stage.js";

export interface Settings {
  /** Grey without one. */
  quantity?: GrainQuantity;
  field?: string;
  marks: FieldMark[];
  map?: MapName;
  hold: boolean;
  chains: boolean;
  walls: boolean;
  regions: boolean;
  /** `place` runs from 0 to 1 through the grains. */
  cut?: { axis: number; place: number; flip: boolean };
  /** A grain's id. */
  picked?: number;
}

const CHAIN_COLOUR = "#b2182b";
const REGION_COLOUR = colour("#d55e00");
const PICKED_COLOUR = colour("#ff2d55");
/** The thickness of a contact of the mean force, and the greatest, in sizes of a grain. */
const MEAN_GIRTH = { 2: 0.12, 3: 0.05 };
const MOST_GIRTH = 0.6;

/** Draws a snapshot as the settings ask. */
export class Picture {
  private readonly layers;
  private shown?: { snapshot: Snapshot; backdrop: Backdrop; settings: Settings };
  /** The rows of the grains that the cut leaves. */
  private rows: Uint32Array = new Uint32Array();
  private keys: (() => Key)[] = [];
  /** What the cut moves through: the grains as they were when it was made. */
  private cutBounds?: Box;
  private readonly heldScales = new Map<string, Scale>();
  private meanForce = 0;
  private readonly outlines = new WeakMap<object, Uint32Array>();

  constructor(
    private readonly stage: Stage,
    private readonly overlay: SVGSVGElement,
    private readonly about: Pick<ViewIndex, "kind" | "inMetres">,
  ) {
    this.layers = {
      fields: new Layer(stage, stage.scene),
      grains: new GrainLayer(stage, stage.scene),
      walls: new Layer(stage, stage.scene),
      front: new Layer(stage, stage.front),
    };
  }

  /** Whether what is drawn depends on the view. */
  get followsView(): boolean {
    return this.layers.grains.culled || (this.shown?.settings.marks.length ?? 0) > 0;
  }

  clear(): void {
    for (const layer of Object.values(this.layers)) layer.clear();
    this.shown = undefined;
    this.keys = [];
  }

  show(snapshot: Snapshot, backdrop: Backdrop, settings: Settings): void {
    this.clear();
    this.shown = { snapshot, backdrop, settings };
    const { uniforms } = this.stage;
    uniforms.planar.value = backdrop.dimensions === 2;
    uniforms.pallor.value = settings.chains && snapshot.chains ? 0.8 : 0;
    this.stage.grainSize = snapshot.grains.size[snapshot.grains.size.length >> 1] ?? 0;
    if (!settings.hold) this.heldScales.clear();
    this.cut(snapshot, settings);
    this.drawFields(snapshot, settings);
    this.drawGrains(snapshot, backdrop, settings);
    if (settings.walls) this.drawWalls(snapshot, backdrop);
    if (settings.walls && snapshot.cell) {
      const layer = backdrop.dimensions === 2 ? this.layers.front : this.layers.walls;
      layer.strokes(cellStrokes(snapshot, backdrop));
    }
    if (settings.chains) this.drawChains(snapshot, backdrop, settings);
    for (const { region } of settings.regions ? backdrop.regions : []) {
      const ends = regionLines(region, backdrop.dimensions === 2, frameOf(snapshot, backdrop, WORLD_AXES));
      this.layers.front.strokes({ ends, width: 1.5, colour: REGION_COLOUR });
    }
  }

  /** Turns the view back to how it began, with everything in it. */
  fit(snapshot: Snapshot, backdrop: Backdrop, settings: Settings): void {
    const { stage } = this;
    const basis = firstView(backdrop);
    const regions = backdrop.regions.map(({ region }) => regionBounds(region));
    const frame = frameOf(snapshot, backdrop, basis, [...regions, backdrop.start ?? []].flat().filter(isSound));
    if (this.about.kind === "shape") {
      const [half] = this.shapeSpacing(snapshot, backdrop);
      frame.min = subtract(frame.min, [half, 0, 0]);
      frame.max = add(frame.max, [half, 0, 0]);
    }
    stage.uniforms.planar.value = backdrop.dimensions === 2;
    const margins = { top: 24, bottom: 48 };
    stage.look(frame, basis, margins);
    this.show(snapshot, backdrop, settings);
    // Where the legend would cover the picture, it gets room above.
    const free = (stage.width - (frame.max[0] - frame.min[0]) / stage.pixel) / 2;
    const top = 2 * INSET + stacked(this.keys.map((key) => key())).height;
    const above = (stage.height - (frame.max[1] - frame.min[1]) / stage.pixel) / 2;
    if (free > KEY_WIDTH + INSET || above > top) return;
    stage.look(frame, basis, { ...margins, top });
    this.show(snapshot, backdrop, settings);
  }

  render(fineness?: number): void {
    const { width, height, basis, pixel } = this.stage;
    const captions = this.captions();
    this.stage.render(fineness);
    const keys = this.keys.map((key) => key());
    const scale = scaleBar(pixel, this.about.inMetres);
    // All text in this markup is escaped.
    this.overlay.innerHTML = this.shown
      ? overlayMarkup({ width, height, basis, keys, scale, captions, note: this.layers.grains.note })
      : "";
  }

  /** The id of the grain at a place in the picture [px]. */
  grainAt(x: number, y: number): number | undefined {
    if (!this.shown || this.about.kind === "shape") return undefined;
    const { middle, basis, pixel, width, height } = this.stage;
    const offset = add(scale(basis.right, x - width / 2), scale(basis.up, height / 2 - y));
    const { grains } = this.shown.snapshot;
    return grains.id[pick(grains, this.rows, this.shown.backdrop, add(middle, scale(offset, pixel)), basis.back)];
  }

  private held<T extends Scale>(fitted: T, { hold, map }: Settings): T {
    const kept = (hold && (this.heldScales.get(fitted.title) as T)) || fitted;
    this.heldScales.set(kept.title, kept);
    const shown = map && "map" in kept ? { ...kept, map } : kept;
    this.keys.push(() => colourKey(shown));
    return shown;
  }

  /** Takes away whole grains, by their centroids. Walls and chains are cut exactly. */
  private cut({ grains }: Snapshot, { cut }: Settings): void {
    const plane = this.stage.uniforms.cut.value.set(0, 0, 0, 0);
    this.rows = grains.id.map((_, row) => row);
    if (!cut || grains.id.length === 0) {
      this.cutBounds = undefined;
      return;
    }
    this.cutBounds ??= boundsOf(grains.position);
    const { axis, place, flip } = cut;
    const level = (1 - place) * this.cutBounds.min[axis] + place * this.cutBounds.max[axis];
    // The side that goes is the one that faces the eye at first.
    const facing = this.shown && firstView(this.shown.backdrop).back[axis] < 0 ? -1 : 1;
    const sign = flip ? -facing : facing;
    this.rows = this.rows.filter((row) => sign * (grains.position[3 * row + axis] - level) <= 0);
    plane.setComponent(axis, sign).setW(sign * (this.stage.origin[axis] - level));
  }

  private drawFields({ meshes }: Snapshot, settings: Settings): void {
    // Soft grains show either their fields or their own colours.
    if (!settings.field || (settings.quantity && meshes.every(({ owners }) => owners))) return;
    const { values, scale } = fieldColouring(settings.field, meshes);
    const field: ShownField = { choice: settings.field, values, scale: this.held(scale, settings) };
    for (const [index, { nodes, triangles }] of meshes.entries()) {
      this.layers.fields.field({ positions: withDepth(nodes), triangles }, values[index], field);
    }
    const { middle, pixel, width, height } = this.stage;
    const half: Vec3 = [(width * pixel) / 2, (height * pixel) / 2, 0];
    const window = { min: subtract(middle, half), max: add(middle, half) };
    const { strokes, keys } = fieldMarks(meshes, field, settings.marks, { window, pixel });
    for (const lines of strokes) this.layers.fields.strokes(lines);
    this.keys.push(...keys.map((key) => () => key));
  }

  private drawGrains({ grains, meshes }: Snapshot, backdrop: Backdrop, settings: Settings): void {
    const isShape = this.about.kind === "shape";
    let colourOf = (_row: number) => NO_VALUE;
    if (settings.quantity && grains.id.length > 0) {
      const { values, scale } = grainColouring(settings.quantity, grains, backdrop);
      const paint = painter(isShape ? scale : this.held(scale, settings));
      colourOf = (row) => paint(values[row]);
    }
    const marked = (row: number) => (grains.id[row] === settings.picked ? PICKED_COLOUR : colourOf(row));
    const deformed = deformedSurfaces(meshes);
    for (const [row, id] of deformed.size > 0 ? grains.id.entries() : []) {
      const surface = deformed.get(id);
      if (!surface || !(settings.quantity || id === settings.picked)) continue;
      this.layers.fields.flat(surface, marked(row));
      const ends = segmentsBetween(surface.positions, rimOf(surface.triangles, surface.positions.length / 3));
      this.layers.fields.strokes({ ends, width: 0.8, colour: INK });
    }
    const rigid = deformed.size > 0 ? this.rows.filter((row) => !deformed.has(grains.id[row])) : this.rows;
    this.layers.grains.show(grains, rigid, backdrop, marked, isShape);
  }

  private drawWalls({ walls }: Snapshot, backdrop: Backdrop): void {
    const flat = backdrop.dimensions === 2;
    for (const [index, wall] of backdrop.wallMeshes.entries()) {
      if (!walls[index].present) continue;
      const positions = posed(wall.positions, walls[index]);
      if (wall.triangles.length > 0) this.layers.walls.glass({ positions, triangles: wall.triangles });
      if (backdrop.walls[index].endless && !flat) continue;
      const lines = this.outlines.get(wall) ?? wallLines(wall);
      this.outlines.set(wall, lines);
      const ends = segmentsBetween(positions, lines);
      this.layers.walls.strokes({ ends, width: flat ? 2 : 1, colour: flat ? INK : WALL_COLOUR });
    }
  }

  private drawChains({ chains }: Snapshot, { dimensions }: Backdrop, { hold }: Settings): void {
    if (!chains) return;
    const forces = magnitudes(chains.force, 3);
    if (!hold || !(this.meanForce > 0)) this.meanForce = forces.reduce((sum, force) => sum + force, 0) / forces.length;
    const { meanForce, stage } = this;
    if (!(meanForce > 0)) {
      this.keys.push(() => sampleKey("contact force", "no contacts", 0, 0, CHAIN_COLOUR));
      return;
    }
    const girthOf = (force: number): number =>
      stage.grainSize * Math.min((MEAN_GIRTH[dimensions] * force) / meanForce, MOST_GIRTH);
    this.layers.front.strokes(
      { ends: chains.ends, width: 0, colour: colour(CHAIN_COLOUR) },
      Float32Array.from(forces, girthOf),
    );
    stage.uniforms.meanGirth.value = girthOf(meanForce);
    const text = `${typeset(meanForce, 3)} ${perDepth("N", dimensions)}, the mean`;
    this.keys.push(() =>
      sampleKey("contact force", text, Math.min(girthOf(meanForce) / stage.pixel, 16), 26, CHAIN_COLOUR),
    );
  }

  /** Half the distance between a shape and its simplified twin, and their reach. */
  private shapeSpacing({ grains }: Snapshot, { surfaces }: Backdrop): [number, number] {
    const reach = grains.size[0] * Math.max(...surfaces.map(reachOf));
    return [1.05 * reach, reach];
  }

  /** Names the regions. A shape and its twin are also moved apart here, so that each turns about its own centroid. */
  private captions(): Caption[] {
    if (!this.shown) return [];
    const { snapshot, backdrop, settings } = this.shown;
    const { basis, middle, pixel, width, height } = this.stage;
    const at = (point: Vec3, text: string): Caption => ({
      x: width / 2 + dot(subtract(point, middle), basis.right) / pixel,
      y: height / 2 - dot(subtract(point, middle), basis.up) / pixel,
      text,
    });
    if (this.about.kind === "shape") {
      const [half, reach] = this.shapeSpacing(snapshot, backdrop);
      const shifts = [-half, half].map((along) => scale(basis.right, along));
      this.layers.grains.displace(shifts);
      return shifts.map((shift, shape) => at(add(shift, scale(basis.up, -reach)), backdrop.shapes[shape].name));
    }
    return (settings.regions ? backdrop.regions : []).map(({ name, region }) =>
      at("behind" in region ? region.behind.point : middleOf(regionBounds(region)), name),
    );
  }
}
