import { InputError } from "../../../engine/errors.js";
import type { Domain } from "../../../fem/mesh/mesh.js";
import type { Inlet } from "../../../flow/extrusion/inflow.js";
import { rimsOf } from "../../../flow/scales.js";
import { quoted } from "../../../formats/text.js";
import { distance } from "../../../shape/outline/plane.js";
import type { FluidEntry } from "../../schema/fluid/fluid.js";

/** A boundary is straight if its length is within this share of the way between its ends. */
const STRAIGHT = 1e-9;

const refusal = (reason: string): InputError =>
  new InputError(reason, "Give a `velocity` instead.", { key: "flow_rate" });

/** A boundary that developed flow comes in by. `seams` are the sides that repeat. */
export function inletOf(name: string, domain: Domain, { boundaries }: FluidEntry, seams: string[]): Inlet {
  const rims = rimsOf(domain);
  const pieces = rims.get(name) ?? [];
  const [starts, ends] = [0, 1].map((end) =>
    pieces.map((piece) => piece[end]).filter((at) => !pieces.some((other) => distance(other[1 - end], at) === 0)),
  );
  const length = pieces.reduce((sum, [from, to]) => sum + distance(from, to), 0);
  if (starts.length !== 1 || length > (1 + STRAIGHT) * distance(starts[0], ends[0]))
    throw refusal("developed flow comes in by one straight side, and this boundary is not that.");
  const [first, last] = [starts[0], ends[0]].map((at) => {
    const [other = ""] =
      [...rims].find(([each, own]) => each !== name && own.flat().some((end) => distance(end, at) === 0)) ?? [];
    const condition = Object.entries(boundaries).find(([written]) => written.normalize() === other.normalize())?.[1];
    if (seams.includes(other) || condition === "slip") return false;
    if (condition === undefined || condition === "no-slip") return true;
    throw refusal(`developed flow runs between \`no-slip\` or \`slip\` walls, and ${quoted(other)} is neither.`);
  });
  return { ends: [starts[0], ends[0]], areWalls: [first, last] };
}
