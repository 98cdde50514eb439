// The report's section on a cell of grains under load.
import { vectorAt } from "../../compute/vector.js";
import type { ContactStates, TestResult } from "../../engine/engine.js";
import { known } from "../drawing/curves.js";
import { KEY_FONT, label } from "../drawing/legend.js";
import { typeset } from "../drawing/numbers.js";
import type { Curve } from "../view/protocol.js";
import { type Axis, plotOf } from "./plot.js";

/** The last stages get plots, with at most this many points each. */
const MOST_STAGES = 4;
const MOST_POINTS = 1500;
/** Sectors of a rose diagram in half a turn, and its place [px]. */
const SECTORS = 18;
const ROSE = { width: 240, height: 165, x: 120, y: 92, radius: 66 };
/** A stage counts as shear where the shape changes by this share of what the volume does. */
const SHEARING = 0.8;

type Column = (name: string) => number[];

/** The series of a run has these if it loads a cell. */
export const loadsCell = (curves: Curve[]): boolean => curves.some(({ name }) => name === "gradient_xx");

const isUnstrained = (stretch: number | null): boolean => Math.abs((stretch ?? 0) - 1) < 1e-14;

/** The rows of each stage, starting with the last of the stage before. */
function stagesOf(curves: Curve[]): { stage: number; rows: number[] }[] {
  const stages = curves.find(({ name }) => name === "stage")?.values ?? curves[0].values.map(() => 0);
  const widths = curves.find(({ name }) => name === "gradient_xx")?.values ?? [];
  return [...new Set(known({ values: stages }))].map((stage) => {
    const [first, end] = [Math.max(stages.indexOf(stage) - 1, 0), stages.lastIndexOf(stage)];
    // The last row of a preparation counts the strain anew.
    const last = end - Number(end > first && isUnstrained(widths[end]) && !isUnstrained(widths[end - 1]));
    const count = Math.min(last - first, MOST_POINTS);
    const rows = Array.from(
      { length: count + 1 },
      (_, nth) => first + Math.round(((last - first) * nth) / (count || 1)),
    );
    return { stage, rows };
  });
}

const rangeOf = (values: number[]): number => Math.max(...values) - Math.min(...values);
const axis = (title: string, values: number[], factor = 1): Axis => ({
  title,
  values: values.map((value) => value * factor),
});
const gapped = ({ title, values }: Axis): Axis<number | null> => ({
  title,
  values: values.map((value) => (Number.isFinite(value) ? value : null)),
});

function volumesOf(column: Column, dimensions: number): number[] {
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = [..."xyz"].flatMap((row) =>
    [..."xyz"].map((to) => column(`gradient_${row}${to}`)),
  );
  return xx.map((_, i) =>
    dimensions === 2
      ? xx[i] * yy[i] - xy[i] * yx[i]
      : xx[i] * (yy[i] * zz[i] - yz[i] * zy[i]) -
        xy[i] * (yx[i] * zz[i] - yz[i] * zx[i]) +
        xz[i] * (yx[i] * zy[i] - yy[i] * zx[i]),
  );
}

function stagePlots(column: Column, dimensions: number): string[] {
  const last = dimensions === 2 ? "y" : "z";
  const heights = column(`gradient_${last}${last}`);
  const shifts = column(`gradient_x${last}`);
  const axial = heights.map((height) => 1 - height / heights[0]);
  const shear = shifts.map((shift) => (shift - shifts[0]) / heights[0]);
  const volumes = volumesOf(column, dimensions);
  const swelling = volumes.map((volume) => volume / volumes[0] - 1);
  // Strain counts from the end of a frame's preparation, so that stage has none.
  if (axial.length === 2 && [axial, shear, swelling].every((strains) => rangeOf(strains) === 0)) return [];
  const isShear = rangeOf(shear) > rangeOf(axial);
  const strain = isShear ? axis("shear strain (%)", shear, 100) : axis("axial strain (%)", axial, 100);
  const [p, q] = [axis("p (kPa)", column("pressure"), 1e-3), axis("q (kPa)", column("deviator"), 1e-3)];
  const [lateral, upright] = [column("stress_xx"), column(`stress_${last}${last}`)];
  const driving = isShear
    ? axis("shear stress (kPa)", column(`stress_x${last}`), 1e-3)
    : axis(
        "axial less lateral stress (kPa)",
        lateral.map((stress, row) => stress - upright[row]),
        1e-3,
      );
  const path = { ...q, title: "p–q path: q (kPa)" };
  const isCompression = Math.max(rangeOf(shear), rangeOf(axial)) < SHEARING * rangeOf(swelling);
  const plots: [Axis, Axis][] = isCompression
    ? [
        [strain, p],
        [p, axis("void ratio", column("void_ratio"))],
      ]
    : [
        [strain, q],
        [strain, driving],
        [strain, axis("volume change (%)", swelling, 100)],
        [p, path],
      ];
  plots.push(
    [strain, axis("fabric: anisotropy", column("anisotropy"))],
    [strain, axis("fabric: coordination", column("coordination"))],
    [strain, axis("mean overlap (% of the radius)", column("mean_overlap"), 100)],
    [strain, axis("mean rotation (rad)", column("mean_rotation"))],
    [strain, axis("broken bonds", column("broken_bonds"))],
  );
  return plots
    .filter(([across, up]) => across.values.every(Number.isFinite) && up.values.some(Number.isFinite))
    .map(([across, up]) => plotOf(across, gapped(up)));
}

/** A weight for each direction in half a turn, drawn for the whole turn. */
function rose(title: string, weights: number[]): string {
  const greatest = Math.max(...weights);
  const point = (sector: number, length: number): string => {
    const angle = (Math.PI * sector) / SECTORS;
    return `${(ROSE.x + length * Math.cos(angle)).toFixed(1)} ${(ROSE.y - length * Math.sin(angle)).toFixed(1)}`;
  };
  const petals = [...weights, ...weights].map((weight, sector) => {
    const length = (ROSE.radius * weight) / greatest;
    return `M${ROSE.x} ${ROSE.y}L${point(sector - 0.5, length)}L${point(sector + 0.5, length)}Z`;
  });
  return [
    `<svg viewBox="0 0 ${ROSE.width} ${ROSE.height}" role="img" ${KEY_FONT}>`,
    label(0, 13, title, 'font-weight="bold" font-size="11.5"'),
    `<circle cx="${ROSE.x}" cy="${ROSE.y}" r="${ROSE.radius}" fill="none" stroke="#e2e6eb"/>`,
    `<path d="${petals.join("")}" fill="#0072b2" fill-opacity="0.75" stroke="#fff" stroke-width="0.5"/>`,
    "</svg>",
  ].join("");
}

/** In three dimensions the normals are seen along y, and each counts by how much of it lies in that plane. */
function roses({ first, normal, force }: ContactStates, dimensions: number): string[] {
  const [counts, pushes] = [0, 0].map(() => new Array<number>(SECTORS).fill(0));
  for (let row = 0; row < first.length; row++) {
    const [n, f] = [vectorAt(normal, row), vectorAt(force, row)];
    const [across, up] = [n[0], n[dimensions - 1]];
    const sector = (Math.round((SECTORS * Math.atan2(up, across)) / Math.PI) + 2 * SECTORS) % SECTORS;
    const weight = across * across + up * up;
    counts[sector] += weight;
    pushes[sector] += weight * Math.abs(n[0] * f[0] + n[1] * f[1] + n[2] * f[2]);
  }
  const means = pushes.map((push, sector) => push / counts[sector] || 0);
  const plane = dimensions === 2 ? "x–y" : "x–z";
  return means.some(Boolean)
    ? [rose(`contact normals, ${plane}`, counts), rose(`mean normal force, ${plane}`, means)]
    : [];
}

function resultList(result?: TestResult): string {
  const angle = (degrees?: number): string | undefined =>
    degrees === undefined ? undefined : `${degrees.toFixed(1)}°`;
  const rows = [
    ["peak friction angle", angle(result?.peak_friction_degrees)],
    ["strain at the peak", result?.peak_strain && `${typeset(100 * result.peak_strain, 2)}%`],
    [
      result?.is_critical ? "critical friction angle" : "last friction angle (not yet critical)",
      angle(result?.critical_friction_degrees),
    ],
    ["greatest dilatancy angle", angle(result?.dilatancy_degrees)],
    ["cycles completed", result?.cycles?.toString()],
  ].filter(([, value]) => value);
  return rows.length > 0
    ? `<dl>${rows.map(([name, value]) => `<div><dt>${name}</dt><dd>${value}</dd></div>`).join("")}</dl>`
    : "";
}

/** The curves must share their rows. */
export function elementTestSection(
  curves: Curve[],
  contacts: ContactStates,
  results: TestResult[],
  dimensions: number,
): string {
  const stages = stagesOf(curves).filter(({ rows }) => rows.length > 1);
  const sections = stages.slice(-MOST_STAGES).map(({ stage, rows }) => {
    const column: Column = (wanted) => {
      const values = curves.find(({ name }) => name === wanted)?.values ?? [];
      return rows.map((row) => values[row] ?? Number.NaN);
    };
    const result = results.find((each) => each.stage === stage);
    const title = `Stage ${stage}${result ? `: ${result.test.replace("_", " ")}` : ""}`;
    const plots = stagePlots(column, dimensions).join("\n");
    return plots && `<h2>${title}</h2>${resultList(result)}<div class="plots">${plots}</div>`;
  });
  return `${sections.join("\n")}<h2>Fabric at the end</h2><div class="plots">${roses(contacts, dimensions).join("\n")}</div>`;
}
