// What a rheometer would read: of planar shear, circular Couette flow, and flow along a channel.
import { evaluate } from "../../compute/expression.js";
import { elementCount } from "../../fem/mesh/mesh.js";
import { CELL_RULE, inArea } from "../../fem/quadrature.js";
import { shapesOver } from "../../fem/sampler.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { holdsFluid } from "../boundary/rim.js";
import { DROP, MEAN_VELOCITY } from "../forms.js";
import type { FlowSetup } from "../setup.js";
import type { Load } from "./loads.js";
import type { Reader } from "./reader.js";

const GAUSS = 1 / Math.sqrt(3);
/** Enough for the stress in a whole element, at less than half the cost. */
const LEAN_RULE = {
  triangles: [inArea(1 / 6, 1 / 6, 1 / 6), inArea(2 / 3, 1 / 6, 1 / 6), inArea(1 / 6, 2 / 3, 1 / 6)],
  quadrilaterals: [-GAUSS, GAUSS].flatMap((xi) => [-GAUSS, GAUSS].map((eta) => inArea(xi, eta, 1))),
};

/** Two walls with the fluid between them. */
interface Gap {
  /** The low or inner one first. */
  walls: [string, string];
  /** cos 2φ and sin 2φ, where φ is the angle from x to the stream at this place. */
  streamAt(place: Vec2): Vec2;
  /** That of a Newtonian fluid which would put the same loads on the walls. */
  viscosity(reader: Reader, loads: Load[]): number;
}

const isSliding = ({ boundaries }: FlowSetup, name: string): boolean => boundaries[name]?.kind === "velocity";

/** A wall has one velocity all along it. */
function isEven({ boundaries }: FlowSetup, name: string, axis: number, ends: Vec2[]): boolean {
  const wall = boundaries[name];
  if (wall?.kind !== "velocity") return true;
  return [0.37, 1.9].every((time) => {
    const speeds = ends.map((end) => evaluate(wall.velocity[axis], [...end, time]));
    return wall.velocity[1 - axis] === 0 && speeds.every((speed) => speed === speeds[0]);
  });
}

function straightGap(setup: FlowSetup, min: Vec2, max: Vec2): Gap | undefined {
  const { periodic = [null, null], density, gravity } = setup;
  if (!periodic[0] === !periodic[1]) return undefined;
  const axis = periodic[0] ? 0 : 1;
  const walls: Gap["walls"] = axis === 0 ? ["bottom", "top"] : ["left", "right"];
  const [length, width] = [max[axis] - min[axis], max[1 - axis] - min[1 - axis]];
  const streamAt = (): Vec2 => [axis === 0 ? 1 : -1, 0];
  if (walls.some((name) => isSliding(setup, name))) {
    const places = [0, 0.3, 0.77].map(
      (share): Vec2 => (axis === 0 ? [min[0] + share * length, min[1]] : [min[0], min[1] + share * length]),
    );
    if (!walls.every((name) => isEven(setup, name, axis, places))) return undefined;
    const viscosity = (_: Reader, [low, high]: Load[]): number =>
      ((low.total[axis] - high.total[axis]) * width) / (2 * length * (high.velocity[axis] - low.velocity[axis]));
    return { walls, streamAt, viscosity };
  }
  const { flowRate, pressureDrop } = periodic[axis] ?? {};
  if (flowRate === undefined && pressureDrop === undefined) return undefined;
  function viscosity({ fluid, velocityIntegral }: Reader): number {
    const carried = fluid.setup.bodies.reduce(
      (sum, { size, velocity }) => sum + (Math.PI / 4) * size ** 2 * (velocity?.[axis] ?? 0),
      velocityIntegral[axis],
    );
    const speed = flowRate === undefined ? carried / (length * width) : fluid.part(MEAN_VELOCITY)[axis];
    return ((fluid.part(DROP)[axis] / length + density * gravity[axis]) * width ** 2) / (12 * speed);
  }
  return { walls, streamAt, viscosity };
}

function roundGap(setup: FlowSetup, centre: Vec2, inner: number, outer: number): Gap | undefined {
  const walls: Gap["walls"] = ["inner", "outer"];
  const sliding = walls.map((name) => setup.boundaries[name]).filter((wall) => wall?.kind === "velocity");
  if (inner === 0 || sliding.length === 0 || sliding.some((wall) => !wall.centre)) return undefined;
  return {
    walls,
    streamAt([x, y]) {
      const [dx, dy] = [x - centre[0], y - centre[1]];
      return [(dy * dy - dx * dx) / (dx * dx + dy * dy), (-2 * dx * dy) / (dx * dx + dy * dy)];
    },
    viscosity({ fluid: { parts, mesh, velocity } }, loads) {
      const [low, high] = walls.map((wall) => {
        const node = parts.find(({ name }) => name === wall)?.edges.nodes[0] ?? 0;
        const [x, y] = [mesh.nodes[2 * node] - centre[0], mesh.nodes[2 * node + 1] - centre[1]];
        return (x * velocity[2 * node + 1] - y * velocity[2 * node]) / (x * x + y * y);
      });
      return ((loads[0].total[2] - loads[1].total[2]) * (inner ** -2 - outer ** -2)) / (8 * Math.PI * (high - low));
    },
  };
}

function gapOf(setup: FlowSetup): Gap | undefined {
  const { domain, force, surface } = setup;
  if (force || surface) return undefined;
  if (domain.kind === "box") return straightGap(setup, domain.min, domain.max);
  return domain.kind === "annulus" ? roundGap(setup, domain.centre, domain.inner, domain.outer) : undefined;
}

/** The mean over fluid and grains of the normal stress along the stream, less that across it (Batchelor 1970). */
function normalStressDifference({ streamAt }: Gap, reader: Reader, ofBodies: Load[]): number {
  const { fluid } = reader;
  const { mesh, setup } = fluid;
  let [sum, area] = [0, 0];
  for (let element = 0; element < elementCount(mesh); element++) {
    const rule = fluid.ruleOf(element);
    for (const shapes of shapesOver(mesh.kind, rule === CELL_RULE[mesh.kind] ? LEAN_RULE[mesh.kind] : rule)) {
      reader.moveTo(element, shapes);
      const [xx, xy, yy] = reader.extraStress();
      const [cos, sin] = streamAt(reader.place());
      const weight = reader.cursor.areaRatio * shapes.point.weight;
      sum += weight * ((xx - yy) * cos + 2 * xy * sin);
      area += weight;
    }
  }
  for (const [body, { position, size }] of setup.bodies.entries()) {
    const [[difference, shear], [cos, sin]] = [ofBodies[body].stresslet, streamAt(position)];
    sum += difference * cos + 2 * shear * sin;
    area += (Math.PI / 4) * size ** 2;
  }
  return sum / area;
}

/** `loads` are those of the boundaries, then of the bodies. */
export function addRheometer(row: Map<string, number>, reader: Reader, loads: Load[]): void {
  const { setup, parts, mesh } = reader.fluid;
  const gap = setup.polymer || setup.grainsMove ? gapOf(setup) : undefined;
  const walls = gap?.walls.map((wall) => parts.findIndex(({ name }) => name === wall));
  if (!gap || !walls?.every((wall) => wall >= 0 && holdsFluid(parts[wall].condition))) return;
  const viscosity = gap.viscosity(
    reader,
    walls.map((wall) => loads[wall]),
  );
  row.set("suspension_viscosity", Number.isFinite(viscosity) ? viscosity : Number.NaN);
  // The mean stress would lack an interface's own.
  if (!setup.phases) row.set("suspension_n1", normalStressDifference(gap, reader, loads.slice(mesh.boundaries.length)));
}
