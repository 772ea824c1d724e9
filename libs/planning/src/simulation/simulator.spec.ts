import { evaluateDay } from '../index.js';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { buildProblem, buildShifts, sampleScenarios, type Visit } from '../problem/index.js';
import { readExampleDay } from '../testing/day-samples.js';
import { createRandomDayFile } from '../testing/random-day.js';
import { Simulator, type PolicyMode } from './simulator.js';

const PAPER_HIRES = ['PT-so-1', 'PT-vi-1', 'PT-es-1', 'PT-es-3', 'PT-es-4', 'PT-es-7'];
const NOON = 720;
const MODES: PolicyMode[] = ['live', 'fast', 'plain'];

/** Simulates a whole day as one group, with the part-timers in `hireIds`. */
function createSimulator(file, hireIds: string[], mode: PolicyMode) {
  const { problem, listed } = buildProblem(parseDayFile(file));
  const decision = problem.candidates
    .filter(({ id }) => hireIds.includes(id))
    .map(({ interpreter }) => ({ interpreter, from: problem.start, to: problem.end }));
  const shifts = buildShifts(problem, decision);
  return { problem, listed, shifts, simulator: new Simulator(problem, shifts, mode) };
}

describe('Simulator', () => {
  it.each(MODES)('never lets the afternoon change the morning (%s)', (mode) => {
    const { problem, simulator } = createSimulator(readExampleDay('paper'), PAPER_HIRES, mode);
    const listSessions = (visits: Visit[], until: number) => {
      const { interpreter, start } = simulator.simulate(visits);
      return visits.flatMap(({ id }, index) =>
        interpreter[index] >= 0 && start[index] < until ? [`${id} ${interpreter[index]} ${start[index]}`] : [],
      );
    };
    const alternatives = sampleScenarios(problem, 1, 'alternatives', 8);
    sampleScenarios(problem, 1, 'originals', 8).forEach((visits, scenario) => {
      const { interpreter, start } = simulator.simulate(visits);
      // Other arrivals after noon, and another duration for every session that has not ended by then.
      const changed = [
        ...visits
          .map((visit, index) => {
            const isOver = interpreter[index] >= 0 && start[index] + visit.minutes < NOON;
            return isOver ? visit : { ...visit, minutes: visit.minutes + 20 * (1 + (index % 7)) };
          })
          .filter(({ booking, at }) => booking >= 0 || at < NOON),
        ...alternatives[scenario].filter(({ booking, at }) => booking < 0 && at >= NOON),
      ];
      expect(listSessions(visits, NOON).length).toBeGreaterThan(5);
      expect(listSessions(changed, NOON)).toEqual(listSessions(visits, NOON));
      expect(listSessions(changed, Infinity)).not.toEqual(listSessions(visits, Infinity));
    });
  });

  it.each(MODES)('gives a scenario the same schedule whatever it simulated before (%s)', (mode) => {
    const { problem, simulator } = createSimulator(readExampleDay('campus-small'), ['PT-es-2'], mode);
    const scenarios = sampleScenarios(problem, 1, 'order', 20);
    const schedules = scenarios.map((visits) => simulator.simulate(visits));
    expect(scenarios.toReversed().map((visits) => simulator.simulate(visits))).toEqual(schedules.toReversed());
  });

  it('keeps every rule of the model and never beats hindsight', async () => {
    for (let seed = 1; seed <= 25; seed++) {
      const file = createRandomDayFile(seed, { interpreters: 6, patients: 10, periods: 12 });
      file.inpatients = file.inpatients.filter(({ at }) => at);
      const hireIds = file.interpreters
        .filter(({ employment }, index) => employment === 'part-time' && index % 3 > 0)
        .map(({ id }) => id);
      const { objective: hindsightCost } = await evaluateDay(file, hireIds);
      for (const mode of MODES) {
        const { problem, listed, shifts, simulator } = createSimulator(file, hireIds, mode);
        const violations = listed.flatMap((visits) => {
          const { interpreter, start } = simulator.simulate(visits);
          return visits.filter((visit, index) => {
            if (interpreter[index] < 0) return false;
            const { windows } = shifts.find((shift) => shift.interpreter === interpreter[index]);
            const overlaps = ({ minutes }: Visit, otherIndex: number) =>
              otherIndex !== index &&
              interpreter[otherIndex] === interpreter[index] &&
              start[otherIndex] <= start[index] &&
              start[index] < start[otherIndex] + minutes;
            return (
              !problem.demandClasses[visit.demandClass].eligible.includes(interpreter[index]) ||
              start[index] < visit.at ||
              (start[index] - problem.start) % problem.periodMinutes !== 0 ||
              !windows.some(({ from, to }) => from <= start[index] && start[index] < to) ||
              visits.some(overlaps)
            );
          });
        });
        expect({ seed, mode, violations }).toEqual({ seed, mode, violations: [] });
        const { objective } = await evaluateDay(file, hireIds, { dispatch: mode });
        expect(objective).toBeGreaterThanOrEqual(hindsightCost - 1e-6);
      }
    }
  });

  const getCost = async (file, hireIds: string[], dispatch: PolicyMode) =>
    (await evaluateDay(file, hireIds, { dispatch })).objective;

  it('costs less than the plain rule on the same scenarios', async () => {
    const file = readExampleDay('bilingual-s30');
    expect(await getCost(file, ['PT-ru-1'], 'live')).toBeLessThan(0.97 * (await getCost(file, ['PT-ru-1'], 'plain')));
  });

  it('simulates fewer scenarios when time runs out, and says so', async () => {
    const options = { dispatch: 'live', validation: 100 } as const;
    const result = await evaluateDay(readExampleDay('paper'), PAPER_HIRES, options, { deadline: 0 });
    expect(result.timedOut).toBe(true);
    expect(result.live.scenarios).toBeLessThan(100);
  });

  it('costs the same with a travel table of zeros', async () => {
    const file = readExampleDay('paper-s30');
    const withTable = { ...file, travelMinutes: { main: { main: 0, north: 0 }, north: { north: 0 } } };
    expect(await getCost(withTable, PAPER_HIRES, 'live')).toBe(await getCost(file, PAPER_HIRES, 'live'));
  });
});
