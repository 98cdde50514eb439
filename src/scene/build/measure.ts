import { perAxis } from "../../compute/matrix.js";
import { norm, type Vec3 } from "../../compute/vector.js";
import { InputError } from "../../engine/errors.js";
import { type Gauge, PORE_QUANTITIES } from "../../flow/setup.js";
import { quoted } from "../../formats/text.js";
import type { BoundedRegion, Measurement, Quantity } from "../../rigid/measure/requests.js";
import { regionBounds } from "../../shape/region.js";
import type { MeasureEntry } from "../schema/measure.js";
import { buildRegion, type RegionEntry } from "../schema/regions.js";
import type { CheckedScene } from "../schema/scene.js";
import type { Catalogue } from "./catalogue.js";
import { type Context, periodsOf, showLength } from "./context.js";
import { grainsMove } from "./fluid/scope.js";

/** The quantity that each option belongs to. */
const OPTIONS = {
  through: "flow",
  heap: "repose",
  between: "mixing",
  split: "mixing",
  grains_per_sample: "mixing",
} as const;
/** A region may be longer than a period by this share, which is rounding. */
const ROUNDING = 1e-9;

/** These give NAME_vx or NAME_pressure. */
const LIKE_A_PROBE = ["flow", "stress"];

const isOfPores = (word: string): word is Gauge["quantities"][number] => PORE_QUANTITIES.some((each) => each === word);

/** No grain may count twice, so a box, or a cylinder along a periodic direction, is cut to one period. */
function regionInOnePeriod(entry: RegionEntry, scene: CheckedScene): BoundedRegion {
  let region = buildRegion(entry);
  for (const [axis, period] of periodsOf(scene).entries()) {
    const { min, max } = regionBounds(region);
    if (!period || max[axis] - min[axis] <= (period[1] - period[0]) * (1 + ROUNDING)) continue;
    const moved = (point: Vec3, to: number): Vec3 => perAxis((k) => (k === axis ? to : point[k]));
    if ("box" in region) {
      region = { box: { min: moved(min, period[0]), max: moved(max, period[1]) } };
    } else if ("cylinder" in region && isAlong(region.cylinder, axis)) {
      const { from, to, radius } = region.cylinder;
      region = { cylinder: { from: moved(from, period[0]), to: moved(to, period[1]), radius } };
    } else {
      const lengths = `${showLength(max[axis] - min[axis])} along ${"xyz"[axis]}, where the period is ${showLength(period[1] - period[0])}`;
      throw new InputError(`the region spans ${lengths}.`, "Make it smaller, or use a box.", { key: "region" });
    }
  }
  if ("behind" in region) throw new TypeError("The schema let through a region without bounds.");
  return region;
}

const isAlong = ({ from, to }: { from: Vec3; to: Vec3 }, axis: number): boolean =>
  from.every((value, k) => k === axis || value === to[k]);

function checkOptions({ scene, faults }: Context, entry: MeasureEntry, index: number, wanted: Quantity[]): void {
  const fault = (key: string, reason: string, remedy: string) => faults.add(["measure", index, key], reason, remedy);
  for (const [key, quantity] of Object.entries(OPTIONS)) {
    if (Reflect.get(entry, key) === undefined || wanted.includes(quantity)) continue;
    fault(key, "this key would have no effect.", `Add ${quantity} to ${quoted("what")}, or remove the key.`);
  }
  if (wanted.includes("repose") && norm(scene.gravity) === 0) {
    fault("what", "without gravity there is no angle of repose.", "Give the scene a gravity.");
  }
  if (!wanted.includes("mixing")) return;
  const { between = "entries", split } = entry;
  if (split !== undefined && between !== "sizes") {
    fault("split", "this key would have no effect.", "Add `between: sizes`, or remove the key.");
  }
  if (between === "entries" && scene.grains.length < 2) {
    const remedy = "Give each kind of grain an entry, or add `between`: materials, shapes or sizes.";
    fault(entry.between ? "between" : "what", "`grains` has only one entry, so there is nothing to mix.", remedy);
  }
  if (between === "materials" && Object.keys(scene.materials).length < 2 && !scene.grains.some(({ from }) => from)) {
    fault("between", "the scene has only one material, so there is nothing to mix.", "Use entries, shapes or sizes.");
  }
}

/** For each shape, the first variant of its entry. */
function shapeKinds(scene: CheckedScene, catalogue: Catalogue): number[] {
  const kinds = catalogue.shapes.map((_, shape) => shape);
  for (const name of Object.keys(scene.shapes)) {
    const variants = catalogue.shapesNamed(name);
    for (const shape of variants) kinds[shape] = variants[0];
  }
  return kinds;
}

export function buildMeasurements(
  context: Context,
  catalogue: Catalogue,
): { measurements: Measurement[]; gauges: Gauge[] } {
  const { scene, faults } = context;
  const names = new Set(scene.outlets.map(({ name }) => name));
  const gauges: Gauge[] = [];
  const measurements = scene.measure.map((entry, index) => {
    const { what, region, grains_per_sample: grainsPerSample, ...options } = entry;
    if (names.has(entry.name)) {
      const reason = `another measurement or an outlet is named ${quoted(entry.name)}.`;
      faults.add(["measure", index, "name"], reason, "Give each its own name.");
    }
    names.add(entry.name);
    const wanted = [...new Set([what].flat())];
    const quantities = wanted.filter((word): word is Quantity => !isOfPores(word));
    if (Object.hasOwn(scene.fluid?.probes ?? {}, entry.name) && wanted.some((word) => LIKE_A_PROBE.includes(word))) {
      const reason = `this would share the columns of the probe ${quoted(entry.name)}.`;
      faults.add(["measure", index, "name"], reason, "Give each its own name.");
    }
    const ofPores = wanted.filter(isOfPores);
    const bounded = region && faults.attempt(["measure", index], () => regionInOnePeriod(region, scene));
    if (ofPores.length > 0) gauges.push({ name: entry.name, quantities: ofPores, region: bounded });
    if (ofPores.length > 0 && !scene.fluid)
      faults.warn(["measure", index, "what"], `the scene has no fluid, so it has no ${ofPores.join(" or ")}.`);
    if (quantities.length > 0 && scene.fluid && !grainsMove(scene)) {
      const reason = `${quantities[0]} is not measured in a fluid in which no grain moves.`;
      faults.add(["measure", index, "what"], reason, `Choose from ${PORE_QUANTITIES.join(" and ")}.`);
    }
    checkOptions(context, entry, index, quantities);
    return {
      ...options,
      grainsPerSample,
      quantities,
      shapeKinds: entry.between === "shapes" ? shapeKinds(scene, catalogue) : undefined,
      region: bounded,
    };
  });
  return { measurements: measurements.filter(({ quantities }) => quantities.length > 0), gauges };
}
