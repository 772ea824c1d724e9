import { describeClockAnomaly, checkMasterKeys, checkDiskLow, checkStorageWritable } from '#database';
import { sleep, type ServiceName } from '#platform';
import { listChannelOutages } from '#tables/notifier';
import type { Runtime } from './runtime.js';

const PROBE_TIMEOUT_MS = 3000;
/** The storage probe writes to the database, so its result is cached for this long. */
const PROBE_INTERVAL_MS = 5000;

export const PROBLEM_KINDS = ['database', 'storage', 'key', 'disk-low', 'clock', 'email', 'sms'] as const;
export type ReadinessProblems = Partial<Record<(typeof PROBLEM_KINDS)[number], string>>;

/** Under the other kinds the process stays available: it still stores messages and serves the console. */
export function isUnavailable({ database, storage, key }: ReadinessProblems): boolean {
  return Boolean(database ?? storage ?? key);
}

/**
 * Finds the problems that affect this process's readiness. Kafka is excluded, since ingest must accept messages without
 * it.
 */
export class ReadinessChecker {
  private probe: { at: number; fault: Promise<string | null> } | null = null;

  constructor(
    private readonly runtime: Runtime,
    private readonly services: readonly ServiceName[],
  ) {}

  async findProblems(): Promise<ReadinessProblems> {
    const { settings } = this.runtime;
    const [storage, stored, low] = await Promise.all([
      withFallback(this.probeStorage(), null),
      withFallback(this.findDatabaseProblems(), { database: 'the database does not answer' }),
      checkDiskLow(settings),
    ]);
    return { ...stored, ...(storage ? { storage } : low && { 'disk-low': low }) };
  }

  private async findDatabaseProblems(): Promise<ReadinessProblems> {
    const { dataSource, settings, clockGuard } = this.runtime;
    await dataSource.query('SELECT 1');
    const needsKey = this.services.includes('ingest') || this.services.includes('console');
    const key = needsKey ? await checkMasterKeys(dataSource.manager, settings) : null;
    const clockJump = await clockGuard.getAnomaly();
    // The cause may name an address, and this endpoint needs no sign-in.
    const outages = (await listChannelOutages(dataSource.manager)).map(({ channel }): [string, string] => [
      channel,
      'messages are not going out; the Monitoring page has the cause',
    ]);
    return {
      ...Object.fromEntries(outages),
      ...(key && { key }),
      ...(clockJump && { clock: describeClockAnomaly(clockJump) }),
    };
  }

  private probeStorage(): Promise<string | null> {
    if (!this.probe || performance.now() - this.probe.at > PROBE_INTERVAL_MS)
      this.probe = {
        at: performance.now(),
        fault: checkStorageWritable(this.runtime.dataSource, this.runtime.settings),
      };
    return this.probe.fault;
  }
}

async function withFallback<T>(work: Promise<T>, fallback: T): Promise<T> {
  const timeoutController = new AbortController();
  const timeout = sleep(PROBE_TIMEOUT_MS, timeoutController.signal).then(() => fallback);
  return Promise.race([work.catch(() => fallback), timeout]).finally(() => timeoutController.abort());
}
