import { grouped } from "../src/engine/words.js";
import { markdownTable } from "../src/formats/markdown.js";
import { grainColumns } from "../src/scene/grain-columns.js";
import { LIMITS } from "../src/scene/limits.js";
import { type Outline, outlinesAt, sceneOutline, variants } from "../src/scene/schema/outline.js";

const columnList = (dimensions: 2 | 3): string =>
  [...grainColumns(dimensions), "material"].map((name) => `\`${name}\``).join(", ");

const INTRODUCTION = `<!-- Made from src/scene/schema by \`npm run docs\`. -->

# Scenes

A scene is a YAML file, and so may be JSON too. \`grainworks init\` writes one to start from, and \`grainworks check\`
tries one without running it. Paths are relative to the scene. An unknown key is an error, and so is a key that would
have no effect. [equipment.md](equipment.md) shows the keys for walls, motion, inlets and sizes at work. To have an editor complete and check the keys, begin the scene with the path of
[scene.schema.json](scene.schema.json):

\`\`\`yaml
# yaml-language-server: $schema=node_modules/grainworks/docs/scene.schema.json
\`\`\`

## Units

A bare number is SI. A text may carry a unit, whose dimension is checked: \`24.177 mm\`, \`10 MPa\`, \`2.65 g/cm^3\`,
\`20 rpm\`.

| | |
|---|---|
| with a prefix (G, M, k, d, c, m, µ or u, n) | m, g, s, N, Pa, J, L, Hz |
| others | in, ft, t, lb, min, h, bar, psi, cP, rad, deg or °, rev, rpm, % |
| powers | \`m^3\`, \`m3\` or \`m³\` |
| products and quotients | A space or \`*\` multiplies. All that follows a \`/\` divides. |

## Two dimensions

With \`dimensions: 2\`, every [x, y, z] below is [x, y], a turn is an \`angle\`, and masses, rates and forces are per
metre of depth. Keys marked 2D or 3D are refused in the other kind of scene.

## Tables of grains

\`from:\` names a CSV file with a header and any of these columns, so the grains.csv of one run can start another:

${columnList(3)}

In two dimensions: ${columnList(2)}

Cells are SI, unless the heading has a unit: \`x (mm)\`. \`shape\` and \`material\` hold names from the scene. What the table
lacks comes from the entry's keys, or their defaults. \`id\` orders the rows, and the grains are then numbered like any
others. The columns that a fluid adds to grains.csv are passed over. Semicolons, tabs, decimal commas and a title above the header are understood.

## Limits

| | at most |
|---|---|
| size of a scene file | ${LIMITS.sceneBytes / 1e6} MB |
| lists and maps inside one another | ${LIMITS.nesting} |
| values, once aliases are written out | ${grouped(LIMITS.values)} |
| grains, in one process or for each [rank](mpi.md) | ${grouped(LIMITS.grains)} |
| grains, on any number of ranks | ${grouped(LIMITS.dividedGrains)} |
| densities of one material in a LAMMPS file | ${LIMITS.densities} |
`;

/** The outline of each entry of a list, or of a map with free names. */
const entriesOf = (outline: Outline): Outline[] =>
  variants(outline).flatMap(({ items, additionalProperties }) => items || additionalProperties || []);

/** The outline, at or directly in this one, that has keys. */
const withKeys = (outline: Outline): Outline | undefined =>
  [...variants(outline), ...entriesOf(outline)].find(({ properties }) => properties);

function row(key: string, outline: Outline, holder: Outline): string[] {
  const { title = "", description = "", default: fallback } = outline;
  const shown = JSON.stringify(fallback)?.replaceAll('"', "").replaceAll(",", ", ");
  const needed = holder.required?.includes(key.split(".").at(-1) as string) ? "required" : "";
  const mark = outline["x-dimensions"] ? `${outline["x-dimensions"]}D. ` : "";
  const form = title.replace(/\{.*\}/, "`$&`");
  return [`\`${key}\``, form, shown === undefined ? needed : `\`${shown}\``, mark + description];
}

/** Keys that several entries take in the same form, which is listed once. */
const SHARED_KEYS = ["region", "motion"];

function rows(holder: Outline, prefix = ""): string[][] {
  return Object.entries(holder.properties ?? {}).flatMap(([key, outline]) => {
    const inner = SHARED_KEYS.includes(key) ? undefined : withKeys(outline);
    return [row(prefix + key, outline, holder), ...(inner ? rows(inner, `${prefix}${key}.`) : [])];
  });
}

const table = (lines: string[][]): string => markdownTable(["key", "value", "default", "meaning"], lines);

function referencePage(scene: Outline): string {
  const top = Object.entries(scene.properties ?? {});
  const simple = top.flatMap(([key, outline]) => (withKeys(outline) ? [] : [row(key, outline, scene)]));
  const topics = top.flatMap(([key, outline]) => {
    const inner = withKeys(outline);
    const form = variants(outline).includes(inner as Outline) ? "" : ` It is ${outline.title}.`;
    const needed = scene.required?.includes(key) ? " Required." : "";
    return inner ? `## ${key}\n\n${outline.description}${form}${needed}\n\n${table(rows(inner))}\n` : [];
  });
  const shared = SHARED_KEYS.map((key) => {
    const inner = withKeys(outlinesAt(["grains", 0, key])[0]) as Outline;
    return `## ${key}\n\nThe keys of a \`${key}\`, wherever one stands.\n\n${table(rows(inner))}\n`;
  });
  return [INTRODUCTION, `## The whole scene\n\n${table(simple)}\n`, ...topics, ...shared].join("\n");
}

/** The text of each file that is made from the schema, by its path. */
export function sceneDocuments(): Record<string, string> {
  const scene = sceneOutline();
  return { "docs/scene.md": referencePage(scene), "docs/scene.schema.json": `${JSON.stringify(scene, null, 2)}\n` };
}
