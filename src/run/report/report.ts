import { basename, join, resolve } from "node:path";
import { isScalar, isSeq, parseDocument, visit } from "yaml";
import { ALONE, type Ranks } from "../../compute/mpi/ranks.js";
import type { Engine } from "../../engine/engine.js";
import { escapeMarkup } from "../../formats/vtk.js";
import { usesPeriodicCell } from "../../rigid/loading/cell-procedure.js";
import type { Simulation } from "../../scene/simulation.js";
import { readIfPresent, replaceFile } from "../disk.js";
import { NAMES } from "../folder.js";
import { backdropOf } from "../frames/backdrop.js";
import { snapshotOf } from "../frames/snapshot.js";
import { someContacts, someGrains } from "../ranks/gather.js";
import { readCurves } from "../series.js";
import { isSteadyFlow, type Summary } from "../summary.js";
import { elementTestSection, loadsCell } from "./element-test.js";
import { lineSection } from "./lines.js";
import { reportPage } from "./page.js";
import { pictureOf } from "./picture.js";

const POINTS_PER_PLOT = 1200;
const LONG_SCENE = 50_000;
/** Of the grains and contacts of many ranks, the first draws about this many at most. */
const MOST_DRAWN = { grains: 50_000, contacts: 50_000 };

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** With each list of plain values on one line. A long scene is not worth the time. */
function compact(scene: string): string {
  if (scene.length > LONG_SCENE) return scene;
  const document = parseDocument(scene);
  visit(document, (_, node) => {
    if (isSeq(node) && node.items.every(isScalar)) node.flow = true;
  });
  return document.errors.length > 0 ? scene : document.toString({ flowCollectionPadding: false });
}

/** Never throws, since no run may fail for its report's sake. Returns warnings. */
export function writeReport(
  folder: string,
  simulation: Simulation,
  engine: Engine,
  summary: Summary,
  ranks: Ranks = ALONE,
): string[] {
  const isDivided = ranks.size > 1;
  const grains = isDivided ? someGrains(ranks, engine.grains("loan"), MOST_DRAWN.grains) : undefined;
  const isTest = simulation.model.setup.stages.some(usesPeriodicCell);
  const contacts = isDivided && isTest ? someContacts(ranks, engine.contacts(), MOST_DRAWN.contacts) : undefined;
  if (ranks.rank > 0) return [];
  const warnings: string[] = [];
  function attempt<T>(what: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      warnings.push(`${what} (${messageOf(error)}).`);
      return undefined;
    }
  }
  attempt(`${NAMES.report} could not be written`, () => {
    const backdrop = backdropOf(simulation);
    const picture = attempt("The report has no picture", () =>
      pictureOf(
        { ...snapshotOf(engine), ...(grains && { grains }) },
        backdrop,
        isSteadyFlow(summary),
        grains && summary.grains,
      ),
    );
    const curves = attempt("The report has no plots", () => readCurves(join(folder, NAMES.series), POINTS_PER_PLOT));
    const elementTest = attempt("The report has no curves of the test", () => {
      if (!loadsCell(curves ?? [])) return undefined;
      const rows = readCurves(join(folder, NAMES.series), Number.POSITIVE_INFINITY);
      return elementTestSection(rows, contacts ?? engine.contacts(), summary.tests ?? [], backdrop.dimensions);
    });
    const page = reportPage({
      title: basename(resolve(folder)),
      summary,
      dimensions: backdrop.dimensions,
      picture: (picture ?? "") + warnings.map((note) => `<p class="note">${escapeMarkup(note)}</p>`).join(""),
      elementTest,
      lines: attempt("The report has no plots along the lines", () => lineSection(engine)),
      curves: curves ?? [],
      scene: compact(
        readIfPresent(join(folder, summary.inputs[0]))?.toString() ?? "Its copy is no longer in this folder.",
      ),
    });
    replaceFile(join(folder, NAMES.report), page);
  });
  return warnings;
}
