// How fine the meshes are, and how fast things are expected to move.

import { boxRoundPoints, type Sizes } from "../../fem/mesh/mesh.js";
import { lameConstants } from "../../fem/solid/laws.js";
import { poseAt } from "../../rigid/motion/evaluate.js";
import type { Motion } from "../../rigid/motion/types.js";
import type { RigidSetup } from "../../rigid/setup.js";
import { outlineProperties } from "../../shape/outline/outline.js";
import { CROWD, sizesFor } from "../meshing.js";
import { settlingSpeed } from "../riding/resolution.js";
import { reynolds, type Scales, scalesOf } from "../scales.js";
import type { FlowSetup } from "../setup.js";
import type { FluidElement, ImmersedSetup } from "./setup.js";
import type { Piece } from "./solid/pieces.js";

/** Quadratic cells along a body: of a few, in a crowd, at most, and at most if it is slender. And for each root of its Reynolds number. */
const ALONG = { few: 10, crowded: 5, most: 24, slender: 40, byRoot: 1.2 };
const TOLERANCE = { few: 0.012, crowded: 0.05 };
/** Of the time in which the expected speed crosses a quadratic cell. */
const QUICKEST = 1 / 6;
const MOTION_SAMPLES = 50;
/** Cells along a line that are about as accurate as one of Taylor and Hood's. */
export const CELLS_FOR_QUADRATIC: Record<FluidElement, number> = { q2q1: 1, q1q1: 2, nurbs: 1.5 };

export interface Resolution {
  /** With the speed of the bodies too. */
  scales: Scales;
  /** Far from the bodies, in quadratic cells and before `refine`. */
  sizes: Sizes;
  /** The side of a cell at the bodies [m]. */
  cell: number;
  /** Two distances between the velocity's nodes there [m]. */
  span: number;
  /** The shortest step that accuracy may ask for [s]. What is quicker, such as sound in a stiff body, is damped. */
  quickest: number;
  /** The second difference of the velocities that a step aims at, over the greatest speed. */
  tolerance: number;
  /** The stress that the flow and gravity are expected to put on a body [Pa]. */
  stress: number;
}

/** The greatest extent, and about the thickness of a strip or the radius of a disc [m]. */
export function extentsOf({ outline, size }: Piece): { length: number; thickness: number } {
  if (!outline) return { length: size, thickness: size };
  const { area, perimeter } = outlineProperties(outline);
  const [min, max] = boxRoundPoints(outline.points);
  const thickness = (perimeter - Math.sqrt(Math.max(perimeter ** 2 - 16 * area, 0))) / 4;
  return { length: Math.max(max[0] - min[0], max[1] - min[1]), thickness };
}

function speedOfMotion(motion: Motion, { position: [x, y], size }: Piece, duration: number): number {
  const step = duration / MOTION_SAMPLES;
  let speed = 0;
  for (let sample = 0; sample < MOTION_SAMPLES && motion.parts.length > 0; sample++) {
    const [from, to] = [0, 1e-3].map((later) => poseAt(motion, (sample + 0.5 + later) * step, [x, y, 0]));
    const [before, after] = [from, to].map(({ shift, orientation: [w, , , z] }) => {
      const [cos, sin] = [w * w - z * z, 2 * w * z];
      return [shift[0] + cos * x - sin * y, shift[1] + sin * x + cos * y, (cos * size) / 2, (sin * size) / 2];
    });
    speed = Math.max(speed, Math.hypot(...after.map((value, at) => value - before[at])) / (1e-3 * step));
  }
  return speed;
}

function speedOf(piece: Piece, setup: FlowSetup, { materials }: RigidSetup, height: number): number {
  const { size, velocity, spin, motion, entry } = piece;
  const { density, young, poisson } = materials[piece.material];
  const area = (Math.PI / 4) * size ** 2;
  const duration = setup.stages.reduce((sum, stage) => sum + (stage.duration ?? 0), 0) || 1;
  const motions = [...(motion ? [motion] : []), ...entry.holds.map((hold) => hold.motion)];
  const { mu } = lameConstants(young, poisson);
  const strain = Math.max(...(entry.stretch ?? [1]).map((stretch) => Math.abs(Math.log(stretch))));
  const wave = Math.sqrt(mu / (density + (setup.inertia ? setup.density : 0)));
  return Math.max(
    Math.hypot(...velocity, (spin * size) / 2),
    motion ? 0 : settlingSpeed({ area, size, inertia: [density * area, 0, 0] }, setup, height) || 0,
    strain * Math.min(wave, (mu * size) / (4 * setup.viscosity)),
    ...motions.map((each) => speedOfMotion(each, piece, duration)),
  );
}

export function resolutionFor(setup: FlowSetup, own: ImmersedSetup, grains: RigidSetup, pieces: Piece[]): Resolution {
  const plain = scalesOf(setup);
  const ofPieces = pieces.reduce((most, piece) => Math.max(most, speedOf(piece, setup, grains, plain.length)), 0);
  const speed = Math.max(plain.isDriven ? plain.speed : 0, ofPieces) || plain.speed;
  const scales = { ...plain, speed };
  const bodies = pieces.slice(0, 1).map((piece) => ({ ...piece, outline: undefined }));
  const { largest, atBoundaries, patches } = sizesFor({ ...setup, bodies }, scales);
  const sizes = { largest, atBoundaries, patches: patches?.filter(({ radius }) => radius === 0) };

  const least = pieces.length > CROWD ? ALONG.crowded : ALONG.few;
  const chosen = pieces.reduce((finest, piece) => {
    const { length, thickness } = extentsOf(piece);
    const byLayer = ALONG.byRoot * Math.sqrt(reynolds(setup, speed, length));
    return Math.min(
      finest,
      Math.max(thickness, length / ALONG.slender),
      length / Math.min(Math.max(byLayer, least), (ALONG.most * least) / ALONG.few),
    );
  }, largest);
  const factor = CELLS_FOR_QUADRATIC[own.element];
  const { min, max } = scales;
  const given = own.cells
    ? Math.sqrt(((max[0] - min[0]) * (max[1] - min[1])) / (own.cells[0] * own.cells[1]))
    : setup.spacing;
  const cell = (given ?? chosen / factor) / setup.refine;

  const stress = pieces.reduce((most, { size, material }) => {
    const weight = Math.abs(grains.materials[material].density - setup.density) * Math.hypot(...setup.gravity) * size;
    return Math.max(most, weight, (setup.viscosity * speed) / size, setup.inertia ? setup.density * speed ** 2 : 0);
  }, 0);
  const span = factor * cell;
  const tolerance = (pieces.length > CROWD ? TOLERANCE.crowded : TOLERANCE.few) / setup.refine ** 2;
  return { scales, sizes, cell, span, quickest: (QUICKEST * span) / speed, tolerance, stress };
}
