// The performance page, from the figures that the benchmarks last gave.
import { escapeMarkdown, markdownTable } from "../src/formats/markdown.js";
import { type Entry, reaches, type Target, type Topic } from "./target.js";

export interface Measurement {
  machine: string;
  figures: Record<string, number>;
}

/** By the benchmark's name. */
export type Measurements = Record<string, Measurement | undefined>;

const INTRODUCTION = `<!-- bench/ writes this page. -->

# Performance

\`\`\`sh
apt-get install yade lammps freefem++ openmpi-bin libmumps-seq-5.5 libmetis5 libopenblas0
npm run bench -- grains spheres --peers DIR    # these two
npm run bench -- --peers DIR --record          # all, in about an hour; and write this page
\`\`\`

Unless it says otherwise, a benchmark times stepping alone, as CPU on one thread, and runs its peer straight afterwards. \`DIR\`
holds the peers' scripts, which are not part of this package. The peers are Debian's Yade 2023.02a, LAMMPS 20220106, FreeFem++ 4.11
and MUMPS 5.5.1. The speed of [the viewer and the output](viewer.md#speed) is on their page.`;

const CAUTION = `Each is a single run on a virtual machine, most of them with the other core busy. Its speed varies by half from
minute to minute, so trust the ratios, and those only to a fifth.`;

const short = (value: number): string =>
  value !== 0 && Math.abs(value) < 1e-3
    ? value.toExponential(1)
    : value.toLocaleString("en", Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 });

function targetCells(value: number, target?: Target): string[] {
  if (!target) return ["", ""];
  const verdict = (mark: number): string => `${short(mark)}${reaches(target, value, mark) ? "" : ": **missed**"}`;
  return [`at ${target.side} ${verdict(target.bound)}`, target.goal === undefined ? "" : verdict(target.goal)];
}

function rowsOf(name: string, { about, targets = {} }: Entry, measurement?: Measurement): string[][] {
  const heading = [`\`${name}\``, `**${about}**`, measurement ? "" : "not run", "", ""];
  const figures = Object.entries(measurement?.figures ?? {});
  return [
    heading,
    ...figures.map(([what, value]) => ["", escapeMarkdown(what), short(value), ...targetCells(value, targets[what])]),
  ];
}

export function performancePage(topics: Topic[], measurements: Measurements): string {
  const machines = new Set(Object.values(measurements).flatMap((each) => each?.machine ?? []));
  const sections = topics.flatMap(({ title, entries, notes }) => [
    `## ${title}`,
    markdownTable(
      ["benchmark", "figure", "measured", "target", "goal"],
      Object.entries(entries).flatMap(([name, entry]) => rowsOf(name, entry, measurements[name])),
    ),
    ...(notes ? [notes] : []),
  ]);
  return `${[INTRODUCTION, `The figures are from ${[...machines].join("; and ")}.\n${CAUTION}`, ...sections].join("\n\n")}\n`;
}
