// Times `dragoman plan` as a whole process against its targets, beside the time-indexed MIPs under native HiGHS.
// Usage: node bench/solver.mjs [small] [large] [auto] [mip] [--baseline DIR]   (default: small large)
// The mip part needs PyPI's highspy in the Python that PYTHON names. MIP_SECONDS limits each of its solves.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { formatDollars } from '#format';
import { formatShare, getExamplePath, readExample, runCheckout, runDragoman } from './planning-harness.mjs';
import { parseDayFile } from '#planning';
import { formatMinuteOfDay } from '#time';
import { buildProblem, sampleScenarios } from '../dist/libs/planning/src/problem/index.js';

const MAX_MEGABYTES = 1024;
const MIP_SECONDS = Number(process.env.MIP_SECONDS ?? 60);
const PYTHON = process.env.PYTHON ?? 'python3';
const HIGHS_SCRIPT = fileURLToPath(new URL('solver-highs.py', import.meta.url));
const LARGE_DAYS = ['short-sessions', 'health-system'];
const { values: options, positionals } = parseArgs({
  options: { baseline: { type: 'string' } },
  allowPositionals: true,
});
const parts = positionals.length > 0 ? positionals : ['small', 'large'];
const tempDirectory = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
const optima = readExample('optima');
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const printHeader = (...titles) => [titles, titles.map(() => '---')].forEach((cells) => printRow(...cells));

function runTimed(command, args, options) {
  const startedAt = performance.now();
  const run = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
  return { ...run, seconds: (performance.now() - startedAt) / 1000 };
}

/** Returns the run of median time out of `repeats`. Its `baseline` is the same for `--baseline`, run alternately. */
function measure(repeats, ...args) {
  const pairs = Array.from({ length: repeats }, () => [
    runDragoman(...args),
    options.baseline && runCheckout(options.baseline, args),
  ]);
  const getMedian = (side) =>
    pairs.map((pair) => pair[side]).sort((left, right) => left.seconds - right.seconds)[repeats >> 1];
  return { ...getMedian(0), baseline: options.baseline && getMedian(1) };
}

function printResult(work, run, seconds, quality, result, isGoodEnough) {
  const isMet = isGoodEnough && run.seconds <= seconds && run.megabytes < MAX_MEGABYTES;
  if (!isMet) process.exitCode = 1;
  const target = [`${seconds} s`, quality].filter(Boolean).join(', ');
  printRow(
    work,
    target,
    `${run.seconds.toFixed(2)} s`,
    result,
    `${run.megabytes.toFixed(0)} MB`,
    isMet ? 'met' : 'MISSED',
    ...(run.baseline ? [`${run.baseline.seconds.toFixed(2)} s, ${formatDollars(run.baseline.objective)}`] : []),
  );
}

/** An example day with scenarios drawn from its own forecast. */
function withListedScenarios(name, count) {
  const file = readExample(name);
  const { problem } = buildProblem(parseDayFile(file));
  file.scenarios = sampleScenarios(problem, 1, 'bench', count).map((visits) => ({
    outpatientMinutes: Object.fromEntries(
      visits.filter(({ booking }) => booking >= 0).map(({ id, minutes }) => [id, minutes]),
    ),
    emergencies: visits
      .filter(({ booking }) => booking < 0)
      .map(({ id, demandClass, at, minutes }) => ({
        id,
        language: problem.demandClasses[demandClass].language,
        at: formatMinuteOfDay(at),
        minutes,
      })),
  }));
  const path = join(tempDirectory, `${name}.json`);
  writeFileSync(path, JSON.stringify(file));
  return path;
}

function measureSmallDays() {
  for (const [name, seconds] of Object.entries({ 'paper-s30': 1, 'paper-s100': 1, 'busy-s30': 3 })) {
    const plan = measure(3, 'plan', getExamplePath(name));
    const isOptimal = plan.proven && Math.abs(plan.objective - optima[name].objective) <= 0.01;
    printResult(
      name,
      plan,
      seconds,
      'proven',
      `${formatDollars(plan.objective)}, ${plan.proven ? 'proven' : 'not proven'}`,
      isOptimal,
    );
  }
  const saa = measure(
    3,
    'plan',
    getExamplePath('paper'),
    ...'--method saa --replications 5 --samples 30 --validation 500'.split(' '),
  );
  printResult(
    "paper, SAA, M=5, S=30, S'=500",
    saa,
    1,
    '',
    `${formatDollars(saa.objective)}, ${saa.proven ? 'each solve proven' : 'not proven'}`,
    saa.proven,
  );
  const tabu = measure(3, 'plan', getExamplePath('paper'), '--method', 'tabu');
  const [tabuCost, saaCost] = [tabu, saa].map(
    ({ hires }) =>
      runDragoman('evaluate', getExamplePath('paper'), '--hire', hires.join(), '--seed', '2', '--validation', '2000')
        .objective,
  );
  const excess = tabuCost / saaCost - 1;
  printResult(
    'paper, tabu',
    tabu,
    2,
    'within 1% of SAA',
    `${formatShare(excess)} above SAA on 2,000 fresh scenarios`,
    excess <= 0.01,
  );
}

function measureLargeDays() {
  for (const name of LARGE_DAYS) {
    const plan = measure(1, 'plan', withListedScenarios(name, 10));
    const gap = plan.objective / plan.lowerBound - 1;
    const result = `${formatDollars(plan.objective)}, ${formatShare(gap)} above the bound`;
    printResult(`${name}, 10 listed scenarios`, plan, 60, 'within 1% of a bound', result, gap <= 0.01);
  }
}

function measureAuto() {
  for (const name of LARGE_DAYS) {
    const plan = measure(1, 'plan', getExamplePath(name));
    printResult(
      `${name}, sampled, auto`,
      plan,
      60,
      '',
      `${plan.hires.length} hires, ${formatDollars(plan.live.cost)} live`,
      true,
    );
  }
}

function solveNatively(name, form) {
  const file = join(tempDirectory, 'model.lp');
  try {
    runDragoman('plan', getExamplePath(name), '--mip-form', form, '--export-lp', file);
  } catch (error) {
    if (!error.message.includes('too large')) throw error;
    return ['', 'too large to export', '', ''];
  }
  // HiGHS checks its time limit only between steps, and one step of presolve can be long.
  const run = runTimed(PYTHON, [HIGHS_SCRIPT, file, String(MIP_SECONDS)], {
    timeout: 2000 * MIP_SECONDS,
  });
  if (run.signal) return [`${run.seconds.toFixed(1)} s`, 'no answer', '', ''];
  if (run.status !== 0) throw new Error(run.stderr);
  const { proven, objective, lowerBound, megabytes } = JSON.parse(run.stdout);
  if (proven && Math.abs(objective - optima[name].objective) > 0.01)
    throw new Error(`${name}: HiGHS proves ${objective}`);
  return [
    `${run.seconds.toFixed(1)} s`,
    objective === null ? 'none' : formatDollars(objective),
    proven ? 'proven' : lowerBound === null ? 'none' : formatDollars(lowerBound),
    `${megabytes.toFixed(0)} MB`,
  ];
}

function measureMips() {
  const probe = runTimed(PYTHON, ['-c', 'import highspy; print(highspy.Highs().version())']);
  if (probe.status !== 0)
    return console.log(`\nNative HiGHS skipped: install it with \`${PYTHON} -m pip install highspy\`.`);
  console.log(`\nNative HiGHS ${probe.stdout.trim()}, ${MIP_SECONDS} s for each solve.\n`);
  printHeader('Day', 'Method', 'Time', 'Best found', 'Bound', 'Peak memory');
  for (const name of ['paper-s2', 'paper-s30']) {
    const { seconds, objective, proven, lowerBound, megabytes } = measure(3, 'plan', getExamplePath(name));
    printRow(
      name,
      'Dragoman',
      `${seconds.toFixed(2)} s`,
      formatDollars(objective),
      proven ? 'proven' : formatDollars(lowerBound),
      `${megabytes.toFixed(0)} MB`,
    );
    for (const form of ['clique', 'pairwise']) printRow(name, `${form} MIP`, ...solveNatively(name, form));
  }
}

try {
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
  if (parts.some((part) => part !== 'mip'))
    printHeader(
      'Work',
      'Target',
      'Time',
      'Result',
      'Peak memory',
      'Verdict',
      ...(options.baseline ? ['Baseline'] : []),
    );
  if (parts.includes('small')) measureSmallDays();
  if (parts.includes('large')) measureLargeDays();
  if (parts.includes('auto')) measureAuto();
  if (parts.includes('mip')) measureMips();
} finally {
  rmSync(tempDirectory, { recursive: true, force: true });
}
