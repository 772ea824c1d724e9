import {
  toTestInstant,
  type Department,
  type Departments,
  createDailyHours,
  createPartTimer,
  MONDAY,
  createFullTimer,
  startDepartments,
  toTestTime,
  TUESDAY,
  WEDNESDAY,
} from '#test/department';
import { waitUntil } from '#test/wait-until';
import { createTokenClient } from '../services/console/src/testing/console.client.js';
import { Watchdog } from '../services/console/src/watchdog/watchdog.js';
import { OrderReminderScheduler } from '../services/optimizer/src/orders/order-reminder.scheduler.js';

const FRIDAY = '2027-01-15';
const ALL_DAY = { horizon: { start: '00:00', end: '24:00', periodMinutes: 15 } };
const TWO_CANDIDATES = [createPartTimer('one', 40), createPartTimer('two', 50)];
const buildHourlyInterpreter = (id: string, perHour: number, more = {}) => ({
  ...{ id, name: id, email: `${id}@example.org`, employment: 'part-time', languages: ['es'] },
  ...{ perHour, minimumMinutes: 120, ...more },
});
const buildAgencyWithRateCard = (id: string, rank: number, language: string, perHour: number, more = {}) => ({
  ...{ id, name: id, emails: [`${id}@example.org`], rank, rateCard: [{ language, perHour }] },
  ...more,
});
const LATE_FEE = { cancellation: { hours: 24, feeMinutes: 120 } };

let departments: Departments;

beforeAll(async () => {
  departments = await startDepartments(['optimizer', 'forecasting', 'dispatcher', 'notifier', 'console'], {
    DRAGOMAN_SETTLE_MINUTES: '0',
  });
});
afterAll(() => departments.stop());

async function openDepartment(options) {
  const department: Department = await departments.open(options);
  const evening = (date = TUESDAY) =>
    department.api.fetchBody('GET /sites/:siteId/evenings/:date', { params: { date } });
  const lines = async (date = TUESDAY) =>
    (await evening(date)).orders.flatMap((order) => order.lines.map((line) => ({ ...line, orderId: order.id })));
  const findOrderLine = async (id: string, date = TUESDAY) =>
    (await lines(date)).findLast((line) => line.interpreterId === id);
  const formatShiftHours = ({ shifts }) => shifts.map(({ from, to }) => `${toTestTime(from)}-${toTestTime(to)}`).join();
  return {
    ...department,
    evening,
    lineOf: findOrderLine,
    team: async (date = TUESDAY) => (await lines(date)).map((line) => `${line.interpreterId} ${line.status}`),
    blocks: async (date = TUESDAY) =>
      (await lines(date)).map((line) => `${line.interpreterId} ${formatShiftHours(line)} ${line.status}`),
    told: async () =>
      (await department.getMailTo('coordinator')).map(({ text }) => text.replace(/\s+/g, ' ')).join('\n'),
    bill: async (date = TUESDAY) =>
      (await department.getInvoices(date)).flatMap(({ agencyId, lines }) =>
        lines.map((line) => `${agencyId} ${line.interpreterName} $${line.total}`),
      ),

    async answer(id: string, answer: string | object, date = TUESDAY) {
      const { id: lineId, orderId } = await findOrderLine(id, date);
      const answers = [
        { lineId, ...(typeof answer === 'string' ? { answer } : { answer: 'substitute', substitute: answer }) },
      ];
      const { status, body } = await department.call('POST /sites/:siteId/orders/:orderId/answers', {
        params: { orderId },
        body: { answers },
      });
      return body.error?.message ?? status;
    },
    choose: (interpreterId: string, body: object) =>
      department.call('PUT /sites/:siteId/evenings/:date/hires/:interpreterId', {
        params: { date: TUESDAY, interpreterId },
        body,
      }),
    approve: async () =>
      department.call('POST /sites/:siteId/plans/:planId/approval', { params: { planId: (await evening()).plan.id } }),
    callInSick: (interpreterId: string, absent = true) =>
      department.call('PUT /sites/:siteId/days/:date/absences/:interpreterId', {
        params: { date: TUESDAY, interpreterId },
        body: { absent },
      }),
    edit: (person) =>
      department.call('PUT /sites/:siteId/interpreters/:interpreterId', {
        params: { interpreterId: person.id },
        body: person,
      }),
    async configure(settings: object) {
      const body = { ...department.site, settings: { ...department.site.settings, ...settings } };
      expect((await department.call('PUT /sites/:siteId', { body })).status).toBe(200);
    },
    async staySilentUntil(time: string, date = MONDAY) {
      await department.advanceTo(time, date);
      await departments.installation.host.get('optimizer', OrderReminderScheduler).sendDueReminders();
      await department.settle();
    },
  };
}

/** With one booking at 10:00 on Tuesday, ordered at Monday's cut-off. */
async function openDepartmentWithOrder(options, booking = {}) {
  const department = await openDepartment({ start: new Date('2027-01-11T16:55-06:00'), ...options });
  const requestId = await department.book('10:00', TUESDAY, booking);
  await department.advanceTo('17:15');
  return { ...department, requestId };
}

describe('when who can work changes', () => {
  it('orders around a sick call that came before the cut-off, and after one that came later', async () => {
    const department = await openDepartment({ roster: [createFullTimer('ann'), ...TWO_CANDIDATES] });
    await department.callInSick('ann');
    await department.book('10:00', TUESDAY);
    await department.advanceTo('17:00');
    expect(await department.team()).toEqual(['one ordered']);

    await department.callInSick('one');
    expect(await department.team()).toEqual(['one cancelled', 'two ordered']);
    expect(await department.told()).toMatch(
      /one is off sick, so their shift is cancelled\. .*The shift has gone to two of Agency, for \$50/,
    );
    await department.advanceTo('12:00', TUESDAY);
    expect(await department.bill()).toEqual(['agency two $50']);
  });

  it('amends for staff who fall sick, but only proposes where approval is manual', async () => {
    const automatic = await openDepartmentWithOrder({ roster: [createFullTimer('ann'), ...TWO_CANDIDATES] });
    await automatic.callInSick('ann');
    expect(await automatic.team()).toEqual(['one ordered']);

    const manual = await openDepartmentWithOrder({
      roster: [createFullTimer('ann'), ...TWO_CANDIDATES],
      settings: { approval: 'manual', approvalMinutes: 0 },
    });
    await manual.edit(createFullTimer('ann', { weeklyHours: { tue: [{ from: '13:00', to: '16:00' }] } }));
    expect(await manual.team()).toEqual([]);
    expect(await manual.evening()).toMatchObject({
      outOfDate: { lost: ['ann'] },
      changes: [{ kind: 'add', interpreterId: 'one' }],
    });
    expect(await manual.told()).toMatch(
      /ann is no longer available.*discard this change on the Tomorrow page: Add one/,
    );
    expect(await manual.told()).toContain(`A change to the order for ${TUESDAY} awaits approval`);

    const covered = await openDepartmentWithOrder({
      roster: [createFullTimer('ann'), createFullTimer('bea'), ...TWO_CANDIDATES],
      settings: { approval: 'manual', approvalMinutes: 0 },
    });
    await covered.callInSick('ann');
    expect(await covered.evening()).toMatchObject({
      outOfDate: { lost: ['ann'], reviewedAt: expect.any(String) },
      changes: [],
    });
    await covered.advanceTo('18:00');
    expect((await covered.told()).match(/ann is off sick\. The order is unchanged/g)).toHaveLength(1);
  });

  it('replaces an accepted hire who gets time off, and takes no substitute who has it', async () => {
    const away = { timeOff: [{ from: TUESDAY, to: TUESDAY }] };
    const department = await openDepartmentWithOrder({
      roster: [...TWO_CANDIDATES, createPartTimer('three', 60, away)],
    });
    expect(await department.answer('one', { interpreterId: 'three' })).toBe('Line 1: three is not available then.');
    expect((await department.lineOf('one')).standIns).toMatchObject([{ interpreterId: 'two' }]);
    await department.answer('one', 'accept');
    await department.edit(createPartTimer('one', 40, away));

    expect(await department.team()).toEqual(['one cancelled', 'two ordered']);
    expect((await department.getSubjectsTo('agency')).join()).toMatch(/1 cancelled.*1 added/);
  });

  it('takes the page from an outside substitute who is replaced, and gives it to the next', async () => {
    const department = await openDepartmentWithOrder({ roster: [createPartTimer('one', 40)] });
    await department.answer('one', { name: 'First Outsider', email: 'first@example.org' });
    const first = await department.createLinkClient('first');
    await first.fetchBody('GET /me');
    await department.answer('one', { name: 'Second Outsider', email: 'second@example.org' });
    expect((await first.fetchError('GET /me')).code).toBe('link-expired');
    const second = await department.createLinkClient('second');
    expect(await second.fetchBody('GET /me')).toMatchObject({
      name: 'Second Outsider',
      assignments: [{ date: TUESDAY }],
    });
  });

  it('counts on someone who is called in, and reports an order that new weekly hours no longer fit', async () => {
    const department = await openDepartment({
      roster: [
        createFullTimer('ann', { weeklyHours: {}, perHour: 30 }),
        ...TWO_CANDIDATES,
        createPartTimer('somali', 40, { languages: ['so'] }),
      ],
    });
    const hours = {
      from: toTestInstant('09:00', TUESDAY).toISOString(),
      to: toTestInstant('12:00', TUESDAY).toISOString(),
    };
    await department.installation.commands.send('shift.call-in', department.site.id, {
      interpreterId: 'ann',
      date: TUESDAY,
      hours,
      by: 'test',
    });
    for (const language of ['es', 'so']) await department.book('10:00', TUESDAY, { language });
    await department.advanceTo('17:00');
    await department.edit(createPartTimer('somali', 40, { languages: ['so'], weeklyHours: {} }));
    await department.advanceTo('17:20');

    expect(await department.team()).toEqual(['somali ordered']);
    expect((await department.told()).match(/the roster no longer has all of those hours/g)).toHaveLength(1);
  });

  it("keeps a plan, the coordinator's block and a call-in within a per-diem's weekly cap", async () => {
    const roster = [buildHourlyInterpreter('capped', 20, { agencyId: null, maxWeeklyHours: 5 })];
    const department = await openDepartment({ start: new Date('2027-01-11T16:55-06:00'), roster });
    const callIn = (from: string, to: string) =>
      department.call('POST /sites/:siteId/days/:date/call-ins/:interpreterId', {
        params: { date: '2027-01-14', interpreterId: 'capped' },
        body: { from: `2027-01-14T${from}:00-06:00`, to: `2027-01-14T${to}:00-06:00` },
      });
    expect((await callIn('09:00', '11:00')).status).toBe(200);
    for (const time of ['09:00', '10:00', '11:00', '12:00', '13:00']) await department.book(time, TUESDAY);
    await department.advanceTo('17:15');

    const [{ from, to }] = (await department.lineOf('capped')).shifts;
    expect((Date.parse(to) - Date.parse(from)) / 3_600_000).toBe(3);
    const longer = await department.choose('capped', { choice: 'in', block: { from: '09:00', to: '14:00' } });
    expect(longer.body.error.message).toMatch(/leaves at most 3 hours/);
    expect((await callIn('11:00', '12:00')).body.error.message).toMatch(/would work 6 hours .* cap of 5/);
  });

  it('cancels the order of a date that is closed, and orders again if it opens', async () => {
    const department = await openDepartmentWithOrder({ roster: TWO_CANDIDATES });
    await department.answer('one', 'accept');
    await department.configure({ closedDates: [TUESDAY] });
    expect(await department.team()).toEqual(['one cancelled']);
    expect((await department.getMailTo('agency')).map(({ text }) => text).join()).toContain(
      'We are closed on this date',
    );

    await department.configure({ closedDates: [] });
    expect(await department.team()).toEqual(['one cancelled', 'one ordered']);
  });

  it('passes a declined hire that was added by hand to the next person, and says when there is none', async () => {
    const department = await openDepartmentWithOrder({ roster: [createFullTimer('ann'), ...TWO_CANDIDATES] });
    await department.choose('two', { choice: 'in' });
    await department.approve();
    await department.answer('two', 'decline');
    expect(await department.team()).toEqual(['two declined', 'one ordered']);

    await department.answer('one', 'decline');
    expect(await department.told()).toMatch(
      /one \(08:00-16:00, added by a coordinator\) is not coming, and nobody else can/,
    );
  });

  it('says that a plan is out of date, and what a new one would change', async () => {
    const department = await openDepartmentWithOrder({ roster: TWO_CANDIDATES });
    await department.answer('one', 'accept');
    await department.publishRequest(department.requestId, { status: 'cancelled' });
    expect(await department.evening()).toMatchObject({
      outOfDate: { visitsRemoved: 1, reviewedAt: null },
      changes: [],
    });

    await department.advanceTo('17:45');
    expect(await department.evening()).toMatchObject({
      plan: { saving: 40 },
      changes: [{ kind: 'cancel', priceChange: -40 }],
    });
    expect(await department.team()).toEqual(['one accepted']);
    await department.approve();
    expect(await department.evening()).toMatchObject({
      outOfDate: null,
      orders: [{ lines: [{ status: 'cancelled' }] }],
    });
  });
});

describe('invoices', () => {
  it('bill a line once whoever filled it, take no answer after the shift, and keep the prices of the day', async () => {
    const remote = { pricePerMinute: 3 };
    const department = await openDepartmentWithOrder({
      roster: [...TWO_CANDIDATES, createPartTimer('three', 60)],
      settings: { remote },
    });
    await department.book('10:00', TUESDAY, { language: 'so' });
    for (const time of ['10:00', '11:30']) await department.advanceTo(time, TUESDAY);
    await department.answer('one', { interpreterId: 'two' });
    await department.advanceTo('09:00', WEDNESDAY);
    expect(await department.answer('two', { interpreterId: 'three' })).toContain('its shift is over');
    expect(await department.getInvoices(TUESDAY)).toMatchObject([{ total: 40, lines: [{ workedMinutes: 60 }] }]);

    const getCosts = () =>
      department.api.fetchBody('GET /sites/:siteId/reports/costs', { query: { from: TUESDAY, to: TUESDAY } });
    const before = await getCosts();
    expect(before.items).toMatchObject([{ cash: { owed: 40, estimated: 180 }, actual: { fixed: 40, remote: 0 } }]);
    await department.edit(createPartTimer('two', 500, { includedMinutes: 0 }));
    await department.configure({ remote: { pricePerMinute: 9 }, waitCostPerHour: { outpatient: 900, emergency: 900 } });
    expect(await getCosts()).toEqual(before);
  });
});

describe('pay by the clock', () => {
  it('orders one two-hour block for an evening sign-language booking, which no telephone can take', async () => {
    const department = await openDepartment({
      roster: [createFullTimer('ann'), buildHourlyInterpreter('signer', 80, { languages: ['ase'] })],
      settings: { ...ALL_DAY, remote: { pricePerMinute: 1 } },
    });
    await department.book('18:00', TUESDAY, { language: 'ase' });
    await department.advanceTo('17:00');
    const { shifts, terms } = await department.lineOf('signer');
    const [from, to] = [toTestTime(shifts[0].from), toTestTime(shifts[0].to)];
    expect([from <= '18:00', to >= '19:00', terms]).toMatchObject([
      true,
      true,
      { includedMinutes: 120, fixedCost: 160 },
    ]);
    expect((await department.getMailTo('agency'))[0].text).toContain(`${from}-${to}`);

    for (const time of ['18:00', '21:00']) await department.advanceTo(time, TUESDAY);
    expect(await department.getInvoices(TUESDAY)).toMatchObject([
      { total: 160, lines: [{ shifts, perHour: 80, workedMinutes: 60 }] },
    ]);
  });

  it('covers the small hours with someone whose night begins the day before', async () => {
    const night = buildHourlyInterpreter('owl', 50, { weeklyHours: { mon: [{ from: '23:00', to: '07:30' }] } });
    const department = await openDepartment({
      roster: [createFullTimer('day', { weeklyHours: createDailyHours(['08:00', '16:00']) }), night],
      settings: ALL_DAY,
    });
    await department.book('02:00', TUESDAY);
    await department.advanceTo('17:00');
    expect(await department.blocks()).toEqual([expect.stringMatching(/^owl 0[12]:\d\d-0[34]:\d\d ordered$/)]);
    expect(
      await department.queryRows(`SELECT interpreter_id FROM assignment WHERE site_id = $1 AND status <> 'cancelled'`),
    ).toEqual([{ interpreter_id: 'owl' }]);
  });

  it('shows what moving a block costs before it is amended, and invoices the fees', async () => {
    const agencies = [{ id: 'agency', name: 'Agency', emails: ['agency@example.org'], ...LATE_FEE }];
    const department = await openDepartmentWithOrder({ roster: [buildHourlyInterpreter('one', 60)], agencies });
    await department.choose('one', { choice: 'in', block: { from: '09:00', to: '13:00' } });
    expect((await department.evening()).changes).toMatchObject([{ kind: 'move', priceChange: 120, fee: 0 }]);
    await department.approve();
    await department.answer('one', 'accept');
    expect(
      (await department.choose('one', { choice: 'in', block: { from: '15:00', to: '17:00' } })).body.error.message,
    ).toContain('only within 08:00-16:00');

    await department.choose('one', { choice: 'in', block: { from: '09:00', to: '12:00' } });
    expect((await department.evening()).changes).toMatchObject([{ kind: 'move', priceChange: -60, fee: 60 }]);
    await department.approve();
    expect(await department.blocks()).toEqual(['one 09:00-12:00 accepted']);
    expect((await department.getMailTo('agency')).at(-1).text).toContain('(was 09:00-13:00)');

    const { id: lineId, feeToCancel } = await department.lineOf('one');
    const cancel = (fee: number) =>
      department.call('POST /sites/:siteId/lines/:lineId/cancellation', { params: { lineId }, body: { fee } });
    expect((await cancel(0)).body.error.message).toContain('costs $120');
    await cancel(feeToCancel);
    expect(await department.getInvoices(TUESDAY)).toMatchObject([
      { total: 180, lines: [{ fixedCost: 0, cancellationFee: 180 }] },
    ]);
  });

  it("offers the hours to the hospital's own per-diem, who is on no invoice", async () => {
    const department = await openDepartmentWithOrder({
      roster: [buildHourlyInterpreter('own', 30, { agencyId: null }), buildHourlyInterpreter('one', 60)],
    });
    expect(await department.getSubjectsTo('own')).toEqual([expect.stringMatching(/^Can you work: Tue Jan 12/)]);
    const { id: lineId } = await department.lineOf('own');
    const answer = (interpreterId: string) =>
      department.installation.commands.send('offer.answered', department.site.id, {
        lineId,
        interpreterId,
        answer: 'accept',
        by: 'test',
      });
    expect(await answer('one')).toMatchObject({ status: 'refused' });
    const page = await department.createLinkClient('own');
    expect((await page.fetchBody('GET /me')).offers).toMatchObject([{ lineId, pay: 60, accepted: false }]);
    for (const choice of ['accept', 'undo-acceptance', 'accept'] as const) {
      await department.call('POST /me/offers/:lineId/answer', { params: { lineId }, body: { answer: choice } }, page);
      const accepted = choice === 'accept';
      expect((await page.fetchBody('GET /me')).offers).toMatchObject([{ accepted, canUndoAcceptance: accepted }]);
    }
    const agency = await createTokenClient(department.installation, 'agency', department.site.id, 'agency');
    expect((await agency.fetchBody('GET /orders')).items).toMatchObject([{ lines: [] }]);

    await department.advanceTo('09:00', TUESDAY);
    expect(
      await department.api.fetchBody('GET /sites/:siteId/reports/invoices', { query: { from: TUESDAY, to: TUESDAY } }),
    ).toMatchObject({
      items: [],
      perDiems: [{ interpreterId: 'own', total: 60 }],
    });
  });
});

describe('rate cards', () => {
  const agencies = [
    buildAgencyWithRateCard('first', 1, 'so', 70),
    buildAgencyWithRateCard('second', 2, 'so', 50),
    buildAgencyWithRateCard('third', 3, 'so', 60),
  ];

  it('passes a job on when it is declined or unanswered, until an agency names someone', async () => {
    const department = await openDepartmentWithOrder(
      { roster: [createFullTimer('ann')], agencies },
      { language: 'so' },
    );
    const [block] = (await department.blocks())[0].match(/\d\d:\d\d-\d\d:\d\d/);
    await department.answer('first:so:1', 'decline');
    await department.staySilentUntil('19:30');
    await department.answer('third:so:1', { name: 'Named One', email: 'named@example.org' });

    expect(await department.blocks()).toEqual([
      `first:so:1 ${block} declined`,
      `second:so:1 ${block} cancelled`,
      `third:so:1 ${block} accepted`,
    ]);
    expect(await department.getSubjectsTo('agency')).toEqual([]);
    expect(await department.getSubjectsTo('named')).toHaveLength(1);
    await department.advanceTo('09:00', TUESDAY);
    expect(await department.bill()).toEqual(['third Named One $120']);
  });

  it('alerts when the last agency accepts and names nobody', async () => {
    const department = await openDepartmentWithOrder(
      { roster: [createFullTimer('ann')], agencies: agencies.slice(0, 1) },
      { language: 'so' },
    );
    await department.answer('first:so:1', 'accept');
    await department.staySilentUntil('19:30');
    expect(await department.told()).toContain('no name for Somali interpreter 1');
  });
});

describe('days ahead', () => {
  const agencies = [buildAgencyWithRateCard('signs', 1, 'ase', 80, { leadDays: 7, ...LATE_FEE })];

  it('books early only what is worth it, drops it for free in time, and tops up on the last evening', async () => {
    const department = await openDepartment({ roster: [buildHourlyInterpreter('one', 40)], agencies });
    await department.book('10:00', FRIDAY, { language: 'ase' });
    await department.book('10:00', FRIDAY);
    const lapsing = await department.book('10:00', '2027-01-16', { language: 'ase' });
    await department.advanceTo('17:00');
    expect([await department.team(FRIDAY), await department.team('2027-01-16')]).toEqual([
      ['signs:ase:1 ordered'],
      ['signs:ase:1 ordered'],
    ]);
    await department.answer('signs:ase:1', { name: 'Signer', email: 'signer@example.org' }, FRIDAY);
    expect(await department.getSubjectsTo('signer')).toEqual([]);
    expect((await department.getSubjectsTo('agency')).join()).not.toContain(FRIDAY);

    await department.publishRequest(lapsing, { status: 'cancelled' });
    await department.advanceTo('17:00', TUESDAY);
    expect(await department.lineOf('signs:ase:1', '2027-01-16')).toMatchObject({
      status: 'cancelled',
      cancellationFee: 0,
    });

    await department.advanceTo('17:00', '2027-01-14');
    expect(await department.team(FRIDAY)).toEqual(['one ordered', 'signs:ase:1 accepted']);
    expect((await department.evening(FRIDAY)).orders.map(({ revision }) => revision)).toEqual([0, 0]);
    expect(await department.getSubjectsTo('signer')).toHaveLength(1);
  });

  it('keeps a job that the coordinator books by hand, with no booking behind it', async () => {
    const department = await openDepartment({ roster: [createFullTimer('ann')], agencies });
    const [params, job] = [{ date: WEDNESDAY }, { language: 'ase', from: '13:00', to: '14:00' }];
    const { items } = await department.api.fetchBody('GET /sites/:siteId/evenings/:date/quotes', {
      params,
      query: job,
    });
    expect(items).toMatchObject([{ agencyName: 'signs', terms: { fixedCost: 160, ...LATE_FEE } }]);
    const book = (body: object) => department.call('POST /sites/:siteId/evenings/:date/lines', { params, body });
    expect((await book({ ...job, language: 'so' })).body.error.message).toContain(
      'Nobody on the roster or a rate card',
    );
    await book({ ...job, interpreterId: items[0].interpreterId, key: 'first' });
    expect((await book({ ...job, key: 'first' })).status).toBe(200);
    await department.book('09:00', WEDNESDAY, { language: 'hmn' });
    const week = await department.api.fetchBody('GET /sites/:siteId/evenings', {
      query: { from: WEDNESDAY, to: WEDNESDAY },
    });
    expect(week.items).toMatchObject([
      { status: 'unplanned', hires: 1, filled: 0, cost: 160, atRisk: [{ language: 'hmn', cause: 'nobody' }] },
    ]);

    await department.answer('signs:ase:1', 'accept', WEDNESDAY);
    await department.advanceTo('17:00', TUESDAY);
    expect(await department.blocks(WEDNESDAY)).toEqual(['signs:ase:1 13:00-14:00 accepted']);
    const hours = await department.api.fetchBody('GET /sites/:siteId/evenings/:date/hours', { params });
    expect([hours.items[0].booked[9], hours.items[0].staff[9], hours.items[0].hired[13]]).toEqual([1, 1, 1]);
  });
});

describe("the coordinator's control of spending", () => {
  const buildSpeaker = (id: string, perHour: number) =>
    buildHourlyInterpreter(id, perHour, { languages: [id.slice(0, 2)] });

  it('keeps a dropped block dropped, and replaces a declined line and nothing else', async () => {
    const department = await openDepartment({
      roster: [
        buildSpeaker('so1', 50),
        buildSpeaker('so2', 55),
        buildSpeaker('ko1', 59),
        buildSpeaker('ko2', 65),
        buildSpeaker('ko3', 95),
      ],
      settings: { remote: { pricePerMinute: 4 } },
    });
    for (const language of ['so', 'ko']) await department.book('10:00', TUESDAY, { language });
    await department.advanceTo('13:30');
    for (let repeat = 0; repeat < 2; repeat++) await department.choose('so1', { choice: 'out' });
    await department.advanceTo('17:00');
    expect(await department.team()).toEqual(['ko1 ordered']);

    await department.answer('ko1', 'decline');
    expect(await department.team()).toEqual(['ko1 declined', 'ko2 ordered']);
    expect((await department.lineOf('ko2')).shifts).toEqual((await department.lineOf('ko1')).shifts);

    // $190 is within 1.5 times ko2's price, but not the approved $118.
    await department.answer('ko2', 'decline');
    expect(await department.team()).toEqual(['ko1 declined', 'ko2 declined']);
    expect((await department.evening()).changes).toMatchObject([
      { kind: 'add', interpreterId: 'ko3', priceChange: 190 },
    ]);
    const getOutlook = async () =>
      (await department.api.fetchBody('GET /sites/:siteId/evenings', { query: { from: TUESDAY, to: TUESDAY } }))
        .items[0];
    expect(await getOutlook()).toMatchObject({ hires: 0, declined: 2, unreplaced: 1 });
    await department.approve();
    expect(await getOutlook()).toMatchObject({ hires: 1, unreplaced: 0 });
  });

  it('undoes a drop, discards a proposal, and reports one that is withdrawn', async () => {
    const department = await openDepartmentWithOrder({ roster: [...TWO_CANDIDATES, createPartTimer('three', 55)] });
    const { plan } = await department.evening();
    const asOrdered = { awaitsApproval: false, withdrawal: null, plan };
    await department.choose('one', { choice: 'out' });
    for (let repeat = 0; repeat < 2; repeat++) await department.choose('one', { choice: 'auto' });
    expect(await department.evening()).toMatchObject(asOrdered);

    await department.choose('three', { choice: 'in' });
    await department.choose('one', { choice: 'out' });
    await department.choose('one', { choice: 'auto' });
    const proposal = await department.evening();
    expect(proposal.changes).toMatchObject([{ kind: 'add', interpreterId: 'three' }]);
    for (let repeat = 0; repeat < 2; repeat++) {
      const { status } = await department.call('POST /sites/:siteId/plans/:planId/dismissal', {
        params: { planId: proposal.plan.id },
      });
      expect(status).toBe(200);
    }
    expect(await department.evening()).toMatchObject(asOrdered);

    await department.choose('three', { choice: 'in' });
    await department.answer('one', 'decline');
    expect(await department.team()).toEqual(['one declined', 'two ordered']);
    const { withdrawal, plan: current } = await department.evening();
    expect(withdrawal.cause).toBe('The staffing changed after the proposal was made.');
    expect(current.partTimers.filter(({ hired, pin }) => hired || pin)).toMatchObject([{ interpreterId: 'two' }]);
    expect(await department.told()).toContain('the order was not changed');
  });

  it('orders a hire again who is back at work, unless the line was replaced', async () => {
    const alone = await openDepartmentWithOrder({ roster: [createPartTimer('one', 40)] });
    for (const absent of [true, false, false]) await alone.callInSick('one', absent);
    expect(await alone.team()).toEqual(['one cancelled', 'one ordered']);

    const replaced = await openDepartmentWithOrder({ roster: TWO_CANDIDATES });
    for (const absent of [true, false]) await replaced.callInSick('one', absent);
    expect(await replaced.team()).toEqual(['one cancelled', 'two ordered']);
    expect(await replaced.told()).toContain('Their shift stays cancelled');
  });

  it('requires contact details for a substitute, and undoes an acceptance or either kind of substitution', async () => {
    const department = await openDepartmentWithOrder({ roster: TWO_CANDIDATES });
    await department.answer('one', 'accept');
    for (let repeat = 0; repeat < 2; repeat++) expect(await department.answer('one', 'undo-acceptance')).toBe(200);
    expect(await department.lineOf('one')).toMatchObject({
      status: 'ordered',
      answeredAt: null,
      canUndoAcceptance: false,
    });

    expect(await department.answer('one', { name: 'Outsider' })).toContain('mobile number');
    await department.answer('one', { name: 'Outsider', phone: '+16125550100' });
    expect(await department.answer('one', 'undo-acceptance')).toContain('it has a substitute');
    for (let repeat = 0; repeat < 2; repeat++) expect(await department.answer('one', 'undo-substitution')).toBe(200);
    expect(await department.lineOf('one')).toMatchObject({ substitute: null, canUndoSubstitution: false });

    await department.answer('one', { interpreterId: 'two' });
    for (let repeat = 0; repeat < 2; repeat++) expect(await department.answer('two', 'undo-substitution')).toBe(200);
    expect(await department.team()).toEqual(['one replaced', 'two replaced', 'one accepted']);
    await department.advanceTo('12:00', TUESDAY);
    expect(await department.bill()).toEqual(['agency one $40']);
  });
});

describe('an ambiguous language', () => {
  it('is planned for and dispatched to someone who speaks both of its likeliest readings', async () => {
    const department = await openDepartment({
      roster: [
        createPartTimer('mandarin', 30, { languages: ['cmn'] }),
        createPartTimer('both', 40, { languages: ['cmn', 'yue'] }),
      ],
      agencies: [buildAgencyWithRateCard('any', 1, null, 10)],
    });
    const chinese = {
      language: null,
      interpreter: 'unknown',
      languageInReview: true,
      provisionalLanguage: 'mul-x-cmn-yue',
    };
    for (const time of ['09:00', '11:00', '14:00']) await department.book(time, TUESDAY, chinese);
    await department.advanceTo('17:00');
    expect(await department.team()).toEqual(['both ordered']);
    expect((await department.getBoard(TUESDAY)).assignments).toMatchObject(Array(3).fill({ interpreterId: 'both' }));
    expect((await department.getMailTo('both')).at(-1).text).toMatch(/Mandarin.* or .*Cantonese/);
  });
});

describe('lines booked for an appointment', () => {
  const agencies = [buildAgencyWithRateCard('signs', 1, 'ase', 80, { leadDays: 7, ...LATE_FEE })];
  const SATURDAY = '2027-01-16';
  const getAlerts = async (department, prefix: string) =>
    (await departments.installation.getPublishedEvents('alert.changed'))
      .filter(({ siteid, data }) => siteid === department.site.id && data.key.startsWith(prefix))
      .map(({ data }) => data);

  it('proposes to follow a moved appointment, and alerts on a cancelled one while cancelling is free', async () => {
    const department = await openDepartment({ roster: [createFullTimer('ann')], agencies });
    const requestId = await department.book('10:00', FRIDAY, { language: 'ase' });
    const body = { language: 'ase', from: '10:00', to: '11:00', requestId };
    for (let repeat = 0; repeat < 2; repeat++)
      await department.call('POST /sites/:siteId/evenings/:date/lines', { params: { date: FRIDAY }, body });
    expect((await department.evening(FRIDAY)).appointments).toMatchObject([
      { requestId, isBookedFor: true, interpreterIds: ['signs:ase:1'] },
    ]);
    const acceptProposal = async (date: string) => {
      const [{ lineId, kind, cost }] = (await department.evening(date)).appointmentChanges;
      for (let repeat = 0; repeat < 2; repeat++)
        await department.call('POST /sites/:siteId/lines/:lineId/resolution', {
          params: { lineId },
          body: { choice: kind, cost },
        });
    };

    await department.publishRequest(requestId, { start: toTestInstant('13:00', FRIDAY).toISOString() });
    expect(await department.blocks(FRIDAY)).toEqual(['signs:ase:1 10:00-11:00 ordered']);
    await acceptProposal(FRIDAY);
    expect(await department.blocks(FRIDAY)).toEqual(['signs:ase:1 13:00-14:00 ordered']);

    await department.publishRequest(requestId, { start: toTestInstant('09:00', SATURDAY).toISOString() });
    await acceptProposal(FRIDAY);
    expect([await department.team(FRIDAY), await department.blocks(SATURDAY)]).toEqual([
      ['signs:ase:1 cancelled'],
      ['signs:ase:1 09:00-10:00 ordered'],
    ]);

    await department.publishRequest(requestId, { status: 'cancelled' });
    expect(await department.told()).toContain('Cancelling the shift is free until 09:00 on 2027-01-15');
    await acceptProposal(SATURDAY);
    expect(await department.lineOf('signs:ase:1', SATURDAY)).toMatchObject({ status: 'cancelled', cancellationFee: 0 });
    expect((await getAlerts(department, 'appointment-changed')).map(({ state }) => state)).toEqual(
      Array(3).fill(['firing', 'resolved']).flat(),
    );
  });

  it('books ahead by rule although a vendor is cheaper, and keeps those lines at the cut-off', async () => {
    const department = await openDepartment({
      roster: [createFullTimer('ann'), buildHourlyInterpreter('somali', 60, { languages: ['so'] })],
      agencies,
      settings: {
        vendors: [{ id: 'video', name: 'Video', mode: 'video', pricePerMinute: 0.5, qualityPenaltyPerMinute: 0 }],
        modeRules: [{ visitType: 'Surgery', mode: null, bookAhead: true }],
      },
    });
    await department.book('10:00', WEDNESDAY, { language: 'ase' });
    await department.book('11:00', WEDNESDAY, { language: 'so', visitType: 'Surgery' });
    await department.book('14:00', WEDNESDAY, { language: 'so' });
    await department.advanceTo('17:00');
    for (const id of ['somali', 'signs:ase:1']) await department.answer(id, 'accept', WEDNESDAY);
    await department.advanceTo('17:00', TUESDAY);
    expect(await department.blocks(WEDNESDAY)).toEqual([
      'somali 11:00-12:00 accepted',
      'signs:ase:1 10:00-11:00 accepted',
    ]);
  });

  it('alerts days ahead on an appointment that nobody can take, and on an unconfirmed language', async () => {
    const department = await openDepartment({ roster: [createFullTimer('ann')], agencies });
    const poll = () =>
      waitUntil(async () => expect(await departments.installation.host.get('console', Watchdog).poll()).toBe(true));
    await department.book('10:00', FRIDAY, { language: 'ase' });
    await department.book('10:00', FRIDAY, { language: null, interpreter: 'unknown', languageInReview: true });
    const requestId = await department.book('10:00', FRIDAY, { language: 'km' });
    await poll();
    await department.publishRequest(requestId, { status: 'cancelled' });
    await poll();
    expect((await getAlerts(department, 'nobody-booked')).map(({ key, state }) => `${key} ${state}`)).toEqual([
      `nobody-booked:${FRIDAY}:km firing`,
      `nobody-booked:${FRIDAY}:km resolved`,
    ]);
    expect(await getAlerts(department, 'appointment-language')).toMatchObject([{ state: 'firing' }]);
  });
});
