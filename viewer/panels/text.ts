import { quaternionAt } from "../../src/compute/quaternion.js";
import { vectorAt } from "../../src/compute/vector.js";
import { counted } from "../../src/engine/words.js";
import { typeset } from "../../src/run/drawing/numbers.js";
import { lengthText, perDepth, withUnit } from "../../src/run/drawing/units.js";
import type { Backdrop } from "../../src/run/frames/backdrop.js";
import { rowOfId, type Snapshot } from "../../src/run/frames/snapshot.js";
import type { ViewIndex } from "../../src/run/view/protocol.js";
import { create, element, setRows } from "../dom.js";

/** The title, how the run stands, and its warnings. */
export function showIndex({ kind, title, status, error, warnings, facts, frames, report }: ViewIndex): void {
  document.title = `${title} · Grainworks`;
  element("title").textContent = title;
  const state = kind === "scene" ? "the start" : status;
  Object.assign(element("status"), { textContent: state, className: status ?? "running", hidden: !state });
  Object.assign(element("error"), { textContent: error, hidden: !error });
  element("report").hidden = !report || status === "running";
  element("timeline").hidden = kind !== "run" || frames.length === 0;
  element("settings").hidden = kind === "shape" || frames.length === 0;
  element("about").hidden = facts.length === 0;
  setRows(element("facts"), facts);

  const list = element("warnings");
  list.hidden = warnings.length === 0;
  list.children[0].textContent = counted(warnings.length, kind === "shape" ? "note" : "warning");
  list.children[1].replaceChildren(...warnings.map((warning) => create("li", warning)));
}

function grainRows({ grains }: Snapshot, { dimensions, shapes, materials }: Backdrop, id: number): string[][] {
  const row = rowOfId(grains, id);
  if (row < 0) return [[`grain ${id}`, "is not in this frame"]];
  const figures = (values: readonly number[]): string[] => values.map((value) => typeset(value));
  const vector = (values: Float64Array): string[] => figures(vectorAt(values, row).slice(0, dimensions));
  const turn = quaternionAt(grains.orientation, row);
  const flat = dimensions === 2;
  return [
    ["grain", String(id)],
    ["shape", shapes[grains.shape[row]].name],
    ["material", materials[grains.material[row]]],
    ["size", lengthText(grains.size[row])],
    ["position (m)", ...vector(grains.position)],
    flat
      ? ["angle (rad)", typeset(2 * Math.atan2(turn[3], turn[0]))]
      : ["orientation", turn.map((part) => typeset(part, 3)).join(", ")],
    ["velocity (m/s)", ...vector(grains.velocity)],
    ["spin (rad/s)", ...figures(vectorAt(grains.spin, row).slice(flat ? 2 : 0))],
    [withUnit("force", perDepth("N", dimensions)), ...vector(grains.force)],
  ];
}

export function showGrain(snapshot: Snapshot, backdrop: Backdrop, id?: number): void {
  element("picked").hidden = id === undefined;
  if (id !== undefined) setRows(element("grain"), grainRows(snapshot, backdrop, id));
}
