import { quaternionAt, rotate } from "../../compute/quaternion.js";
import { type Box, cross, dot, normalize, scale, subtract, type Vec3, vectorAt } from "../../compute/vector.js";
import type { GrainStates, WallState } from "../../engine/engine.js";
import type { FieldMesh } from "../../engine/fields.js";
import { middleOf } from "../../shape/geometry/transform.js";
import { type TriangleMesh, triangleCount } from "../../shape/mesh.js";
import {
  type Colour,
  colourTable,
  INK,
  LEVELS,
  type MapName,
  NO_VALUE,
  placeIn,
  type Range,
  WALL_COLOUR,
  WALL_OPACITY,
} from "../drawing/colours.js";
import type { Strokes } from "../drawing/field-marks.js";
import { type Basis, inBasis, reachOf } from "../drawing/framing.js";
import { brightness, probeReach } from "../drawing/light.js";
import { outlineOf, segmentsBetween, wallLines } from "../drawing/strokes.js";
import type { Backdrop } from "../frames/backdrop.js";
import { posed } from "../frames/snapshot.js";
import { Raster } from "./raster.js";

/** The image has this many pixels along each of the page's, which smooths its edges and sharpens the print. */
const FINENESS = 2;
/** [px] Below this radius a grain's shape cannot be seen, and a ball stands for it. */
const SMALLEST_SHAPE = 2.5;
/** Once the nearer grains have used up these, the rest are balls too. */
const MOST_TRIANGLES = 4e6;
const DEPTH_LAYERS = 1024;

const UNIT_AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Draws the parts of a snapshot into a raster. */
export class Painter {
  readonly raster: Raster;
  /** How many grains are drawn as balls or discs, though they are none. */
  standIns = 0;
  private readonly middle: Vec3;
  /** Pixels of the image for each metre. */
  private readonly zoom: number;

  /** The page's pixel shows the length `pixel`, and its width and height are in those pixels. */
  constructor(
    private readonly backdrop: Backdrop,
    private readonly basis: Basis,
    private readonly frame: Box,
    { width, height, pixel }: { width: number; height: number; pixel: number },
  ) {
    this.raster = new Raster(FINENESS * width, FINENESS * height);
    this.middle = middleOf(frame);
    this.zoom = FINENESS / pixel;
  }

  /** Fields lie in the plane, which is seen from the front. */
  field({ nodes, triangles }: FieldMesh, values: Float64Array, shown: Range & { map: MapName }): void {
    const origin = this.project([0, 0, 0]);
    const points = nodes.map((place, k) => origin[k % 2] + (k % 2 === 0 ? this.zoom : -this.zoom) * place);
    const levels = values.map((value) => (LEVELS - 1) * placeIn(shown, value));
    const table = Uint8ClampedArray.from([...colourTable(shown.map), NO_VALUE].flat(), (channel) => 255 * channel);
    this.raster.shade(points, triangles, levels, table);
  }

  strokes({ ends, width, colour }: Strokes): void {
    for (let end = 0; end < ends.length / 3; end += 2) {
      this.raster.line(
        this.project(vectorAt(ends, end)),
        this.project(vectorAt(ends, end + 1)),
        FINENESS * width,
        colour,
      );
    }
  }

  grains(grains: GrainStates, colourOf: (row: number) => Colour, isDrawn = (_row: number) => true): void {
    const { raster, backdrop } = this;
    const flat = backdrop.dimensions === 2;
    const reaches = backdrop.surfaces.map(reachOf);
    const outlines = flat ? backdrop.surfaces.map(outlineOf) : [];
    let triangles = 0;
    for (const row of this.nearestFirst(grains)) {
      if (!isDrawn(row)) continue;
      const shape = grains.shape[row];
      const centre = this.project(vectorAt(grains.position, row));
      const radius = (this.zoom * grains.size[row]) / 2;
      if (!raster.shows(centre, 2 * radius * reaches[shape])) continue;
      const { round } = backdrop.shapes[shape];
      if (round || radius < SMALLEST_SHAPE || triangles > MOST_TRIANGLES) {
        if (!round) this.standIns++;
        if (flat) raster.disc(centre, radius, colourOf(row), radius < 2 * SMALLEST_SHAPE ? 0 : 1.2);
        else raster.ball(centre, radius, colourOf(row));
        continue;
      }
      const surface = backdrop.surfaces[shape];
      const turn = quaternionAt(grains.orientation, row);
      const axes = UNIT_AXES.map((axis) => scale(inBasis(this.basis, rotate(turn, axis)), 2 * radius));
      this.solid(surface, centre, axes, colourOf(row), outlines[shape]);
      triangles += triangleCount(surface);
    }
    if (!flat && grains.id.length > 0) raster.shadeHollows(probeReach(this.zoom * grains.size[grains.id.length >> 1]));
  }

  walls(states: WallState[]): void {
    const { raster, backdrop } = this;
    const flat = backdrop.dimensions === 2;
    for (const [index, wall] of backdrop.wallMeshes.entries()) {
      if (!states[index].present) continue;
      const positions = posed(wall.positions, states[index]);
      // Each pixel is tinted once by a wall's near side and once by its far side, so that no seam shows.
      const tinted = new Uint8Array(raster.depths.length);
      for (let triangle = 0; triangle < triangleCount(wall); triangle++) {
        const [a, b, c] = vectorAt(wall.triangles, triangle).map((vertex) => this.project(vectorAt(positions, vertex)));
        const normal = normalize(cross(subtract(b, a), subtract(c, a)));
        const side = normal[2] > 0 ? 1 : 2;
        const opacity = WALL_OPACITY * (1.5 - Math.abs(normal[2]));
        raster.triangle(a, b, c, (pixel) => {
          if ((tinted[pixel] & side) === 0) raster.blend(pixel, WALL_COLOUR, opacity);
          tinted[pixel] |= side;
        });
      }
      if (backdrop.walls[index].endless && !flat) continue;
      const ends = segmentsBetween(positions, wallLines(wall));
      this.strokes({ ends, width: flat ? 1.6 : 0.8, colour: flat ? INK : WALL_COLOUR });
    }
  }

  private project(point: Vec3): Vec3 {
    const { basis, middle, zoom, raster } = this;
    return [
      raster.width / 2 + zoom * (dot(point, basis.right) - middle[0]),
      raster.height / 2 - zoom * (dot(point, basis.up) - middle[1]),
      zoom * (dot(point, basis.back) - middle[2]),
    ];
  }

  /** The rows of the grains, roughly by depth, so that most of a bed is hidden before its turn comes. */
  private *nearestFirst({ id, position }: GrainStates): Generator<number> {
    const { min, max } = this.frame;
    const layers: number[][] = Array.from({ length: DEPTH_LAYERS + 1 }, () => []);
    for (let row = 0; row < id.length; row++) {
      const depth = (max[2] - dot(vectorAt(position, row), this.basis.back)) / (max[2] - min[2]);
      layers[Math.floor(DEPTH_LAYERS * depth)]?.push(row);
    }
    for (const layer of layers) yield* layer;
  }

  /** `axes` are those of the grain in the view's frame, with y up. A flat grain has an outline. */
  private solid(surface: TriangleMesh, centre: Vec3, [x, y, z]: Vec3[], colour: Colour, outline?: Uint32Array): void {
    const { raster } = this;
    const { positions, triangles } = surface;
    const points: Vec3[] = [];
    for (let i = 0; i < positions.length; i += 3) {
      const along = (k: number): number => x[k] * positions[i] + y[k] * positions[i + 1] + z[k] * positions[i + 2];
      points.push([centre[0] + along(0), centre[1] - along(1), centre[2] + along(2)]);
    }
    let light = 1;
    const put = (pixel: number, depth: number): void => raster.put(pixel, depth, colour, light);
    for (let i = 0; i < triangles.length; i += 3) {
      const [a, b, c] = [points[triangles[i]], points[triangles[i + 1]], points[triangles[i + 2]]];
      if (!outline) {
        // With y down, the outward normal is this one.
        const normal = cross(subtract(c, a), subtract(b, a));
        if (normal[2] <= 0) continue;
        const unit = normalize(normal);
        light = brightness(unit[0], -unit[1], unit[2]);
      }
      raster.triangle(a, b, c, put);
    }
    const dark = scale(colour, 0.45);
    for (let i = 0; outline && i < outline.length; i += 2) {
      raster.line(points[outline[i]], points[outline[i + 1]], 1.2, dark);
    }
  }
}
