// Replays the synthetic campus hospital through the real services, and compares each plan with what happened.
// Usage: node bench/week.mjs [--days 7] [--seed 1] [--effort-percent 5] [--dump FILE]
//        node bench/week.mjs --load FILE [--load FILE ...]   (prints the report of earlier dumps)
// With WEEK_DATA_DIR set to an empty directory, the database is kept there.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Settings } from '#platform';
import { createAccessServices, COMMAND_LINE } from '#services/console';
import { DispatchVisit } from '#tables/dispatcher';
import { Plan } from '#tables/optimizer';
import { addDays, toInstant } from '#time';
import { DemoClock } from '../dist/services/cli/src/demo/demo-clock.js';
import { DEMO_KINDS, DemoHospital } from '../dist/services/cli/src/demo/demo-hospital.js';
import { DemoReplay } from '../dist/services/cli/src/demo/demo-replay.js';
import { withRuntime } from '../dist/services/cli/src/host/runtime.js';
import { ServiceHost } from '../dist/services/cli/src/host/service-host.js';
import { buildRealDay, printReport } from './week-report.mjs';

const [TIME_ZONE, FIRST_DATE] = ['America/Chicago', '2027-02-01'];
/** A coarser clock would put every arrival and check-out on its grid, which lengthens waits. */
const HOSPITAL_KIND = { ...DEMO_KINDS.campus, stepMinutes: 1 };
/** Never reached, so that a plan depends on the effort and not on the machine. */
const SOLVE_SECONDS = 600;

async function readSpending(runtime, lastDate) {
  const host = await ServiceHost.start(runtime, ['console'], { serving: true });
  try {
    const token = { name: 'bench', role: 'coordinator', siteId: 'main', agencyId: null, expiresInDays: null };
    const { secret } = await createAccessServices(runtime).tokens.create(COMMAND_LINE, token);
    const url = `http://127.0.0.1:${runtime.settings.httpPort}/api/v1/sites/main/reports/spending?from=${FIRST_DATE}&to=${lastDate}`;
    return (await (await fetch(url, { headers: { authorization: `Bearer ${secret}` } })).json()).items;
  } finally {
    await host.stop();
  }
}

/** Adds to a row of `reports/spending` the inputs that simulate its date again. */
async function readDay({ dataSource: { manager } }, site, spending) {
  const { date } = spending;
  const plans = await manager.find(Plan, { where: { date }, order: { revision: 'DESC' } });
  const plan = plans.find(({ approvedAt, result }) => approvedAt && result.live.money.paid === spending.planned.paid);
  const { dayFile, result } = plan;
  const visits = await manager.findBy(DispatchVisit, { date });
  const team = { hires: result.hires, blocks: result.blocks };
  return { spending, dayFile, team, realDay: buildRealDay(site, dayFile, visits), visits };
}

async function replayDays({ days, seed, 'effort-percent': effortPercent }) {
  const lastDate = addDays(FIRST_DATE, Number(days) - 1);
  const dataDirectory = process.env.WEEK_DATA_DIR ?? mkdtempSync(join(tmpdir(), 'dragoman-week-'));
  const settings = new Settings({
    DRAGOMAN_DATA_DIR: dataDirectory,
    DRAGOMAN_TIMEZONE: TIME_ZONE,
    DRAGOMAN_HTTP_PORT: '0',
    DRAGOMAN_MLLP_PORT: '0',
    DRAGOMAN_SOLVER_THREADS: '1',
    DRAGOMAN_SOLVER_EFFORT_PERCENT: effortPercent,
  });
  const clock = new DemoClock();
  clock.freezeAt(toInstant(addDays(FIRST_DATE, -1), '12:00', TIME_ZONE));
  const replay = async (runtime) => {
    const hospital = await DemoHospital.open(runtime, HOSPITAL_KIND, Number(seed));
    await hospital.setSolveTimeLimit(runtime, SOLVE_SECONDS);
    // The last night shift ends on the morning after.
    const until = toInstant(addDays(lastDate, 1), '07:45', TIME_ZONE);
    await new DemoReplay(runtime, clock, hospital).replay(FIRST_DATE, until);
    const deadLetters = await runtime.deadLetters.list();
    if (deadLetters.length > 0) throw new Error(`${deadLetters.length} dead letters: ${deadLetters[0].reason}`);
    const rows = await readSpending(runtime, lastDate);
    return Promise.all(rows.map(async (row) => ({ seed, ...(await readDay(runtime, hospital.site, row)) })));
  };
  try {
    return await withRuntime(replay, { settings, clock });
  } finally {
    if (!process.env.WEEK_DATA_DIR) rmSync(dataDirectory, { recursive: true, force: true });
  }
}

const { values: options } = parseArgs({
  options: {
    days: { type: 'string', default: '7' },
    seed: { type: 'string', default: '1' },
    'effort-percent': { type: 'string', default: '5' },
    dump: { type: 'string' },
    load: { type: 'string', multiple: true },
  },
});
const days = options.load?.flatMap((path) => JSON.parse(readFileSync(path, 'utf8'))) ?? (await replayDays(options));
if (options.dump) writeFileSync(options.dump, JSON.stringify(days));
printReport(days);
const { user, system } = process.cpuUsage();
console.log(`${Math.round(process.uptime())} s elapsed, ${Math.round((user + system) / 1e6)} s of processor time.`);
