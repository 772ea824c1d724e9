import { SolverPool } from '#solver-pool';
import { PlanningRequest, PlanSweep } from '#tables/optimizer';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { createBooking, CUT_OFF, DATE, ROSTER, createSmallHospital } from '../testing/small-hospital.js';

let installation: Installation;

beforeAll(async () => {
  installation = await startInstallation({ services: ['optimizer', 'forecasting'] });
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => installation.stop());

async function createOrderedHospital(options = {}) {
  const hospital = await createSmallHospital(installation, options);
  await hospital.advanceTo(CUT_OFF);
  const changes = async () => (
    await hospital.waitForPlans(),
    (await hospital.getIssuedOrders()).slice((await hospital.orders()).length)
  );
  const team = async () =>
    (await hospital.getPublishedEvents('plan.approved'))
      .at(-1)
      .hires.map(({ interpreterId, status }) => `${interpreterId} ${status}`);
  return { ...hospital, changes, team };
}

describe("a line's requirements and location", () => {
  const certified = { credentials: ['CMI'], credentialExpirations: { CMI: DATE } };
  const expired = { credentials: ['CMI'], credentialExpirations: { CMI: '2027-01-11' } };
  const outsider = { name: 'Sam', email: 'sam@example.org', phone: null };
  const places = ['main', 'north'].map((id) => ({ id, name: `The ${id} site` }));
  const findLine = async (hospital, id: string) => (await hospital.lines()).find((line) => line.interpreterId === id);

  it('orders, substitutes and replaces only with a credential that is valid on the date', async () => {
    const hospital = await createOrderedHospital({
      settings: { credentialRules: [{ language: 'es', credential: 'CMI' }] },
      roster: [
        { ...ROSTER[0], ...expired },
        { ...ROSTER[1], ...certified },
        { ...ROSTER[2], ...certified },
      ],
    });
    expect((await hospital.getPublishedEvents('order.issued'))[0].lines).toMatchObject([
      { interpreterId: 'es-2', requires: { credential: ['CMI'] }, reportTo: { name: 'Synthetic General' } },
    ]);
    expect((await hospital.answer({ 'es-2': { interpreterId: 'es-1' } })).reason).toMatch(/CMI only until 2027-01-11/);
    expect((await hospital.answer({ 'es-2': outsider })).reason).toMatch(/requires CMI/);
    expect((await hospital.answer({ 'es-2': { ...outsider, credentials: ['cmi'] } })).status).toBe('done');
    await hospital.answer({ 'es-2': 'decline' });
    expect(await hospital.changes()).toEqual(['amendment agency: +es-3']);
  });

  it('replaces a line with someone of the gender that its visit requires, even a visit booked after the order', async () => {
    const genders = ['female', 'male', 'female'];
    const hospital = await createOrderedHospital({
      roster: genders.map((gender, index) => ({ ...ROSTER[index], gender })),
    });
    await hospital.publish('request.changed', createBooking({ gender: 'female', start: '2027-01-12T18:00:00Z' }));
    await installation.waitUntilIdle();
    await hospital.answer({ 'es-1': 'decline' });
    expect(await hospital.changes()).toEqual(['amendment agency: +es-3']);
    expect((await findLine(hospital, 'es-3')).requires).toMatchObject({ gender: 'female' });
  });

  it('orders from a rate card with the credential and the place of the visit', async () => {
    const settings = { places, credentialRules: [{ visitType: 'Surgery', credential: 'CMI' }] };
    const hospital = await createSmallHospital(installation, { settings, roster: [ROSTER[0], ROSTER[3]] });
    await installation.agencies.save(hospital.siteId, [
      { id: 'card', name: 'Card', rateCard: [{ language: 'vi', perHour: 40 }] },
    ]);
    await hospital.publish(
      'request.changed',
      createBooking({ language: 'vi', visitType: 'Surgery', building: 'north' }),
    );
    await installation.waitUntilIdle();
    await hospital.advanceTo(CUT_OFF);
    expect(await findLine(hospital, 'card:vi:1')).toMatchObject({
      requires: { credential: ['CMI'] },
      reportTo: { placeId: 'north', name: 'The north site' },
    });
  });

  it('neither plans nor replaces with someone who stays at another place', async () => {
    const stays = { placeId: 'north', staysThere: true };
    const hospital = await createOrderedHospital({
      settings: { places },
      roster: [{ ...ROSTER[0], ...stays }, { ...ROSTER[1], placeId: 'main' }, ROSTER[2]],
    });
    expect(await hospital.lines()).toMatchObject([{ interpreterId: 'es-2', reportTo: { placeId: 'main' } }]);

    await hospital.answer({ 'es-2': 'decline' });
    expect(await hospital.changes()).toEqual(['amendment agency: +es-3']);
    expect((await findLine(hospital, 'es-3')).reportTo).toMatchObject({ placeId: 'main' });
  });
});

describe("an agency's answers", () => {
  it('replaces a declined hire around the others, and sends only the difference', async () => {
    const hospital = await createOrderedHospital();
    await hospital.answer({ 'so-1': 'accept', 'es-1': 'decline' });
    expect(await hospital.changes()).toEqual(['amendment agency: +es-2']);
    expect(await hospital.answer({ 'so-1': 'accept', 'es-1': 'decline' })).toMatchObject({ status: 'done' });
    expect((await hospital.answer({ 'es-1': 'accept' })).reason).toBe('Line 1: it has been declined, which is final.');

    await hospital.answer({ 'es-2': 'decline' });
    await hospital.answer({ 'so-1': 'decline' });
    expect(await hospital.changes()).toEqual(['amendment agency: +es-2', 'amendment agency: +es-3']);
    expect(await hospital.team()).toEqual(['es-1 declined', 'so-1 declined', 'es-2 declined', 'es-3 ordered']);
    expect(await hospital.orders()).toMatchObject([{ revision: 2 }]);
    expect((await hospital.getPublishedEvents('alert.changed')).at(-1).detail).toMatch(
      /Synthetic so-1[^]*No Somali interpreter/,
    );
  });

  it('amends the order of another agency when the replacement is theirs, at its short-notice price', async () => {
    const hospital = await createOrderedHospital({
      roster: [ROSTER[0], { ...ROSTER[1], agencyId: 'other' }, ROSTER[3]],
    });
    await installation.agencies.save(hospital.siteId, [
      { id: 'other', name: 'Other', shortNotice: { hours: 24, surcharge: 15 } },
    ]);
    await hospital.answer({ 'es-1': 'decline' });

    expect(await hospital.changes()).toEqual(['amendment other: +es-2']);
    expect((await hospital.lines()).at(-1).terms).toMatchObject({ fixedCost: 50, surcharge: 15 });
  });

  it('orders no replacement for a day that ended while it was being planned', async () => {
    // es-2 does not have all of es-1's hours, so only a plan can choose it.
    const mornings = { ...ROSTER[1], weeklyHours: { tue: [{ from: '08:00', to: '12:00' }] } };
    const hospital = await createOrderedHospital({ roster: [ROSTER[0], mornings, ROSTER[3]] });
    const solve = SolverPool.prototype.plan;
    jest.spyOn(SolverPool.prototype, 'plan').mockImplementationOnce(function (...args) {
      installation.clock.set('2027-01-12T16:00-06:00');
      return solve.apply(this, args);
    });
    await hospital.answer({ 'es-1': 'decline' });

    expect((await hospital.waitForPlans()).result.hires).toContain('es-2');
    expect(await hospital.changes()).toEqual([]);
  });

  it('takes substitutes on the terms ordered, and all answers or none', async () => {
    const hospital = await createOrderedHospital();
    for (const [substitute, cause] of [
      [{ interpreterId: 'es-2' }, 'is not listed for Somali'],
      [{ interpreterId: 'es-1' }, 'is already ordered'],
      [{ interpreterId: 'nobody' }, 'is not among'],
      [{ name: 'Substitute 1', email: 'none' }, "the substitute's email must be"],
    ]) {
      expect((await hospital.answer({ 'es-1': 'accept', 'so-1': substitute })).reason).toContain(cause);
    }
    expect((await hospital.lines()).map(({ status }) => status)).toEqual(['ordered', 'ordered']);

    const externalSubstitute = { name: 'Substitute 1', email: 'substitute@example.org', phone: null };
    const answers = { 'es-1': { interpreterId: 'es-3' }, 'so-1': externalSubstitute };
    for (let repeat = 0; repeat < 2; repeat++) expect(await hospital.answer(answers)).toMatchObject({ status: 'done' });
    expect(await hospital.team()).toEqual(['es-1 replaced', 'so-1 accepted', 'es-3 accepted']);
    expect(await hospital.lines()).toMatchObject([
      {},
      { substitute: externalSubstitute },
      { terms: { fixedCost: 40 } },
    ]);
    expect(await hospital.getPublishedEvents('plan.approved')).toHaveLength(2);
    expect(await hospital.changes()).toEqual([]);
  });

  it('meets silence with one reminder, then one alert, which an answer ends', async () => {
    const hospital = await createOrderedHospital();
    const getUnansweredAlerts = async () =>
      (await hospital.alerts()).filter((alert) => alert.includes('order-unanswered'));
    await hospital.answer({ 'es-1': 'accept' });
    installation.clock.advanceMinutes(60);
    await waitUntil(async () => expect(await hospital.changes()).toEqual(['reminder agency: +so-1']));
    expect(await getUnansweredAlerts()).toEqual([]);

    installation.clock.advanceMinutes(60);
    await waitUntil(async () => expect(await hospital.team()).toEqual(['es-1 accepted', 'so-1 timed-out']));
    await hospital.answer({ 'so-1': 'accept' });
    expect((await getUnansweredAlerts()).map((alert) => alert.split(' ')[0])).toEqual(['firing', 'resolved']);
    expect(await hospital.changes()).toHaveLength(1);
  });

  it("refuses an answer to another site's order", async () => {
    const [line] = await (await createOrderedHospital()).lines();
    const otherHospital = await createSmallHospital(installation);
    const answers = [{ lineId: line.id, answer: 'decline' }];
    expect(await otherHospital.send('hire.answered', { orderId: line.orderId, answers })).toMatchObject({
      status: 'refused',
    });
  });
});

describe("the coordinator's changes", () => {
  it('keeps pins for the cut-off, and orders nothing before it', async () => {
    const hospital = await createSmallHospital(installation);
    await hospital.send('plan.request', { date: DATE });
    await hospital.waitForPlans();
    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'es-1', choice: 'out' });
    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'es-3', choice: 'in' });
    expect((await hospital.waitForPlans()).result.hires).toEqual(['es-3', 'so-1']);
    expect(await hospital.send('plan.adjust', { date: DATE, interpreterId: 'nobody', choice: 'in' })).toMatchObject({
      status: 'refused',
    });
    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'es-3', choice: 'auto' });
    expect((await hospital.waitForPlans()).result.hires).toEqual(['so-1']);
    expect(await hospital.getIssuedOrders()).toEqual([]);

    await hospital.advanceTo(CUT_OFF);
    expect(await hospital.getIssuedOrders()).toEqual(['order agency: +so-1']);
  });

  it('proposes a change to an order, and amends it once on approval', async () => {
    const hospital = await createOrderedHospital();
    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'so-1', choice: 'out' });
    const { id: planId } = await hospital.waitForPlans();
    expect(await hospital.changes()).toEqual([]);

    await Promise.all([1, 2].map(() => hospital.send('plan.approve', { planId })));
    expect(await hospital.changes()).toEqual(['amendment agency: -so-1']);
    expect(await hospital.team()).toEqual(['es-1 ordered', 'so-1 cancelled']);
  });

  it('does not order an unapproved addition along with a replacement', async () => {
    const hospital = await createOrderedHospital();
    await hospital.send('plan.adjust', { date: DATE, interpreterId: 'es-3', choice: 'in' });
    const { id: planId } = await hospital.waitForPlans();
    await hospital.answer({ 'so-1': 'decline' });

    expect(await hospital.changes()).toEqual([]);
    expect(await hospital.send('plan.approve', { planId })).toMatchObject({ status: 'refused' });
  });

  it('amends for new bookings only when asked, and keeps what is accepted', async () => {
    const hospital = await createOrderedHospital();
    await hospital.answer({ 'es-1': 'accept' });
    await installation.roster.save(hospital.siteId, [{ ...ROSTER[0], fixedCost: 500 }]);
    await hospital.send('evening.run', { date: DATE, amend: true });
    expect(await hospital.changes()).toEqual([]);

    await hospital.publish('request.changed', createBooking({ language: 'hmn' }));
    await installation.roster.save(hospital.siteId, [{ ...ROSTER[0], id: 'hmn-1', languages: ['hmn'] }]);
    await hospital.send('evening.run', { date: DATE, amend: true });
    expect(await hospital.changes()).toEqual(['amendment agency: +hmn-1']);
  });

  it('purges old drafts and requests, and keeps the ordered plan', async () => {
    const hospital = await createSmallHospital(installation);
    await hospital.advanceTo('2027-01-11T16:00-06:00');
    const { id } = await hospital.advanceTo(CUT_OFF);
    await installation.roster.save(
      hospital.siteId,
      ROSTER.map((person) => ({ ...person, active: false })),
    );
    installation.clock.advanceMinutes(92 * 1440);

    await waitUntil(async () => expect(await hospital.plans()).toMatchObject([{ id }]));
    expect(await installation.dataSource.manager.countBy(PlanningRequest, { siteId: hospital.siteId })).toBe(0);
    const gauge = `dragoman_last_order_timestamp_seconds{site="${hospital.siteId}"} ${Date.parse(CUT_OFF) / 1000}`;
    expect(await installation.metrics.registry.metrics()).toContain(gauge);
  });

  it("runs a plan's sensitivity sweeps", async () => {
    const hospital = await createOrderedHospital();
    const { planId } = await hospital.evening();
    await hospital.send('plan.sweep', { planId });

    const { result } = await waitUntil(async () => {
      const sweep = await installation.dataSource.manager.findOneBy(PlanSweep, { planId });
      expect(sweep.status).toBe('done');
      return sweep;
    });
    expect(result.sweeps.map(({ points }) => points[0].hires)).toEqual(Array(5).fill(['es-1', 'so-1']));
  });
});
