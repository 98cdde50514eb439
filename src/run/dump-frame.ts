import { diagonal, matrixOf, perAxis } from "../compute/matrix.js";
import type { Engine } from "../engine/engine.js";
import type { DumpFrame } from "../formats/lammps/dump.js";
import type { Simulation } from "../scene/simulation.js";
import { boundsOf } from "../shape/geometry/transform.js";

/** The grains as LAMMPS would dump them. Ids and types count from 1 there, and a type is a material. */
export function dumpFrame(engine: Engine, { model: { setup } }: Simulation): DumpFrame {
  const { id, material, size, position, velocity, spin, orientation } = engine.grains("loan");
  const centroids = boundsOf(id.length > 0 ? position : new Float64Array(3));
  const margin = size.reduce((largest, each) => Math.max(largest, each), 0) || 1;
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
    ids: id.map((each) => each + 1),
    types: material.map((each) => each + 1),
    positions: position,
    sizes: size,
    velocities: velocity,
    spins: spin,
    orientations: orientation,
  };
}
