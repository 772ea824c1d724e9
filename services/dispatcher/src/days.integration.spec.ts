import { randomUUID } from 'node:crypto';
import {
  type TestHospital,
  buildPartTimeInterpreter,
  buildStaffInterpreter,
  useDispatcher,
} from './testing/test-hospital.js';

const open = useDispatcher();
const summarizeSchedule = ({ interpreterId, version, shifts, assignments }) =>
  `${interpreterId} v${version} ${shifts.length > 0 ? 'on' : 'off'} [${assignments.map(({ status }) => status)}]`;
const listSchedules = async (hospital: TestHospital) =>
  (await hospital.listEvents('schedule.published')).map(summarizeSchedule);

describe("tomorrow's schedule", () => {
  it('goes to staff and hires with the plan, and follows a decline and a substitute', async () => {
    const hospital = await open([
      buildStaffInterpreter('A', ['es']),
      buildPartTimeInterpreter('P', ['so']),
      buildPartTimeInterpreter('Q', ['so']),
    ]);
    await hospital.bookAppointment('es', '10:00', hospital.tomorrow);
    const somali = await hospital.bookAppointment('so', '11:00', hospital.tomorrow);
    expect(await listSchedules(hospital)).toEqual([]);

    await hospital.approveHires(hospital.tomorrow, [{ interpreterId: 'P' }]);
    const declined = { interpreterId: 'P', status: 'declined' };
    await hospital.approveHires(hospital.tomorrow, [declined, { interpreterId: 'Q' }]);
    const substitute = { name: 'Synthetic stand-in', email: 'stand-in@example.org', phone: null };
    await hospital.approveHires(hospital.tomorrow, [declined, { interpreterId: 'Q', status: 'accepted', substitute }]);
    expect(await listSchedules(hospital)).toEqual([
      'A v1 on [provisional]',
      'P v1 on [provisional]',
      'P v2 off [cancelled]',
      'Q v1 on [provisional]',
      'Q v2 on [provisional]',
    ]);
    expect(await hospital.listAnnouncements()).toEqual([]);

    await hospital.advanceTo('11:00', hospital.tomorrow);
    expect(await hospital.listVisits(somali)).toMatchObject([
      { estimate: { interpreterId: 'Q', interpreterName: substitute.name } },
    ]);
  });

  it('has its sessions from the first, though a sick call is handled before the plan is dispatched', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['so'])]);
    const { installation, siteId, today, tomorrow } = hospital;
    await hospital.bookAppointment('es', '10:00', tomorrow);
    await installation.outbox.publishAll(installation.dataSource.manager, [
      { type: 'plan.approved', siteId, data: { planId: randomUUID(), date: tomorrow, version: 1, hires: [] } },
      { type: 'absence.report', siteId, data: { interpreterId: 'B', date: today, absent: true, by: 'Test' } },
    ]);
    await hospital.waitUntilIdle();
    expect(await listSchedules(hospital)).toEqual(['A v1 on [provisional]', 'B v1 on []']);
  });

  it('is published anew for each change, in place of single assignments', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const first = await hospital.bookAppointment('es', '09:00', hospital.tomorrow);
    await hospital.approveHires(hospital.tomorrow, []);
    await hospital.bookAppointment('es', '11:00', hospital.tomorrow);
    await hospital.changeRequest(first, { status: 'cancelled' });
    await hospital.advanceTo('08:00', hospital.tomorrow);
    expect(await listSchedules(hospital)).toEqual([
      'A v1 on [provisional]',
      'A v2 on [provisional,provisional]',
      'A v3 on [cancelled,provisional]',
    ]);
    expect(await hospital.listAnnouncements()).toEqual([]);
  });

  it.each(['2027-03-13', '2027-11-06'])(
    'goes to staff with no plan, and is right as clocks change after %s',
    async (date) => {
      const hospital = await open(
        [buildStaffInterpreter('A', ['es']), buildPartTimeInterpreter('P', ['es'])],
        {},
        date,
      );
      const patient = await hospital.bookAppointment('es', '08:00', hospital.tomorrow);
      await hospital.advanceTo('00:00', hospital.tomorrow);
      expect(await listSchedules(hospital)).toEqual(['A v1 on [provisional]']);
      expect(await hospital.describeAssignment(patient)).toBe('A provisional 08:00-09:00');
    },
  );
});

describe('an inpatient', () => {
  const TEAM = [
    buildStaffInterpreter('A', ['es']),
    buildStaffInterpreter('B', ['es']),
    buildStaffInterpreter('C', ['es']),
  ];

  it('admitted from the ED keeps their interpreter, for one session a day until discharge', async () => {
    const hospital = await open(TEAM);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.assignInterpreter(patient, 'C');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.advanceTo('09:30');
    await hospital.changeRequest(patient, {
      class: 'inpatient',
      start: hospital.toIsoString('09:30'),
      location: 'Ward 4',
    });
    expect(await hospital.describeAssignment(patient)).toBe('C started 09:00-10:00');
    await hospital.advanceTo('00:00', hospital.tomorrow);
    expect(await hospital.describeAssignment(patient)).toBe('C provisional 09:00-09:40');
    await hospital.changeRequest(patient, { status: 'finished' });
    expect((await hospital.listVisits()).map((visit) => `${visit.class} ${visit.status}`)).toEqual([
      'emergency served',
      'inpatient withdrawn',
    ]);
  });

  it('admitted under a new visit number keeps their interpreter too', async () => {
    const hospital = await open(TEAM);
    const patientId = randomUUID();
    const emergency = await hospital.registerEmergencyArrival('es', { patientId });
    await hospital.assignInterpreter(emergency, 'C');
    await hospital.sendAssignmentAction(emergency, 'check-in');
    await hospital.advanceTo('09:30');
    const stay = await hospital.admitInpatient('es', { patientId });
    await hospital.changeRequest(emergency, { status: 'finished' });
    expect([await hospital.describeAssignment(emergency), await hospital.describeAssignment(stay)]).toEqual([
      'C started 09:00-10:00',
      'nobody',
    ]);
    await hospital.advanceTo('00:00', hospital.tomorrow);
    expect(await hospital.describeAssignment(stay)).toBe('C provisional 09:00-09:40');
  });

  it('with an interpreter all day needs no second one for a booking or a stay left open', async () => {
    const hospital = await open(TEAM, { inpatients: { cover: 'whole-day' } });
    const patientId = randomUUID();
    await hospital.admitInpatient('es', { patientId });
    await hospital.changeRequest(await hospital.bookAppointment('es', '11:00'), { patientId });
    await hospital.advanceTo('09:10');
    const stay = await hospital.admitInpatient('es', { patientId });
    expect(await hospital.listAssignments()).toMatchObject([{ requestId: stay, wholeDay: true }]);
  });

  it('has one interpreter all day where the site says so, and another if that one falls sick', async () => {
    const hospital = await open(TEAM, { inpatients: { cover: 'whole-day' } });
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.assignInterpreter(patient, 'C');
    await hospital.changeRequest(patient, { class: 'inpatient' });
    await hospital.advanceTo('10:00');
    expect(await hospital.describeAssignment(patient)).toBe('C assigned 10:00-16:00');
    await hospital.sendAssignmentAction(patient, 'check-in');
    const next = await hospital.bookAppointment('es', '15:00');
    expect(await hospital.assignInterpreter(next, 'C')).toMatch(/all day/);
    await hospital.advanceTo('12:00');
    await hospital.sendCommand('absence.report', { interpreterId: 'C', date: hospital.today, absent: true });
    const { interpreterId } = await hospital.findAssignment(patient);
    expect(await hospital.describeAssignment(patient)).toMatch(/^[AB] assigned 12:00-16:00/);
    expect((await hospital.findAssignment(next)).interpreterId).toBe(interpreterId === 'A' ? 'B' : 'A');
    expect((await hospital.listEvents('session.completed')).some(({ measured }) => measured)).toBe(false);
  });

  it('who gets nobody for the day still gets a session', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], {
      inpatients: { cover: 'whole-day' },
      remote: { mode: 'video', pricePerMinute: 2 },
    });
    expect(await hospital.describeAssignment(await hospital.admitInpatient('es'))).toBe('A assigned 09:00-16:00');
    expect(await hospital.describeAssignment(await hospital.admitInpatient('es'))).toBe('video assigned 09:00-09:40');
  });
});
