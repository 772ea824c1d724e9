import * as fc from 'fast-check';
import { readExampleDay } from '../../testing/day-samples.js';
import { NOBODY } from '../../problem/index.js';
import { inlineRunner, type TaskRunner } from '../index.js';
import { evaluateHires, evaluatePeriodDecisions } from './decision-evaluator.js';
import { solvePeriodDay } from './period-day-solver.js';
import { auditSolution, solvePeriodsByBruteForce, listPartTimers } from '../../testing/period-oracle.js';
import { buildPeriodModel, createRandomPeriodDay } from '../../testing/random-day.js';

const checkSeeds = (numRuns: number, check: (seed: number, mask: number) => Promise<void>) =>
  fc.assert(fc.asyncProperty(fc.nat(), fc.nat(), check), { seed: 2027, numRuns, endOnFailure: true });
const selectSubset = (indices: number[], mask: number) => indices.filter((_, index) => mask & (1 << index));

describe('against brute force on tiny days', () => {
  it('finds the best team, also with pins', () =>
    checkSeeds(150, async (seed, mask) => {
      const { day, scenarios } = createRandomPeriodDay(seed);
      const pinnedIn = selectSubset(listPartTimers(day), mask & (mask >> 5) & (mask >> 10));
      const pinnedOut = selectSubset(listPartTimers(day), (mask >> 15) & (mask >> 20)).filter(
        (index) => !pinnedIn.includes(index),
      );
      const result = await solvePeriodDay(day, scenarios, { pinnedIn, pinnedOut });
      expect(result.proven).toBe(true);
      expect(result.objective).toBeCloseTo(solvePeriodsByBruteForce(day, scenarios, pinnedIn, pinnedOut), 3);
      expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
      expect(result.hires).toEqual(expect.arrayContaining(pinnedIn));
      expect(result.hires.filter((hire) => pinnedOut.includes(hire))).toEqual([]);
    }));

  it('costs any given team', () =>
    checkSeeds(80, async (seed, mask) => {
      const { day, scenarios } = createRandomPeriodDay(seed);
      const hires = selectSubset(listPartTimers(day), mask);
      const result = await evaluateHires(day, scenarios, hires);
      expect(result).toMatchObject({ hires, proven: true });
      expect(result.objective).toBeCloseTo(
        solvePeriodsByBruteForce(day, scenarios, hires, selectSubset(listPartTimers(day), ~mask)),
        3,
      );
      expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
    }));

  it('keeps its bound valid however early it is stopped', () =>
    checkSeeds(80, async (seed, mask) => {
      const { day, scenarios } = createRandomPeriodDay(seed);
      const effort = 10 ** -(3.5 + (mask % 100) / 33);
      const result = await solvePeriodDay(day, scenarios, { effort });
      const optimum = solvePeriodsByBruteForce(day, scenarios);
      expect(result.lowerBound).toBeLessThanOrEqual(optimum + 0.003);
      expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
      const hires = selectSubset(listPartTimers(day), mask);
      const cost = await evaluateHires(day, scenarios, hires, { effort });
      expect(cost.lowerBound).toBeLessThanOrEqual(
        solvePeriodsByBruteForce(day, scenarios, hires, selectSubset(listPartTimers(day), ~mask)) + 0.003,
      );
      expect(auditSolution(day, scenarios, cost)).toBeCloseTo(cost.objective, 6);
    }));
});

describe('whole-day inpatients', () => {
  const createFullTimer = (id: string, ...languages: string[]) => ({
    id,
    employment: 'full-time',
    languages,
    regularMinutes: 480,
    overtimePerHour: 45,
  });
  const buildDayWith = (interpreters: object[], languages: string[], outpatients: { id: string }[] = []) =>
    buildPeriodModel({
      ...readExampleDay('paper'),
      interpreters,
      inpatients: languages.map((language, index) => ({ id: `in-${index}`, language })),
      outpatients,
      scenarios: [{ outpatientMinutes: Object.fromEntries(outpatients.map(({ id }) => [id, 60])), emergencies: [] }],
    });

  it('are matched, not served in the order listed', async () => {
    const { day, scenarios } = buildDayWith(
      [createFullTimer('both', 'es', 'so'), createFullTimer('one', 'es')],
      ['es', 'so', 'so'],
    );
    expect((await solvePeriodDay(day, scenarios)).wholeDay).toEqual([1, 0, NOBODY]);
  });

  it('leave free the interpreter whom the other patients need', async () => {
    const staff = [createFullTimer('somali', 'es', 'so'), createFullTimer('hmong', 'es', 'hmn')];
    const visit = (id: string, language: string, at: string) => ({ id, language, at });
    const visits = [visit('a', 'so', '09:00'), visit('b', 'so', '11:00'), visit('c', 'hmn', '09:00')];
    const { day, scenarios } = buildDayWith(staff, ['es'], visits);
    expect((await solvePeriodDay(day, scenarios)).wholeDay).toEqual([1]);
    expect((await evaluateHires(day, scenarios, [])).wholeDay).toEqual([1]);
  });
});

describe('larger days', () => {
  const sampleExample = (name: string, count: number) => {
    const { day, drawScenarios } = buildPeriodModel(readExampleDay(name));
    return { day, scenarios: drawScenarios(1, 'bench', count) };
  };

  it('proves a group of more than 30 patients', async () => {
    const file = readExampleDay('paper');
    const duplicateItems = (list: { id: string }[]) => [
      ...list,
      ...list.map((item) => ({ ...item, id: `${item.id}-b` })),
    ];
    file.forecast.emergencyArrivalsPerHour = { es: 2.5 };
    const { problem, day, drawScenarios } = buildPeriodModel({
      ...file,
      interpreters: duplicateItems(file.interpreters),
      outpatients: duplicateItems(file.outpatients),
    });
    const scenarios = drawScenarios(1, 'test', 2);
    const spanish = scenarios.map(
      (patients) => patients.filter(({ demandClass }) => problem.demandClasses[demandClass].language === 'es').length,
    );
    expect(Math.max(...spanish)).toBeGreaterThan(30);
    const result = await solvePeriodDay(day, scenarios);
    expect(result.proven).toBe(true);
    expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
  });

  it('comes within 1% of its bound for a health system on a small budget', async () => {
    const { day, scenarios } = sampleExample('health-system', 1);
    const result = await solvePeriodDay(day, scenarios, { effort: 0.05 });
    expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
    expect(result.objective).toBeLessThan(1.01 * result.lowerBound);
    expect(result.timedOut).toBe(false);
  });

  it.each([2, 3, 5])('comes within 1%% of its bound for the health-system scenario of seed %i', async (seed) => {
    const { day, drawScenarios } = buildPeriodModel(readExampleDay('health-system'));
    const result = await solvePeriodDay(day, drawScenarios(seed, 'bench', 1), { effort: 0.2 });
    expect(result.objective).toBeLessThan(1.01 * result.lowerBound);
  });

  it.each(['paper', 'health-system'])('answers for %s when no time is left', async (name) => {
    const { day, scenarios } = sampleExample(name, 3);
    const result = await solvePeriodDay(day, scenarios, {}, { deadline: 0 });
    const cost = await evaluateHires(day, scenarios, result.hires, {}, { deadline: 0 });
    for (const answer of [result, cost]) {
      expect(answer).toMatchObject({ proven: false, timedOut: true });
      expect(answer.lowerBound).toBeLessThan(answer.objective);
      expect(auditSolution(day, scenarios, answer)).toBeCloseTo(answer.objective, 6);
    }
  });

  it('gives the same answer whatever the order in which tasks end', async () => {
    let delay = 0;
    const shuffling: TaskRunner = {
      threads: 7,
      run: async (task, input) => {
        await new Promise((resolve) => setTimeout(resolve, (delay += 13) % 17));
        return inlineRunner.run(task, input);
      },
    };
    const { day, scenarios } = sampleExample('short-sessions', 3);
    const options = { effort: 0.003 };
    const result = await solvePeriodDay(day, scenarios, options, { runner: shuffling });
    expect(result).toEqual(await solvePeriodDay(day, scenarios, options));
    expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
  });

  it('costs several teams at once as it does each alone', async () => {
    const { day, scenarios } = sampleExample('paper', 60);
    const teams = [0b1100_0000_0001_0000_0000, 0b1110_0000_0001_0000_0001].map((mask) =>
      selectSubset(listPartTimers(day), mask),
    );
    const together = await evaluatePeriodDecisions(
      day,
      scenarios,
      teams.map((hires) => ({ hires, wholeDay: [] })),
    );
    for (const [index, hires] of teams.entries()) {
      const alone = await solvePeriodDay(day, scenarios, { pinnedIn: hires, pinnedOut: listPartTimers(day) });
      expect(together[index].objective).toBeCloseTo(alone.objective, 3);
      expect(auditSolution(day, scenarios, together[index])).toBeCloseTo(alone.objective, 3);
    }
  });
});
