/** Runs one of the loops that src/soft/body/point-laws.ts makes of the laws. */
export declare function applyLaw(
  output: usize,
  end: usize,
  points: usize,
  offsets: usize,
  plastic: usize,
  moduli: usize,
  routine: i32,
): void;
