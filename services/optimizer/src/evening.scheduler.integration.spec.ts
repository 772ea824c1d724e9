import { recordRestoration } from '#database';
import { SolverPool } from '#solver-pool';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { createBooking, createForecast, CUT_OFF, DATE, ROSTER, createSmallHospital } from './testing/small-hospital.js';

const ORDER = 'order agency: +es-1 +so-1';
let installation: Installation;

beforeAll(async () => {
  installation = await startInstallation({ services: ['optimizer', 'forecasting'] });
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => installation.stop());

const getWarningCodes = (plan) => plan.warnings.map(({ code }) => code);
const createFeedObservation = (to) => ({
  feedId: 'adt',
  source: 'mllp',
  from: '2027-01-11T00:00:00Z',
  to,
  messages: 5,
});

describe('after a restore from backup', () => {
  const restoreAt = (instant) =>
    recordRestoration(installation.dataSource.manager, {
      backedUpAt: new Date('2027-01-11T10:00-06:00'),
      restoredAt: new Date(instant),
    });
  afterEach(() => installation.dataSource.query('DELETE FROM restoration'));

  it.each(['automatic', 'manual'])('leaves a date past its cut-off to a person (%s approval)', async (approval) => {
    const hospital = await createSmallHospital(installation, { settings: { approval } });
    await restoreAt('2027-01-11T17:20-06:00');
    const plan = await hospital.advanceTo('2027-01-11T17:21-06:00');
    await hospital.advanceTo('2027-01-12T07:00-06:00');
    expect(await hospital.getIssuedOrders()).toEqual([]);
    expect(await hospital.getPublishedEvents('alert.changed')).toMatchObject([
      { state: 'firing', detail: expect.stringContaining('backup made at 10:00 on 2027-01-11') },
    ]);

    await hospital.send('plan.approve', { planId: plan.id });
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
    expect(await hospital.alerts()).toEqual([`firing no-order:${DATE}`, `resolved no-order:${DATE}`]);
    await hospital.advanceTo('2027-01-12T17:00-06:00');
    await hospital.advanceTo('2027-01-12T18:00-06:00');
    expect((await hospital.orders()).map(({ date }) => date)).toEqual([DATE, '2027-01-13']);
  });

  it('keeps a plan that the backup held past its deadline, until the evening is run by hand', async () => {
    const hospital = await createSmallHospital(installation, { settings: { approval: 'manual' } });
    await hospital.advanceTo(CUT_OFF);
    await restoreAt('2027-01-11T19:00-06:00');
    await hospital.advanceTo('2027-01-11T19:01-06:00');
    expect(await hospital.getIssuedOrders()).toEqual([]);
    await hospital.send('evening.run', { date: DATE });
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
  });

  it('orders as usual when the cut-off is still to come', async () => {
    const hospital = await createSmallHospital(installation);
    await restoreAt('2027-01-11T16:59-06:00');
    await hospital.advanceTo(CUT_OFF);
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
  });
});

describe('the timetable', () => {
  it('drafts ahead of the cut-off, orders at it, and never again through restarts, copies and clock changes', async () => {
    const hospital = await createSmallHospital(installation);
    const copy = await installation.startCopy(['optimizer']);
    expect(await hospital.advanceTo('2027-01-11T12:59-06:00')).toBeUndefined();
    expect(await hospital.advanceTo('2027-01-11T16:59-06:00')).toMatchObject({
      purpose: 'draft',
      result: { hires: ['es-1', 'so-1'] },
    });
    expect(await hospital.getIssuedOrders()).toEqual([]);

    await hospital.publish('feed.observed', createFeedObservation('2027-01-11T22:58:00Z'));
    const plan = await hospital.advanceTo(CUT_OFF);
    expect(plan).toMatchObject({ purpose: 'cut-off', forecastVersion: expect.any(Number), result: { method: 'auto' } });
    await hospital.advanceTo('2027-01-11T16:00-06:00');
    await installation.restart();
    await hospital.advanceTo('2027-01-11T17:01-06:00');
    expect(await hospital.send('evening.run', { date: DATE })).toEqual({
      status: 'done',
      value: { alreadyOrdered: true },
    });
    await copy.stop();

    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
    expect(await hospital.plans()).toHaveLength(2);
    expect(await hospital.getPublishedEvents('plan.approved')).toMatchObject([{ planId: plan.id, version: 1 }]);
    expect(await hospital.alerts()).toEqual([]);
  });

  it('catches up a missed cut-off the next morning, for the hours that are left', async () => {
    const hospital = await createSmallHospital(installation);
    const plan = await hospital.advanceTo('2027-01-12T08:30-06:00');

    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
    expect((await hospital.lines())[0].shifts).toEqual([
      { from: '2027-01-12T14:40:00.000Z', to: '2027-01-12T22:00:00.000Z' },
    ]);
    expect(getWarningCodes(plan)).toContain('late');
  });

  it('keeps the date free while the roster is empty, and leaves time to finish setting up', async () => {
    const hospital = await createSmallHospital(installation, { roster: [] });
    await hospital.advanceTo(CUT_OFF);
    expect(await hospital.send('evening.run', { date: DATE })).toMatchObject({
      reason: expect.stringContaining('roster'),
    });
    await installation.roster.save(hospital.siteId, ROSTER);
    expect(await hospital.advanceTo('2027-01-11T17:10-06:00')).toBeUndefined();
    expect(await hospital.alerts()).toEqual([]);

    await hospital.advanceTo('2027-01-11T17:15-06:00');
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
  });

  it('orders Monday on Friday, and tells each agency even when it hires nobody', async () => {
    const roster = [...ROSTER, { ...ROSTER[0], id: 'es-9', agencyId: 'other' }];
    const settings = { closedWeekdays: ['sat', 'sun'] };
    const hospital = await createSmallHospital(installation, { settings, roster, createdAt: '2027-01-15T09:00-06:00' });
    for (const day of [15, 16, 17]) await hospital.advanceTo(`2027-01-${day}T17:00-06:00`);

    expect((await hospital.orders()).map(({ date }) => date)).toEqual(['2027-01-18', '2027-01-18']);
    expect((await hospital.getIssuedOrders()).sort()).toEqual(['order agency:', 'order other:']);
    expect(await hospital.send('plan.request', { date: '2027-01-16' })).toMatchObject({ status: 'refused' });
  });

  it('holds a plan for approval until the deadline, and then sends it as the coordinator left it', async () => {
    const hospital = await createSmallHospital(installation, { settings: { approval: 'manual' } });
    const held = await hospital.advanceTo(CUT_OFF);
    expect(await hospital.evening()).toMatchObject({ status: 'held', sendAt: new Date('2027-01-11T18:00-06:00') });
    expect(await hospital.alerts()).toEqual([`notice plan-held:${DATE}`]);

    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'es-3', choice: 'in' });
    const adjusted = await hospital.advanceTo('2027-01-11T17:59-06:00');
    expect(adjusted.result.live.cost).toBeCloseTo(held.result.live.cost + 60);
    expect(await hospital.send('plan.approve', { planId: held.id })).toMatchObject({ status: 'refused' });
    expect(await hospital.getIssuedOrders()).toEqual([]);

    await hospital.advanceTo('2027-01-11T18:00-06:00');
    expect(await hospital.getIssuedOrders()).toEqual(['order agency: +es-1 +es-3 +so-1']);
  });

  it('plans again when a held hire is no longer available', async () => {
    const hospital = await createSmallHospital(installation, { settings: { approval: 'manual' } });
    const held = await hospital.advanceTo(CUT_OFF);
    await installation.roster.save(hospital.siteId, [{ ...ROSTER[0], timeOff: [{ from: DATE, to: DATE }] }]);
    const refusal = await hospital.send('plan.approve', { planId: held.id });
    expect(refusal.reason).toContain('Synthetic es-1 can no longer work');

    await hospital.advanceTo('2027-01-11T18:00-06:00');
    expect(await hospital.getIssuedOrders()).toEqual(['order agency: +es-2 +so-1']);
  });
});

describe('when something is broken', () => {
  it('orders from a stale feed, and says so to the agency and the coordinator', async () => {
    const hospital = await createSmallHospital(installation);
    await hospital.publish('feed.observed', createFeedObservation('2027-01-11T18:00:00Z'));
    const cancelled = createBooking({ language: 'hmn', version: 2, status: 'cancelled' });
    await hospital.publish('request.changed', cancelled);
    await hospital.publish('request.changed', { ...cancelled, version: 1, status: 'booked' });
    const plan = await hospital.advanceTo(CUT_OFF);

    expect(plan.dayFile.outpatients.map(({ language }) => language)).toEqual(['es', 'so']);
    expect((await hospital.getPublishedEvents('order.issued'))[0].notes).toEqual([
      expect.stringContaining('out of date'),
    ]);
    expect((await hospital.getPublishedEvents('alert.changed'))[0].detail).toContain(
      'adt has been silent since 2027-01-11 12:00',
    );
  });

  it('orders a fallback plan when solving fails', async () => {
    const hospital = await createSmallHospital(installation);
    jest.spyOn(SolverPool.prototype, 'plan').mockRejectedValue(new Error('out of memory'));
    const plan = await hospital.advanceTo(CUT_OFF);

    expect(plan.result.method).toBe('fallback');
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
    expect(await hospital.getPublishedEvents('alert.changed')).toMatchObject([
      { summary: `A fallback plan was ordered for ${DATE}`, detail: expect.stringContaining('out of memory') },
    ]);
  });

  it('finishes a solve that was cut short by a restart, and alerts while it hangs', async () => {
    const hospital = await createSmallHospital(installation);
    const waitForAbort = (_day, _options, { signal }) =>
      new Promise((_, reject) => signal.addEventListener('abort', reject));
    const plan = jest.spyOn(SolverPool.prototype, 'plan').mockImplementationOnce(waitForAbort);
    installation.clock.set(CUT_OFF);
    await waitUntil(() => expect(plan).toHaveBeenCalled());
    installation.clock.advanceMinutes(21);
    await waitUntil(async () => expect(await hospital.alerts()).toEqual([`firing no-order:${DATE}`]));
    await installation.restart();

    expect(await hospital.waitForPlans()).toMatchObject({ revision: 1, attempts: 1, result: { method: 'auto' } });
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
    expect(await hospital.alerts()).toContain(`resolved no-order:${DATE}`);
  });
});

describe('without the forecaster', () => {
  beforeAll(() => installation.restart(['optimizer']));

  it.each([
    ['the last forecast', createForecast('2027-01-11'), 1],
    ['priors when there is none', null, null],
    ['priors when the last is unusable', createForecast(DATE, { emergencyArrivalsPerHour: { es: -1 } }), null],
  ])('plans from %s', async (_case, forecast, forecastVersion) => {
    const hospital = await createSmallHospital(installation);
    if (forecast) await hospital.publish('forecast.updated', forecast);
    const plan = await hospital.advanceTo(CUT_OFF);

    expect(plan.forecastVersion).toBe(forecastVersion);
    expect(getWarningCodes(plan)).toContain('no-forecast');
    expect(await hospital.getIssuedOrders()).toEqual([ORDER]);
  });
});
