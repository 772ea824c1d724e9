import type { Command } from 'commander';
import { JobScheduler, SERVICE_NAMES, pollUntil } from '#platform';
import { Plan } from '#tables/optimizer';
import { addDays, addMonths, toInstant, toLocalDate, toLocalTime, toMonth, MINUTE_MS } from '#time';
import type { Runtime } from '../host/runtime.js';
import { ServiceHost } from '../host/service-host.js';
import { printResult, isJsonOutput } from '../output.js';
import { waitForStopSignal } from '../service/stop-signal.js';
import { addDemoBill } from './demo-bill.js';
import type { DemoClock } from './demo-clock.js';
import type { DemoHospital } from './demo-hospital.js';
import { createAgencyLinks, createDemoLinks } from './demo-links.js';
import type { DemoActors } from './demo-actors.js';
import { HISTORY_DAYS } from './history/demo-history.js';

/**
 * The clock is accelerated, since little happens at real speed. This ends before an idle viewer's session would expire.
 */
const FAST_FORWARD = { pace: 6, until: '11:00' };
const SIMULATION_INTERVAL_MS = 2000;
const PLAN_TIMEOUT_MS = 20 * MINUTE_MS;

interface Demo {
  runtime: Runtime;
  clock: DemoClock;
  hospital: DemoHospital;
  people: DemoActors;
}

/** Serves the hospital as its day goes on, until it is stopped. Tomorrow's plan is left for the viewer to approve. */
export async function serveDemo({ runtime, clock, hospital, people }: Demo, command: Command): Promise<void> {
  const { settings, dataSource, commands } = runtime;
  const { site } = hospital;
  const stopping = waitForStopSignal();
  const host = await ServiceHost.start(runtime, SERVICE_NAMES, { serving: true });
  const sender = hospital.createSender(runtime, host);
  const simulationJobs = new JobScheduler(runtime.log);
  try {
    // Like a real sender that reconnects, the feed begins by repeating its last message.
    await sender.send(hospital.lastMessage ? [hospital.lastMessage] : []);
    const { urls, interpreterId } = await createDemoLinks(runtime, site);
    const [today, time] = [toLocalDate(clock.now(), site.timeZone), toLocalTime(clock.now(), site.timeZone)];
    const date = addDays(today, 1);
    if (!(await dataSource.manager.existsBy(Plan, { siteId: site.id, date })))
      await commands.send('plan.request', site.id, { date, by: 'demo' });

    clock.resume({ pace: FAST_FORWARD.pace, until: toInstant(today, FAST_FORWARD.until, site.timeZone) });
    people.viewerId = interpreterId;
    simulationJobs.schedule('play the feed', SIMULATION_INTERVAL_MS, () =>
      sender.send(hospital.takeMessagesUntil(clock.now())),
    );
    simulationJobs.schedule('play the interpreters', SIMULATION_INTERVAL_MS, () => people.publishDueActions());
    simulationJobs.schedule('play the agencies', SIMULATION_INTERVAL_MS, () => people.answerOrders(date));
    simulationJobs.schedule('pass on the orders', SIMULATION_INTERVAL_MS, createOrderPrinter(runtime, site.id, date));
    simulationJobs.start();

    const pages = {
      'The console (this link works once)': urls.signInUrl,
      "The emergency department's page": urls.unitUrl,
      "An interpreter's page": urls.interpreterUrl,
      "The agency's page": urls.agencyUrl,
    };
    // JSON output is a single value that includes the hires, so only it waits for the plan.
    const hires = isJsonOutput(command) ? await waitForPlannedHires(runtime, site.id, date) : [];
    printResult(command, { site: site.id, date, hires, ...urls }, () =>
      [
        `${site.name} (synthetic data, in ${settings.dataDir})`,
        `Its clock reads ${time}${time < FAST_FORWARD.until ? `, and runs ${FAST_FORWARD.pace} times faster than real time until ${FAST_FORWARD.until}` : ''}.\n` +
          `The reports hold at least ${HISTORY_DAYS} simulated days, and last month is ready to close on the Month end page.\n` +
          `The plan for ${date} will be on the Tomorrow page in a moment, for you to approve.`,
        ...Object.entries(pages).flatMap(([title, url]) => (url ? [`${title}:\n${url}`] : [])),
        'Press Ctrl-C to stop.',
      ].join('\n\n'),
    );
    // Added after the links are printed, so that it does not delay them.
    await addDemoBill(runtime, site, addMonths(toMonth(today), -1));
    await stopping;
  } finally {
    sender.close();
    await simulationJobs.stop();
    await host.stop();
  }
}

/** Once the viewer has approved the plan, they can also answer it as its agencies. */
function createOrderPrinter(runtime: Runtime, siteId: string, date: string): () => Promise<void> {
  const printedReferences = new Set<string>();
  return async () => {
    for (const [reference, url] of await createAgencyLinks(runtime, siteId, date)) {
      if (!printedReferences.has(reference)) console.error(`\nAnswer order ${reference} as its agency:\n${url}`);
      printedReferences.add(reference);
    }
  };
}

async function waitForPlannedHires(
  { dataSource: { manager } }: Runtime,
  siteId: string,
  date: string,
): Promise<string[]> {
  await pollUntil(async () => !(await manager.existsBy(Plan, { siteId, date, status: 'queued' })), PLAN_TIMEOUT_MS);
  return (await manager.findOne(Plan, { where: { siteId, date }, order: { revision: 'DESC' } }))?.result?.hires ?? [];
}
