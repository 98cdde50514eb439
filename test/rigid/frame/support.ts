import { loadScene } from "../../../src/scene/load.js";

export const start = (scene, threads = 1) => loadScene(scene).start(threads);

/** A row at the start and at each milestone or pause. */
export function rowsOf(engine, steps = Infinity) {
  const rows = [Object.fromEntries(engine.measure())];
  while (!engine.finished) {
    engine.advance({ time: Infinity, steps });
    rows.push(Object.fromEntries(engine.measure()));
  }
  return rows;
}

export function finish(scene, threads = 1) {
  const engine = start(scene, threads);
  const rows = rowsOf(engine);
  void engine.close();
  return { engine, rows, last: rows.at(-1), grains: engine.grains() };
}
