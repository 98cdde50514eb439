// What a framed sample amounts to as a material.
import { type Mat3, scaled, sumOf, transposed } from "../../compute/matrix.js";
import { scale } from "../../compute/vector.js";
import { volumeOf } from "../forms.js";
import type { Body } from "../generated/kernels.js";
import { forceOn } from "../host/bodies.js";
import type { System } from "../host/system.js";
import { cellColumns, matrixColumns } from "../loading/columns.js";
import type { Readings } from "../measure/tensor.js";
import type { Frame } from "./frame.js";
import type { Rig } from "./increment.js";

export const UNKNOWN: Mat3 = new Array<number>(9).fill(Number.NaN);

/** Cauchy's, from the contacts. Moments on the frame give it a skew part, which only Piola's stress keeps. */
export function stressOf({ relaxer, frame }: Rig): Mat3 {
  relaxer.survey();
  const { virial } = relaxer;
  return scaled(sumOf(virial, transposed(virial)), 0.5 / frame.presentVolume());
}

/** The cell holds half of each grain of the frame, and a quarter of each corner. */
export function solidFraction({ setup, grains }: System, frame: Frame): number {
  const areaOf = (ids: number[]): number => ids.reduce((sum, id) => sum + volumeOf(setup, grains[id].size), 0);
  const corners = [frame.outline.bottom, frame.outline.top].flatMap((side) => [side[0], side[side.length - 1]]);
  return (areaOf([...grains.keys()]) - areaOf(frame.ring) / 2 - areaOf(corners) / 4) / frame.presentVolume();
}

/** Without a rig, every value is NaN. `angles` are how far the grains have turned. */
export function sampleColumns(system: System, rig: Rig | undefined, angles: Float64Array): Readings {
  const stress = rig ? stressOf(rig) : UNKNOWN;
  const piola = rig?.frame.piolaStress((id) => scale(forceOn(system.body(id) as Body), -1));
  const solid = rig ? solidFraction(system, rig.frame) : Number.NaN;
  const sheet = rig?.relaxer.sheet;
  return {
    ...cellColumns(stress, rig?.frame.meanGradient() ?? UNKNOWN, 2),
    ...matrixColumns("piola", piola ?? UNKNOWN, 2),
    solid_fraction: solid,
    void_ratio: 1 / solid - 1,
    mean_overlap: sheet ? sheet.overlaps / Math.max(sheet.contacts, 1) : Number.NaN,
    mean_rotation: rig ? angles.reduce((sum, angle) => sum + Math.abs(angle), 0) / angles.length : Number.NaN,
  };
}
