import { randomUUID } from 'node:crypto';
import { WEEKDAYS } from '#reference';
import { VISIT_STATES } from '#tables/dispatcher';
import {
  type TestHospital,
  buildPartTimeInterpreter,
  PHONE_SETTINGS,
  buildStaffInterpreter,
  useDispatcher,
} from './testing/test-hospital.js';

const open = useDispatcher();
const PAIR = [buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['es'])];
const ALL_DAY = { inpatients: { cover: 'whole-day' } };
const buildStaffWithHours = (id, ...hours) =>
  buildStaffInterpreter(id, ['es'], {
    weeklyHours: Object.fromEntries(WEEKDAYS.map((day) => [day, hours.map(([from, to]) => ({ from, to }))])),
  });
const listVisitStates = async (hospital: TestHospital, requestId?) =>
  (await hospital.listVisits(requestId)).map(({ state }) => state);
const listOutcomes = async (hospital: TestHospital) =>
  (await hospital.listEvents('visit.ended')).map(({ outcome, presumed }) => `${outcome}${presumed ? '?' : ''}`);

it('every state can be reached, and every open one can end', () => {
  const findReachableStates = (from) => {
    const found = new Set([from]);
    for (const state of found) for (const next of VISIT_STATES[state].to) found.add(next);
    return [...found];
  };
  expect(findReachableStates('queued').sort()).toEqual(Object.keys(VISIT_STATES).sort());
  for (const [state, { status }] of Object.entries(VISIT_STATES)) {
    if (status === 'waiting' || status === 'in-session') expect(findReachableStates(state)).toContain('served');
  }
});

describe('an ED patient', () => {
  it('stays in the queue until someone answers, and then goes to the next person and to the phone', async () => {
    const hospital = await open(PAIR, PHONE_SETTINGS);
    const patient = await hospital.registerEmergencyArrival('es');
    expect(await hospital.listVisits()).toMatchObject([{ status: 'waiting', state: 'offered' }]);
    for (const time of ['09:09', '09:10', '09:20']) await hospital.advanceTo(time);
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00', 'A cancelled 09:00', 'B assigned 09:10']);
    await hospital.advanceTo('09:30');
    expect(await hospital.describeAssignment(patient)).toBe('phone assigned 09:30-10:30');
  });

  it('keeps a silent interpreter where silence is taken for yes', async () => {
    const hospital = await open(PAIR, { ...PHONE_SETTINGS, answerMinutes: null });
    await hospital.registerEmergencyArrival('es');
    for (const time of ['09:30', '10:00']) await hospital.advanceTo(time);
    expect([await hospital.listAnnouncements(), await hospital.listAlerts()]).toEqual([
      ['A assigned 09:00'],
      ['no-check-in notice'],
    ]);
    expect(await listVisitStates(hospital)).toEqual(['presumed']);
  });

  it('keeps an interpreter who answers, and waits until they do', async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.advanceTo('09:06');
    await hospital.sendAssignmentAction(patient, 'accept');
    await hospital.advanceTo('09:20');
    expect(await hospital.listVisits()).toMatchObject([
      { status: 'in-session', estimate: { interpreterId: 'A', start: hospital.toIsoString('09:06') } },
    ]);
  });

  it('keeps one who was passed over and checks in after all', async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.registerEmergencyArrival('es');
    const { id: assignmentId } = await hospital.findAssignment(patient);
    await hospital.advanceTo('09:12');
    await hospital.sendCommand('assignment.act', { assignmentId, action: 'check-in', interpreterId: 'A' });
    expect(await hospital.describeAssignment(patient)).toBe('A started 09:12-10:12');
    expect((await hospital.listAnnouncements()).at(-1)).toBe('B cancelled 09:12');
  });

  it('whose only interpreter never answers is an alert for as long as they are there', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.advanceTo('10:00');
    await hospital.changeRequest(patient, { status: 'finished' });
    expect(await hospital.listAlerts()).toEqual(['unanswered firing', 'unanswered resolved']);
    expect(await listOutcomes(hospital)).toEqual(['interpreted?']);
  });

  it.each([
    ['es', '11:00'],
    ['so', '22:00'],
  ])('(%s) who is still owed an interpreter at %s can be given one', async (language, time) => {
    const hospital = await open(PAIR);
    const patient = await hospital.registerEmergencyArrival(language);
    await hospital.advanceTo(time);
    await hospital.assignInterpreter(patient, 'B');
    await hospital.changeRequest(patient, { location: 'Bay 2' });
    expect(await hospital.listVisits()).toMatchObject([{ state: 'offered', estimate: { interpreterId: 'B' } }]);
    expect((await hospital.listAlerts()).at(-1)).toMatch(/resolved/);
  });

  it('who is not found is looked for again: when they move, after half an hour, and by hand', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es', { location: 'Bay 1' });
    await hospital.sendAssignmentAction(patient, 'no-show');
    await hospital.advanceTo('09:05');
    await hospital.changeRequest(patient, { location: 'Bay 7' });
    await hospital.sendAssignmentAction(patient, 'no-show');
    await hospital.advanceTo('09:35');
    await hospital.sendAssignmentAction(patient, 'no-show');
    await hospital.advanceTo('11:00');
    expect([await listVisitStates(hospital), (await hospital.listAlerts()).at(-1)]).toEqual([
      ['not-found'],
      'not-found firing',
    ]);
    await hospital.assignInterpreter(patient, 'A');
    expect(await hospital.listAnnouncements()).toEqual(
      ['09:00', '09:05', '09:35', '11:00'].map((time) => `A assigned ${time}`),
    );
  });

  it.each(['13:05', '23:00'])('whose language is recorded only at %s gets a visit', async (time) => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], PHONE_SETTINGS);
    const patient = await hospital.registerEmergencyArrival(null, { interpreter: 'unknown' });
    await hospital.advanceTo(time);
    await hospital.changeRequest(patient, { language: 'es', interpreter: 'needed' });
    expect(await hospital.listVisits()).toMatchObject([
      { dueAt: hospital.getInstantAt(time), estimate: { start: hospital.toIsoString(time) } },
    ]);
  });

  it('who outlasts their visit is an alert, though a coordinator had set it aside', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendCommand('request.assign', { requestId: patient, to: { kind: 'nobody' } });
    await hospital.advanceTo('22:00');
    expect([await listVisitStates(hospital), await hospital.listAlerts()]).toEqual([
      ['unserved'],
      ['uncovered firing'],
    ]);
    await hospital.changeRequest(patient, { status: 'finished' });
    expect(await hospital.listAlerts()).toEqual(['uncovered firing', 'uncovered resolved']);
  });

  it('who outlasts their visit in the night is served at opening', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    await hospital.advanceTo('17:00');
    const patient = await hospital.registerEmergencyArrival('es');
    for (const time of ['06:00', '08:00']) await hospital.advanceTo(time, hospital.tomorrow);
    expect(await hospital.describeAssignment(patient)).toBe('A assigned 08:00-09:00');
    expect(await hospital.listAlerts()).toEqual(['uncovered firing', 'uncovered resolved']);
  });

  it('whose discharge never came is a notice, five times a day at most, unless it is history', async () => {
    const hospital = await open([], { sending: 'on-request' });
    const [history, ...patients] = Array.from({ length: 8 }, () => randomUUID());
    const start = hospital.toIsoString('09:00');
    const visit = { kind: 'visit', class: 'emergency', status: 'active', language: 'so', location: 'ED 3', start };
    for (const id of [history, ...patients]) await hospital.publishRequest(id, visit);
    await hospital.waitUntilIdle();
    await hospital.advanceTo('09:00', hospital.tomorrow);
    const lapse = { status: 'finished', expired: true, end: hospital.toIsoString('09:00', hospital.tomorrow) };
    await hospital.changeRequest(history, { ...lapse, end: hospital.toIsoString('08:00') });
    expect(await hospital.listAlerts()).toEqual([]);
    await hospital.changeRequest(patients[0], lapse);
    for (const id of patients) await hospital.publishRequest(id, lapse);
    await hospital.waitUntilIdle();
    const notices = await hospital.listEvents('alert.changed');
    expect(notices.map(({ summary }) => summary)).toEqual(
      Array(5).fill('No discharge received: Somali, emergency, ED 3'),
    );
    expect(notices.map(({ detail }) => detail.includes('Ask IT'))).toEqual([false, false, false, false, true]);
  });

  it('who signs is never sent to the phone, not even after a correction or by hand', async () => {
    const hospital = await open([], PHONE_SETTINGS);
    const patient = await hospital.registerEmergencyArrival('so');
    await hospital.changeRequest(patient, { language: 'ase' });
    await hospital.advanceTo('10:00');
    expect([await hospital.describeAssignment(patient), (await hospital.listAlerts()).at(-1)]).toEqual([
      'nobody',
      'uncovered firing',
    ]);
    const to = { kind: 'remote', mode: 'phone' };
    expect(await hospital.sendCommand('request.assign', { requestId: patient, to })).toMatch(
      /cannot be interpreted by phone/,
    );
  });
});

describe('an inpatient', () => {
  it("gets someone for a booking after their companion's shift", async () => {
    const hospital = await open(
      [buildStaffWithHours('A', ['08:00', '13:00']), buildStaffWithHours('B', ['12:00', '16:00'])],
      ALL_DAY,
    );
    const patientId = randomUUID();
    await hospital.admitInpatient('es', { patientId });
    const booking = await hospital.bookAppointment('es', '14:30');
    await hospital.changeRequest(booking, { patientId });
    expect(await hospital.describeAssignment(booking)).toBe('B provisional 14:30-15:30');
  });

  it('gets another companion when the first is taken off the roster', async () => {
    const hospital = await open(PAIR, ALL_DAY);
    const stay = await hospital.admitInpatient('es');
    await hospital.sendAssignmentAction(stay, 'check-in');
    await hospital.advanceTo('10:00');
    const away = buildStaffInterpreter('A', ['es'], { timeOff: [{ from: hospital.today, to: hospital.today }] });
    await hospital.installation.roster.save(hospital.siteId, [away]);
    await hospital.waitUntilIdle();
    expect(await hospital.describeAssignment(stay)).toBe('B assigned 10:00-16:00');
  });

  it('costs no hours in the gap of a split shift, nor for a check-out in the evening', async () => {
    const hospital = await open([buildStaffWithHours('A', ['08:00', '12:00'], ['15:00', '16:00'])], ALL_DAY);
    const stay = await hospital.admitInpatient('es');
    await hospital.sendAssignmentAction(stay, 'check-in');
    await hospital.advanceTo('13:30');
    await hospital.sendAssignmentAction(stay, 'check-out');
    expect(await hospital.findShift('A')).toMatchObject({ workedMinutes: 180 });
  });

  it('admitted while the site is shut is in the queue of the next open day', async () => {
    const hospital = await open(PAIR, { closedWeekdays: ['tue'] });
    await hospital.advanceTo('18:00');
    await hospital.admitInpatient('es');
    expect(await hospital.listVisits()).toMatchObject([{ date: '2027-01-13', state: 'queued' }]);
    await hospital.advanceTo('00:00', hospital.tomorrow);
    await hospital.advanceTo('09:00', '2027-01-13');
    expect(await listVisitStates(hospital)).toEqual(['presumed-in-session']);
  });
});

describe('a unit that waits to be asked', () => {
  it("gets an interpreter for each conversation, and the patient's last one", async () => {
    const hospital = await open(PAIR, { sending: 'on-request' });
    const parentRequestId = await hospital.registerEmergencyArrival('es');
    expect(await hospital.listVisits()).toEqual([]);
    const createUnitRequest = () =>
      hospital.registerEmergencyArrival('es', {
        kind: 'appointment',
        origin: 'unit',
        parentRequestId,
        emergencyArrivalAt: null,
      });
    const first = await createUnitRequest();
    await hospital.assignInterpreter(first, 'B');
    await hospital.advanceTo('09:08');
    const confirmation = { by: 'unit:ED', at: hospital.toIsoString('09:08') };
    await hospital.changeRequest(first, { status: 'finished', confirmation });
    expect(await listOutcomes(hospital)).toEqual(['interpreted']);
    expect(await hospital.describeAssignment(await createUnitRequest())).toMatch(/^B assigned 09:08/);
  });

  it('or that does not, gets one interpreter when it asks for a patient who has just arrived', async () => {
    const hospital = await open(PAIR);
    const parentRequestId = await hospital.registerEmergencyArrival('es');
    const talk = await hospital.registerEmergencyArrival('es', {
      kind: 'appointment',
      origin: 'unit',
      parentRequestId,
      emergencyArrivalAt: null,
    });
    expect(await hospital.listAssignments()).toMatchObject([{ requestId: talk }]);
    await hospital.changeRequest(talk, { status: 'cancelled' });
    expect(await hospital.listAssignments()).toMatchObject([{ requestId: parentRequestId }]);
  });
});

describe('what an interpreter reports', () => {
  const report = async (hospital: TestHospital, requestId, fields) =>
    hospital.sendCommand('assignment.act', {
      assignmentId: (await hospital.findAssignment(requestId)).id,
      interpreterId: null,
      ...fields,
    });

  it('counts from the tap, though the dispatcher was down', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const { installation } = hospital;
    const patient = await hospital.bookAppointment('es', '10:00');
    await hospital.advanceTo('10:00');
    const { id: assignmentId } = await hospital.findAssignment(patient);
    const sendAction = (action) =>
      installation.publish('assignment.act', { assignmentId, action, interpreterId: 'A', by: 'A' }, hospital.siteId);
    await installation.restart([]);
    await sendAction('check-in');
    installation.clock.set(hospital.getInstantAt('10:50'));
    await sendAction('check-out');
    installation.clock.set(hospital.getInstantAt('11:30'));
    await installation.restart(['dispatcher']);
    await hospital.waitUntilIdle();
    expect(await hospital.describeAssignment(patient)).toBe('A completed 10:00-10:50');
    expect((await hospital.listEvents('session.completed')).at(-1)).toMatchObject({ minutes: 50, measured: true });
  });

  it('of a delay moves the start, and a long one gives the visit to another', async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.bookAppointment('es', '10:00');
    await report(hospital, patient, { action: 'running-late', minutes: 15 });
    await hospital.advanceTo('10:05');
    expect(await hospital.describeAssignment(patient)).toBe('A accepted 10:15-11:15');
    await report(hospital, patient, { action: 'running-late', minutes: 90 });
    expect(await hospital.describeAssignment(patient)).toBe('B assigned 10:05-11:05');
  });

  it('of how a visit ended is recorded, can be corrected, and teaches no length', async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.bookAppointment('es', '09:10');
    await report(hospital, patient, { action: 'check-out', outcome: 'patient-declined' });
    await report(hospital, patient, { action: 'check-out', outcome: 'bilingual-clinician' });
    await report(hospital, patient, { action: 'check-out' });
    expect(await listOutcomes(hospital)).toEqual(['patient-declined', 'bilingual-clinician']);
    expect(await hospital.listVisits()).toMatchObject([{ status: 'waived' }]);
    expect(await hospital.listEvents('session.completed')).toMatchObject([{ measured: false }]);
  });
});

describe('a booking', () => {
  it.each([0, 1])('that is put off by %d days after its time was not served', async (days) => {
    const hospital = await open(PAIR);
    const patient = await hospital.bookAppointment('es', '09:00');
    await hospital.advanceTo('10:15');
    await hospital.changeRequest(patient, {
      start: hospital.toIsoString('15:00', days ? hospital.tomorrow : hospital.today),
    });
    expect(await listOutcomes(hospital)).toEqual(['interpreted?', 'withdrawn']);
    expect(await listVisitStates(hospital)).toEqual(days ? ['withdrawn'] : ['withdrawn', 'planned']);
  });

  it("goes to the patient's kept interpreter, and never to a barred one", async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.registerEmergencyArrival('es', { preferredInterpreterId: 'B' });
    expect(await hospital.describeAssignment(patient)).toMatch(/^B/);
    await hospital.changeRequest(patient, { barredInterpreterIds: ['B'] });
    expect(await hospital.describeAssignment(patient)).toMatch(/^A/);
    expect(await hospital.assignInterpreter(patient, 'B')).toMatch(/barred/);
  });

  it('from an import is in the first schedule', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const booking = { kind: 'appointment', class: 'outpatient', status: 'booked', language: 'es', minutes: 60 };
    await hospital.changeRequest(randomUUID(), {
      ...booking,
      start: hospital.toIsoString('10:00', hospital.tomorrow),
      bookedAt: hospital.toIsoString('07:00'),
    });
    await hospital.approveHires(hospital.tomorrow, []);
    expect(await hospital.listEvents('schedule.published')).toMatchObject([
      { assignments: [{ status: 'provisional' }] },
    ]);
  });

  it("is new to a substitute, who has none of the hire's credentials", async () => {
    const hospital = await open([{ ...buildPartTimeInterpreter('P', ['so']), credentials: ['CMI'] }]);
    const [plain, certified] = [
      await hospital.bookAppointment('so', '10:00', hospital.tomorrow),
      await hospital.bookAppointment('so', '13:00', hospital.tomorrow),
    ];
    await hospital.changeRequest(certified, { credential: 'CMI' });
    await hospital.approveHires(hospital.tomorrow, [{ interpreterId: 'P' }]);
    await hospital.sendAssignmentAction(plain, 'accept');
    await hospital.approveHires(hospital.tomorrow, [
      { interpreterId: 'P', substitute: { name: 'Other', email: null, phone: null } },
    ]);
    expect([await hospital.describeAssignment(plain), await hospital.describeAssignment(certified)]).toEqual([
      'P provisional 10:00-11:00',
      'nobody',
    ]);
  });

  it('stays with the interpreter who checked in when a substitute takes over the shift', async () => {
    const hospital = await open([buildPartTimeInterpreter('P', ['so'])]);
    await hospital.approveHires(hospital.today, [{ interpreterId: 'P' }]);
    const [current, later] = [
      await hospital.bookAppointment('so', '09:00'),
      await hospital.bookAppointment('so', '13:00'),
    ];
    await hospital.sendAssignmentAction(current, 'check-in');
    const substitute = { name: 'Other', email: 'other@example.org', phone: null };
    await hospital.approveHires(hospital.today, [{ interpreterId: 'P', substitute }]);
    expect([await hospital.findAssignment(current), await hospital.findAssignment(later)]).toMatchObject([
      { status: 'started', formerAssignee: { name: 'Synthetic P', isSubstitute: false } },
      { formerAssignee: null },
    ]);
    await hospital.advanceTo('09:30');
    await hospital.sendAssignmentAction(current, 'check-out');
    expect(await hospital.listVisits(current)).toMatchObject([{ interpreterName: 'Synthetic P' }]);

    await hospital.approveHires(hospital.today, [{ interpreterId: 'P' }]);
    expect(await hospital.findAssignment(current)).toMatchObject({ formerAssignee: null });
  });

  it('keeps the prices of its day', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], PHONE_SETTINGS);
    const { sites, roster } = hospital.installation;
    await hospital.bookAppointment('so', '09:00');
    await hospital.advanceTo('09:00', hospital.tomorrow);
    const site = await sites.get(hospital.siteId);
    await sites.save({ ...site, settings: { ...site.settings, remote: { pricePerMinute: 9 } } });
    await roster.save(hospital.siteId, [buildStaffInterpreter('A', ['es'], { overtimePerHour: 99 })]);
    await hospital.waitUntilIdle();
    expect(await hospital.listVisits()).toMatchObject([{ remoteCost: 240 }]);
    const getRateOn = async (date) => (await hospital.findShift('A', date)).duty.terms.overtimePerHour;
    expect([await getRateOn(hospital.today), await getRateOn(hospital.tomorrow)]).toEqual([45, 99]);
  });
});
