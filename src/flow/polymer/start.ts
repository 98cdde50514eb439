import { InputError } from "../../engine/errors.js";
import { rounded } from "../../engine/words.js";
import { placeOf } from "../boundary/rim.js";
import { placeInWords, valueAt } from "../formulas.js";
import { logOf } from "./conformation.js";
import type { Model } from "./models/model.js";
import { type ElasticSetup, modulusOf } from "./setup.js";
import type { Ground } from "./transport.js";

const KEY = "fluid.polymer.stress";

/** Writes ψ of each mode at each corner, from the scene's stress. */
export function writeStart({ stress, modes }: ElasticSetup, model: Model, ground: Ground, log: Float64Array): void {
  if (!stress) return;
  const { mesh } = ground;
  const modulus = modes.reduce((sum, mode) => sum + modulusOf(mode), 0);
  const components = log.length / (mesh.corners * modes.length);
  for (let corner = 0; corner < mesh.corners; corner++) {
    if (ground.isSound?.(corner) === false) continue;
    const place = placeOf(mesh, corner);
    const [xx, xy, yy] = stress.map((formula) => valueAt(formula, ...place, 0, KEY) / modulus);
    for (const [index, { parameter }] of modes.entries()) {
      const spring = model.springAt?.(xx + yy, parameter) ?? 1;
      const own = logOf((1 + xx) / spring, xy / spring, (1 + yy) / spring);
      if (!own) {
        throw new InputError(
          `no conformation has this stress at ${placeInWords(place)}: a polymer cannot push with more than its modulus.`,
          `Keep both principal stresses above −${rounded(modulus)} Pa. A shear xy needs a tension xx of about 2 xy² over that modulus.`,
          { key: KEY },
        );
      }
      log.set([...own, -Math.log(spring)].slice(0, components), (corner * modes.length + index) * components);
    }
  }
  ground.tame?.(log, components * modes.length);
}
