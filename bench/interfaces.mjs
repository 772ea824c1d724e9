// Times every command, API route and page on a synthetic campus hospital, at the usual size and at ten times that.
// Usage: node bench/interfaces.mjs [--grow visits|history] [--only REGEX] [--seed N] [--weeks N] [--top N] [--baseline DIR]
// --only matches names such as "route GET /sites", "command roster list" and "page today".
import { parseArgs } from 'node:util';

import { measureCommands } from './interfaces/commands.mjs';
import { startHospital } from './interfaces/hospital.mjs';
import { measurePages } from './interfaces/pages.mjs';
import { measureRoutes } from './interfaces/routes.mjs';

const FACTOR = 10;
/** Below this time, a ratio is mostly noise. */
const MIN_GROWTH_MS = 50;
const MEASURES = { page: measurePages, route: measureRoutes, command: measureCommands };

const { values: options } = parseArgs({
  options: {
    grow: { type: 'string', default: 'visits' },
    only: { type: 'string', default: '' },
    seed: { type: 'string', default: '1' },
    weeks: { type: 'string', default: '9' },
    top: { type: 'string', default: '15' },
    baseline: { type: 'string' },
  },
});
if (!['visits', 'history'].includes(options.grow))
  throw new Error(`--grow must be visits or history, not ${options.grow}`);
const usual = { seed: Number(options.seed), weekCount: Number(options.weeks), copyCount: 1 };
const large =
  options.grow === 'visits' ? { ...usual, copyCount: FACTOR } : { ...usual, weekCount: FACTOR * usual.weekCount };

const rows = new Map();
for (const [size, parameters] of Object.entries({ usual, large })) {
  console.error(`Building the ${size} hospital...`);
  const hospital = await startHospital(parameters);
  try {
    for (const [kind, measure] of Object.entries(MEASURES)) {
      const isSelected = (name) => new RegExp(options.only).test(`${kind} ${name}`);
      for await (const result of measure(hospital, isSelected, options.baseline)) {
        const name = `${kind} ${result.name}`;
        rows.getOrInsert(name, { name, kind, usual: {}, large: {} })[size] = result;
        console.error(
          `${size} ${name}: ${result.problem?.slice(0, 200).trim() ?? `${Math.round(result.milliseconds)} ms`}`,
        );
      }
    }
  } finally {
    await hospital.stop();
  }
}

function printTable(title, header, lines) {
  console.log(`\n## ${title}\n`);
  for (const cells of [header, header.map(() => '---'), ...lines]) console.log(`| ${cells.join(' | ')} |`);
}

const getGrowth = ({ usual, large }) => large.milliseconds / usual.milliseconds;
function printRanking(title, candidates, getScore) {
  const format = (value, digits = 0) => (Number.isFinite(value) ? value.toFixed(digits) : '');
  const ranked = candidates.filter((row) => getScore(row) > 0).sort((left, right) => getScore(right) - getScore(left));
  printTable(
    title,
    [
      'Interface',
      'Usual, ms',
      `${FACTOR} times, ms`,
      'Growth',
      'Usual, MB',
      `${FACTOR} times, MB`,
      ...(options.baseline ? ['Baseline, ms'] : []),
    ],
    ranked
      .slice(0, Number(options.top))
      .map((row) => [
        row.name,
        ...[row.usual, row.large].map(({ milliseconds }) => format(milliseconds)),
        format(getGrowth(row), 1),
        ...[row.usual, row.large].map(({ megabytes }) => format(megabytes)),
        ...(options.baseline ? [format(row.usual.baselineMilliseconds)] : []),
      ]),
  );
}

const all = [...rows.values()];
for (const kind of Object.keys(MEASURES))
  printRanking(
    `Slowest ${kind}s`,
    all.filter((row) => row.kind === kind),
    (row) => row.usual.milliseconds,
  );
printRanking(
  `Steepest growth with ${FACTOR} times the ${options.grow}`,
  all.filter((row) => row.large.milliseconds >= MIN_GROWTH_MS),
  getGrowth,
);
const problems = all.flatMap(({ name, usual, large }) => {
  const problem = usual.problem ?? large.problem;
  const size = usual.problem ? (large.problem ? 'both' : 'usual') : `${FACTOR} times`;
  return problem ? [[name, size, problem.replace(/[\s|]+/g, ' ').slice(0, 160)]] : [];
});
printTable(`Not timed (${problems.length} of ${all.length})`, ['Interface', 'Size', 'Reason'], problems);
