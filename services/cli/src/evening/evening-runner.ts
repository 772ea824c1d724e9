import { MoreThan } from 'typeorm';
import { InputError } from '#input';
import { pollUntil } from '#platform';
import { isOpenOn } from '#reference';
import { Delivery } from '#tables/notifier';
import { Evening, Plan } from '#tables/optimizer';
import { MINUTE_MS } from '#time';
import type { Runtime } from '../host/runtime.js';
import { findOrderDeliveries, type EveningReport, findOrders, readOrderedDay } from './evening-report.js';

const CATCH_UP_TIMEOUT_MS = 30 * MINUTE_MS;
const SOLVE_TIMEOUT_MS = 20 * MINUTE_MS;
/** Long enough for a killed notifier's heartbeat and lease to lapse. */
const SEND_TIMEOUT_MS = MINUTE_MS;
const MAX_AWAITED_ATTEMPTS = 3;
const ACTOR = 'command line';

export interface EveningRequest {
  siteId: string;
  date: string;
  amend?: boolean;
  onProgress?: (step: string) => void;
}

/**
 * Orders a date unless it is ordered, and waits until each agency's confirmation is out or is known to be stuck. The
 * optimizer, forecasting and notifier services must be running, in any process.
 */
export async function runEvening(runtime: Runtime, request: EveningRequest): Promise<EveningReport> {
  const { manager } = runtime.dataSource;
  const { siteId, date } = request;
  const site = await runtime.sites.get(siteId);
  const countRevisions = async () =>
    (await findOrders(manager, siteId, date)).reduce((sum, order) => sum + order.revision + 1, 0);
  const before = await countRevisions();
  const isOrdered = await manager.existsBy(Evening, { siteId, date, status: 'ordered' });
  if (!isOrdered && !isOpenOn(site, date)) {
    return { site: siteId, date, outcome: 'closed', hires: [], lines: [], plan: null, warnings: [], confirmations: [] };
  }

  const wasOrdered = (isOrdered && !request.amend) || (await planAndOrder(runtime, request));
  const isAmended = request.amend && (await countRevisions()) > before;
  request.onProgress?.('Sending the order');
  await waitForConfirmations(runtime, siteId, date);
  const outcome = !wasOrdered ? 'ordered' : isAmended ? 'amended' : 'unchanged';
  return { site: siteId, date, outcome, ...(await readOrderedDay(manager, site, date)) };
}

/** Returns whether the date was ordered before. */
async function planAndOrder(runtime: Runtime, { siteId, date, amend, onProgress }: EveningRequest): Promise<boolean> {
  const { manager } = runtime.dataSource;
  onProgress?.('Reading new feed messages');
  await runtime.progress.waitUntilCaughtUp(['optimizer', 'forecasting'], CATCH_UP_TIMEOUT_MS);

  onProgress?.(`Planning ${date}`);
  const previousRevision = (await manager.maximum(Plan, 'revision', { siteId, date })) ?? 0;
  const outcome = await runtime.commands.send(
    'evening.run',
    siteId,
    { date, amend, by: ACTOR },
    { timeoutMs: SOLVE_TIMEOUT_MS },
  );
  if (outcome.status === 'refused') throw new InputError(outcome.reason);
  if (outcome.status !== 'done')
    throw new Error(outcome.status === 'parked' ? outcome.reason : 'the optimizer did not answer');

  const isSolved = async () => !(await manager.existsBy(Plan, { siteId, date, status: 'queued', purpose: 'run' }));
  if (!(await pollUntil(isSolved, SOLVE_TIMEOUT_MS))) throw new Error(`the plan for ${date} is still being solved`);
  const failed = await manager.findOneBy(Plan, {
    siteId,
    date,
    status: 'failed',
    revision: MoreThan(previousRevision),
  });
  if (failed || !(await manager.existsBy(Evening, { siteId, date, status: 'ordered' }))) {
    throw new Error(`no plan could be made for ${date}${failed ? `: ${failed.failure}` : ''}`);
  }
  return (outcome.value as { alreadyOrdered: boolean }).alreadyOrdered;
}

async function waitForConfirmations(runtime: Runtime, siteId: string, date: string): Promise<void> {
  const { manager } = runtime.dataSource;
  await runtime.progress.waitUntilCaughtUp(['notifier'], CATCH_UP_TIMEOUT_MS);
  const unsent = (await findOrderDeliveries(manager, siteId, await findOrders(manager, siteId, date))).filter(
    ({ status }) => status !== 'sent',
  );
  // A rerun usually follows a fix, so retry the failed deliveries now.
  for (const { id } of unsent.filter(({ failure }) => failure !== null)) {
    await runtime.commands.send('delivery.retry', siteId, { deliveryId: id, by: ACTOR });
  }

  const blockedOrderIds = new Set<string>();
  for (const { id, subjectId, attemptCount } of unsent) {
    if (blockedOrderIds.has(subjectId)) continue;
    const read = () => manager.findOneByOrFail(Delivery, { id });
    await pollUntil(async () => {
      const delivery = await read();
      const lacksAddress = delivery.failure === 'no-address' && delivery.nextAttemptAt > runtime.clock.now();
      return (
        delivery.status !== 'pending' || lacksAddress || delivery.attemptCount >= attemptCount + MAX_AWAITED_ATTEMPTS
      );
    }, SEND_TIMEOUT_MS);
    if ((await read()).status !== 'sent') blockedOrderIds.add(subjectId);
  }
}
