import { RunError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { Solid } from "../generated/kernels.js";
import { overCell, POINT_WEIGHTS } from "./cells.js";
import type { SolidStore } from "./store.js";
import { type BodyKernels, pointStates, type SoftGrain } from "./survey.js";
import { withMiddles } from "./template.js";

/** Squeezed to less than 1/√3 of its length, a St Venant–Kirchhoff solid pushes back less and less. */
const SHORTEST_ST_VENANT = 0.62;
/** The other laws never give way, but their nodes cannot follow a squeeze beyond this. */
const SHORTEST_OTHERWISE = 0.2;

/** The lesser principal stretch of F, negative if it turns the point inside out. */
function leastStretch([xx, xy, yx, yy]: Float64Array): number {
  return (Math.hypot(xx + yy, yx - xy) - Math.hypot(xx - yy, yx + xy)) / 2;
}

/** Names the point that is nearest to its limit, if any is at it. */
export function crushedError(
  store: SolidStore,
  kernels: BodyKernels,
  grains: readonly Pick<SoftGrain, "id" | "solid" | "places">[],
  step: number,
  time: number,
): RunError | undefined {
  const points = grains.map((grain) => {
    const { law, yieldStress } = store.setup.materials[new Solid(store.memory, grain.solid).material];
    const givesWay = law === "st-venant-kirchhoff" && yieldStress === undefined;
    const { gradients } = pointStates(store, kernels, grain);
    let [point, stretch] = [0, Infinity];
    for (let at = 0; at < gradients.length; at += 4) {
      const own = leastStretch(gradients.subarray(at, at + 4));
      if (own < stretch) [point, stretch] = [at / 4, own];
    }
    return { grain, point, stretch, givesWay, margin: stretch / (givesWay ? SHORTEST_ST_VENANT : SHORTEST_OTHERWISE) };
  });
  const [worst] = points.filter(({ margin }) => margin <= 1).sort((one, other) => one.margin - other.margin);
  if (!worst) return undefined;
  const { grain, point, stretch, givesWay } = worst;
  const template = store.templateOf(grain.id);
  const places = withMiddles(template, grain.places);
  const [x, y] = overCell(template.cells, Math.floor(point / 3), places, POINT_WEIGHTS[point % 3]);
  const state = stretch > 0 ? `squeezed to ${rounded(100 * stretch, 2)}% of its length` : "turned inside out";
  return new RunError(
    `Grain ${grain.id} is crushed at (${rounded(x, 4)}, ${rounded(y, 4)}) m in step ${step}, at ${rounded(time, 6)} s: its material there is ${state}.`,
    givesWay
      ? "St Venant–Kirchhoff's law gives way below 58%. Use `law: neo-hookean`, a larger `young`, or a lighter load."
      : "Use a lighter load, a shorter travel or a larger `young`; or give the grain more `nodes`.",
  );
}
