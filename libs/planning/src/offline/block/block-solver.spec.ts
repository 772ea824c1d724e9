import { evaluateDay } from '../../search/day-evaluator.js';
import { planDay } from '../../search/day-planner.js';
import { exportDayLp } from '../../search/day-planner.js';
import { solveBlocksByBruteForce, recomputeCost } from '../../testing/block-oracle.js';
import { createCampusDay, createClockPartTimer, createTinyCampusDay } from '../../testing/campus-samples.js';

const SEEDS = Array.from({ length: Number(process.env.CAMPUS_SEEDS ?? 40) }, (_, seed) => seed);
const listHireEntries = ({ hires, blocks }) =>
  hires.map(
    (id) =>
      blocks.filter(({ interpreter }) => interpreter === id).map(({ from, to }) => `${id}@${from}-${to}`)[0] ?? id,
  );

describe('a campus day with listed scenarios', () => {
  it('is solved to the optimum of brute force, and its team is costed rightly by each dispatch', async () => {
    for (const seed of SEEDS) {
      const day = createTinyCampusDay(seed);
      const plan = await planDay(day, { schedules: true });
      const optimum = expect.closeTo(solveBlocksByBruteForce(day), 3);
      expect({ ...plan, seed, recosted: recomputeCost(day, plan) }).toMatchObject({
        seed,
        proven: true,
        objective: optimum,
        recosted: optimum,
      });
      for (const dispatch of ['hindsight', 'live', 'fast', 'plain'] as const) {
        const costed = await evaluateDay(day, listHireEntries(plan), { dispatch, schedules: true });
        expect([seed, recomputeCost(day, costed)]).toEqual([seed, expect.closeTo(costed.objective, 6)]);
        if (dispatch === 'hindsight') expect(costed).toMatchObject({ proven: true, objective: optimum });
        else expect(costed.objective).toBeGreaterThan(plan.objective - 1e-6);
      }
    }
  });

  it.each([0, 2e-5, 2e-4])('keeps the optimum between its bound and its cost at an effort of %d', async (effort) => {
    for (const seed of SEEDS.slice(0, SEEDS.length / 2)) {
      const day = createTinyCampusDay(seed);
      const [plan, optimum] = [await planDay(day, { effort, schedules: true }), solveBlocksByBruteForce(day)];
      expect(plan.lowerBound).toBeLessThan(optimum + 1e-4);
      expect(recomputeCost(day, plan)).toBeCloseTo(plan.objective, 6);
      if (plan.proven) expect(plan.objective).toBeCloseTo(optimum, 2);
    }
  });

  it('starts each interpreter at their place, and keeps there those who stay, with every method', async () => {
    for (const seed of SEEDS.slice(0, SEEDS.length / 2)) {
      const day = createTinyCampusDay(seed);
      day.interpreters = day.interpreters.map((person, index) =>
        person.available?.length > 1
          ? person
          : { ...person, place: 'abc'[(seed + index) % 3], staysThere: (seed + index) % 4 === 0 },
      );
      const optimum = expect.closeTo(solveBlocksByBruteForce(day), 3);
      const isOnGrid = seed < 6 && day.outpatients.every(({ at }) => /[05]$/.test(at));
      for (const method of isOnGrid ? (['auto', 'mip'] as const) : (['auto'] as const)) {
        const plan = await planDay(day, { method, schedules: true });
        expect([seed, method, plan.objective, recomputeCost(day, plan)]).toEqual([seed, method, optimum, optimum]);
        const live = await evaluateDay(day, listHireEntries(plan), { dispatch: 'live', schedules: true });
        expect([seed, recomputeCost(day, live)]).toEqual([seed, expect.closeTo(live.objective, 6)]);
      }
    }
  });

  it('has the same optimum in HiGHS', async () => {
    const days = SEEDS.map(createTinyCampusDay).filter(({ outpatients }) =>
      outpatients.every(({ at }) => /[05]$/.test(at)),
    );
    for (const day of days.slice(0, SEEDS.length / 10)) {
      const plan = await planDay(day, { method: 'mip', schedules: true });
      const optimum = expect.closeTo(solveBlocksByBruteForce(day), 3);
      expect({ ...plan, recosted: recomputeCost(day, plan) }).toMatchObject({
        proven: true,
        objective: optimum,
        recosted: optimum,
      });
    }
    expect(await exportDayLp(days[0])).toMatch(/Minimize[^]*x_s1_i\d_n\d_t\d+_p0[^]*End/);
  });

  it('orders one two-hour block for one evening booking, from one of many like offers', async () => {
    const day = createCampusDay({
      interpreters: Array.from({ length: 12 }, (_, index) =>
        createClockPartTimer(`card-${index}`, ['ase'], { perHour: 90 }),
      ),
      outpatients: [{ id: 'O', language: 'ase', at: '18:00', inPersonOnly: true, minutes: 100 }],
      scenarios: [{}],
    });
    expect(await planDay(day)).toMatchObject({
      blocks: [{ from: '18:00', to: '20:00' }],
      objective: 180,
      proven: true,
    });
  });
});
