import { isBuiltin } from "node:module";
import { posix } from "node:path";

/** From the top. A file imports from its own layer and from those below. */
const LAYERS = [
  "src/cli/",
  "validation/",
  "src/index.",
  "src/run/",
  "src/scene/",
  "src/formats/",
  "src/flow/",
  "src/soft/",
  "src/rigid/",
  "src/fem/",
  "src/sparse/",
  "src/shape/",
  "src/compute/",
  "src/engine/",
];
const FORMATS = LAYERS.indexOf("src/formats/");

/** The only files below the formats that may use Node's modules, so that the engines can run in a browser. */
const ADAPTERS = ["src/compute/threads.ts", "src/compute/worker.ts", "src/compute/native.ts"];

const SPECIFIER = /(?:^\s*(?:import|export)\s(?:[^;"']*?\sfrom\s)?|\bimport\(\s*)["']([^"']+)["']/gm;

const layerOf = (path: string): number => LAYERS.findIndex((layer) => path.startsWith(layer));

function faultOf(file: string, specifier: string): string | undefined {
  const layer = layerOf(file);
  if (specifier.startsWith(".")) {
    const target = layerOf(posix.join(posix.dirname(file), specifier));
    if (target < 0) return "which is in no layer";
    return target < layer ? `from the higher layer ${LAYERS[target]}` : undefined;
  }
  if (!isBuiltin(specifier)) return undefined;
  if (layer > FORMATS && !ADAPTERS.includes(file)) return "but here only the thread adapter may use Node's modules";
  return layer === FORMATS && /^(node:)?fs\b/.test(specifier) ? "but formats know no file system" : undefined;
}

/** What is wrong with the imports of a file, whose path is given from the package's root. */
export function importFaults(file: string, source: string): string[] {
  if (layerOf(file) < 0) return [`${file} is in no layer.`];
  return [...source.matchAll(SPECIFIER)].flatMap(([, specifier]) => {
    const fault = faultOf(file, specifier);
    return fault ? `${file} imports ${specifier}, ${fault}.` : [];
  });
}
