import { PHONE_SETTINGS, buildStaffInterpreter, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();
const PAIR = [buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['es'])];
const getOtherInterpreter = (id) => (id === 'A' ? 'B' : 'A');

describe('a changed request', () => {
  it('is told when moved or relocated, and called off when cancelled', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '11:00');
    await hospital.changeRequest(patient, { start: hospital.toIsoString('13:00') });
    await hospital.changeRequest(patient, { patientId: patient });
    await hospital.changeRequest(patient, { location: 'Clinic 2' });
    await hospital.changeRequest(patient, { status: 'cancelled' });
    expect(await hospital.listAnnouncements()).toEqual([
      'A provisional 11:00',
      'A provisional 13:00',
      'A provisional 13:00',
      'A cancelled 13:00',
    ]);
    expect(await hospital.listVisits()).toMatchObject([{ status: 'withdrawn' }]);
  });

  it('goes to another interpreter when its language is corrected', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['pt'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.changeRequest(patient, { language: 'pt' });
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00', 'A cancelled 09:00', 'B assigned 09:00']);
    await hospital.changeRequest(patient, { language: 'en', interpreter: 'not-needed' });
    expect(await hospital.describeAssignment(patient)).toBe('nobody');
  });

  it('gets a second session when the first was in the wrong language', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['pt'])]);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.changeRequest(patient, { language: 'pt' });
    await hospital.advanceTo('09:05');
    await hospital.sendAssignmentAction(patient, 'check-out');
    expect(await hospital.describeAssignment(patient)).toBe('B assigned 09:05-10:05');
  });

  it('frees the interpreter on a no-show, and is served if the patient comes after all', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '09:00');
    await hospital.advanceTo('09:15');
    await hospital.sendAssignmentAction(patient, 'no-show');
    await hospital.advanceTo('09:20');
    expect(await hospital.listVisits()).toMatchObject([{ status: 'no-show', waitMinutes: null }]);
    await hospital.changeRequest(patient, { status: 'active' });
    expect(await hospital.describeAssignment(patient)).toBe('A assigned 09:20-10:20');
  });

  it('takes back a presumed session when the no-show is reported late', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '09:00');
    await hospital.advanceTo('12:00');
    expect(await hospital.findShift('A')).toMatchObject({ workedMinutes: 60 });
    await hospital.changeRequest(patient, { status: 'noshow' });
    expect(await hospital.listVisits()).toMatchObject([{ status: 'no-show', interpreterId: null }]);
    expect(await hospital.findShift('A')).toMatchObject({ workedMinutes: 0 });
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:00']);
  });

  it('is not undone by an older event that comes late', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '11:00');
    await hospital.changeRequest(patient, { status: 'cancelled', version: 3 });
    await hospital.changeRequest(patient, { status: 'booked', version: 2 });
    expect(await hospital.describeAssignment(patient)).toBe('nobody');
  });

  it("is served at once though the sender's clock runs fast", async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const start = hospital.toIsoString('09:04');
    expect(
      await hospital.describeAssignment(
        await hospital.registerEmergencyArrival('es', { start, emergencyArrivalAt: start }),
      ),
    ).toMatch(/assigned 09:00/);
  });

  it('honours a required gender', async () => {
    const hospital = await open([
      buildStaffInterpreter('A', ['es']),
      buildStaffInterpreter('B', ['es'], { gender: 'female' }),
    ]);
    expect(
      await hospital.describeAssignment(await hospital.registerEmergencyArrival('es', { gender: 'female' })),
    ).toMatch(/^B/);
  });
});

describe('a change of people', () => {
  it('passes a declined visit on, and never back', async () => {
    const hospital = await open(PAIR, PHONE_SETTINGS);
    const patient = await hospital.registerEmergencyArrival('es');
    const { interpreterId: first } = await hospital.findAssignment(patient);
    await hospital.sendAssignmentAction(patient, 'decline');
    await hospital.sendAssignmentAction(patient, 'decline');
    expect(await hospital.listAnnouncements()).toEqual([
      `${first} assigned 09:00`,
      `${getOtherInterpreter(first)} assigned 09:00`,
    ]);
    expect(await hospital.describeAssignment(patient)).toMatch(/^phone/);
  });

  it("reassigns a sick interpreter's day, and tells them in one message", async () => {
    const hospital = await open(PAIR);
    const patients = [await hospital.bookAppointment('es', '11:00'), await hospital.bookAppointment('es', '14:00')];
    for (const patient of patients) await hospital.assignInterpreter(patient, 'A');
    const before = (await hospital.listAnnouncements()).length;
    const absence = { interpreterId: 'A', date: hospital.today };
    await hospital.sendCommand('absence.report', { ...absence, absent: true });
    expect((await hospital.listAnnouncements()).slice(before).sort()).toEqual([
      'B provisional 11:00',
      'B provisional 14:00',
    ]);
    expect(await hospital.listEvents('schedule.published')).toMatchObject([{ interpreterId: 'A', shifts: [] }]);
    expect(await hospital.assignInterpreter(patients[0], 'A')).toMatch(/absent/);
    await hospital.sendCommand('absence.report', { ...absence, absent: false });
    expect(await hospital.findShift('A')).toMatchObject({ status: 'on-duty' });
  });

  it('follows the roster', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const patient = await hospital.bookAppointment('es', '11:00');
    const away = buildStaffInterpreter('A', ['es'], { timeOff: [{ from: hospital.today, to: hospital.today }] });
    await hospital.installation.roster.save(hospital.siteId, [away, buildStaffInterpreter('B', ['es'])]);
    await hospital.waitUntilIdle();
    expect(await hospital.describeAssignment(patient)).toBe('B provisional 11:00-12:00');
  });

  it('keeps a distant booking with its interpreter until the gain from moving it is near', async () => {
    const costly = buildStaffInterpreter('A', ['es'], { regularMinutes: 0, overtimePerHour: 25 });
    const hospital = await open([costly]);
    const patient = await hospital.bookAppointment('es', '14:00');
    await hospital.installation.roster.save(hospital.siteId, [buildStaffInterpreter('B', ['es'])]);
    await hospital.bookAppointment('so', '15:00');
    expect(await hospital.describeAssignment(patient)).toBe('A provisional 14:00-15:00');
    await hospital.advanceTo('13:45');
    expect(await hospital.listAnnouncements()).toEqual([
      'A provisional 14:00',
      'A cancelled 14:00',
      'B provisional 14:00',
    ]);
  });

  it('moves only the booking that an emergency displaces', async () => {
    const long = { distribution: 'lognormal', mean: 180, sd: 20 };
    const dear = { regularMinutes: 0, overtimePerHour: 60 };
    const team = [
      buildStaffInterpreter('A', ['es', 'so']),
      buildStaffInterpreter('B', ['es']),
      buildStaffInterpreter('C', ['es'], dear),
    ];
    const hospital = await open(team, { priors: { emergencyMinutes: long } });
    const [first, second] = [
      await hospital.bookAppointment('es', '11:00'),
      await hospital.bookAppointment('es', '11:20'),
    ];
    await hospital.assignInterpreter(first, 'A');
    await hospital.assignInterpreter(second, 'B');
    for (const requestId of [first, second]) {
      await hospital.sendCommand('request.assign', { requestId, to: { kind: 'dispatcher' } });
    }
    const before = (await hospital.listAnnouncements()).length;
    await hospital.registerEmergencyArrival('so');
    expect((await hospital.listAnnouncements()).slice(before).sort()).toEqual([
      'A assigned 09:00',
      'A cancelled 11:00',
      'C provisional 11:00',
    ]);
  });

  it('leaves announced bookings alone while others come and go', async () => {
    const hospital = await open([...PAIR, buildStaffInterpreter('C', ['es'])]);
    for (const time of ['12:00', '12:00', '14:00']) await hospital.bookAppointment('es', time);
    for (const time of ['09:10', '09:40']) {
      await hospital.advanceTo(time);
      await hospital.changeRequest(await hospital.registerEmergencyArrival('es'), { status: 'finished' });
    }
    expect(await hospital.listAnnouncements()).toHaveLength(5);
  });
});

describe("a coordinator's choice", () => {
  it('sticks through later decisions until it is handed back', async () => {
    const hospital = await open([
      buildStaffInterpreter('A', ['es']),
      buildStaffInterpreter('B', ['ru'], { weeklyHours: {} }),
    ]);
    const patient = await hospital.bookAppointment('es', '10:00');
    expect(await hospital.assignInterpreter(patient, 'B', hospital.toIsoString('10:30'))).toBe('done');
    await hospital.registerEmergencyArrival('es');
    await hospital.advanceTo('10:10');
    expect(await hospital.describeAssignment(patient)).toBe('B provisional 10:30-11:30');
    await hospital.sendCommand('request.assign', { requestId: patient, to: { kind: 'dispatcher' } });
    expect(await hospital.describeAssignment(patient)).toBe('A assigned 10:10-11:10');
  });

  it('waits for a busy interpreter, though another is free', async () => {
    const hospital = await open(PAIR);
    const first = await hospital.registerEmergencyArrival('es');
    const { interpreterId: busy } = await hospital.findAssignment(first);
    const second = await hospital.registerEmergencyArrival('es');
    await hospital.assignInterpreter(second, busy);
    expect(await hospital.describeAssignment(second)).toBe(`${busy} provisional 10:00-11:00`);
    await hospital.advanceTo('09:20');
    await hospital.sendAssignmentAction(first, 'check-out');
    expect(await hospital.describeAssignment(second)).toBe(`${busy} assigned 09:20-10:20`);
  });

  it('may be video or nobody, with no alert', async () => {
    const hospital = await open(PAIR);
    const patient = await hospital.bookAppointment('es', '09:30');
    await hospital.sendCommand('request.assign', { requestId: patient, to: { kind: 'nobody' } });
    await hospital.advanceTo('09:45');
    expect(await hospital.describeAssignment(patient)).toBe('nobody');
    await hospital.sendCommand('request.assign', { requestId: patient, to: { kind: 'remote', mode: 'video' } });
    expect(await hospital.listVisits()).toMatchObject([
      { estimate: { mode: 'video', start: hospital.toIsoString('09:45') }, overriddenBy: 'Test' },
    ]);
    expect(await hospital.listAlerts()).toEqual([]);
    expect(await hospital.assignInterpreter(patient, 'Z')).toMatch(/no such interpreter/);
  });
});
