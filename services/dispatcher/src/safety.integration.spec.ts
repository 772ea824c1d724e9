import { randomUUID } from 'node:crypto';
import { Random } from '#statistics';
import { waitUntil } from '#test/wait-until';
import { addDays } from '#time';
import { Dispatcher1797724800004 } from '../../../migrations/1797724800004-dispatcher.js';
import { VisitStates1797724800008 } from '../../../migrations/1797724800008-visit-states.js';
import { OrderTerms1797724800017 } from '../../../migrations/1797724800017-order-terms.js';
import { Evidence1797724800018 } from '../../../migrations/1797724800018-evidence.js';
import { BoardStore } from './board/board.store.js';
import { DispatchRound } from './round/dispatch-round.js';
import { PHONE_SETTINGS, buildStaffInterpreter, useDispatcher } from './testing/test-hospital.js';

const open = useDispatcher();
afterEach(() => jest.restoreAllMocks());

describe('the database', () => {
  it('refuses an overlapping assignment and a second started session', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const { dataSource } = hospital.installation;
    await hospital.sendAssignmentAction(await hospital.registerEmergencyArrival('es'), 'check-in');
    const { id } = await hospital.findAssignment(await hospital.bookAppointment('es', '13:00'));
    const set = (change: string, value: unknown) =>
      dataSource.query(`UPDATE assignment SET ${change} = $2 WHERE id = $1`, [id, value]);
    await expect(set('starts_at', hospital.getInstantAt('09:59'))).rejects.toThrow('no_double_booking');
    await expect(set('status', 'started')).rejects.toThrow('one_session_at_a_time');
    await set('starts_at', hospital.getInstantAt('10:00'));
  });

  it('is set up by a role that is no superuser and cannot add an extension', async () => {
    const { dataSource } = (await open([])).installation;
    const runner = dataSource.createQueryRunner();
    const role = `plain_${randomUUID().slice(0, 8)}`;
    await runner.startTransaction();
    try {
      await runner.query(`CREATE ROLE ${role}; CREATE SCHEMA ${role} AUTHORIZATION ${role}`);
      await runner.query(`SET LOCAL ROLE ${role}; SET LOCAL search_path = ${role}`);
      await new Dispatcher1797724800004().up(runner);
      const guards = await runner.query(
        `SELECT conname FROM pg_constraint WHERE contype = 'x' AND connamespace = '${role}'::regnamespace`,
      );
      expect(guards).toHaveLength(3);
    } finally {
      await runner.rollbackTransaction();
      await runner.release();
    }
  });
});

it('a visit of 1.0.0 gets the state and the price that it had, and its site still takes silence for yes', async () => {
  const hospital = await open([buildStaffInterpreter('A', ['es'])], {
    remote: { pricePerMinute: 4, qualityPenaltyPerMinute: 1 },
  });
  const served = await hospital.bookAppointment('es', '09:00');
  await hospital.bookAppointment('so', '09:00');
  await hospital.advanceTo('09:30');
  await hospital.sendAssignmentAction(served, 'check-out');
  await hospital.advanceTo('10:00');
  for (const time of ['10:00', '14:00']) await hospital.bookAppointment('es', time);
  await hospital.changeRequest(await hospital.bookAppointment('so', '15:00'), { inPersonOnly: true });
  const runner = hospital.installation.dataSource.createQueryRunner();
  const read = () =>
    runner.query(
      `SELECT state, vendor, remote_cost, remote_penalty, wait_cost FROM dispatch_visit WHERE site_id = $1
       ORDER BY due_at, language`,
      [hospital.siteId],
    );
  const before = await read();
  await runner.startTransaction();
  try {
    await runner.query('LOCK dispatch_trigger, dispatch_review');
    await new Evidence1797724800018().down(runner);
    await new OrderTerms1797724800017().down(runner);
    await new VisitStates1797724800008().down(runner);
    await new VisitStates1797724800008().up(runner);
    await new Evidence1797724800018().up(runner);
    expect(await read()).toEqual(before);
    const { settings } = await hospital.installation.sites.get(hospital.siteId, runner.manager);
    expect(settings.answerMinutes).toBeNull();
  } finally {
    await runner.rollbackTransaction();
    await runner.release();
  }
  expect(before.map(({ state }) => state)).toEqual(['served', 'presumed', 'presumed-in-session', 'planned', 'queued']);
  expect(before[1]).toMatchObject({ remote_cost: 240, remote_penalty: 60 });
});

describe('an import', () => {
  it('causes no assignment or alert, though each visit is open for a moment, and leaves what is current', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])], PHONE_SETTINGS);
    const getInstantAgo = (days: number, time: string) => hospital.toIsoString(time, addDays(hospital.today, -days));
    const visit = { kind: 'visit', status: 'active', language: 'es' };
    const booking = {
      kind: 'appointment',
      class: 'outpatient',
      status: 'booked',
      language: 'es',
      bookedAt: getInstantAgo(20, '10:00'),
    };
    const closedLater = [
      { ...visit, class: 'inpatient', start: getInstantAgo(9, '10:00') },
      { ...visit, class: 'emergency', start: getInstantAgo(0, '07:00'), emergencyArrivalAt: getInstantAgo(0, '07:00') },
      { ...booking, start: getInstantAgo(0, '11:00') },
    ].map((fields) => ({ id: randomUUID(), fields }));
    for (const { id, fields } of closedLater) await hospital.changeRequest(id, fields);
    await hospital.publishRequest(randomUUID(), { ...visit, class: 'emergency', start: getInstantAgo(3, '10:00') });
    await hospital.publishRequest(randomUUID(), { ...booking, start: getInstantAgo(0, '07:30') });
    const stillHere = await hospital.changeRequest(randomUUID(), {
      ...visit,
      class: 'inpatient',
      start: getInstantAgo(2, '10:00'),
    });
    for (const { id } of closedLater) await hospital.publishRequest(id, { status: 'finished' });
    await hospital.waitUntilIdle();
    expect(await hospital.listVisits()).toEqual([]);

    await hospital.advanceTo('09:01');
    expect(await hospital.listVisits()).toMatchObject([
      { requestId: stillHere, estimate: { start: hospital.toIsoString('09:01') } },
    ]);
    expect(await hospital.listAlerts()).toEqual([]);
  });

  it('costs at most one statement a request and no round, and is forgotten after a month', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const { dataSource, clock } = hospital.installation;
    const rounds = jest.spyOn(DispatchRound.prototype, 'run');
    const statements = jest.spyOn(dataSource.logger, 'logQuery');
    const start = hospital.toIsoString('10:00', '2026-11-02');
    for (let count = 0; count < 20; count++) {
      await hospital.publishRequest(randomUUID(), {
        kind: 'visit',
        class: 'emergency',
        status: 'active',
        language: 'es',
        start,
      });
    }
    await hospital.waitUntilIdle();
    expect(
      statements.mock.calls.filter(([sql]) => /dispatch_request/.test(sql) && !sql.startsWith('DELETE')).length,
    ).toBeLessThanOrEqual(20);
    expect(rounds).not.toHaveBeenCalled();

    await hospital.bookAppointment('es', '10:00', '2027-06-01');
    clock.advanceMinutes(31 * 24 * 60);
    await waitUntil(async () =>
      expect(
        await dataSource.query('SELECT id FROM dispatch_request WHERE site_id = $1', [hospital.siteId]),
      ).toHaveLength(1),
    );
  });
});

describe('the service', () => {
  it('does nothing for a site where nothing is due', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    await hospital.bookAppointment('es', '15:00');
    const rounds = jest.spyOn(DispatchRound.prototype, 'run');
    for (const time of ['09:01', '11:00', '13:30']) await hospital.advanceTo(time);
    expect(rounds).not.toHaveBeenCalled();
  });

  it('keeps nothing of a round that fails at its end, says so, and recovers', async () => {
    const hospital = await open([buildStaffInterpreter('A', ['es'])]);
    const { change } = BoardStore.prototype;
    jest.spyOn(BoardStore.prototype, 'change').mockImplementation(async function (...args) {
      await change.apply(this, args);
      throw new Error('planted fault');
    });
    await expect(hospital.registerEmergencyArrival('es')).rejects.toThrow('planted fault');
    await waitUntil(async () => expect(await hospital.listAlerts()).toEqual(Array(2).fill('dispatch-failing firing')));
    expect(await hospital.listAnnouncements()).toEqual([]);
    jest.restoreAllMocks();
    await hospital.installation.restart();
    hospital.installation.logLines.length = 0;
    await hospital.advanceTo('09:01');
    expect(await hospital.listAnnouncements()).toEqual(['A assigned 09:01']);
    expect((await hospital.listAlerts()).slice(2)).toEqual(Array(2).fill('dispatch-failing resolved'));
  });

  it.each([1, 2])(
    'in two copies takes a disorderly day (seed %d) and leaves no visit open or doubled',
    async (seed) => {
      const random = new Random(seed);
      const pick = (choices) => choices[random.int(choices.length)];
      const team = [
        buildStaffInterpreter('A', ['es']),
        buildStaffInterpreter('B', ['es', 'so']),
        buildStaffInterpreter('C', ['so']),
      ];
      const hospital = await open(team, seed === 1 ? PHONE_SETTINGS : { inpatients: { cover: 'whole-day' } });
      const copy = await hospital.installation.startCopy(['dispatcher']);
      const { clock } = hospital.installation;
      const patients = [await hospital.admitInpatient('so')];
      const sendAction = async (action: string) => {
        const assignments = await hospital.listAssignments();
        const { id: assignmentId } = pick(
          assignments
            .sort((left, right) => patients.indexOf(left.requestId) - patients.indexOf(right.requestId))
            .slice(-5),
        );
        await hospital.sendCommand('assignment.act', { assignmentId, action, interpreterId: null });
      };
      const steps = [
        async () => patients.push(await hospital.registerEmergencyArrival(pick(['es', 'so']))),
        async () => patients.push(await hospital.bookAppointment(pick(['es', 'so']), `${11 + random.int(5)}:10`)),
        ...['check-in', 'check-in', 'check-out', 'decline', 'no-show'].map((action) => () => sendAction(action)),
        () => hospital.assignInterpreter(pick(patients.slice(-4)), pick(team).id),
        () =>
          hospital.changeRequest(
            pick(patients.slice(1)),
            pick([{ status: 'finished' }, { language: 'so' }, { status: 'cancelled' }]),
          ),
        () =>
          hospital.sendCommand('absence.report', {
            interpreterId: pick(team).id,
            date: hospital.today,
            absent: random.next() < 0.4,
          }),
      ];
      for (let step = 0; step < 25; step++) {
        await (step < 4 ? steps[step % 2] : pick(steps))();
        clock.advanceMinutes(random.int(20));
      }
      await hospital.changeRequest(patients[0], { status: 'finished' });
      await hospital.advanceTo('07:00', hospital.tomorrow);
      await copy.stop();

      const visits = await hospital.listVisits();
      const assignments = await hospital.listAssignments();
      expect(visits.filter(({ status }) => status === 'waiting' || status === 'in-session')).toEqual([]);
      expect(assignments.map(({ visitId }) => visitId).sort()).toEqual(
        visits
          .filter(({ status }) => status === 'served' || status === 'unconfirmed')
          .map(({ id }) => id)
          .sort(),
      );
      const versions = (await hospital.listEvents('assignment.changed')).map(
        (event) => `${event.assignmentId} ${event.version}`,
      );
      expect(new Set(versions).size).toBe(versions.length);
      expect(assignments.length).toBeGreaterThan(3);
    },
  );
});
