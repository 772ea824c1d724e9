const DRAIN_TIMEOUT_MS = 25_000;

/**
 * Resolves at the first SIGINT or SIGTERM. If the drain then hangs, the process exits anyway: unfinished work is in the
 * database, and the next start takes it up.
 */
export function waitForStopSignal(): Promise<void> {
  return new Promise((resolve) => {
    // npm and the terminal each forward a Ctrl-C, so a second signal must not force an exit.
    const onSignal = () => {
      setTimeout(() => process.exit(1), DRAIN_TIMEOUT_MS).unref();
      resolve();
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  });
}
