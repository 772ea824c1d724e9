// Plans every day that lists its scenarios, and has the independent referee check the schedules and the objective.
// Usage: referee.mjs DIRECTORY, which holds check-plan.mjs and days/ with optima.json.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const TOLERANCE_DOLLARS = 0.01;
const directory = resolve(process.argv[2] ?? '');
const cliPath = fileURLToPath(new URL('../../bin/dragoman', import.meta.url));
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const runDragoman = (...args) =>
  JSON.parse(execFileSync(process.execPath, [cliPath, ...args, '--json', '--schedules'], { maxBuffer: 1 << 28 }));

const { referee } = await import(pathToFileURL(join(directory, 'check-plan.mjs')).href);
const optima = readJson(join(directory, 'days/optima.json'));
const unchecked = new Set(Object.keys(optima));

function checkDay(file, day, optimum) {
  const plan = runDragoman('plan', file);
  const evaluation = runDragoman('evaluate', file, '--hire', plan.hires.join());
  for (const result of [plan, evaluation]) {
    const cost = referee(day, result);
    if (!(Math.abs(cost - result.objective) <= TOLERANCE_DOLLARS))
      throw new Error(`schedules cost ${cost}, not ${result.objective}`);
    if (!(result.lowerBound <= result.objective))
      throw new Error(`the bound ${result.lowerBound} is above the objective`);
    if (optimum === undefined) continue;
    if (!result.proven) throw new Error('not proven');
    if (!(Math.abs(cost - optimum) <= TOLERANCE_DOLLARS))
      throw new Error(`costs ${cost}, but the optimum is ${optimum}`);
  }
  return plan.objective;
}

for (const entry of readdirSync(join(directory, 'days')).filter((name) => name.endsWith('.json'))) {
  const [file, name] = [join(directory, 'days', entry), basename(entry, '.json')];
  const day = readJson(file);
  if (!day.scenarios) continue;
  unchecked.delete(name);
  try {
    console.log(`${name}: feasible, ${checkDay(file, day, optima[name]?.objective).toFixed(2)}`);
  } catch (error) {
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
if (unchecked.size > 0) {
  console.error(`No day file for: ${[...unchecked].join(', ')}`);
  process.exitCode = 1;
}
