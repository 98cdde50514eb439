// The parallel MUMPS is called by all ranks at once. The first rank runs the scene and holds the matrices, and tells the
// others each call that it is about to make.
import type { Ranks } from "../../compute/mpi/ranks.js";

export interface Order {
  /** The number of an instance. */
  instance: number;
  job: number;
  symmetric: boolean;
}

/** In place of an instance's number. */
const DISMISSED = -1;

let crew: Ranks | undefined;

/** The ranks that share this process's solves, if any do. */
export const mumpsCrew = (): Ranks | undefined => crew;

export function formCrew(ranks: Ranks): void {
  crew = ranks;
}

/** The first rank passes its order, and the others get it. They sleep until then. */
function pass(ranks: Ranks, order?: Order): Order {
  const numbers = Int32Array.of(order?.instance ?? 0, order?.job ?? 0, Number(order?.symmetric ?? false));
  ranks.rest();
  ranks.broadcast(numbers);
  const [instance, job, symmetric] = numbers;
  return { instance, job, symmetric: symmetric === 1 };
}

export function giveOrder(order: Order): void {
  if (crew?.rank === 0) pass(crew, order);
}

export function dismissCrew(): void {
  giveOrder({ instance: DISMISSED, job: 0, symmetric: false });
  crew = undefined;
}

/** For the other ranks. They end with their dismissal. */
export function* orders(ranks: Ranks): Generator<Order> {
  for (let order = pass(ranks); order.instance !== DISMISSED; order = pass(ranks)) yield order;
}
