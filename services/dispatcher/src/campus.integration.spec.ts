import { randomUUID } from 'node:crypto';
import { WEEKDAYS } from '#reference';
import { SolverPool } from '#solver-pool';
import { BoardReader } from './board/board.reader.js';
import { DispatchRound } from './round/dispatch-round.js';
import { type TestHospital, buildStaffInterpreter, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();
afterEach(() => jest.restoreAllMocks());

const ALWAYS = { horizon: { start: '00:00', end: '24:00', periodMinutes: 20 } };
const MAP = {
  places: [
    { id: 'main', name: 'Main building' },
    { id: 'north', name: 'North clinic' },
  ],
  travel: { between: [{ from: 'main', to: 'north', minutes: 20 }] },
};
const VENDORS = [
  { id: 'tel', name: 'Tel', mode: 'phone', pricePerMinute: 4, dial: '555 0100' },
  { id: 'vid', name: 'Vid', mode: 'video', pricePerMinute: 5, languages: ['ase', 'es'] },
];
const buildDailyHours = (from, to) => Object.fromEntries(WEEKDAYS.map((day) => [day, [{ from, to }]]));
const buildHourlyStaff = (id, more = {}) =>
  buildStaffInterpreter(id, ['es'], { regularMinutes: null, perHour: 30, ...more });
const book = (hospital: TestHospital, time, fields = {}, date = hospital.today) =>
  hospital.changeRequest(randomUUID(), {
    ...{ kind: 'appointment', class: 'outpatient', status: 'booked', language: 'es', minutes: 60 },
    ...{
      bookedAt: hospital.installation.clock.now().toISOString(),
      start: hospital.toIsoString(time, date),
      ...fields,
    },
  });

describe('round the clock', () => {
  it('a night shift is one shift, on the date that it starts', async () => {
    const hospital = await open([buildHourlyStaff('N', { weeklyHours: buildDailyHours('23:00', '07:30') })], ALWAYS);
    const booking = await book(hospital, '03:00', {}, hospital.tomorrow);
    await hospital.advanceTo('23:50');
    const arrival = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(arrival, 'check-in');
    await hospital.advanceTo('00:30', hospital.tomorrow);
    await hospital.sendAssignmentAction(arrival, 'check-out');
    await hospital.advanceTo('03:00', hospital.tomorrow);
    await hospital.advanceTo('04:00', hospital.tomorrow);
    expect(await hospital.describeAssignment(booking)).toBe('N completed 03:00-04:00');
    const hours = [{ from: hospital.toIsoString('23:00'), to: hospital.toIsoString('07:30', hospital.tomorrow) }];
    expect(await hospital.findShift('N')).toMatchObject({ hours, workedMinutes: 100 });

    await hospital.sendCommand('absence.report', { interpreterId: 'N', date: hospital.tomorrow, absent: true });
    expect(await hospital.describeAssignment(await hospital.registerEmergencyArrival('es'))).toBe('nobody');
  });

  it('a patient who waits just before midnight is planned for the shift that begins then', async () => {
    const hospital = await open(
      [buildStaffInterpreter('N', ['es'], { weeklyHours: buildDailyHours('00:00', '08:00') })],
      ALWAYS,
    );
    await hospital.advanceTo('23:50');
    const patient = await hospital.registerEmergencyArrival('es');
    expect([await hospital.describeAssignment(patient), await hospital.listAlerts()]).toEqual([
      'N provisional 00:00-01:00',
      [],
    ]);
  });

  it.each(['2027-03-13', '2027-11-06'])('bookings keep their times as clocks change after %s', async (date) => {
    const hospital = await open([buildStaffInterpreter('A', ['es'], { regularMinutes: 1440 })], ALWAYS, date);
    const times = ['00:15', '04:00', '23:30'];
    for (const time of times) await book(hospital, time, { minutes: 20 }, hospital.tomorrow);
    await hospital.approveHires(hospital.tomorrow, []);
    const starts = (await hospital.listAssignments()).map(({ startsAt }) => startsAt);
    expect(starts).toEqual(times.map((time) => hospital.getInstantAt(time, hospital.tomorrow)));
  });

  it('lunch moves behind a session that overruns, and is still taken whole', async () => {
    const hospital = await open([buildHourlyStaff('A', { lunch: { at: '12:00', minutes: 30 } })]);
    await hospital.advanceTo('11:00');
    const first = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(first, 'check-in');
    await hospital.advanceTo('12:10');
    await hospital.sendAssignmentAction(first, 'check-out');
    await hospital.advanceTo('12:15');
    expect(await hospital.describeAssignment(await book(hospital, '12:15'))).toBe('A provisional 12:40-13:40');
    expect((await hospital.findShift('A')).lunch).toEqual({
      from: hospital.toIsoString('12:10'),
      to: hospital.toIsoString('12:40'),
    });
  });

  it('someone on call is left at home while staff can go, and called out with notice when nobody can', async () => {
    const onCall = { callOutFee: 40, perHour: 60, minimumMinutes: 60, noticeMinutes: 20 };
    const hospital = await open([buildHourlyStaff('A'), buildHourlyStaff('C', { weeklyHours: {}, onCall })]);
    expect(await hospital.describeAssignment(await hospital.registerEmergencyArrival('es'))).toMatch(/^A assigned/);
    await hospital.advanceTo('20:00');
    const patient = await hospital.registerEmergencyArrival('es');
    expect(await hospital.describeAssignment(patient)).toBe('C assigned 20:20-21:20');
  });
});

describe('across buildings', () => {
  it('an interpreter is told where to go and when to set off, and is sent then', async () => {
    const hospital = await open([buildHourlyStaff('A')], MAP);
    // A walk of five minutes, and then an hour.
    await book(hospital, '09:00', { facility: 'main' });
    const details = { department: 'Cardiology', provider: 'Dr Synthetic', callBack: '4100' };
    const far = await book(hospital, '10:10', { facility: 'North clinic', location: 'PEDS', ...details });
    expect((await hospital.listEvents('assignment.changed')).at(-1)).toMatchObject({
      ...{ ...details, place: 'North clinic', appointmentAt: hospital.toIsoString('10:10'), announce: true },
      ...{ setOffAt: hospital.toIsoString('10:05'), start: hospital.toIsoString('10:25') },
    });
    await hospital.advanceTo('10:05');
    expect(await hospital.listVisits(far)).toMatchObject([{ state: 'on-the-way', status: 'waiting' }]);
    await hospital.advanceTo('10:25');
    expect(await hospital.listVisits(far)).toMatchObject([{ state: 'presumed-in-session', waitMinutes: null }]);
  });

  it("a coordinator's choice allows for the journey too", async () => {
    const hospital = await open([buildHourlyStaff('A', { languages: ['es', 'so'] })], MAP);
    const first = await hospital.registerEmergencyArrival('es', { facility: 'main' });
    await hospital.sendAssignmentAction(first, 'check-in');
    const far = await book(hospital, '09:30', { facility: 'north', language: 'ru' });
    await hospital.assignInterpreter(far, 'A');
    expect(await hospital.describeAssignment(far)).toBe('A provisional 10:20-11:20');
  });
});

describe('phone and video', () => {
  it('each language gets its vendor, and rules say what needs a person and what needs nobody', async () => {
    const modeRules = [
      { visitType: 'Consent', mode: 'in-person' },
      { unit: 'TELE', mode: 'video-visit' },
    ];
    const hospital = await open([buildStaffInterpreter('A', ['es'])], { vendors: VENDORS, modeRules });
    const requests = [
      await hospital.registerEmergencyArrival('so'),
      await hospital.registerEmergencyArrival('ase'),
      await hospital.registerEmergencyArrival('so', { visitType: 'Consent' }),
      await book(hospital, '09:00', { unit: 'TELE' }),
    ];
    const served = await Promise.all(requests.map(async (id) => (await hospital.findAssignment(id))?.vendor.id));
    expect(served).toEqual(['tel', 'vid', undefined, 'vid']);
    expect(await hospital.listAlerts()).toEqual(['remote notice', 'remote notice', 'uncovered firing']);
    expect((await hospital.listEvents('alert.changed'))[0].detail).toContain('Call Tel on 555 0100');
  });

  it('is no news at a site with vendors, unless an interpreter dropped out', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], { vendors: VENDORS });
    const first = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(first, 'accept');
    const routine = [await hospital.registerEmergencyArrival('es'), await book(hospital, '09:00', { language: 'so' })];
    for (const patient of routine) expect(await hospital.describeAssignment(patient)).toMatch(/^phone assigned/);
    expect(await hospital.listAlerts()).toEqual([]);
    await hospital.sendAssignmentAction(first, 'decline');
    expect(await hospital.listAlerts()).toEqual(['remote notice']);
  });

  it('a long signed session gets two people, or an alert', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['ase']), buildStaffInterpreter('B', ['ase'])], {
      signTeamAfterMinutes: 60,
    });
    const patient = await book(hospital, '10:00', { language: 'ase', minutes: 90 });
    const both = await hospital.listAssignments();
    expect(both.map(({ interpreterId }) => interpreterId).sort()).toEqual(['A', 'B']);
    expect(both.map(({ startsAt }) => startsAt)).toEqual([
      hospital.getInstantAt('10:00'),
      hospital.getInstantAt('10:00'),
    ]);
    await hospital.sendCommand('absence.report', { interpreterId: 'B', date: hospital.today, absent: true });
    expect(await hospital.listAssignments(patient)).toMatchObject([
      { interpreterId: 'A', startsAt: hospital.getInstantAt('10:00') },
    ]);
    expect(await hospital.listAlerts()).toEqual(['uncovered firing']);
  });
});

it('a line from a rate card works its block, is sent nothing, and is an alert while it has no name', async () => {
  const hospital = await open([]);
  const patient = await book(hospital, '10:00', { language: 'so' }, hospital.tomorrow);
  const terms = { fixedCost: 120, surcharge: 0, includedMinutes: 120, extraPerHour: 60, perHour: 60 };
  const line = {
    interpreterId: 'agency:so:1',
    shifts: [
      { from: hospital.toIsoString('10:00', hospital.tomorrow), to: hospital.toIsoString('12:00', hospital.tomorrow) },
    ],
    terms: { ...terms, minimumMinutes: 120, billingIncrementMinutes: null },
  };
  await hospital.approveHires(hospital.tomorrow, [line]);
  await hospital.advanceTo('09:00', hospital.tomorrow);
  expect(await hospital.describeAssignment(patient)).toBe('agency:so:1 provisional 10:00-11:00');
  expect(await hospital.listEvents('schedule.published')).toEqual([]);
  await hospital.approveHires(hospital.tomorrow, [
    { ...line, substitute: { name: 'Named', email: null, phone: null } },
  ]);
  expect(await hospital.listAlerts()).toEqual(['unreachable firing', 'unreachable resolved']);
  expect(await hospital.listEvents('schedule.published')).toMatchObject([{ assignments: [{ status: 'provisional' }] }]);
});

it('a burst is decided together, from memory, and asks the policy only of the language that changed', async () => {
  const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['so'])]);
  const { outbox, dataSource } = hospital.installation;
  for (const language of ['so', 'es']) await book(hospital, '14:00', { language });
  await hospital.advanceTo('09:30');
  const spies = [
    jest.spyOn(DispatchRound.prototype, 'run'),
    jest.spyOn(BoardReader.prototype, 'read'),
    jest.spyOn(SolverPool.prototype, 'dispatch'),
  ];
  const booking = { version: 1, patientId: null, kind: 'appointment', class: 'outpatient', status: 'booked' };
  const data = { ...booking, language: 'es', interpreter: 'needed', start: hospital.toIsoString('12:00'), minutes: 5 };
  const buildRequestEvent = () => ({
    type: 'request.changed',
    siteId: hospital.siteId,
    data: { ...data, requestId: randomUUID() },
  });
  await outbox.publishAll(dataSource.manager, Array.from({ length: 40 }, buildRequestEvent));
  await hospital.waitUntilIdle();
  const [rounds, reads, questions] = spies.map(({ mock }) => mock.calls);
  expect(await hospital.listVisits()).toHaveLength(42);
  expect(rounds.length).toBeLessThan(10);
  expect(reads).toEqual([]);
  expect(new Set(questions.flatMap(([, { visits }]) => visits.map(({ language }) => language)))).toEqual(
    new Set(['es']),
  );
});
