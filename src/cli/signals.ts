const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** From now on, these signals no longer end the process by themselves. */
export function onStopSignals(stop: () => void): void {
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
}
