import type { Choice } from "../engine/engine.js";
import type { ShapeSummary } from "../scene/build/shapes.js";
import { loadScene, type SceneOptions, type SceneSource } from "../scene/load.js";
import { planSchedule, scheduleChoices } from "./schedule.js";

/** What a scene holds, and what the program would choose for it. */
export interface SceneReport {
  shapes: ShapeSummary[];
  /** All of them, those that come later too. */
  grains: number;
  walls: number;
  /** Whether the scene has a fluid. Its mesh, unknowns, memory and Reynolds number are among the choices. */
  fluid: boolean;
  /** The first time step [s]. */
  step: number;
  choices: Record<string, Choice>;
  warnings: string[];
}

/** Does all that a run does before its first step, and writes nothing. Throws an InputError where a run would. */
export async function check(scene: SceneSource, options: SceneOptions = {}): Promise<SceneReport> {
  const { simulation, shapes, grainCount, start } = loadScene(scene, options);
  const engine = start(1);
  try {
    return {
      shapes,
      grains: grainCount,
      walls: simulation.scenery.walls.length,
      fluid: simulation.model.engine === "flow",
      step: engine.step,
      choices: {
        ...simulation.choices,
        ...engine.choices,
        ...scheduleChoices(simulation, planSchedule(simulation, engine.step)),
      },
      warnings: [...simulation.warnings, ...engine.warnings],
    };
  } finally {
    await engine.close();
  }
}
