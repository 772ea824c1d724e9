// Plans each campus day from its forecast, plays the blocks live on its listed scenarios, and has the independent
// referee check the schedules and the cost. Usage: campus.mjs DIRECTORY, which holds check-blocks.mjs and campus/.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const TOLERANCE_DOLLARS = 0.01;
const MIN_SAVING = { campus: 0.1, 'campus-small': 0 };
const MAX_LIVE_COST_ERROR = 0.05;
/** The schedules and the bound of a solve must be valid at any effort, so a low one suffices. */
const EFFORT = ['--effort', '0.1'];

const directory = resolve(process.argv[2] ?? '');
const cliPath = fileURLToPath(new URL('../../bin/dragoman', import.meta.url));
const getDayPath = (name) => join(directory, 'campus', `${name}.json`);
const readJson = (name) => JSON.parse(readFileSync(getDayPath(name), 'utf8'));
const runDragoman = (...args) =>
  JSON.parse(execFileSync(process.execPath, [cliPath, ...args, '--json'], { maxBuffer: 1 << 28 }));
const { referee } = await import(pathToFileURL(join(directory, 'check-blocks.mjs')).href);

function runWithReferee(name, command, ...flags) {
  const result = runDragoman(command, getDayPath(name), '--schedules', ...flags);
  const cost = referee(readJson(name), result);
  if (!(Math.abs(cost - result.objective) <= TOLERANCE_DOLLARS))
    throw new Error(`${command}: schedules cost ${cost}, not ${result.objective}`);
  return result;
}

function checkDay(name, baseline) {
  const plan = runDragoman('plan', getDayPath(name), '--no-explain');
  const hires = plan.blocks.map(({ interpreter, from, to }) => `${interpreter}@${from}-${to}`).join();
  const cost = runWithReferee(`${name}-s100`, 'evaluate', '--hire', hires, '--dispatch', 'live').objective;
  const saving = 1 - cost / baseline;
  if (!(saving >= MIN_SAVING[name])) throw new Error(`costs ${cost}, against the baseline's ${baseline}`);
  if (!(Math.abs(plan.live.cost / cost - 1) <= MAX_LIVE_COST_ERROR))
    throw new Error(`states ${plan.live.cost}, but costs ${cost}`);
  const { lowerBound, objective } = runWithReferee(`${name}-s100`, 'plan', ...EFFORT);
  if (!(lowerBound <= Math.min(cost, objective))) throw new Error(`the bound ${lowerBound} is above a cost`);
  return `feasible, ${cost.toFixed(2)} live, ${(100 * saving).toFixed(1)}% below the baseline; stated ${plan.live.cost.toFixed(2)}`;
}

const baselines = readJson('campus-baselines');
for (const name of Object.keys(MIN_SAVING)) {
  try {
    console.log(`${name}: ${checkDay(name, baselines[name].cost)}`);
  } catch (error) {
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
