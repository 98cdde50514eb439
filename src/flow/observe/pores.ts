// Means over a region of the pores: the scene's `measure` of pore pressure and permeability.
import { elementCount } from "../../fem/mesh/mesh.js";
import { shapesOver } from "../../fem/sampler.js";
import { middleOf } from "../../shape/geometry/transform.js";
import type { Vec2 } from "../../shape/outline/outline.js";
import { dot2 } from "../../shape/outline/plane.js";
import { depthIn, regionBounds } from "../../shape/region.js";
import type { Gauge } from "../setup.js";
import type { Load } from "./loads.js";
import type { Reader } from "./reader.js";

/** A drag below this share of the grains' buoyancy is rounding. */
const LEAST_DRAG = 1e-9;

/** How far a place, or its nearest image, is inside the gauge's region. */
function depthsIn({ region }: Gauge, { fluid }: Reader): (place: Vec2) => number {
  if (!region) return () => Number.POSITIVE_INFINITY;
  const { min, max } = regionBounds(region);
  const middle = middleOf({ min, max });
  return ([x, y]) => {
    const image: [number, number, number] = [x, y, 0];
    for (const { axis, period } of fluid.mesh.seams) {
      image[axis] -= period * Math.round((image[axis] - middle[axis]) / period);
      // A box that spans the period has no edge that way.
      if ("box" in region && max[axis] - min[axis] >= (1 - 1e-9) * period) image[axis] = middle[axis];
    }
    return depthIn(region, image);
  };
}

function fluidIn(gauge: Gauge, reader: Reader) {
  const { mesh } = reader.fluid;
  const depthAt = depthsIn(gauge, reader);
  const middle = gauge.region && middleOf(regionBounds(gauge.region));
  const sums = { area: 0, flux: [0, 0], pressure: 0, hydrostatic: 0 };
  for (let element = 0; element < elementCount(mesh); element++) {
    for (const shapes of shapesOver(mesh.kind, reader.fluid.ruleOf(element))) {
      reader.moveTo(element, shapes);
      if (depthAt(reader.place()) < 0) continue;
      const area = reader.cursor.areaRatio * shapes.point.weight;
      const drop = middle ? reader.dropFrom([middle[0], middle[1]]) : 0;
      sums.area += area;
      for (const [axis, part] of reader.velocity().entries()) sums.flux[axis] += area * part;
      sums.pressure += area * (reader.solvedPressure() + reader.restingPressure() + drop);
      sums.hydrostatic += area * reader.hydrostaticPressure();
    }
  }
  return sums;
}

/**
 * Darcy's k = µ q · f / |f|². The flux q is that of the fluid past the grains, and f is their drag, each over the whole
 * area of fluid and grains. A grain on the region's edge counts in part.
 */
function permeability(gauge: Gauge, reader: Reader, loads: Load[], fluid: ReturnType<typeof fluidIn>): number {
  const { bodies, viscosity } = reader.fluid.setup;
  const depthAt = depthsIn(gauge, reader);
  let [solid, buoyancy] = [0, 0];
  const [drag, carried] = [0, 1].map((): [number, number] => [0, 0]);
  for (const [index, { position, size, shadow = 0 }] of bodies.entries()) {
    const share = Math.min(Math.max(0.5 + depthAt(position) / size, 0), 1);
    const area = (Math.PI / 4) * size ** 2;
    solid += share * area;
    buoyancy += share * area * Math.hypot(...reader.slope);
    for (const axis of [0, 1]) {
      drag[axis] += share * (loads[index].total[axis] + (area + shadow) * reader.slope[axis]);
      carried[axis] += share * area * loads[index].velocity[axis];
    }
  }
  if (!(Math.hypot(...drag) > LEAST_DRAG * buoyancy)) return Number.NaN;
  const [x, y] = fluid.flux.map((flux, axis) => flux - (fluid.area * carried[axis]) / solid);
  return (viscosity * dot2([x, y], drag)) / dot2(drag, drag);
}

/** `loads` are those of the bodies. */
export function addGauges(row: Map<string, number>, reader: Reader, loads: Load[]): void {
  for (const gauge of reader.fluid.setup.gauges ?? []) {
    const { name, quantities } = gauge;
    const fluid = fluidIn(gauge, reader);
    if (quantities.includes("pore_pressure")) {
      row.set(`${name}_pore_pressure`, fluid.pressure / fluid.area);
      row.set(`${name}_excess_pressure`, (fluid.pressure - fluid.hydrostatic) / fluid.area);
    }
    if (quantities.includes("permeability")) row.set(`${name}_permeability`, permeability(gauge, reader, loads, fluid));
  }
}
