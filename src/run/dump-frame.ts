import { diagonal, matrixOf, perAxis } from "../compute/matrix.js";
import type { Ranks } from "../compute/mpi/ranks.js";
import { countOver, greatestOver } from "../compute/mpi/talk.js";
import type { Engine, GrainStates } from "../engine/engine.js";
import { type DumpFrame, writeLammpsDump } from "../formats/lammps/dump.js";
import type { Simulation } from "../scene/simulation.js";
import { boundsOf } from "../shape/geometry/transform.js";
import { writeInBlocks } from "./ranks/gather.js";

/** Ids and types count from 1 there, and a type is a material. */
const rowsOf = ({ id, material, size, position, velocity, spin, orientation }: GrainStates) => ({
  ids: id.map((each) => each + 1),
  types: material.map((each) => each + 1),
  positions: position,
  sizes: size,
  velocities: velocity,
  spins: spin,
  orientations: orientation,
});

function* eachRowsOf(blocks: Iterable<GrainStates>) {
  for (const block of blocks) yield rowsOf(block);
}

/** With this rank's rows, in the box of all `count` grains. */
function dumpFrame(
  engine: Engine,
  { model: { setup } }: Simulation,
  grains: GrainStates,
  count: number,
  ranks: Ranks,
): DumpFrame {
  const { min, max } = boundsOf(count > 0 ? grains.position : new Float64Array(3));
  const centroids = {
    min: greatestOver(ranks, ...min.map((low) => -low)).map((back) => -back),
    max: greatestOver(ranks, ...max),
  };
  const margin =
    greatestOver(
      ranks,
      grains.size.reduce((largest, each) => Math.max(largest, each), 0),
    )[0] || 1;
  const periods = setup.periodic ?? [];
  const cell = engine.cell?.();
  const low = (axis: number): number => periods[axis]?.[0] ?? centroids.min[axis] - margin;
  const upright = diagonal(perAxis((axis) => (periods[axis]?.[1] ?? centroids.max[axis] + margin) - low(axis)));
  const edges = matrixOf((row, column) =>
    cell && periods[column] ? cell.edges[column][row] : upright[3 * row + column],
  );
  return {
    step: engine.steps,
    time: engine.time,
    box: { min: perAxis(low), max: perAxis((axis) => low(axis) + edges[4 * axis]) },
    edges,
    periodic: [Boolean(periods[0]), Boolean(periods[1]), Boolean(periods[2])],
    ...rowsOf(grains),
  };
}

/** Gives the first rank the text of the grains as LAMMPS would dump them, piece by piece. */
export function dumpGrains(engine: Engine, simulation: Simulation, ranks: Ranks, write: (text: string) => void): void {
  const grains = engine.grains("loan");
  const count = countOver(ranks, grains.id.length);
  const frame = dumpFrame(engine, simulation, grains, count, ranks);
  writeInBlocks(ranks, grains, (blocks) => {
    for (const piece of writeLammpsDump(frame, eachRowsOf(blocks), count)) write(piece);
  });
}
