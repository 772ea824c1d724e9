import { once } from 'node:events';
import { createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { toListenError, Settings } from '#platform';
import { addDays, toInstant, getLatest, toLocalDate, getSystemTimeZone } from '#time';
import { describeEvening } from '../evening/evening-printer.js';
import { type Runtime, withRuntime } from '../host/runtime.js';
import { printResult } from '../output.js';
import { DemoClock } from './demo-clock.js';
import { DEMO_KINDS, DemoHospital } from './demo-hospital.js';
import { DemoReplay } from './demo-replay.js';
import { DemoHistory } from './history/demo-history.js';

/** Whenever it is started, the demo opens just before a quarter hour's bookings begin. */
const START_TIME = '09:14';
const MAX_THREADS = 8;
/** The solve time limit with `--once`, where the user waits for the plan. */
const ONCE_TIME_LIMIT_SECONDS = 20;

export interface DemoFlags {
  once?: boolean;
  paper?: boolean;
  days?: number;
  timeLimit?: number;
}

export async function runDemo(flags: DemoFlags, command: Command): Promise<void> {
  const { once: isOnce, paper, days = 0, timeLimit } = flags;
  const settings = createDemoSettings(flags);
  const clock = new DemoClock();
  const startedAt = clock.now();
  if (!isOnce) {
    await checkPortsAreFree(settings);
    // A site skips the evenings before its creation, so it is created just after the first cut-off.
    const zone = settings.env.DRAGOMAN_TIMEZONE ?? getSystemTimeZone();
    clock.freezeAt(toInstant(addDays(toLocalDate(startedAt, zone), -days - 1), '18:00', zone));
  }
  const run = async (runtime: Runtime) => {
    const hospital = await DemoHospital.open(runtime, paper ? DEMO_KINDS.paper : DEMO_KINDS.campus);
    const { name, timeZone } = hospital.site;
    const replay = new DemoReplay(runtime, clock, hospital);
    const seconds = timeLimit ?? (isOnce ? ONCE_TIME_LIMIT_SECONDS : undefined);
    if (seconds) await hospital.setSolveTimeLimit(runtime, seconds);
    if (isOnce) {
      const report = await replay.orderFromHistory(getLatest(clock.now(), hospital.sentUntil));
      printResult(command, report, () => `${name} (synthetic data)\n\n${describeEvening(report)}`);
      if (report.confirmations.some(({ status }) => status !== 'sent')) process.exitCode = 1;
      return;
    }
    const today = toLocalDate(startedAt, timeZone);
    const firstDate = addDays(today, -days);
    const history = await DemoHistory.start(runtime, hospital, firstDate);
    try {
      const until = getLatest(toInstant(today, START_TIME, timeZone), hospital.sentUntil);
      await replay.replay(firstDate, until, () => history.storeFirstDraft());
      await history.storePast();
    } finally {
      await history.stop();
    }
    // Loaded only now, since `--once` needs no console.
    const { serveDemo } = await import('./live-demo.js');
    await serveDemo({ runtime, clock, hospital, people: replay.actors }, command);
  };
  await withRuntime(run, { settings, clock });
}

/** Without DRAGOMAN_DATA_DIR, each demo profile gets its own data directory, apart from a real installation's. */
function createDemoSettings({ paper }: DemoFlags): Settings {
  const { env, dataDir } = new Settings();
  return new Settings({
    // Nothing else needs a core while the demo waits for a plan.
    DRAGOMAN_SOLVER_THREADS: String(Math.min(availableParallelism(), MAX_THREADS)),
    ...process.env,
    DRAGOMAN_DATA_DIR: env.DRAGOMAN_DATA_DIR ?? `${dataDir}-${paper ? 'demo' : 'campus-demo'}`,
  });
}

/** Fails before the slow replay if a port is in use. */
async function checkPortsAreFree({ env }: Settings): Promise<void> {
  for (const kind of ['HTTP', 'MLLP'] as const) {
    const [host, port] = [env[`DRAGOMAN_${kind}_HOST`], env[`DRAGOMAN_${kind}_PORT`]];
    const probe = createServer().listen(port, host);
    await once(probe, 'listening').catch((error: unknown) => {
      throw toListenError(error, kind, host, port);
    });
    await once(probe.close(), 'close');
  }
}
