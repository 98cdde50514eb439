// What the program decided about contact, and what it doubts.
import type { Choice } from "../engine/engine.js";
import type { Form } from "./forms.js";
import type { System } from "./host/system.js";
import { lawOf, sphereModel } from "./laws.js";
import { mix } from "./materials.js";
import { hasTrueFace } from "./step/overlap-step.js";

/** Lists of every pair of materials, or of every shape, would swamp a summary beyond this many. */
const MOST_LISTED = 6;

const REASONS = {
  spheres: "for every contact with a sphere, and of a disc with a disc or a wall",
  "facet-pressure":
    "lets flat faces rest; shapes that are not both angular meet by overlap-volume, unless the law is given",
  "overlap-volume": "conserves energy between meshes of any shape",
  "overlap-area": "for every contact with a polygon",
};

function shapesInUse({ setup, shapes, stock }: System): { name: string; form: Form }[] {
  const used = new Set<number>();
  for (const grain of stock.extremes) used.add(grain.shape);
  return [...used].map((index) => ({ name: setup.shapes[index].name, form: shapes[index] }));
}

function lawChoices(system: System): Record<string, Choice> {
  const { setup } = system;
  const choices: Record<string, Choice> = {};
  const shapes = shapesInUse(system);
  const laws = [...new Set(shapes.map(({ form }) => lawOf(setup, form)))];
  for (const law of laws) {
    const value = law === "spheres" ? sphereModel(setup).name : law;
    const names = shapes.filter(({ form }) => lawOf(setup, form) === law).map(({ name }) => name);
    const listed =
      names.length > MOST_LISTED ? `${names.slice(0, MOST_LISTED).join(", ")} and others` : names.join(", ");
    if (value !== setup.contact.law)
      choices[laws.length > 1 ? `contact.law for ${listed}` : "contact.law"] = { value, why: REASONS[law] };
  }
  if (laws.includes("overlap-volume") && setup.contact.exponent === undefined) {
    const why = "gives Hertz's law for round grains; the slightest overlaps take 2, so that flat faces come to rest";
    choices["contact.exponent"] = { value: 1.25, why };
  }
  return choices;
}

function materialChoices({ setup: { materials, contact } }: System): Record<string, Choice> {
  const choices: Record<string, Choice> = {};
  for (const [index, one] of materials.length > MOST_LISTED ? [] : materials.entries()) {
    for (const other of materials.slice(index)) {
      const { modulus, damping, restitution } = mix(one, other);
      if (!Number.isFinite(modulus)) continue;
      const pair = `${one.name} on ${other.name}`;
      if (contact.stiffness === undefined) {
        const why = "from `young` and `poisson`; with the grains' sizes it sets the stiffness";
        choices[`contact modulus, ${pair}`] = { value: modulus, unit: "Pa", why };
      }
      choices[`damping ratio, ${pair}`] = { value: damping, why: `gives a restitution of ${restitution}` };
    }
  }
  return choices;
}

export function contactChoices(system: System): Record<string, Choice> {
  const choices = { ...lawChoices(system), ...materialChoices(system) };
  const hasSheets = system.pieces.some(({ wall, obstacle }) => (wall.surface ?? wall.line) && !obstacle);
  if (hasSheets && system.sheetThickness > 0) {
    const why = "meshes and polygons meet solids, so each single skin is thickened on the side away from the grains";
    choices["wall thickness"] = { value: system.sheetThickness, unit: "m", why };
  }
  return choices;
}

export function contactWarnings(system: System): string[] {
  const { contact, materials } = system.setup;
  const shapes = shapesInUse(system);
  const warnings: string[] = [];
  const flat = shapes.find(({ form }) => "surface" in form && hasTrueFace(form));
  if (flat && (contact.exponent ?? 2) < 2) {
    warnings.push(
      `With an \`exponent\` below 2, the flat faces of ${flat.name} chatter and do not rebound as asked. Leave it out.`,
    );
  }
  const other = shapes.find(({ form }) => lawOf(system.setup, form) !== "spheres");
  if (other && materials.some((material) => material.surfaceEnergy || material.rollingFriction)) {
    warnings.push(
      `\`surface_energy\` and \`rolling_friction\` act only under the laws for spheres and discs, which grains of ${other.name} ` +
        "do not follow among themselves or against walls.",
    );
  }
  return warnings;
}
