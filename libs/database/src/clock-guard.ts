import { uptime } from 'node:os';
import type { DataSource, EntityManager } from 'typeorm';
import { Clock, type JobScheduler } from '#platform';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#time';
import {
  type ClockRecord,
  createClockRecord,
  readClockRecord,
  resetClockRecord,
  advanceClockRecord,
} from './clock-record.js';

/** A difference up to this size, from the monotonic clock or the record, is an ordinary adjustment. */
const TOLERANCE_MS = 5 * MINUTE_MS;
/** Work continues on the monotonic clock after a step up to this size. A larger one may mean a paused machine. */
const MAX_BRIDGED_STEP_MS = 12 * HOUR_MS;
/** Downtime up to this length, such as a long weekend, needs no confirmation. */
const MAX_DOWNTIME_MS = 4 * DAY_MS;
/** After downtime of `minDowntimeMs`, NTP gets `durationMs` to correct a wrong boot time before anything is ordered. */
const SETTLING = { minDowntimeMs: 6 * HOUR_MS, durationMs: 5 * MINUTE_MS };
const REWIND_POLL_INTERVAL_MS = 5000;

export interface ClockAnomaly {
  /** The last time that was trusted. */
  trustedAt: Date;
  /** The suspect reading of a machine's clock. */
  reading: Date;
  /** False if work continues on the monotonic clock. */
  holdsWork: boolean;
}

export function describeClockAnomaly({ trustedAt, reading }: ClockAnomaly): string {
  return (
    `the clock says ${reading.toISOString()}, but the last trusted time was ${trustedAt.toISOString()}. ` +
    'If the clock is wrong, correct it. If it is right, as after a long stop, run: dragoman clock confirm'
  );
}

/**
 * The system clock, checked against the monotonic clock and the last recorded time. A process that observes a step
 * continues on the monotonic clock, so that no record gets the wrong time.
 */
export class ClockGuard extends Clock {
  private anchor: { instant: number; tick: number; uptimeSeconds: number } | null = null;
  /** True if the reading is implausible and there is no monotonic time to use instead. */
  private hasAnomaly = false;
  private hasReportedAnomaly = false;
  /** A backward step up to this size corrects a start with a fast clock. */
  private downtimeMs = 0;
  private settledAtTick = 0;

  constructor(
    private readonly dataSource: DataSource,
    private readonly systemClock: Clock,
  ) {
    super();
  }

  now(): Date {
    const reading = this.systemClock.now();
    return new Date(reading.getTime() - this.getUnexplainedStepMs(reading));
  }

  /** False while guarded jobs are suspended. */
  isTrusted(): boolean {
    return !this.hasAnomaly && Math.abs(this.getUnexplainedStepMs(this.systemClock.now())) <= MAX_BRIDGED_STEP_MS;
  }

  /** True shortly after a start that followed long downtime, which cannot be told from a start with a fast clock. */
  isSettling(): boolean {
    return this.downtimeMs >= SETTLING.minDowntimeMs && performance.now() < this.settledAtTick;
  }

  /** Checks this machine's clock against the record, without writing. */
  async detectLocalAnomaly(): Promise<ClockAnomaly | null> {
    if (this.systemClock.isSimulated) return null;
    return this.evaluateReading(this.systemClock.now(), await readClockRecord(this.dataSource.manager));
  }

  /** Checks the clock and records the result. Every serving process calls this every few seconds. */
  async checkAndRecord(): Promise<void> {
    if (this.systemClock.isSimulated) return;
    const advancedRecord = await advanceClockRecord(this.dataSource.manager, this.systemClock.now(), TOLERANCE_MS);
    if (advancedRecord) {
      this.hasReportedAnomaly = this.evaluateReading(this.systemClock.now(), advancedRecord) !== null;
      return;
    }
    await this.dataSource.transaction(async (manager) => {
      const record = await readClockRecord(manager, 'FOR UPDATE');
      const reading = this.systemClock.now();
      const anomaly = this.evaluateReading(reading, record);
      if (!record) return createClockRecord(manager, reading);
      const gapMs = reading.getTime() - record.trustedAt.getTime();
      if (anomaly) {
        await manager.query(
          `UPDATE clock_record SET doubted_reading = $1, doubt_renewed_at = now(), doubt_holds_work = $2,
                                   trusted_at = greatest(trusted_at, $3)`,
          [reading, anomaly.holdsWork, this.hasAnomaly ? null : this.now()],
        );
      } else if (gapMs > TOLERANCE_MS || isCorrection(gapMs, record.downtimeMs)) {
        await resetClockRecord(manager, reading, this.downtimeMs);
      } else {
        // Another machine's anomaly stays on record while that machine renews it.
        await manager.query('UPDATE clock_record SET trusted_at = greatest(trusted_at, $1), doubted_reading = $2', [
          reading,
          !this.hasReportedAnomaly && record.isRenewed ? record.doubtedReading : null,
        ]);
      }
      this.hasReportedAnomaly = anomaly !== null;
    });
  }

  /** Returns this machine's anomaly, or else one recorded by another machine of the installation. */
  async getAnomaly(): Promise<ClockAnomaly | null> {
    if (this.systemClock.isSimulated) return null;
    const record = await readClockRecord(this.dataSource.manager);
    if (!record) return null;
    const { trustedAt, doubtedReading, doubtHoldsWork } = record;
    const reading = this.systemClock.now();
    if (this.hasAnomaly || this.getUnexplainedStepMs(reading) !== 0)
      return { trustedAt, reading, holdsWork: !this.isTrusted() };
    return doubtedReading && { trustedAt, reading: doubtedReading, holdsWork: doubtHoldsWork };
  }

  /** True if this machine's clock is within an hour of `instant`, the time that the user saw when confirming. */
  isNearInstant(instant: Date): boolean {
    return Math.abs(this.systemClock.now().getTime() - instant.getTime()) < HOUR_MS;
  }

  /** Records a user's confirmation that this machine's clock is correct. Other processes see it at their next check. */
  async confirm(manager: EntityManager): Promise<Date> {
    const reading = this.systemClock.now();
    await resetClockRecord(manager, reading, 0);
    this.acceptReading(reading, 0);
    return reading;
  }

  /** Schedules a job that runs the idempotent `repair` once in this process after each backward correction. */
  scheduleRewindJob(jobs: JobScheduler, name: string, repair: () => Promise<void>): void {
    let repairedRewindMs: number | undefined;
    jobs.watch(name, { tables: ['clock_record'], intervalMs: REWIND_POLL_INTERVAL_MS }, async () => {
      if (this.systemClock.isSimulated) return 'idle';
      const record = await readClockRecord(this.dataSource.manager);
      const now = this.now().getTime();
      const rewindMs = record?.rewoundFrom?.getTime() ?? 0;
      const hasAdoptedCorrection = record && now - record.trustedAt.getTime() <= TOLERANCE_MS;
      if (rewindMs === 0 || rewindMs === repairedRewindMs) return 'idle';
      // Until this process adopts the correction, `now` is still the time before it.
      if (!hasAdoptedCorrection) return 'poll';
      if (rewindMs > now) await repair();
      repairedRewindMs = rewindMs;
      return 'idle';
    });
  }

  private evaluateReading(reading: Date, record: ClockRecord | undefined): ClockAnomaly | null {
    const gapMs = reading.getTime() - (record?.trustedAt ?? reading).getTime();
    if (record && !this.isPlausible(reading, gapMs, record)) {
      this.hasAnomaly = this.getUnexplainedStepMs(reading) === 0;
      return { trustedAt: record.trustedAt, reading, holdsWork: !this.isTrusted() };
    }
    const recordedMs = record?.downtimeMs ?? 0;
    const downtimeMs =
      gapMs > TOLERANCE_MS || isCorrection(gapMs, recordedMs) ? Math.max(0, recordedMs + gapMs) : recordedMs;
    const sinceDowntimeMs = reading.getTime() - (record?.downtimeEndedAt?.getTime() ?? 0);
    const isAfterDowntime = gapMs >= SETTLING.minDowntimeMs || sinceDowntimeMs < SETTLING.durationMs;
    if (!this.anchor && isAfterDowntime) this.settledAtTick = performance.now() + SETTLING.durationMs;
    this.acceptReading(reading, downtimeMs);
    return null;
  }

  private isPlausible(reading: Date, gapMs: number, { trustedAt, doubtedReading, downtimeMs }: ClockRecord): boolean {
    if (Math.abs(gapMs) <= TOLERANCE_MS) return true;
    if (this.getUnexplainedStepMs(reading) !== 0) return false;
    if (isCorrection(gapMs, downtimeMs)) return true;
    // Another machine's clock may be ahead of this one, which has not stepped.
    if (gapMs < 0) return this.anchor !== null && -gapMs <= MAX_BRIDGED_STEP_MS;
    const isDoubted = doubtedReading && doubtedReading > trustedAt && +reading >= +doubtedReading - TOLERANCE_MS;
    return gapMs <= MAX_DOWNTIME_MS && !isDoubted;
  }

  private acceptReading(reading: Date, downtimeMs: number): void {
    this.hasAnomaly = false;
    this.downtimeMs = downtimeMs;
    this.anchor = { instant: reading.getTime(), tick: performance.now(), uptimeSeconds: uptime() };
  }

  /** Returns how far `reading` is ahead of the monotonic clock, or 0 if the difference has a harmless explanation. */
  private getUnexplainedStepMs(reading: Date): number {
    const { anchor } = this;
    if (!anchor || this.systemClock.isSimulated) return 0;
    const elapsedMs = reading.getTime() - anchor.instant;
    const stepMs = Math.round(elapsedMs - (performance.now() - anchor.tick));
    if (Math.abs(stepMs) <= TOLERANCE_MS || isCorrection(stepMs, this.downtimeMs)) return 0;
    // `performance.now` stops while the machine is suspended, but `uptime` does not.
    return Math.abs(elapsedMs - (uptime() - anchor.uptimeSeconds) * 1000) <= TOLERANCE_MS ? 0 : stepMs;
  }
}

/** True for a backward step that takes back no more than the apparent downtime. */
function isCorrection(stepMs: number, downtimeMs: number): boolean {
  return stepMs < -TOLERANCE_MS && -stepMs <= downtimeMs + TOLERANCE_MS;
}
