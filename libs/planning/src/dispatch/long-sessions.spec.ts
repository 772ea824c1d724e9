import { dispatch } from './dispatch.js';
import { evaluateDay } from '../search/day-evaluator.js';
import { planDay } from '../search/day-planner.js';
import { fallbackPlan } from '../search/fallback-planner.js';
import { PLAN_METHODS } from '../reporting/plan.types.js';
import { quickPlan } from '../search/replay.js';
import { createCampusDay, createClockPartTimer, createClockFullTimer } from '../testing/campus-samples.js';

const QUICK = { validation: 10, samples: 2, replications: 2, effort: 0.05 };
const SURGERY = { id: 'surgery', language: 'ase', at: '06:00', minutes: 240, inPersonOnly: true };
const createHire = (id: string) =>
  createClockPartTimer(id, ['ase'], { perHour: 90, extraPerHour: 80, available: [{ from: '06:00', to: '10:30' }] });
const createDay = (overrides = {}) =>
  createCampusDay({
    horizon: { start: '06:00', end: '16:00', periodMinutes: 30 },
    interpreters: [createHire('P')],
    outpatients: [SURGERY],
    maxOverrunMinutes: 30,
    ...overrides,
  });

describe('maxOverrunMinutes', () => {
  const expected = [{ interpreter: 'P', from: '06:00', to: '09:30' }];

  it.each(PLAN_METHODS)('makes %s order the hours of a four-hour session', async (method) => {
    const plan = await planDay(createDay(), { ...QUICK, method });
    expect(plan).toMatchObject({ blocks: expected, hindsight: { overall: { served: 1 } } });
    expect(plan.live.overall).toMatchObject({ served: 1, meanWaitMinutes: 0 });
  });

  it('holds for the fallback and the quick plan', () => {
    expect(fallbackPlan(createDay()).blocks).toEqual(expected);
    expect(quickPlan(createDay()).blocks).toEqual(expected);
  });

  it('is unset in a day file by default', async () => {
    const plan = await planDay(createDay({ maxOverrunMinutes: undefined }), QUICK);
    expect(plan.blocks).toEqual([{ interpreter: 'P', from: '06:00', to: '08:00' }]);
  });

  const onCall = { perHour: 60 };
  it.each([
    ['allows an overrun at the limit', '09:30', {}, {}, 'on-site'],
    ['rejects an overrun above the limit', '09:29', {}, {}, 'none'],
    ['exempts a locked assignment', '08:00', {}, { announced: 'A', locked: true }, 'on-site'],
    ['exempts staff who are on call after the shift', '08:00', { onCall }, {}, 'on-site'],
  ])('%s in dispatch', (_, to, terms, constraints, expectedMode) => {
    const day = createDay({
      interpreters: [createClockFullTimer('A', ['ase'], { available: [{ from: '06:00', to }], ...terms })],
    });
    const visits = [{ ...SURGERY, at: 360, class: 'outpatient' as const, ...constraints }];
    expect(dispatch(day, { now: 360, visits }).visits[0].mode).toBe(expectedMode);
  });
});

describe('a team', () => {
  const day = createDay({
    interpreters: [
      createClockFullTimer('A', ['ase'], { available: [{ from: '08:00', to: '16:00' }] }),
      ...['P', 'Q'].map(createHire),
    ],
    outpatients: ['seat-1', 'seat-2'].map((id) => ({ ...SURGERY, id, teamId: 'surgery' })),
  });

  it('starts together, although staff would be free two hours later', async () => {
    const { blocks, warnings } = await planDay(day, QUICK);
    expect(blocks.map(({ from, to }) => `${from}-${to}`)).toEqual(['06:00-09:30', '06:00-09:30']);
    expect(warnings).toEqual([]);
  });

  it('gets a warning if the hires cannot start together', async () => {
    const { warnings } = await evaluateDay(day, ['P@06:00-10:00'], { dispatch: 'live', validation: 10 });
    expect(warnings).toMatchObject([{ code: 'team-apart', message: expect.stringContaining('session at 06:00') }]);
  });
});
