const LINE: usize = 64;

/** Keeps the compiler from dropping the reads. */
let sink = 0;

/** WebAssembly has no prefetch, but a tight loop of reads has many cache misses in flight at once. */
export function fetchLines(start: usize, bytes: usize): void {
  let seen = sink;
  for (const end = start + bytes; start < end; start += LINE) seen ^= load<i32>(start);
  sink = seen;
}
