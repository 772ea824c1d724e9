import { PHONE_SETTINGS, buildStaffInterpreter, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();

describe('a session', () => {
  it('goes from arrival to a record of who interpreted, how and after what wait', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['so'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    expect(await hospital.describeAssignment(patient)).toBe('A assigned 09:00-10:00');
    await hospital.sendAssignmentAction(patient, 'accept');
    await hospital.advanceTo('09:07');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.advanceTo('09:49');
    await hospital.sendAssignmentAction(patient, 'check-out');
    await hospital.advanceTo('09:55');
    expect(await hospital.sendAssignmentAction(patient, 'check-out')).toBe('done');

    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00']);
    expect(await hospital.listVisits()).toMatchObject([
      { status: 'served', interpreterName: 'Synthetic A', mode: 'in-person', waitMinutes: 7, confirmed: true },
    ]);
    expect(await hospital.listEvents('session.completed')).toMatchObject([
      { minutes: 42, waitMinutes: 7, measured: true },
    ]);
    expect(await hospital.findShift('A')).toMatchObject({ workedMinutes: 42 });
    expect(await hospital.listAlerts()).toEqual([]);
  });

  it('that overruns holds its interpreter, and the delay behind it is told once', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const first = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(first, 'check-in');
    const second = await hospital.bookAppointment('es', '10:20');
    for (const time of ['10:00', '10:15', '10:30', '10:45']) await hospital.advanceTo(time);
    expect(await hospital.describeAssignment(first)).toBe('A started 09:00-10:55');
    expect((await hospital.findAssignment(second)).startsAt >= hospital.getInstantAt('10:55')).toBe(true);
    await hospital.sendAssignmentAction(first, 'check-out');
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00', 'A provisional 10:20', 'A assigned 10:45']);
  });

  it('checked into early ends the one before it', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const first = await hospital.registerEmergencyArrival('es');
    const second = await hospital.bookAppointment('es', '10:20');
    await hospital.sendAssignmentAction(first, 'check-in');
    await hospital.advanceTo('09:40');
    await hospital.sendAssignmentAction(second, 'check-in');
    expect(await hospital.describeAssignment(first)).toBe('A completed 09:00-09:40');
    expect(await hospital.describeAssignment(second)).toBe('A started 09:40-10:40');
    expect(await hospital.listEvents('session.completed')).toMatchObject([{ measured: false }]);
    expect(await hospital.listVisits(second)).toMatchObject([{ waitMinutes: 0 }]);
  });

  it('with no check-in is flagged, then presumed, and never passes for a measured length', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.advanceTo('09:15');
    await hospital.advanceTo('09:30');
    expect(await hospital.listAlerts()).toEqual(['no-check-in notice']);
    await hospital.advanceTo('10:05');
    expect(await hospital.describeAssignment(patient)).toBe('A completed 09:00-10:00');
    expect(await hospital.listVisits()).toMatchObject([{ status: 'unconfirmed', confirmed: false }]);
    await hospital.sendAssignmentAction(patient, 'check-out');
    expect(await hospital.listVisits()).toMatchObject([{ endedAt: hospital.getInstantAt('10:05'), confirmed: true }]);
    expect((await hospital.listEvents('session.completed')).map(({ measured }) => measured)).toEqual([false, false]);
  });

  it('with no check-out is closed at its expected length, which an afterthought does not stretch', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.advanceTo('11:29');
    expect(await hospital.describeAssignment(patient)).toBe('A started 09:00-11:30');
    await hospital.advanceTo('11:30');
    await hospital.advanceTo('15:00');
    await hospital.sendAssignmentAction(patient, 'check-out');
    expect(await hospital.describeAssignment(patient)).toBe('A completed 09:00-10:00');
    expect((await hospital.listEvents('session.completed')).map(({ measured }) => measured)).toEqual([false, false]);
  });

  it('ends at discharge, and a check-out soon after gives its true length', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.advanceTo('09:30');
    await hospital.changeRequest(patient, { status: 'finished' });
    await hospital.advanceTo('09:33');
    await hospital.sendAssignmentAction(patient, 'check-out');
    expect((await hospital.listEvents('session.completed')).at(-1)).toMatchObject({ minutes: 33, measured: true });
  });

  it('that has started is moved by nothing', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['ru'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(patient, 'check-in');
    expect(await hospital.assignInterpreter(patient, 'B')).toMatch(/has started/);
    expect(await hospital.sendAssignmentAction(patient, 'decline')).toMatch(/has started/);
    await hospital.sendCommand('absence.report', { interpreterId: 'A', date: hospital.today, absent: true });
    await hospital.changeRequest(patient, { status: 'cancelled' });
    expect(await hospital.describeAssignment(patient)).toBe('A started 09:00-10:00');
  });

  it('cannot be acted on by someone else, or hours early', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '15:00');
    const { id: assignmentId } = await hospital.findAssignment(patient);
    expect(
      await hospital.sendCommand('assignment.act', { assignmentId, action: 'decline', interpreterId: 'B' }),
    ).toMatch(/no such/);
    expect(await hospital.sendAssignmentAction(patient, 'check-in')).toMatch(/too early/);
    expect(await hospital.sendAssignmentAction(patient, 'check-out')).toMatch(/not started/);
    expect(await hospital.sendAssignmentAction(patient, 'no-show')).toMatch(/not due/);
  });
});

describe('when nobody can come in time', () => {
  it('the patient gets phone interpreting and the coordinator is told', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], PHONE_SETTINGS);
    await hospital.registerEmergencyArrival('es');
    const second = await hospital.registerEmergencyArrival('es');
    const inPerson = await hospital.registerEmergencyArrival('es', { inPersonOnly: true });
    expect(await hospital.describeAssignment(second)).toBe('phone assigned 09:00-10:00');
    expect(await hospital.describeAssignment(inPerson)).toMatch(/^A provisional/);
    expect(await hospital.listAlerts()).toEqual(['remote notice', 'uncovered firing']);
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00']);
  });

  it.each([
    ['07:50', {}],
    ['16:00', {}],
    ['23:50', {}],
    ['10:00', { closedWeekdays: ['tue'] }],
  ])('as at %s outside on-site hours, phone is the rule', async (time, settings) => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], { ...PHONE_SETTINGS, ...settings });
    await hospital.advanceTo(time, hospital.tomorrow);
    const patient = await hospital.registerEmergencyArrival('es');
    expect(await hospital.describeAssignment(patient)).toContain(`phone assigned ${time}`);
    expect(await hospital.listEvents('alert.changed')).toMatchObject([{ detail: expect.stringContaining('outside') }]);
  });

  it('with no contract, a patient from the night is served at opening', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    await hospital.advanceTo('23:00');
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.advanceTo('00:00', hospital.tomorrow);
    await hospital.advanceTo('08:00', hospital.tomorrow);
    expect(await hospital.describeAssignment(patient)).toBe('A assigned 08:00-09:00');
    expect(await hospital.listVisits()).toMatchObject([
      { date: hospital.today, estimate: { start: hospital.toIsoString('08:00', hospital.tomorrow) } },
    ]);
    expect(await hospital.listAlerts()).toEqual(['uncovered firing', 'uncovered resolved']);
  });

  it('a patient who leaves or lapses is recorded as never served', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const leaves = await hospital.registerEmergencyArrival('so');
    await hospital.bookAppointment('so', '10:00');
    await hospital.advanceTo('11:00');
    await hospital.changeRequest(leaves, { status: 'finished', end: hospital.toIsoString('10:50') });
    await hospital.advanceTo('15:00');
    expect(await hospital.listVisits()).toMatchObject([
      { status: 'unserved', waitMinutes: 110 },
      { status: 'unserved', waitMinutes: 240 },
    ]);
  });

  it('for an unknown language the coordinator is asked first', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['cmn'])], PHONE_SETTINGS);
    const unknown = { interpreter: 'unknown', languageInReview: true };
    const [mapped, never] = [
      await hospital.registerEmergencyArrival(null, unknown),
      await hospital.registerEmergencyArrival(null, unknown),
    ];
    expect(await hospital.listAlerts()).toEqual(['uncovered firing', 'uncovered firing']);
    await hospital.changeRequest(mapped, { language: 'cmn', interpreter: 'needed', languageInReview: false });
    expect(await hospital.describeAssignment(mapped)).toBe('A assigned 09:00-10:00');
    await hospital.advanceTo('09:30');
    expect(await hospital.describeAssignment(never)).toBe('phone assigned 09:30-10:30');
  });
});
