import type { Scene } from "../../../src/index.js";
import { greatest, last } from "./figures.js";
import { follow } from "./follow.js";

/** Side by side and along the last axis: each of one grain on a plane, or of a grain on the next one. */
interface Impacts {
  /** The restitution of each. */
  asked: number[];
  speed: number;
  onPlane: boolean;
}

/** Follows the impacts until all have parted, and gives the greatest error of their restitution. */
export async function worstRestitution(scene: Scene, { asked, speed, onPlane }: Impacts): Promise<number> {
  const up = scene.dimensions === 2 ? 1 : 2;
  const isOver = ({ rebounds, contacts }: { rebounds: number[]; contacts?: number }): boolean =>
    contacts === 0 && rebounds.every((rebound) => rebound > 0);
  const samples = await follow(scene, { steps: 100, isOver }, (engine) => {
    const { velocity } = engine.grains();
    const rising = (row: number): number => velocity[3 * row + up];
    const rebounds = asked.map((_, index) => (onPlane ? rising(index) : rising(2 * index) - rising(2 * index + 1)));
    return { rebounds, contacts: engine.measure().get("contacts") };
  });
  return greatest(last(samples).rebounds.map((rebound, index) => Math.abs(rebound / speed - asked[index])));
}
