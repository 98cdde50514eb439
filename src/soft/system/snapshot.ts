// What a checkpoint holds of the bodies. The factors are part of it, since the iterations that follow depend on them.
import type { EngineState } from "../../engine/engine.js";
import { NumberStream, partsOf, whole } from "../../engine/numbers.js";
import type { Scheme } from "../step/scheme.js";
import type { SoftSystem } from "./system.js";

const OF_FACTORS = ["softness", "looseness", "stiffness", "propping", "isStale"] as const;

/** Views of the state, in the order in which it is stored. */
function viewsOf(system: SoftSystem, { newton }: Scheme): Record<string, Float64Array[]> {
  const { places, earlier, residuals, pushes, factored } = system.tables;
  const { softGrains, store, velocities, accelerations } = system;
  return {
    nodes: [places, earlier, velocities, accelerations, residuals, pushes],
    histories: softGrains.map(({ body }) => store.history(body.solid)),
    factors: [
      newton.upkeep.blame,
      factored,
      ...softGrains.flatMap(({ factor, compliance }) => [factor ?? [], compliance].flat()),
    ],
  };
}

const streamOf = (parts: Float64Array[]): NumberStream =>
  new NumberStream(
    parts.reduce((sum, { length }) => sum + length, 0),
    () => parts,
  );

/** Its streams hold until the next step. */
export function takeSnapshot(system: SoftSystem, scheme: Scheme): EngineState["arrays"] {
  return {
    ...Object.fromEntries(Object.entries(viewsOf(system, scheme)).map(([name, parts]) => [name, streamOf(parts)])),
    bodies: Float64Array.from(system.softGrains.flatMap(({ body }) => OF_FACTORS.map((field) => body[field]))),
    spans: Float64Array.of(
      scheme.lastSpan,
      scheme.newton.upkeep.rate,
      scheme.drivers.stageLength,
      system.frictionLimit,
    ),
    contacts: scheme.contacts.save(),
    cell: scheme.cell?.save() ?? new Float64Array(0),
  };
}

function pour(sources: Iterable<Float64Array>, targets: Float64Array[]): void {
  let [nth, filled] = [0, 0];
  for (let source of sources) {
    while (source.length > 0) {
      const count = Math.min(source.length, targets[nth].length - filled);
      targets[nth].set(source.subarray(0, count), filled);
      source = source.subarray(count);
      filled += count;
      if (filled === targets[nth].length) [nth, filled] = [nth + 1, 0];
    }
  }
}

export function restoreSnapshot(system: SoftSystem, scheme: Scheme, arrays: EngineState["arrays"]): void {
  for (const [name, targets] of Object.entries(viewsOf(system, scheme))) pour(partsOf(arrays[name]), targets);
  const numbers = whole(arrays.bodies);
  let at = 0;
  for (const { body } of system.softGrains) for (const field of OF_FACTORS) body[field] = numbers[at++];
  [scheme.lastSpan, scheme.newton.upkeep.rate, scheme.drivers.stageLength, system.frictionLimit] = whole(arrays.spans);
  system.capFriction(system.frictionLimit);
  scheme.contacts.restore(whole(arrays.contacts));
  scheme.cell?.restore(whole(arrays.cell));
  scheme.survey();
}
