import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Outbox } from '#events';
import { formatDollars, pluralize } from '#format';
import { Clock } from '#platform';
import type { Site } from '#reference';
import type { AgencyOrder, Evening, EveningWarning, OrderLine, Plan } from '#tables/optimizer';
import { updateEvening } from './evening.store.js';
import { formatShiftHours, formatAttendeeNames, formatMoment, getAttendeeName } from './order-text.js';

type AlertState = 'firing' | 'resolved' | 'expired';

/** Warning codes that raise an alert. The others appear only in the console. */
const ALERTING_WARNING_CODES: ReadonlySet<EveningWarning['code']> = new Set([
  'fallback',
  'stale-feed',
  'no-forecast',
  'late',
]);

const REVIEW_ADVICE = 'To review or change the shifts for that date, open the Tomorrow page.';

const getMessages = (warnings: EveningWarning[]) => warnings.map(({ message }) => message);

/** Publishes the optimizer's alerts to the coordinator. */
@Injectable()
export class CoordinatorAlerts {
  constructor(
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async notifyPlanHeld(manager: EntityManager, site: Site, plan: Plan, sendAt: Date): Promise<void> {
    const deadline = formatMoment(sendAt, site);
    const live = plan.result?.live;
    const cost = live?.money
      ? ` Its expected cash cost is ${formatDollars(live.money.paid, 0)}, plus ${formatDollars(live.cost - live.money.paid, 0)} in planning penalties, which are not paid.`
      : '';
    await this.publish(
      manager,
      site.id,
      `plan-held:${plan.date}`,
      'notice',
      `The plan for ${plan.date} awaits approval`,
      [
        `The plan books ${pluralize(plan.result?.hires.length ?? 0, 'shift')}.${cost} Review it on the Tomorrow page. Unless you approve it sooner, it is sent at ${deadline}.`,
        ...getMessages(plan.warnings),
      ],
    );
  }

  async notifyOrderWarnings(manager: EntityManager, { siteId, date, warnings }: Plan): Promise<void> {
    if (!warnings.some(({ severity, code }) => severity === 'critical' || ALERTING_WARNING_CODES.has(code))) return;
    const isFallback = warnings.some(({ code }) => code === 'fallback');
    const summary = isFallback
      ? `A fallback plan was ordered for ${date}`
      : `The order for ${date} was sent with warnings`;
    await this.publish(manager, siteId, `plan-warnings:${date}`, 'notice', summary, [
      ...getMessages(warnings),
      REVIEW_ADVICE,
    ]);
  }

  async notifyLinesDeclined(
    manager: EntityManager,
    plan: Plan,
    declined: OrderLine[],
    added: OrderLine[],
    proposal: string,
  ): Promise<void> {
    const outcome = plan.failure
      ? `No replacement could be planned: ${plan.failure}`
      : added.length > 0
        ? `Dragoman has also booked ${formatAttendeeNames(added)}.`
        : !proposal && 'No replacement was ordered, because no available interpreter would lower the expected cost.';
    const [kind, summary] = plan.cause
      ? ['team-changed', 'Staffing has changed']
      : ['hire-declined', 'The agency changed the staffing'];
    const notComing = declined.length > 0 && `${formatAttendeeNames(declined)} will not come.`;
    await this.publish(
      manager,
      plan.siteId,
      `${kind}:${plan.date}:${plan.revision}`,
      'notice',
      `${summary} for ${plan.date}`,
      [
        [plan.cause, notComing, outcome].filter(Boolean).join(' '),
        proposal ? `Approve or discard this change on the Tomorrow page:\n${proposal}` : REVIEW_ADVICE,
        ...getMessages(plan.warnings.filter(({ severity, code }) => severity === 'critical' || code === 'fallback')),
      ],
    );
  }

  async notifyTeamChanged(
    manager: EntityManager,
    { siteId, date, version }: Evening,
    remarks: string[],
  ): Promise<void> {
    await this.publish(
      manager,
      siteId,
      `team-changed:${date}:v${version}`,
      'notice',
      `Staffing has changed for ${date}`,
      [...remarks, REVIEW_ADVICE],
    );
  }

  async notifyReturn(manager: EntityManager, line: OrderLine, isRestored: boolean): Promise<void> {
    const { siteId, date, id } = line;
    await this.publish(
      manager,
      siteId,
      `team-changed:${date}:${id}:return`,
      'notice',
      `${getAttendeeName(line)} is back at work on ${date}`,
      [
        isRestored
          ? 'Their shift is ordered again with the same hours and price. To cancel it, open the Tomorrow page.'
          : 'Their shift stays cancelled, because the hours have been reassigned. To book them as well, add them on the Tomorrow page.',
      ],
    );
  }

  async notifyProposalWithdrawn(manager: EntityManager, { siteId, date, planId, version }: Evening, cause: string) {
    const key = `proposal-withdrawn:${date}:${planId}:v${version}`;
    await this.publish(manager, siteId, key, 'notice', `The proposed change for ${date} is withdrawn`, [
      `${cause} You no longer need to approve it, and the order was not changed.`,
    ]);
  }

  /** Fires the alert for a line whose appointment changed, or resolves it if `detail` is null. */
  async setAppointmentAlert(manager: EntityManager, line: OrderLine, detail: string | null): Promise<void> {
    const { siteId, date, id } = line;
    const summary = `The appointment that ${getAttendeeName(line)} is booked for on ${date} has changed`;
    await this.publish(manager, siteId, `appointment-changed:${date}:${id}`, detail ? 'firing' : 'resolved', summary, [
      detail ?? 'The order needs no further change.',
    ]);
  }

  async notifyRosterConflict(
    manager: EntityManager,
    site: Site,
    { id, date, interpreterName: name, shifts }: OrderLine,
  ): Promise<void> {
    await this.publish(manager, site.id, `team-changed:${date}:${id}`, 'notice', `${name} may not be free on ${date}`, [
      `${name} is ordered for ${formatShiftHours(shifts, site)}, but the roster no longer has all of those hours. Check with them, and move or cancel the shift on the Tomorrow page if they cannot work it.`,
    ]);
  }

  async notifyPlanReviewed(
    manager: EntityManager,
    { siteId, date, revision, cause }: Plan,
    summary: string,
    outcome: string,
  ): Promise<void> {
    const paragraphs = [cause ?? 'Appointments or staff have changed since the order was sent.', outcome];
    await this.publish(manager, siteId, `plan-outdated:${date}:${revision}`, 'notice', summary, paragraphs);
  }

  /** `sendAt` is when the changes will be ordered, or null if they have been. */
  async notifyEarlyBooking(
    manager: EntityManager,
    site: Site,
    { date, revision }: Plan,
    changes: string,
    sendAt: Date | null,
  ) {
    const summary = `Shifts for ${date} ${sendAt ? 'are about to be' : 'were'} booked ahead`;
    const advice = sendAt
      ? `This order is sent at ${formatMoment(sendAt, site)}. To leave someone out, remove them from that date's plan on the Tomorrow page before then.`
      : `Any other shifts are ordered on the evening before. ${REVIEW_ADVICE}`;
    await this.publish(manager, site.id, `booked-ahead:${date}:${revision}`, 'notice', summary, [changes, advice]);
  }

  /** Fires the `no-order` alert with `cause`, or resolves it with the text `recovery` if `cause` is null. */
  async setNoOrderAlert(manager: EntityManager, evening: Evening, cause: string | null, recovery = ''): Promise<void> {
    if (evening.overdue === (cause !== null)) return;
    await updateEvening(manager, evening, { overdue: cause !== null });
    const { siteId, date } = evening;
    const state = cause === null ? 'resolved' : 'firing';
    await this.publish(manager, siteId, `no-order:${date}`, state, `Nothing is ordered for ${date}`, [
      cause ?? recovery,
    ]);
  }

  async expireNoOrderAlert(manager: EntityManager, evening: Evening): Promise<void> {
    if (!evening.overdue) return;
    await updateEvening(manager, evening, { overdue: false });
    const { siteId, date } = evening;
    await this.publish(manager, siteId, `no-order:${date}`, 'expired', `Nothing is ordered for ${date}`, [
      'The day is over.',
    ]);
  }

  /** Fires under the `no-order` key, so that an order or the end of the day ends it. */
  async raiseRestoredOrderAlert(manager: EntityManager, site: Site, evening: Evening, backedUpAt: Date): Promise<void> {
    await this.setNoOrderAlert(manager, evening, null, 'A plan has been made.');
    await updateEvening(manager, evening, { overdue: true });
    const { date } = evening;
    await this.publish(
      manager,
      site.id,
      `no-order:${date}`,
      'firing',
      `Ask the agency if it has an order for ${date}`,
      [
        `The database was restored from a backup made at ${formatMoment(backedUpAt, site)}. An order may have gone out since then, so none is sent automatically.`,
        'If the agency has none, approve the plan. If it has one, make the plan match it and then approve, so that Dragoman knows who is coming. The order goes under the same reference as before.',
      ],
    );
  }

  async setUnansweredAlert(manager: EntityManager, order: AgencyOrder, state: AlertState, detail: string) {
    const { siteId, reference, date } = order;
    const summary = `Order ${reference} for ${date} is unanswered`;
    await this.publish(manager, siteId, `order-unanswered:${reference}`, state, summary, [detail]);
  }

  private async publish(
    manager: EntityManager,
    siteId: string,
    key: string,
    state: AlertState | 'notice',
    summary: string,
    paragraphs: string[],
  ): Promise<void> {
    const [detail, at] = [paragraphs.join('\n\n'), this.clock.now().toISOString()];
    await this.outbox.publish(manager, 'alert.changed', siteId, {
      key,
      ...(state === 'expired' ? { state: 'resolved', expired: true } : { state }),
      audience: 'coordinator',
      summary,
      detail,
      at,
    });
  }
}
