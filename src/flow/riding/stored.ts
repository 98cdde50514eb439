// A stepper's state as lists of numbers. The mesh is not among them: the same holes give it again.
import { whole } from "../../engine/numbers.js";
import type { History } from "../../fem/history.js";
import type { Fit } from "./holes.js";
import type { Arrays, Workshop } from "./moving-fluid.js";
import type { Rider } from "./riders.js";
import type { Stepper } from "./stepper.js";

/** A grain's number, its pose and its hole's scale. */
const FIT_WIDTH = 5;

function historiesOf({ moving, exchange }: Stepper): Record<string, History> {
  const polymer = moving.fluid.polymer?.history;
  const phase = moving.fluid.phases?.history;
  const own = { flow: moving.velocities, places: moving.places, grains: exchange.velocities };
  return { ...own, ...(polymer && { polymer }), ...(phase && { phase }) };
}

export function storeStepper(stepper: Stepper): Arrays {
  const { fits, fluid, lining } = stepper.moving;
  const arrays: Arrays = {
    fits: Float64Array.from(fits.flatMap(({ rider, pose, scale }) => [rider.index, ...pose, scale])),
    meshedAt: Float64Array.of(lining.moment.time, lining.moment.stage),
    values: fluid.values.slice(),
    factoredAt: fluid.system.factoredAt,
    loads: stepper.exchange.loads.slice(),
    ...stepper.moving.stored(),
  };
  for (const [name, { states, gaps }] of Object.entries(historiesOf(stepper))) {
    arrays[`${name}Gaps`] = Float64Array.from(gaps);
    for (const [age, state] of states.entries()) arrays[`${name}Past${age}`] = state.slice();
  }
  return arrays;
}

export function restoreStepper(stepper: Stepper, workshop: Workshop, riders: Rider[], arrays: Arrays): void {
  const rows = whole(arrays.fits);
  const fits = Array.from({ length: rows.length / FIT_WIDTH }, (_, hole): Fit => {
    const [index, x, y, angle, scale] = rows.subarray(FIT_WIDTH * hole);
    return { rider: riders[index], pose: [x, y, angle], scale };
  });
  const [time, stage] = whole(arrays.meshedAt);
  stepper.moving = workshop.coupling.remake(workshop, fits, { time, stage }, arrays);
  stepper.moving.restore(whole(arrays.values), whole(arrays.factoredAt));
  stepper.exchange.loads = whole(arrays.loads).slice();
  for (const [name, history] of Object.entries(historiesOf(stepper))) {
    history.gaps = [...whole(arrays[`${name}Gaps`])];
    history.states = [0, ...history.gaps].map((_, age) => whole(arrays[`${name}Past${age}`]).slice());
  }
}
