import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { buildProblem, coarsenScenarios, sampleScenarios, splitIntoLanguageGroups } from '../problem/index.js';
import { createMipSolver, scoreWithHestof } from '../reference/index.js';
import { readExampleDay } from '../testing/day-samples.js';
import { createRandomDayFile } from '../testing/random-day.js';
import { blockSolver } from './block/block-solver.js';
import { offlineSolver } from './index.js';

const build = (file) => buildProblem(parseDayFile(file));
const OPTIMA = readExampleDay('optima');

it.each(Object.keys(OPTIMA))('proves the optimum of %s, and costs its decision the same', async (name) => {
  const { problem, listed } = build(readExampleDay(name));
  const [solution] = await offlineSolver.solve(problem, [listed]);
  const cost = expect.closeTo(OPTIMA[name].objective, 3);
  expect(solution).toMatchObject({ proven: true, timedOut: false, cost, lowerBound: solution.cost });
  expect(await offlineSolver.evaluate(problem, listed, [solution.decision])).toMatchObject([{ proven: true, cost }]);
});

it('builds the same problem with a travel table of zero minutes as with none', () => {
  const file = readExampleDay('paper-s2');
  const outpatients = file.outpatients.map((patient, index) => ({ ...patient, place: 'ab'[index % 2] }));
  expect(build({ ...file, outpatients, travelMinutes: { a: { a: 0, b: 0 } } })).toEqual(build(file));
});

it('still proves the other language groups when one interpreter has a break', async () => {
  const file = readExampleDay('paper');
  const solveOtherGroups = async () => {
    const { problem } = build(file);
    const scenarios = sampleScenarios(problem, 1, 'test', 10);
    const [{ decision }] = await offlineSolver.solve(problem, [scenarios], { effort: 0.02 });
    const groups = splitIntoLanguageGroups(problem).filter(({ candidates }) => !candidates[0].languages.includes('ru'));
    const isIncluded = ({ demandClass }) => groups[0].demandClassIndices.includes(demandClass);
    const [largest] = await offlineSolver.solve(groups[0], [scenarios.map((visits) => visits.filter(isIncluded))]);
    expect(largest.proven).toBe(true);
    return [
      largest.cost,
      decision.filter(({ interpreter }) => !file.interpreters[interpreter].languages.includes('ru')),
    ];
  };
  const expected = await solveOtherGroups();
  file.interpreters.find(({ languages }) => languages.includes('ru')).breaks = [{ at: '12:10', minutes: 30 }];
  expect(await solveOtherGroups()).toEqual(expected);
});

it("agrees across the period solver, the block solver and the MIP on the paper's model, and HESTOF is no cheaper", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const { problem, listed } = build(createRandomDayFile(seed));
    const [exact] = await offlineSolver.solve(problem, [listed]);
    const [block] = await blockSolver.solve(problem, [listed]);
    expect(block.cost).toBeGreaterThan(exact.cost - 0.002);
    if (problem.wholeDayVisits.length === 0) expect([seed, block.cost]).toEqual([seed, expect.closeTo(exact.cost, 2)]);
    if (seed < 4) expect((await createMipSolver().solve(problem, [listed]))[0].cost).toBeCloseTo(exact.cost, 3);
    const scores = scoreWithHestof(problem, exact.decision, listed);
    expect(scores.reduce((total, score) => total + score) / scores.length).toBeGreaterThan(exact.cost - 0.002);
  }
});

it.each(['paper', 'health-system', 'campus'])('answers for %s with a valid bound after the deadline', async (name) => {
  const { problem } = build(readExampleDay(name));
  const scenarios = sampleScenarios(problem, 1, 'test', 2);
  const [proposal] = await offlineSolver.propose(problem, [scenarios], { deadline: 0 });
  const [solution] = await offlineSolver.evaluate(problem, scenarios, [proposal.decision], { deadline: 0 });
  expect(proposal.timedOut).toBe(true);
  expect(solution.decision).toEqual(proposal.decision);
  expect(Math.max(proposal.lowerBound, solution.lowerBound)).toBeLessThan(solution.cost);
});

it('bounds a campus day within 6% of the cost of its proposal', async () => {
  const { problem } = build(readExampleDay('campus'));
  const scenarios = coarsenScenarios(problem, sampleScenarios(problem, 1, 'test', 1));
  const [{ decision, lowerBound }] = await offlineSolver.propose(problem, [scenarios]);
  const [{ cost }] = await offlineSolver.evaluate(problem, scenarios, [decision], { budget: 'quick', effort: 0.2 });
  expect(lowerBound).toBeLessThan(cost);
  expect(lowerBound).toBeGreaterThan(0.94 * cost);
});
