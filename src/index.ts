export { InputError, RunError } from "./engine/errors.js";
export { type CalibrationOptions, calibrate } from "./run/calibration/calibrate.js";
export type { Fit } from "./run/calibration/fit.js";
export { check, type SceneReport } from "./run/check.js";
export {
  type MaterialPoint,
  type MaterialPointOptions,
  type MaterialResponse,
  materialPoint,
} from "./run/material-point.js";
export type { Progress, ResumeOptions, RunOptions } from "./run/options.js";
export { resume, run } from "./run/run.js";
export type { Summary } from "./run/summary.js";
export type { SweepResult, SweepRun } from "./run/sweep/collect.js";
export { type SweepOptions, sweep } from "./run/sweep/sweep.js";
export { describeShape, type ShapeDescription } from "./scene/describe-shape.js";
export type { Scene } from "./scene/schema/scene.js";
