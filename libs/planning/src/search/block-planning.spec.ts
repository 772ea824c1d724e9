import { evaluateDay, fallbackPlan, parseDayFile, planDay, quickPlan, runSensitivity } from '../index.js';
import { PLAN_METHODS } from '../reporting/plan.types.js';
import { readExampleDay, createForecast, createPartTimer } from '../testing/day-samples.js';
import { createCampusDay, createClockPartTimer, createClockFullTimer } from '../testing/campus-samples.js';
import { searchDay } from './day-search.js';
import { createPlanRequest } from './plan-request.js';

const QUICK = { validation: 10, samples: 2, replications: 2, effort: 0.05 };
const createBookings = (...times) =>
  times.map((at, index) => ({ id: `O${index}`, language: 'es', at, remotePenaltyPerMinute: 3 }));
/** One person can take all three from 10:00 to 12:00, and no other block does as well. */
const createMorningDay = (hire = {}, more = {}) =>
  createCampusDay({
    interpreters: [createClockPartTimer('P', ['es'], hire)],
    outpatients: createBookings('10:00', '10:45', '11:30'),
    ...more,
  });
const BLOCK = { interpreter: 'P', from: '10:00', to: '12:00' };

describe('planning a campus day', () => {
  it.each(PLAN_METHODS)('finds the block by %s', async (method) => {
    const plan = await planDay(createMorningDay({ available: [{ from: '09:00', to: '13:00' }] }), { ...QUICK, method });
    expect(plan).toMatchObject({
      hires: ['P'],
      blocks: [BLOCK],
      objective: 90,
      live: { cost: 90, money: { paid: 90 } },
    });
    expect(plan.bounds.lower).toBeLessThan(90.01);
  });

  it('finds it without the solver, and quickly', () => {
    expect(fallbackPlan(createMorningDay())).toMatchObject({ method: 'fallback', blocks: [BLOCK], objective: 90 });
    expect(quickPlan(parseDayFile(createMorningDay()))).toEqual({ hires: ['P'], blocks: [BLOCK] });
    const bySession = createMorningDay({}, { travelMinutes: undefined, interpreters: [createPartTimer('P', ['es'])] });
    expect(quickPlan(parseDayFile(bySession), { meanDay: true })).toEqual({ hires: ['P'] });
  });

  it('says why, and names the languages without a person in one line', async () => {
    const others = ['so', 'so', 'vi'].map((language, index) => ({ id: `X${index}`, language, at: '15:00' }));
    const day = createMorningDay();
    const plan = await planDay(
      {
        ...day,
        interpreters: [...day.interpreters, createClockPartTimer('V', ['vi'])],
        outpatients: [...day.outpatients, ...others],
      },
      QUICK,
    );
    expect(plan.reasons[0].text).toBe(
      'Without P the day would cost $270.00 more on average, after saving the $90.00 for the shift. Ending at 12:30 instead would cost $22.50 more.',
    );
    expect(plan.leftOut).toMatchObject([
      { interpreter: 'V', costChange: expect.any(Number), text: expect.stringMatching(/^V, \d.* would cost \$90/) },
    ]);
    expect(plan.warnings).toMatchObject([
      {
        languages: ['so', 'vi'],
        message: 'Only phone or video is planned for Somali and Vietnamese (about 3 patients).',
      },
    ]);
    expect(plan.live.money).toEqual({ paid: 180, paidToVendors: 90, waiting: 0, remotePenalty: 90 });
  });

  it('warns of a sign language that only has the telephone', async () => {
    const day = createCampusDay({
      remote: { mode: 'phone', pricePerMinute: 1 },
      outpatients: [{ id: 'O', language: 'ase', at: '10:00' }],
    });
    expect((await planDay(day, QUICK)).warnings).toMatchObject([
      { severity: 'critical', code: 'no-interpreter', language: 'ase' },
    ]);
  });

  it('tells those whom nobody can serve from others of their language, who get phone or video', async () => {
    const [first, second] = createBookings('10:00', '11:00');
    const { warnings } = await planDay(
      createCampusDay({ outpatients: [{ ...first, inPersonOnly: true }, second] }),
      QUICK,
    );
    expect(warnings.map(({ message }) => message)).toEqual([
      'No Spanish interpreter is available, with 1 patient expected who cannot have phone or video. Add an interpreter or a vendor, or nobody will serve them.',
      'Only phone or video is planned for Spanish (about 1 patient).',
    ]);
  });

  it('keeps to pins', async () => {
    const planBlocks = async (day, options = {}) => (await planDay(day, { ...QUICK, ...options })).blocks;
    expect(await planBlocks(createMorningDay(), { pinOut: ['P'] })).toEqual([]);
    expect(await planBlocks(createMorningDay(), { pinIn: ['p@1 pm – 3:30 pm'] })).toMatchObject([
      { from: '13:00', to: '15:30' },
    ]);
    expect(await planBlocks(createMorningDay({ block: { from: '09:10', to: '09:55' } }))).toMatchObject([
      { from: '09:10', to: '09:55' },
    ]);
    expect(await planBlocks(createMorningDay({ perHour: 900, pin: 'in' }))).toEqual([BLOCK]);
  });

  it('drops a booked block only where its fee is less than what that saves', async () => {
    const createBookedDay = (cancellationFee) =>
      createMorningDay({ booked: { from: '15:10', to: '17:10', cancellationFee } }, { outpatients: [] });
    expect(await planDay(createBookedDay(30), QUICK)).toMatchObject({
      blocks: [],
      objective: 30,
      cancellations: [{ interpreter: 'P', fee: 30 }],
    });
    const kept = await planDay(createBookedDay(100), QUICK);
    expect([kept.blocks, kept.objective, kept.cancellations]).toEqual([
      [{ ...BLOCK, from: '15:10', to: '17:10' }],
      90,
      undefined,
    ]);
  });

  it('stretches a block that has begun, when the rest of a day is planned', async () => {
    const horizon = { start: '09:30', end: '20:00', periodMinutes: 5 };
    const plan = await planDay(createMorningDay({ booked: { from: '08:15', to: '10:15' } }, { horizon }), QUICK);
    expect(plan.blocks).toEqual([{ ...BLOCK, from: '08:15' }]);
  });

  it('hires for a service target, and says what that adds', async () => {
    const day = createCampusDay({
      interpreters: [createClockFullTimer('F', ['es']), createClockPartTimer('P', ['es'])],
      outpatients: createBookings('10:00', '10:00').map((booking) => ({ ...booking, inPersonOnly: true })),
    });
    expect((await planDay(day, QUICK)).hires).toEqual([]);
    const plan = await planDay({ ...day, serviceTargets: { outpatient: { share: 0.9, withinMinutes: 10 } } }, QUICK);
    expect(plan).toMatchObject({ targets: [{ met: true }], targetCost: { cost: 37.5, extraHires: ['P'] } });
    expect(plan.reasons[0].text).toMatch(/^This shift is needed for a service target/);
  });

  it('hires someone for all their hours to stay with an inpatient', async () => {
    const plan = await planDay(createMorningDay({}, { inpatients: [{ id: 'I', language: 'es' }] }), QUICK);
    expect(plan).toMatchObject({
      blocks: [{ from: '08:00', to: '20:00' }],
      wholeDay: [{ interpreter: 'P' }],
      objective: 540 + 360,
    });
  });

  it('states the cost that evaluating its blocks gives, round the clock', async () => {
    const day = readExampleDay('round-the-clock');
    const plan = await planDay(day, QUICK);
    const hires = plan.blocks.map(({ interpreter, from, to }) => `${interpreter}@${from}-${to}`);
    expect((await evaluateDay(day, hires, { ...QUICK, dispatch: 'live' })).live).toEqual(plan.live);
    expect(plan.live.overall.served).toBe(1);
    expect(plan.hindsight.cost).toBeLessThan(plan.live.cost);
  });

  it('answers when the time is up, and claims no saving over a mean-day team that it had no time to find', async () => {
    const plan = await planDay(readExampleDay('campus-small'), { validation: 10, effort: 0.1, timeLimitSeconds: 0 });
    expect(plan).toMatchObject({ timedOut: true, proven: false, objective: expect.any(Number) });
    expect(plan.evp).toBeUndefined();
  });

  it('keeps no hours that its reasons would show to lose, even with no work to spare', async () => {
    const request = createPlanRequest(parseDayFile(createMorningDay()), { effort: 0 });
    const starts = [[{ interpreter: 0, from: 600, to: 1020 }]];
    const { decision } = await searchDay(request, { starts, shouldSearch: true, shouldExplain: false });
    expect(decision).toEqual([{ interpreter: 0, from: 600, to: 720 }]);
  });

  it('covers all of a booking with its block, and begins with it', async () => {
    const day = createMorningDay(
      {},
      { outpatients: [{ ...createBookings('17:00')[0], inPersonOnly: true, minutes: 60 }] },
    );
    const expected = [{ ...BLOCK, from: '17:00', to: '19:00' }];
    expect((await planDay(day, QUICK)).blocks).toEqual(expected);
    expect(fallbackPlan(day).blocks).toEqual(expected);
  });

  it('serves those who can only be served in person, even with no work to spare', async () => {
    const outpatients = createBookings('09:00', '14:00', '18:30').map((booking) => ({
      ...booking,
      inPersonOnly: true,
    }));
    const plan = await planDay(createMorningDay({}, { outpatients }), { ...QUICK, effort: 0 });
    expect(plan).toMatchObject({ blocks: [{ from: '09:00', to: '19:00' }], live: { overall: { served: 1 } } });
  });

  it('sweeps the price of a block', async () => {
    const forecast = createForecast({}, { outpatientMinutes: { distribution: 'normal', mean: 30, sd: 0 } });
    const { sweeps } = await runSensitivity(createMorningDay({ perHour: 120 }, { forecast }), {
      samples: 1,
      validation: 1,
    });
    const { points } = sweeps.find(({ parameter }) => parameter === 'fixedCost');
    expect(points.map(({ blocks }) => blocks.length)).toEqual([1, 1, 1, 0, 0, 0]);
  });

  it.each([
    ['P', 'hires: P is paid by the clock; give a block'],
    ['P@10:00', 'expected a block such as P@08:30-12:00'],
    ['P@10:00-11:00', 'shorter than the minimum of 120 minutes'],
    ['P@10:15-12:30', 'grid of 30 minutes'],
    ['P@07:00-10:00', 'not within the hours on offer: 08:00-20:00'],
    ['P@12:00-10:00', 'must be after 12:00'],
    ['P@08:00-10:00,P@12:00-14:00', 'P is named twice'],
    ['S@10:00-12:00', 'S is not paid by the clock'],
    ['Z@10:00-12:00', 'no interpreter has the id "Z"'],
  ])('refuses to cost %s', async (hires, message) => {
    const day = createMorningDay(
      {},
      { interpreters: [createClockPartTimer('P', ['es']), createPartTimer('S', ['es'])] },
    );
    await expect(evaluateDay(day, hires.split(','))).rejects.toThrow(message);
  });

  it.each([
    [
      { interpreters: [createClockPartTimer('P', ['es'], { fixedCost: 5 })] },
      'fixedCost: does not apply to someone paid by the clock',
    ],
    [{ interpreters: [createPartTimer('P', ['es'], { perHour: 5 })] }, 'perHour: needs "payBy": "clock"'],
    [{ interpreters: [createClockPartTimer('P', ['es'], { payBy: 'hour' })] }, 'payBy: expected one of session, clock'],
    [{ travelMinutes: { a: { b: 5, c: 5 } } }, 'travelMinutes.b.c: is missing'],
    [
      { outpatients: [{ ...createBookings('10:00')[0], place: 'North' }] },
      'outpatients[0].place: "North" is not in travelMinutes; did you mean north?',
    ],
    [{ outpatients: [{ ...createBookings('10:00')[0], vendors: ['acme'] }] }, 'no vendor has the id "acme"'],
    [
      { outpatients: [{ ...createBookings('10:00')[0], inPersonOnly: true, remoteOnly: true }] },
      'remoteOnly: contradicts inPersonOnly',
    ],
  ])('refuses a file with %j', (change, message) => {
    expect(() => parseDayFile(createCampusDay(change))).toThrow(message);
  });
});
