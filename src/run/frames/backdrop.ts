import { type Box, norm, scale, type Vec3 } from "../../compute/vector.js";
import type { PlacedGrain } from "../../rigid/setup.js";
import type { Simulation } from "../../scene/simulation.js";
import type { TriangleMesh } from "../../shape/mesh.js";
import type { Region } from "../../shape/region.js";

export const SCENERY_FORMAT = 1;

/** What frames/scenery.json holds. */
export interface SceneryIndex {
  format: number;
  dimensions: 2 | 3;
  /** Against gravity; z without it. */
  up: Vec3;
  shapes: { name: string; round: boolean }[];
  materials: string[];
  walls: { name: string; endless: boolean }[];
  /** Where grains come and go. */
  regions: { name: string; region: Region }[];
  /** Around the centroids of the grains that the scene places. */
  start?: Box;
  /** Of a fluid that repeats, along x and y; 0 where it does not. */
  periods?: number[];
}

export interface WallMesh extends TriangleMesh {
  /** In two dimensions, two points for each piece of the line. */
  segments: Uint32Array;
}

/** All that the frames of a run share. */
export interface Backdrop extends SceneryIndex {
  /** For each shape, about its centroid and at a size of 1. */
  surfaces: TriangleMesh[];
  wallMeshes: WallMesh[];
}

function boundsOfCentroids(grains: PlacedGrain[]): Box {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const { position } of grains) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], position[axis]);
      max[axis] = Math.max(max[axis], position[axis]);
    }
  }
  return { min, max };
}

export function backdropOf({ scenery, model }: Simulation): Backdrop {
  const { setup } = model;
  const spans = model.engine === "flow" && model.flow.periodic ? setup.periodic?.slice(0, 2) : undefined;
  const gravity = norm(setup.gravity);
  return {
    format: SCENERY_FORMAT,
    dimensions: setup.dimensions ?? 3,
    up: gravity > 0 ? scale(setup.gravity, -1 / gravity) : [0, 0, 1],
    shapes: scenery.shapes.map(({ name }, index) => ({ name, round: "round" in setup.shapes[index] })),
    materials: scenery.materials,
    walls: setup.walls.map(({ name, key, planes }) => ({ name: name ?? key, endless: planes.length === 1 })),
    regions: [...setup.batches, ...(setup.outlets ?? [])].map(({ key, region }) => ({ name: key, region })),
    start: setup.grains.length > 0 ? boundsOfCentroids(setup.grains) : undefined,
    periods: spans?.map((span) => (span ? span[1] - span[0] : 0)),
    surfaces: scenery.shapes.map(({ surface }) => surface),
    wallMeshes: scenery.walls.map((wall) => ({ segments: new Uint32Array(), ...wall })),
  };
}
