import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, In, IsNull, Not } from 'typeorm';
import { Clock } from '#platform';
import { AgencyRepository, isOpenOn, type Site, type StoredSite } from '#reference';
import { diffPlanAgainstOrders, getCutOffTime } from '#staffing';
import { type Evening, OrderLine, Plan } from '#tables/optimizer';
import { addDays, toInstant, toLocalDate, addMinutes } from '#time';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { DateStateReader, isEarly } from '../date-state.js';
import { updateEvening, lockEvening } from '../evening.store.js';
import { PlanInputReader } from '../inputs/plan-inputs.js';
import { OrderService } from '../orders/order.service.js';
import { SYSTEM_ACTOR, PlanQueue, ORDERING_PURPOSES } from '../plans/plan-queue.js';
import { describeOrderChanges } from '../order-text.js';
import { findAppointments } from './appointments.js';
import { selectEarlyChanges } from './early-booking.js';
import { readFillHistory } from './fill-probability.js';
import { addRuleBookings, MIN_RULE_LEAD_DAYS, selectDueAppointments } from './rule-bookings.js';

/** After each cut-off, plans the dates within an agency's lead time and books the lines worth booking early. */
@Injectable()
export class LookAheadPlanner {
  /** The last processed evening, by site id. Only a cache: `Evening.lookedAheadOn` is authoritative. */
  private readonly processedEveningBySite = new Map<string, string>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly agencies: AgencyRepository,
    private readonly states: DateStateReader,
    private readonly inputs: PlanInputReader,
    private readonly queue: PlanQueue,
    private readonly orders: OrderService,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  async processSite(site: StoredSite): Promise<void> {
    const now = this.clock.now();
    const getCutOffOn = (date: string) => toInstant(date, site.settings.cutOff, site.timeZone);
    const today = toLocalDate(now, site.timeZone);
    const evening = now >= getCutOffOn(today) ? today : addDays(today, -1);
    if (this.processedEveningBySite.get(site.id) === evening || getCutOffOn(evening) < site.createdAt) return;
    // Tomorrow's order comes first.
    if (
      await this.dataSource.manager.existsBy(Plan, {
        siteId: site.id,
        status: 'queued',
        purpose: In(ORDERING_PURPOSES),
      })
    )
      return;
    const agencies = await this.agencies.list(site.id);
    const leadTimes = agencies.flatMap(({ leadDays, rateCard }) => [
      leadDays,
      ...rateCard.map((rate) => rate.leadDays ?? 1),
    ]);
    if (site.settings.modeRules.some(({ bookAhead }) => bookAhead)) leadTimes.push(MIN_RULE_LEAD_DAYS);
    for (let days = 2; days <= Math.max(...leadTimes); days++) {
      const date = addDays(evening, days);
      if (!isOpenOn(site, date) || getCutOffTime(site, date) <= now) continue;
      await this.dataSource.transaction((manager) => this.queueEarlyPlan(manager, site, date, evening));
    }
    this.processedEveningBySite.set(site.id, evening);
  }

  /** Books a solved early plan, at once or, with manual approval, after `approvalMinutes`. */
  async handleSolvedPlan(manager: EntityManager, site: Site, evening: Evening, plan: Plan): Promise<void> {
    if (site.settings.approval === 'automatic') return this.bookChanges(manager, site, evening, plan);
    const { changes } = await this.selectChanges(manager, site, evening, plan);
    if (!changes) return;
    const sendAt = addMinutes(this.clock.now(), site.settings.approvalMinutes);
    await updateEvening(manager, evening, { earlyPlanId: plan.id, sendAt });
    await this.alerts.notifyEarlyBooking(manager, site, plan, describeOrderChanges(changes, site), sendAt);
  }

  async bookIfDue(manager: EntityManager, site: Site, evening: Evening): Promise<void> {
    const { earlyPlanId: id, sendAt, status } = evening;
    if (!id || (status === 'draft' && sendAt && this.clock.now() < sendAt)) return;
    await updateEvening(manager, evening, { earlyPlanId: null, ...(status === 'draft' && { sendAt: null }) });
    await this.bookChanges(manager, site, evening, await manager.findOneByOrFail(Plan, { id }));
  }

  private async queueEarlyPlan(manager: EntityManager, site: Site, date: string, eveningDate: string): Promise<void> {
    const evening = await lockEvening(manager, site.id, date);
    if (evening.lookedAheadOn === eveningDate || evening.status !== 'draft' || !isEarly(evening)) return;
    if (await this.queue.findQueued(manager, evening)) return;
    await updateEvening(manager, evening, { lookedAheadOn: eveningDate });
    const languages = await this.inputs.findEarlyLanguages(manager, await this.states.read(manager, site, evening));
    if (languages.length > 0) await this.queue.enqueue(manager, evening, 'early', SYSTEM_ACTOR);
  }

  private async bookChanges(manager: EntityManager, site: Site, evening: Evening, plan: Plan): Promise<void> {
    const { state, changes } = await this.selectChanges(manager, site, evening, plan);
    if (!changes) return;
    const text = describeOrderChanges(changes, site);
    await this.orders.amendOrders(manager, state, changes);
    await manager.update(Plan, plan.id, { approvedAt: state.now, approvedBy: SYSTEM_ACTOR });
    await this.queue.invalidatePlans(manager, evening, true);
    if (site.settings.approval === 'automatic') await this.alerts.notifyEarlyBooking(manager, site, plan, text, null);
  }

  private async selectChanges(manager: EntityManager, site: Site, evening: Evening, { dayFile, result, blocks }: Plan) {
    const state = await this.states.read(manager, site, evening);
    if (!dayFile || !result || evening.status !== 'draft' || !isOpenOn(site, evening.date)) return { state };
    const answers = await readFillHistory(manager, site.id, evening.date);
    const plannedChanges = selectEarlyChanges(
      state,
      diffPlanAgainstOrders({ dayFile, result, blocks }, state),
      result,
      answers,
    );
    const dueAppointments = selectDueAppointments(state, await findAppointments(manager, site, state));
    // A line that is still booked for an appointment elsewhere awaits its move, and is not duplicated.
    const movingLines = await manager.findBy(OrderLine, { siteId: site.id, appointmentChange: Not(IsNull()) });
    const movingIds = new Set(movingLines.flatMap(({ requestIds }) => requestIds));
    const changes = addRuleBookings(
      state,
      plannedChanges,
      dueAppointments.filter(({ id }) => !movingIds.has(id)),
    );
    return { state, changes: Object.values(changes).flat().length > 0 ? changes : undefined };
  }
}
