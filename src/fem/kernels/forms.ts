/** Runs one of the routines that src/fem/form/compile.ts makes of the weak forms. */
export declare function integrate(row: usize, end: usize, scratch: usize, routine: i32): void;
