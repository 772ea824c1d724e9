import type { Command } from 'commander';
import { In, IsNull, LessThanOrEqual } from 'typeorm';
import { pollUntil } from '#platform';
import { toLocalDate } from '#time';
import { getNextOpenDay } from '#staffing';
import { DispatchTrigger } from '#tables/dispatcher';
import { Delivery } from '#tables/notifier';
import { showStage } from '../command-progress.js';
import { type Runtime, withRuntime } from '../host/runtime.js';
import { withServices } from '../host/service-host.js';
import { printResult } from '../output.js';
import { describeEvening } from './evening-printer.js';
import { findUnsentOffers } from './evening-report.js';
import { runEvening } from './evening-runner.js';

const SCHEDULES_TIMEOUT_MS = 30_000;

export interface EveningFlags {
  date?: string;
  site: string;
  amend?: boolean;
}

export async function runEveningCommand({ site: siteId, date, amend }: EveningFlags, command: Command): Promise<void> {
  const report = await withRuntime(async (runtime) => {
    const site = await runtime.sites.get(siteId);
    const day = date ?? getNextOpenDay(site, toLocalDate(runtime.clock.now(), site.timeZone));
    return withServices(runtime, ['forecasting', 'optimizer', 'dispatcher', 'notifier'], async () => {
      const ordered = await runEvening(runtime, { siteId, date: day, amend, onProgress: showStage });
      await waitForSchedules(runtime, siteId);
      return { ...ordered, unsentOffers: await findUnsentOffers(runtime.dataSource.manager, siteId, day) };
    });
  });
  printResult(command, report, describeEvening);
  if (report.unsentOffers.length > 0 || report.confirmations.some(({ status }) => status !== 'sent'))
    process.exitCode = 1;
}

/** With no server running, nothing else would send the interpreters' schedules and the coordinator's notices. */
async function waitForSchedules({ dataSource, progress, clock }: Runtime, siteId: string): Promise<void> {
  const hasUnattemptedDelivery = () =>
    dataSource.manager.existsBy(Delivery, {
      siteId,
      status: 'pending',
      failure: IsNull(),
      kind: In(['schedule', 'offer', 'alert']),
      nextAttemptAt: LessThanOrEqual(clock.now()),
    });
  // Checked in pipeline order, so that a schedule in transit is not missed.
  const isDone = async () =>
    (await progress.areIdle(['dispatcher'])) &&
    !(await dataSource.manager.existsBy(DispatchTrigger, { siteId })) &&
    (await progress.areIdle(['notifier'])) &&
    !(await hasUnattemptedDelivery());
  await pollUntil(isDone, SCHEDULES_TIMEOUT_MS);
}
