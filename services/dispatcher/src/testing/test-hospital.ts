import { randomUUID } from 'node:crypto';
import { isPartTimer, priceShifts } from '#staffing';
import { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import { type Installation, startInstallation } from '#test/installation';
import { addDays, toInstant, toLocalTime } from '#time';
import { DispatchLoop } from '../index.js';

const ZONE = 'America/Chicago';
const ONE_HOUR_DISTRIBUTION = { distribution: 'lognormal', mean: 60, sd: 20 };

export const buildStaffInterpreter = (id: string, languages: string[], overrides = {}) => ({
  id,
  name: `Synthetic ${id}`,
  employment: 'full-time',
  languages,
  regularMinutes: 480,
  overtimePerHour: 45,
  ...overrides,
});

export const buildPartTimeInterpreter = (id: string, languages: string[]) => ({
  id,
  name: `Synthetic ${id}`,
  employment: 'part-time',
  languages,
  fixedCost: 50,
  includedMinutes: 160,
  extraPerHour: 24,
});

export const PHONE_SETTINGS = { remote: { mode: 'phone', pricePerMinute: 4 } };

/** Starts one dispatcher per test file. The returned function creates a site, by default at 09:00 on a Monday. */
export function useDispatcher() {
  let installation: Installation;
  let siteCount = 0;
  beforeAll(async () => void (installation = await startInstallation({ services: ['dispatcher'] })));
  afterAll(() => installation.stop());
  // Otherwise the sites of earlier tests would run a round whenever the clock advances.
  afterEach(() => installation.dataSource.query(`UPDATE dispatch_review SET due_at = '2999-01-01'`));

  return async (roster: object[], settings: object = {}, date = '2027-01-11') => {
    const hospital = new TestHospital(installation, `site-${++siteCount}`, date);
    installation.clock.set(hospital.getInstantAt('09:00'));
    const priors = { outpatientMinutes: ONE_HOUR_DISTRIBUTION, emergencyMinutes: ONE_HOUR_DISTRIBUTION };
    await installation.dataSource.transaction(async (manager) => {
      const site = { id: hospital.siteId, name: 'Synthetic', timeZone: ZONE, settings: { priors, ...settings } };
      await installation.sites.save(site, manager);
      await installation.roster.save(hospital.siteId, roster, manager);
    });
    await hospital.waitUntilIdle();
    return hospital;
  };
}

export class TestHospital {
  readonly tomorrow: string;
  private readonly requests = new Map<string, Record<string, unknown>>();
  private planVersion = 0;

  constructor(
    readonly installation: Installation,
    readonly siteId: string,
    readonly today: string,
  ) {
    this.tomorrow = addDays(today, 1);
  }

  getInstantAt = (time: string, date = this.today) => toInstant(date, time, ZONE);
  toIsoString = (time: string, date = this.today) => this.getInstantAt(time, date).toISOString();

  async waitUntilIdle() {
    await this.installation.waitUntilIdle();
    await this.installation.host.get('dispatcher', DispatchLoop).processPending();
    const failure = this.installation.logLines.splice(0).find((line) => line.includes('"level":"error"'));
    if (failure) throw new Error(failure);
  }

  async advanceTo(time: string, date = this.today) {
    this.installation.clock.set(this.getInstantAt(time, date));
    await this.waitUntilIdle();
  }

  /** Publishes a request or a change to it, without waiting. */
  async publishRequest(requestId: string, fields: object) {
    const previous = this.requests.get(requestId) ?? { requestId, version: 0, patientId: null, interpreter: 'needed' };
    const request = { ...previous, version: Number(previous.version) + 1, ...fields };
    this.requests.set(requestId, request);
    await this.installation.publish('request.changed', request, this.siteId);
  }

  async changeRequest(requestId: string, fields: object) {
    await this.publishRequest(requestId, fields);
    await this.waitUntilIdle();
    return requestId;
  }

  registerEmergencyArrival(language: string | null, fields = {}) {
    const start = this.installation.clock.now().toISOString();
    const visit = { kind: 'visit', class: 'emergency', status: 'active', start, emergencyArrivalAt: start };
    return this.changeRequest(randomUUID(), { ...visit, language, ...fields });
  }

  admitInpatient(language: string, fields = {}) {
    return this.registerEmergencyArrival(language, { class: 'inpatient', emergencyArrivalAt: null, ...fields });
  }

  bookAppointment(language: string, time: string, date = this.today) {
    const bookedAt = this.installation.clock.now().toISOString();
    const booking = { kind: 'appointment', class: 'outpatient', status: 'booked', minutes: 60, bookedAt };
    return this.changeRequest(randomUUID(), { ...booking, language, start: this.toIsoString(time, date) });
  }

  async approveHires(date: string, lines: object[]) {
    const shifts = [{ from: this.toIsoString('08:00', date), to: this.toIsoString('16:00', date) }];
    const line = { orderId: randomUUID(), agencyId: 'agency', status: 'ordered', languages: ['so'], shifts };
    const roster = await this.installation.roster.list(this.siteId);
    const hires = lines.map((overrides) => {
      const approveHires = { ...line, interpreterId: '', lineId: randomUUID(), ...overrides };
      const rates = roster.filter(isPartTimer).find(({ id }) => id === approveHires.interpreterId);
      return {
        terms: priceShifts(rates ?? { minimumMinutes: null, billingIncrementMinutes: null }, approveHires.shifts),
        ...approveHires,
      };
    });
    const plan = { planId: randomUUID(), date, version: ++this.planVersion, hires };
    await this.installation.publish('plan.approved', plan, this.siteId);
    await this.waitUntilIdle();
  }

  /** Returns 'done', or the reason for a refusal. */
  async sendCommand(type: string, data: object) {
    const outcome = await this.installation.commands.send(
      type,
      this.siteId,
      { ...data, by: 'Test' },
      { timeoutMs: 60_000 },
    );
    await this.waitUntilIdle();
    return outcome.reason ?? outcome.status;
  }

  async sendAssignmentAction(requestId: string, action: string) {
    const { id: assignmentId } = await this.findAssignment(requestId);
    return this.sendCommand('assignment.act', { assignmentId, action, interpreterId: null });
  }

  assignInterpreter(requestId: string, interpreterId: string, start: string | null = null) {
    return this.sendCommand('request.assign', { requestId, to: { kind: 'interpreter', interpreterId, start } });
  }

  async listAssignments(requestId?: string) {
    const where = { siteId: this.siteId, ...(requestId && { requestId }) };
    const all = await this.installation.dataSource.manager.find(Assignment, { where, order: { startsAt: 'ASC' } });
    return all.filter(({ status }) => status !== 'cancelled' && status !== 'declined');
  }

  findAssignment = async (requestId: string) => (await this.listAssignments(requestId)).at(-1);

  /** Formats the request's assignment as "A assigned 09:00-10:00". */
  async describeAssignment(requestId: string) {
    const assignment = await this.findAssignment(requestId);
    const interval = assignment && `${toLocalTime(assignment.startsAt, ZONE)}-${toLocalTime(assignment.endsAt, ZONE)}`;
    return assignment ? `${assignment.interpreterId ?? assignment.mode} ${assignment.status} ${interval}` : 'nobody';
  }

  listVisits(requestId?: string) {
    const where = { siteId: this.siteId, ...(requestId && { requestId }) };
    return this.installation.dataSource.manager.find(DispatchVisit, { where, order: { dueAt: 'ASC' } });
  }

  findShift(interpreterId: string, date = this.today) {
    return this.installation.dataSource.manager.findOneBy(Shift, { siteId: this.siteId, date, interpreterId });
  }

  async listEvents(type: string) {
    const all = await this.installation.getPublishedEvents(type);
    return all.filter(({ siteid }) => siteid === this.siteId).map(({ data }) => data);
  }

  /** Returns the announced assignments, formatted as "A assigned 09:00". */
  async listAnnouncements() {
    const announced = (await this.listEvents('assignment.changed')).filter(({ announce }) => announce);
    return announced.map(
      (assignment) =>
        `${assignment.interpreterId} ${assignment.status} ${toLocalTime(new Date(assignment.start), ZONE)}`,
    );
  }

  async listAlerts() {
    return (await this.listEvents('alert.changed')).map(({ key, state }) => `${key.split(':')[0]} ${state}`);
  }
}
