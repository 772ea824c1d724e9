import { solvePeriodDay } from '../offline/period/period-day-solver.js';
import { loadHighs } from '../offline/highs-loader.js';
import { auditSolution, listPartTimers } from '../testing/period-oracle.js';
import { buildPeriodModel, createRandomPeriodDay, createRandomDayFile } from '../testing/random-day.js';
import { MIP_FORMS } from './index.js';
import { exportPeriodLp, solvePeriodMip } from './period-mip.js';

const listSeeds = (count: number) => Array.from({ length: count }, (_, seed) => 100 + seed);
const TINY = { interpreters: 4, patients: 5, periods: 7 };

it.each(listSeeds(12))('the clique model agrees with the duty solver (day %i)', async (seed) => {
  const { day, scenarios } = createRandomPeriodDay(seed, { interpreters: 6, patients: 10, periods: 10 });
  const pins = {
    pinnedIn: listPartTimers(day).slice(0, seed % 2),
    pinnedOut: listPartTimers(day).slice(1, 1 + (seed % 3)),
  };
  const result = await solvePeriodMip(day, scenarios, pins);
  expect(result).toMatchObject({ proven: true, timedOut: false });
  expect(result.objective).toBeCloseTo((await solvePeriodDay(day, scenarios, pins)).objective, 3);
  expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
});

describe.each(MIP_FORMS)('the %s form', (form) => {
  it.each(listSeeds(8))('has the same optimum, solved and as an LP file (day %i)', async (seed) => {
    const { day, scenarios } = createRandomPeriodDay(seed, TINY);
    const { objective } = await solvePeriodDay(day, scenarios);
    expect((await solvePeriodMip(day, scenarios, { form })).objective).toBeCloseTo(objective, 3);
    const fromFile = (await loadHighs()).solve(await exportPeriodLp(day, scenarios, { form }), { mip_rel_gap: 0 });
    expect(fromFile.ObjectiveValue).toBeCloseTo(objective, 3);
  });
});

it('answers with a feasible plan when no time is left', async () => {
  const { day, scenarios } = createRandomPeriodDay(3, { interpreters: 8, patients: 20, periods: 20 });
  const result = await solvePeriodMip(day, scenarios, {}, { deadline: 0 });
  expect(result).toMatchObject({ proven: false, timedOut: true });
  expect(auditSolution(day, scenarios, result)).toBeCloseTo(result.objective, 6);
});

it('refuses a model that would not fit in memory', async () => {
  const file = createRandomDayFile(5, { interpreters: 80, patients: 300, periods: 36 });
  const { day, scenarios } = buildPeriodModel(file);
  await expect(exportPeriodLp(day, scenarios, { form: 'pairwise' })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining('too large'),
  });
});
