import { type ServiceName, pollUntil } from '#platform';
import { toMinuteOfDay } from '#reference';
import { DispatchLoop } from '#services/dispatcher';
import { FeedImporter } from '#services/ingest';
import { EveningScheduler } from '#services/optimizer';
import { getCutOffTime } from '#staffing';
import type { RetryingMllpSender, SyntheticMessage } from '#synthetic';
import { DispatchReview } from '#tables/dispatcher';
import { Evening, Plan } from '#tables/optimizer';
import { addDays, getEarliest, toInstant, getLatest, toLocalDate, toLocalTime, MINUTE_MS, addMinutes } from '#time';
import type { EveningReport } from '../evening/evening-report.js';
import { runEvening } from '../evening/evening-runner.js';
import type { Runtime } from '../host/runtime.js';
import { ServiceHost, withServices } from '../host/service-host.js';
import type { DemoClock } from './demo-clock.js';
import type { DemoHospital } from './demo-hospital.js';
import { DemoActors } from './demo-actors.js';

const IDLE_TIMEOUT_MS = 900_000;
const EVENING_SERVICES: ServiceName[] = ['ingest', 'forecasting', 'optimizer', 'notifier'];

/** Replays a synthetic hospital through the real services, on a simulated clock. */
export class DemoReplay {
  readonly actors: DemoActors;

  constructor(
    private readonly runtime: Runtime,
    private readonly clock: DemoClock,
    private readonly hospital: DemoHospital,
  ) {
    this.actors = new DemoActors(runtime, hospital);
  }

  /** Imports the history up to `until`, and orders the following day. */
  orderFromHistory(until: Date): Promise<EveningReport> {
    return withServices(this.runtime, EVENING_SERVICES, async (host) => {
      await this.importHistory(host, until);
      this.clock.resume();
      return this.orderDate(addDays(toLocalDate(until, this.hospital.site.timeZone), 1));
    });
  }

  /**
   * Orders `firstDate` on the evening before, and replays from its opening to `until`, including each evening. `draft`
   * may store a plan for `firstDate`, which then needs no solving.
   */
  async replay(firstDate: string, until: Date, storeDraft?: () => Promise<void>): Promise<void> {
    const { site, kind } = this.hospital;
    const beforeOpening = addMinutes(
      toInstant(firstDate, site.settings.horizon.start, site.timeZone),
      -kind.stepMinutes,
    );
    if (this.hospital.sentUntil < beforeOpening) {
      await withServices(this.runtime, EVENING_SERVICES, async (host) => {
        await this.importHistory(host, getLatest(getCutOffTime(site, firstDate), this.hospital.sentUntil));
        await storeDraft?.();
        if (!(await this.approveDraft(firstDate))) await this.orderDate(firstDate);
        await this.actors.answerOrders();
        await host.waitUntilIdle(IDLE_TIMEOUT_MS);
        await this.importHistory(host, beforeOpening);
      });
    }
    const host = await ServiceHost.start(this.runtime, [...EVENING_SERVICES, 'dispatcher'], { serving: true });
    const sender = this.hospital.createSender(this.runtime, host);
    try {
      let date = '';
      for (let step = await this.getNextStepTime(); step < until; step = await this.getNextStepTime()) {
        if (date !== (date = toLocalDate(step, site.timeZone))) console.error(`Playing ${date}...`);
        await this.replayUntil(host, sender, step);
      }
      await this.replayUntil(host, sender, until);
    } finally {
      sender.close();
      await host.stop();
    }
  }

  /** Returns the first step at or after the next arrival, interpreter action, dispatch review or whole hour. */
  private async getNextStepTime(): Promise<Date> {
    const { site, kind, sentUntil: now } = this.hospital;
    const review = await this.runtime.dataSource.manager.findOneBy(DispatchReview, { siteId: site.id });
    const actions = await this.actors.getUpcomingActions(kind.stepMinutes);
    const arrival = this.hospital.getVisits(toLocalDate(now, site.timeZone)).find(({ start }) => start > now);
    const minute = toMinuteOfDay(toLocalTime(now, site.timeZone));
    const next = getEarliest(
      ...actions.map(({ at }) => at),
      ...(arrival ? [arrival.start] : []),
      review?.dueAt ?? now,
      addMinutes(now, 60 - (minute % 60)),
    );
    const stepMs = kind.stepMinutes * MINUTE_MS;
    return new Date(stepMs * Math.ceil(Math.max(next.getTime(), now.getTime() + 1) / stepMs));
  }

  private async importHistory(host: ServiceHost, until: Date): Promise<void> {
    this.clock.freezeAt(until);
    if (this.hospital.isNew)
      await this.hospital.importSessionLog(this.runtime, toLocalDate(until, this.hospital.site.timeZone));
    const messages = withoutOpenVisits(this.hospital.takeMessagesUntil(until));
    console.error(`Reading ${messages.length} synthetic HL7 messages...`);
    // In one file, the days on which only the standing bookings were made would count as days with no ED patient.
    const firstVisit = Math.max(
      0,
      messages.findIndex(({ controlId }) => controlId.startsWith('A04')),
    );
    for (const file of [messages.slice(0, firstVisit), messages.slice(firstVisit)])
      await host.get('ingest', FeedImporter).importHl7(file.map(({ text }) => text));
  }

  private async replayUntil(host: ServiceHost, sender: RetryingMllpSender, instant: Date): Promise<void> {
    const { progress, dataSource } = this.runtime;
    const { site, kind } = this.hospital;
    const dispatch = async () => {
      await progress.waitUntilCaughtUp(['dispatcher'], IDLE_TIMEOUT_MS);
      await host.get('dispatcher', DispatchLoop).processPending();
    };
    this.clock.freezeAt(instant);
    await sender.send(this.hospital.takeMessagesUntil(instant));
    await progress.waitUntilCaughtUp([], IDLE_TIMEOUT_MS);
    if (toLocalTime(instant, site.timeZone) >= site.settings.cutOff)
      await host.get('optimizer', EveningScheduler).processAllSites();
    // The clock stays frozen while a plan is solved, which takes only seconds of a real evening.
    await pollUntil(async () => !(await dataSource.manager.existsBy(Plan, { status: 'queued' })), IDLE_TIMEOUT_MS);
    if (await this.actors.answerOrders()) await progress.waitUntilCaughtUp(['optimizer'], IDLE_TIMEOUT_MS);
    await this.actors.publishDueActions(kind.stepMinutes);
    await dispatch();
    if (await this.actors.publishDueActions(kind.stepMinutes)) await dispatch();
  }

  private async approveDraft(date: string): Promise<boolean> {
    const { dataSource, commands } = this.runtime;
    const siteId = this.hospital.site.id;
    const planId = (await dataSource.manager.findOneBy(Evening, { siteId, date }))?.planId;
    if (!planId) return false;
    const answer = await commands.send('plan.approve', siteId, { planId, by: 'demo' }, { timeoutMs: IDLE_TIMEOUT_MS });
    return answer.status === 'done';
  }

  private orderDate(date: string): Promise<EveningReport> {
    console.error(`Planning the shifts for ${date}...`);
    return runEvening(this.runtime, { siteId: this.hospital.site.id, date });
  }
}

/** Someone still in the ED when the history ends would seem to have waited for hours. Their discharge counts them. */
function withoutOpenVisits(messages: SyntheticMessage[]): SyntheticMessage[] {
  const sent = new Set(messages.map(({ controlId }) => controlId));
  return messages.filter(({ controlId }) => sent.has(controlId.replace(/^A04/, 'A03')));
}
