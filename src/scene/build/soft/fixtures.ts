// The holds, loads and probes of soft grains.
import { InputError } from "../../../engine/errors.js";
import { quoted } from "../../../formats/text.js";
import { curveEnd } from "../../../rigid/motion/curve.js";
import type { Motion } from "../../../rigid/motion/types.js";
import type { PlacedGrain } from "../../../rigid/setup.js";
import { boundaryNodesIn, boundaryPart, shapesAtPoint } from "../../../soft/body/boundary.js";
import { placedNodes, type Template } from "../../../soft/body/template.js";
import type { Hold, Load, Probe } from "../../../soft/setup.js";
import type { Path } from "../../faults.js";
import { angleOf } from "../../planar.js";
import type { HoldEntry, LoadEntry, SoftEntry } from "../../schema/grains/soft.js";
import { buildRegion } from "../../schema/regions.js";
import type { Context } from "../context.js";
import { buildMotion } from "../motion.js";

interface Body {
  id: number;
  template: Template;
  places: Float64Array;
}

const NOTHING_THERE = "A region is given in the scene's coordinates, as the grain lies at the start. Widen it";

const shiftsAlong = ({ parts }: Motion, axis: number): boolean =>
  parts.some((part) => "shift" in part && part.shift && curveEnd(part.shift[axis]) > 0);

const movesAlong = ({ motion }: Hold, axis: number): boolean =>
  shiftsAlong(motion, axis) || motion.parts.some((part) => "turn" in part);

/** Where two holds meet and agree, the node goes to the one that holds more axes, or else to the earlier. */
function shareNodes(earlier: Hold, later: Hold): void {
  const axes = [0, 1].filter((axis) => earlier.axes[axis] && later.axes[axis]);
  const nodes = later.nodes.filter((node) => earlier.nodes.includes(node));
  if (axes.length === 0 || nodes.length === 0) return;
  const loser = later.axes.every(Boolean) && !earlier.axes.every(Boolean) ? earlier : later;
  if (axes.some((axis) => movesAlong(earlier, axis) || movesAlong(later, axis)) || nodes.length === loser.nodes.length)
    throw new InputError(
      `${earlier.key} already holds a node of this part.`,
      "Keep the regions apart, or hold them `along` different axes.",
    );
  loser.nodes = loser.nodes.filter((node) => !nodes.includes(node));
}

export class Fixtures {
  readonly holds: Hold[] = [];
  readonly loads: Load[] = [];
  readonly probes: Probe[] = [];
  private readonly names: Set<string | undefined>;

  constructor(private readonly context: Context) {
    this.names = new Set(context.scene.walls.map(({ name }) => name));
  }

  add(entry: SoftEntry, index: number, grains: PlacedGrain[], templateOf: (id: number) => Template): void {
    const { holds = [], loads = [], probes = {} } = entry;
    if (holds.length + loads.length + Object.keys(probes).length === 0) return;
    const bodies = grains.map(({ id, size, orientation, position }): Body => {
      const template = templateOf(id);
      return { id, template, places: placedNodes(template, size, angleOf(orientation), position) };
    });
    const attempt = (key: Path, work: (path: Path) => void): void => {
      const path = ["grains", index, "soft", ...key];
      this.context.faults.attempt(path, () => work(path));
    };
    for (const [nth, hold] of holds.entries()) attempt(["holds", nth], (path) => this.hold(hold, path, bodies));
    for (const [nth, load] of loads.entries()) attempt(["loads", nth], (path) => this.load(load, path, bodies));
    for (const [name, point] of Object.entries(probes))
      attempt(["probes", name], () => this.probe(name, point, bodies[0]));
  }

  private claim(name: string, key?: string): void {
    if (this.names.has(name))
      throw new InputError(`a wall, hold or probe is already named ${quoted(name)}.`, "Give each a name of its own.", {
        key,
      });
    this.names.add(name);
  }

  private hold(entry: HoldEntry, path: Path, bodies: Body[]): void {
    const { name, region, along } = entry;
    if (name !== undefined && bodies.length > 1)
      throw new InputError("a named hold is for an entry of one grain.", "Remove the name.", { key: "name" });
    if (name !== undefined) this.claim(name, "name");
    const motion = entry.motion ? buildMotion(entry.motion, path, this.context) : { parts: [] };
    const axes = [along !== "y", along !== "x"] as const;
    if (along && shiftsAlong(motion, along === "x" ? 1 : 0))
      this.context.faults.warn([...path, "motion"], `only its part along ${along} is followed.`);
    const before = this.holds.length;
    for (const body of bodies) {
      const { id, places, template } = body;
      const nodes = boundaryNodesIn(template, places, region && buildRegion(region));
      if (nodes.length === 0) continue;
      const [x, y] = [0, 1].map((axis) => nodes.reduce((sum, node) => sum + places[2 * node + axis], 0) / nodes.length);
      const hold: Hold = { key: path.join("."), name, grain: id, nodes, axes, motion, centre: [x, y, 0] };
      for (const other of this.holds) if (other.grain === id) shareNodes(other, hold);
      this.holds.push(hold);
    }
    if (this.holds.length === before)
      throw new InputError("no node of the boundary lies in this region.", `${NOTHING_THERE}, or give more nodes.`, {
        key: "region",
      });
  }

  private load({ region, pressure, traction, force, factor }: LoadEntry, path: Path, bodies: Body[]): void {
    const key = path.join(".");
    const even = traction ?? force;
    const before = this.loads.length;
    for (const body of bodies) {
      const { length, shares, sweeps } = boundaryPart(body.template, body.places, region && buildRegion(region));
      if (length === 0) continue;
      const scale = force ? 1 / length : 1;
      this.loads.push({
        key,
        grain: body.id,
        forces: even && new Float64Array(2 * shares.length).map((_, at) => scale * shares[at >> 1] * even[at % 2]),
        pressures: pressure === undefined ? undefined : sweeps.map((sweep) => pressure * sweep),
        factor:
          factor === undefined
            ? { start: 1 }
            : { start: 0, change: { kind: "formula", expression: factor, key: `${key}.factor` } },
      });
    }
    if (this.loads.length === before)
      throw new InputError("no part of the boundary lies in this region.", `${NOTHING_THERE}.`, { key: "region" });
  }

  private probe(name: string, point: readonly number[], { id, template, places }: Body): void {
    this.claim(name);
    const shapes = shapesAtPoint(template, places, point);
    if (!shapes)
      throw new InputError(
        "this point is not on the grain.",
        "Give it in the scene's coordinates, as the grain lies at the start.",
      );
    this.probes.push({ name, grain: id, ...shapes });
  }
}
