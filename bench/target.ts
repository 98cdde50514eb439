import type { Benchmark } from "./benchmark.js";

/** What a figure must reach, and what it should. */
export interface Target {
  side: "most" | "least";
  bound: number;
  goal?: number;
}

export const most = (bound: number, goal?: number): Target => ({ side: "most", bound, goal });
export const least = (bound: number, goal?: number): Target => ({ side: "least", bound, goal });

export const reaches = ({ side }: Target, value: number, mark: number): boolean =>
  side === "most" ? value <= mark : value >= mark;

export interface Entry {
  /** As Markdown. */
  about: string;
  run: Benchmark;
  /** By the name of the figure. */
  targets?: Record<string, Target>;
}

/** A section of the performance page. */
export interface Topic {
  title: string;
  entries: Record<string, Entry>;
  /** As Markdown, below the table. */
  notes?: string;
}
