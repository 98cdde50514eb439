import { Memory } from "../../src/compute/memory.js";
import { Team } from "../../src/compute/threads.js";
import { lawImports } from "../../src/soft/body/point-laws.js";
import { SolidStore } from "../../src/soft/body/store.js";
import { nodeCount, placedNodes, type Template } from "../../src/soft/body/template.js";
import type { Kernels } from "../../src/soft/generated/kernels.js";
import type { Load, SoftMaterial } from "../../src/soft/setup.js";

const RUBBER: SoftMaterial = {
  name: "rubber",
  density: 1000,
  young: 1e6,
  poisson: 0.49,
  friction: 0,
  restitution: 1,
  law: "neo-hookean",
  dampingTime: 0,
};

/** One grain's kernels, without an engine. */
export function loneBody(
  template: Template,
  properties: Partial<SoftMaterial> = {},
  size = 1,
  angle = 0,
  loads: Load[] = [],
) {
  const memory = new Memory();
  const { kernels } = new Team<Kernels, never>("soft", memory, [], 1, lawImports());
  const material = { ...RUBBER, ...properties };
  const store = new SolidStore(
    memory,
    { materials: [material], templates: [template], templateOf: Int32Array.of(0), loads },
    1,
  );
  const solid = store.add({ id: 0, size, material: 0 }, angle);
  const unknowns = 2 * nodeCount(template);
  const [x, force, block] = [unknowns, unknowns, unknowns ** 2].map((count) => memory.allocate(8 * count));
  const at = (places: Float64Array) => {
    memory.doubles(x, unknowns).set(places);
    return x;
  };
  return {
    kernels,
    store,
    solid,
    unknowns,
    addresses: { x, force, block },
    rest: placedNodes(template, size, angle, [0, 0]),
    energy: (places: Float64Array) => kernels.strainEnergy(solid, at(places)),
    force(places: Float64Array) {
      kernels.internalForce(solid, at(places), force);
      return memory.doubles(force, unknowns).slice();
    },
    tangent(places: Float64Array) {
      const lower = memory.doubles(block, unknowns ** 2).fill(0);
      kernels.addTangent(solid, at(places), block, unknowns);
      return (row: number, column: number) => lower[Math.max(row, column) * unknowns + Math.min(row, column)];
    },
    /** A step of backward Euler begins. */
    begin: (step: number) => kernels.beginSubstep(solid, 1, 1 / step, -1 / step, 0, 0),
    accept(places: Float64Array) {
      kernels.acceptSubstep(solid, at(places));
      kernels.acceptStep(solid);
    },
  };
}

export function mapped(places: Float64Array, map: (x: number, y: number) => number[]): Float64Array {
  return places.map((_, at) => map(places[at - (at % 2)], places[at - (at % 2) + 1])[at % 2]);
}

export const largest = (values: ArrayLike<number>) => Math.max(...Array.from(values, Math.abs));
