import { addDays } from '#time';
import { Evidence1797724800018 } from '../../../migrations/1797724800018-evidence.js';
import { PHONE_SETTINGS, buildStaffInterpreter, type TestHospital, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();

const ROSTER = [buildStaffInterpreter('A', ['es']), buildStaffInterpreter('B', ['vi'])];
const NO_FACTS = { interpreterId: null, interpreterName: null, mode: null, startedAt: null, waitMinutes: null };
const UNCONFIRMED = { ...NO_FACTS, status: 'unconfirmed', confirmed: false, endedAt: null, evidence: [] };
const UNIT_REQUEST = { kind: 'appointment', origin: 'unit', emergencyArrivalAt: null };

const getVisit = async (hospital: TestHospital, requestId: string) => (await hospital.listVisits(requestId))[0];

async function settleVisit(hospital: TestHospital, requestId: string, fields: object) {
  const { id: visitId } = await getVisit(hospital, requestId);
  return hospital.sendCommand('visit.settle', { visitId, outcome: 'interpreted', note: 'Asked the unit', ...fields });
}

const buildTimes = (hospital: TestHospital, start: string, end: string) => ({
  start: hospital.toIsoString(start),
  end: hospital.toIsoString(end),
});

describe('a request that finishes', () => {
  it("is proven by the unit's statement alone, which gives no times and no unanswering interpreter", async () => {
    const hospital = await open(ROSTER, PHONE_SETTINGS);
    const call = await hospital.registerEmergencyArrival('so', UNIT_REQUEST);
    const unanswered = await hospital.registerEmergencyArrival('es', UNIT_REQUEST);
    await hospital.advanceTo('09:08');
    for (const requestId of [call, unanswered]) {
      await hospital.changeRequest(requestId, { status: 'finished' });
      expect(await getVisit(hospital, requestId)).toMatchObject(UNCONFIRMED);
    }
    const confirmation = { by: 'unit:ED', at: hospital.toIsoString('09:08') };
    for (const requestId of [call, call, unanswered]) await hospital.changeRequest(requestId, { confirmation });
    const proven = { ...NO_FACTS, status: 'served', evidence: [{ kind: 'unit', ...confirmation }] };
    expect(await getVisit(hospital, call)).toMatchObject({ ...proven, mode: 'phone' });
    expect(await getVisit(hospital, unanswered)).toMatchObject(proven);
  });

  it.each([false, true])(
    'with no answer to an ED call names no interpreter, and its alert expires (undone accept: %s)',
    async (isUndone) => {
      const hospital = await open(ROSTER, { answerMinutes: 10 });
      const patient = await hospital.registerEmergencyArrival('es');
      if (isUndone) {
        const { id: assignmentId } = await hospital.findAssignment(patient);
        for (const command of [{ action: 'accept' }, { action: 'undo', undoes: 'accept' }])
          expect(await hospital.sendCommand('assignment.act', { assignmentId, interpreterId: 'A', ...command })).toBe(
            'done',
          );
        expect(await getVisit(hospital, patient)).toMatchObject({ state: 'offered' });
      }
      await hospital.advanceTo('10:30');
      await hospital.changeRequest(patient, { status: 'finished' });
      expect(await getVisit(hospital, patient)).toMatchObject({ ...UNCONFIRMED, estimate: { interpreterId: 'A' } });
      expect(await hospital.listEvents('visit.ended')).toMatchObject([
        { presumed: true, interpreterId: null, interpreterName: null, start: null, waitMinutes: null },
      ]);
      expect((await hospital.listEvents('alert.changed')).at(-1)).toMatchObject({ state: 'resolved', expired: true });
    },
  );
});

describe('the coordinator', () => {
  it('settles and corrects sessions of last month, and worked minutes follow', async () => {
    const hospital = await open(ROSTER);
    const [first, second] = [
      await hospital.bookAppointment('es', '10:00'),
      await hospital.bookAppointment('es', '11:00'),
    ];
    expect(await settleVisit(hospital, first, {})).toMatch(/not over/);
    for (const time of ['10:00', '11:00', '12:00']) await hospital.advanceTo(time);
    await hospital.advanceTo('09:00', addDays(hospital.today, 40));
    const getWorkedMinutes = async (id: string) => (await hospital.findShift(id)).workedMinutes;

    const provider = { mode: 'in-person', interpreterId: 'A' };
    const statement = { version: 1, provider, ...buildTimes(hospital, '10:20', '11:15') };
    expect(await settleVisit(hospital, first, statement)).toBe('done');
    expect(await settleVisit(hospital, first, statement)).toBe('done');
    expect(await getVisit(hospital, first)).toMatchObject({
      ...{ status: 'served', interpreterName: 'Synthetic A', waitMinutes: 20 },
      evidence: [{ kind: 'coordinator', by: 'Test', note: 'Asked the unit' }],
    });
    expect(await getVisit(hospital, second)).toMatchObject(UNCONFIRMED);
    expect(await getWorkedMinutes('A')).toBe(100);

    for (const [requestId, fields, expected] of [
      [first, { version: 1, outcome: 'unserved' }, /has changed since/],
      [second, { provider, ...buildTimes(hospital, '11:00', '12:00') }, /another session recorded at 10:20/],
      [second, buildTimes(hospital, '12:00', '11:30'), /must end after/],
      [second, { start: hospital.toIsoString('11:00', addDays(hospital.today, 3)) }, /Check the date/],
      [second, { start: hospital.toIsoString('11:00', addDays(hospital.today, 41)) }, /in the future/],
      [second, { provider: { mode: 'in-person', interpreterId: 'nobody' } }, /no such interpreter/],
    ] as const) {
      expect(await settleVisit(hospital, requestId, fields)).toMatch(expected);
    }

    await settleVisit(hospital, first, { ...statement, version: 2, provider: { ...provider, interpreterId: 'B' } });
    await settleVisit(hospital, second, { outcome: 'unserved' });
    expect(await hospital.listVisits()).toMatchObject([
      { status: 'served', interpreterName: 'Synthetic B', evidence: [{}, {}] },
      { status: 'unserved', confirmed: false, interpreterId: null },
    ]);
    expect([await getWorkedMinutes('A'), await getWorkedMinutes('B')]).toEqual([0, 55]);
    expect((await hospital.listEvents('visit.ended')).slice(-2)).toMatchObject([
      { outcome: 'interpreted', presumed: false, interpreterId: 'B', minutes: 55 },
      { outcome: 'unserved' },
    ]);
    expect((await hospital.listAnnouncements()).filter((line) => !line.startsWith('A '))).toEqual([]);
  });

  it('overrides a check-out, whether it came before or after', async () => {
    const hospital = await open(ROSTER);
    const patient = await hospital.registerEmergencyArrival('es');
    await hospital.sendAssignmentAction(patient, 'check-in');
    await hospital.advanceTo('11:30');
    expect(await getVisit(hospital, patient)).toMatchObject({ status: 'served', waitMinutes: 0, endedAt: null });
    await settleVisit(hospital, patient, { end: hospital.toIsoString('09:25') });
    await hospital.sendAssignmentAction(patient, 'check-out');
    expect(await getVisit(hospital, patient)).toMatchObject({ endedAt: hospital.getInstantAt('09:25') });
    expect(await hospital.describeAssignment(patient)).toBe('A completed 09:00-09:25');
  });
});

it('prices a call at the premium of its real start, not of its dispatch', async () => {
  const premiums = { evening: { from: '09:10', to: '07:00', percent: 50 } };
  const hospital = await open(ROSTER, {
    vendors: [{ id: 'line', name: 'Line', mode: 'phone', pricePerMinute: 4, premiums }],
  });
  const requestIds = [await hospital.registerEmergencyArrival('so'), await hospital.registerEmergencyArrival('so')];
  await hospital.advanceTo('09:30');
  for (const [index, requestId] of requestIds.entries()) {
    await hospital.changeRequest(requestId, { status: 'finished' });
    const { id: visitId } = await getVisit(hospital, requestId);
    const call = {
      visitId,
      callId: String(index),
      mode: 'phone',
      start: hospital.toIsoString(['09:05', '09:15'][index]),
      minutes: 10,
    };
    await hospital.sendCommand('vendor-calls.record', { importId: 'a', calls: [call] });
    expect(await getVisit(hospital, requestId)).toMatchObject({ remoteCost: [40, 60][index] });
  }
});

it("a vendor's call proves its visit until its import is removed", async () => {
  const hospital = await open(ROSTER, PHONE_SETTINGS);
  const call = await hospital.registerEmergencyArrival('so');
  const inPerson = await hospital.registerEmergencyArrival('es');
  const unserved = await hospital.registerEmergencyArrival('so', { inPersonOnly: true });
  await hospital.sendAssignmentAction(inPerson, 'check-in');
  await hospital.advanceTo('09:30');
  const requestIds = [call, inPerson, unserved];
  for (const requestId of requestIds) await hospital.changeRequest(requestId, { status: 'finished' });
  await hospital.advanceTo('09:00', addDays(hospital.today, 40));
  const listVisits = () => Promise.all(requestIds.map((requestId) => getVisit(hospital, requestId)));
  const before = await listVisits();

  const row = { mode: 'phone', start: hospital.toIsoString('09:04'), minutes: 11, vendorInterpreterId: '4471' };
  const calls = before.map(({ id }, index) => ({ ...row, visitId: id, callId: String(index) }));
  for (let repeat = 0; repeat < 2; repeat++)
    await hospital.sendCommand('vendor-calls.record', { importId: 'a', calls });
  const billed = { status: 'served', mode: 'phone', waitMinutes: 4, endedAt: hospital.getInstantAt('09:15') };
  expect(await listVisits()).toMatchObject([
    { ...billed, remoteCost: 44, evidence: [{ kind: 'vendor-bill', vendorInterpreterId: '4471' }] },
    before[1],
    billed,
  ]);

  await hospital.sendCommand('vendor-calls.record', { importId: 'a', replace: true, calls: [] });
  expect(await listVisits()).toEqual(before.map((visit) => ({ ...visit, outcomeVersion: expect.any(Number) })));
  expect(before.map(({ status }) => status)).toEqual(['unconfirmed', 'served', 'unserved']);
});

it('the migration keeps each proof that has a source, and withdraws the others from the log and the chart', async () => {
  const hospital = await open(ROSTER, PHONE_SETTINGS);
  const checkedIn = await hospital.registerEmergencyArrival('es');
  await hospital.sendAssignmentAction(checkedIn, 'check-in');
  const requestIds = [checkedIn];
  for (const time of ['09:01', '09:02', '09:03']) {
    await hospital.advanceTo(time);
    requestIds.push(await hospital.registerEmergencyArrival('so', UNIT_REQUEST));
  }
  await hospital.advanceTo('09:30');
  await hospital.sendAssignmentAction(checkedIn, 'check-out');
  await hospital.advanceTo('11:00');
  const [, closedByUnit, endedByCoordinator, discharged] = requestIds;

  const runner = hospital.installation.dataSource.createQueryRunner();
  await runner.startTransaction();
  try {
    await runner.query('LOCK dispatch_trigger, dispatch_review');
    await new Evidence1797724800018().down(runner);
    await runner.query(`UPDATE dispatch_visit SET state = 'served', confirmed = true WHERE request_id = ANY($1)`, [
      requestIds,
    ]);
    for (const [actor, subject, extra] of [
      ['unit:ED', closedByUnit, {}],
      ['user:kim', endedByCoordinator, { stay: false }],
    ] as const) {
      await runner.query(
        `INSERT INTO console_audit (at, site_id, actor, action, subject, detail) VALUES (now(), $1, $2, 'request.enter', $3, $4)`,
        [hospital.siteId, actor, subject, { status: 'finished', origin: 'unit', ...extra }],
      );
    }
    await runner.query(
      `INSERT INTO ingest_chart_entry (id, reference, site_id, request_id, version, revision, outcome, written, is_released,
         status, attempt_count, queued_at, next_attempt_at)
       SELECT id, 'R', site_id, request_id, 1, 1, $2, 'final', false, 'sent', 1, due_at, due_at
       FROM dispatch_visit WHERE request_id = $1`,
      [discharged, { outcome: 'interpreted', presumed: false, mode: 'phone' }],
    );
    await new Evidence1797724800018().up(runner);

    const withdrawn = { status: 'unconfirmed', mode: null, wait_minutes: null, ended_at: null, evidence: [] };
    expect(
      await runner.query('SELECT * FROM dispatch_visit WHERE site_id = $1 ORDER BY due_at', [hospital.siteId]),
    ).toMatchObject([
      {
        ...{ status: 'served', interpreter_id: 'A', wait_minutes: 0, ended_at: hospital.getInstantAt('09:30') },
        evidence: [{ start: hospital.toIsoString('09:00') }, { end: hospital.toIsoString('09:30') }],
      },
      { status: 'served', mode: 'phone', wait_minutes: null, evidence: [{ kind: 'unit', by: 'unit:ED' }] },
      withdrawn,
      { ...withdrawn, estimate: { mode: 'phone', start: hospital.toIsoString('09:03') } },
    ]);
    expect(await runner.query('SELECT * FROM ingest_chart_entry')).toMatchObject([
      { status: 'pending', revision: 2, outcome: { presumed: true, mode: null } },
    ]);
  } finally {
    await runner.rollbackTransaction();
    await runner.release();
  }
});
