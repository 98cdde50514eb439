import type { Engine, EngineOptions } from "../engine/engine.js";
import { InputError } from "../engine/errors.js";
import type { SoftSetup } from "./setup.js";

export function createSoftEngine(_setup: SoftSetup, _options: EngineOptions): Engine {
  throw new InputError("this version cannot run soft grains.", "Remove `soft`.", { key: "grains" });
}
