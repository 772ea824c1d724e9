// Fits the policy's coefficients by simultaneous perturbation (SPSA), and prints them for policy-parameters.ts.
// Usage: node bench/tune-policy.mjs [--days campus|paper] [--iterations 1000] [--seed 1]
import { parseArgs } from 'node:util';
import { computeMean, Random } from '#statistics';
import { parseDayFile, quickPlan } from '#planning';
import { toMinuteOfDay } from '#time';
import { POLICY_SETTINGS, TUNED_PARAMETERS } from '../dist/libs/planning/src/dispatch/policy-parameters.js';
import * as model from '../dist/libs/planning/src/problem/index.js';
import { Simulator } from '../dist/libs/planning/src/simulation/simulator.js';
import { generateCampusDay } from './campus-day-generator.mjs';
import { printTable, readExample } from './planning-harness.mjs';

const STEP_SIZE = 0.0008;
const MAX_GRADIENT = 300;
/** Pulls a coefficient that hardly matters towards its starting value. */
const REGULARIZATION = 1;
/** These coefficients matter on the paper's days and are fitted there. The others are fitted on campus days. */
const PAPER_COEFFICIENTS = /^(blocked|unserved|included|later)/;
const SIGNED_COEFFICIENTS = /^(delayMargin|congestion)/;

const { values: options } = parseArgs({
  options: {
    days: { type: 'string', default: 'campus' },
    iterations: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
  },
});
const isPaper = options.days === 'paper';
const [iterationCount, seed] = [Number(options.iterations), Number(options.seed)];
const [batchSize, costWeight] = isPaper ? [32, 7] : [4, 1];
const names = Object.keys(TUNED_PARAMETERS).filter((name) => PAPER_COEFFICIENTS.test(name) === isPaper);
const random = new Random(seed, 'tuning');

/** Maps offsets, in units of one perturbation, to coefficients. */
function toParameters(offsets) {
  const shift = (name, offset) =>
    SIGNED_COEFFICIENTS.test(name)
      ? TUNED_PARAMETERS[name] + 0.2 * offset
      : TUNED_PARAMETERS[name] * Math.exp((name.startsWith('remoteCost') ? 0.1 : 0.5) * offset);
  return {
    ...TUNED_PARAMETERS,
    ...Object.fromEntries(names.map((name, index) => [name, shift(name, offsets[index])])),
  };
}

/** Returns the staffed language groups of a day, each with its shifts and sampled scenarios. */
function prepareGroups(day) {
  const file = parseDayFile(JSON.parse(JSON.stringify(day)));
  const { problem } = model.buildProblem(file);
  const { hires, blocks = [] } = quickPlan(file);
  const decision = hires.map((id) => {
    const { from, to } = blocks.find(({ interpreter }) => interpreter === id) ?? { from: '00:00', to: '24:00' };
    const interpreter = file.interpreters.findIndex((person) => person.id === id);
    return { interpreter, from: toMinuteOfDay(from), to: toMinuteOfDay(to) };
  });
  const scenarios = model.sampleScenarios(problem, seed, 'tuning', 50 * batchSize);
  return model
    .splitIntoLanguageGroups(problem)
    .map((group) => ({
      group,
      shifts: model.buildShifts(group, decision),
      scenarios: model.filterScenarios(group, scenarios),
    }))
    .filter(({ shifts }) => shifts.length > 0);
}

function computeCost({ group, shifts }, scenarios, offsets) {
  const settings = { ...POLICY_SETTINGS.live, parameters: toParameters(offsets) };
  const simulator = new Simulator(group, shifts, 'live', { settings });
  return computeMean(
    scenarios.map((visits) => model.computeScheduleCost(group, shifts, visits, simulator.simulate(visits))),
  );
}

// The seeds from 1000 are kept for the benchmarks.
const days = isPaper
  ? ['paper', 'busy-s30', 'overtime-s30', 'shifts-s30', 'bilingual-s30'].map(readExample)
  : Array.from({ length: 10 }, (_, index) =>
      generateCampusDay({
        seed: index + 1,
        ...(index % 2 && { bookings: 188, noShowRate: 0.15, sameDayShare: 1 / 3 }),
      }),
    );
const groupsByDay = days.map(prepareGroups);
const offsets = names.map(() => 0);
const history = [];
for (let iteration = 0; iteration < iterationCount; iteration++) {
  const gradient = offsets.map((offset) => REGULARIZATION * offset);
  for (const staffed of groupsByDay[iteration % days.length]) {
    const signs = names.map(() => (random.next() < 0.5 ? -1 : 1));
    const first = random.int(staffed.scenarios.length - batchSize);
    const batch = staffed.scenarios.slice(first, first + batchSize);
    const [above, below] = [1, -1].map((side) =>
      computeCost(
        staffed,
        batch,
        offsets.map((offset, index) => offset + side * signs[index]),
      ),
    );
    const slope = Math.max(-MAX_GRADIENT, Math.min(MAX_GRADIENT, (costWeight * (above - below)) / 2));
    signs.forEach((sign, index) => (gradient[index] += slope * sign));
  }
  gradient.forEach((slope, index) => (offsets[index] -= STEP_SIZE * slope));
  if (iteration >= iterationCount / 3) history.push([...offsets]);
}
const fitted = toParameters(names.map((_, index) => computeMean(history.map((visited) => visited[index]))));
printTable(
  ['Coefficient', 'Current', 'Fitted'],
  names.map((name) => [name, TUNED_PARAMETERS[name], fitted[name].toFixed(2)]),
);
