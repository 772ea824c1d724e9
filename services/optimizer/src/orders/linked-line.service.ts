import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { CommandRejectedError, type EventData } from '#events';
import { formatDollars } from '#format';
import { Clock, runAllThenThrow } from '#platform';
import type { Site } from '#reference';
import { canInterpret, getCancellationFee, hasBegun, isOver, isWorking } from '#staffing';
import { type AppointmentChange, OrderLine } from '#tables/optimizer';
import { toLocalDate } from '#time';
import { findAppointments } from '../ahead/appointments.js';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { type DateState, DateStateReader } from '../date-state.js';
import { lockEvening, updateEvening } from '../evening.store.js';
import { describeCancellation } from '../order-text.js';
import { withChoice } from '../plans/coordinator-choices.js';
import { PlanQueue } from '../plans/plan-queue.js';
import { buildFollowUp, describeAppointmentChange, isWithinLine, type LineFollowUp } from './appointment-changes.js';
import { OrderService } from './order.service.js';

/** The lines with an open change, and the working lines with an appointment that may no longer fit. */
const SUSPECT_LINES_SQL = `
  SELECT id FROM order_line AS line
  WHERE site_id = $1 AND (appointment_change IS NOT NULL OR date >= $2 AND status IN ('ordered', 'accepted', 'timed-out') AND EXISTS (
    SELECT FROM planning_request AS request WHERE request.id = ANY (line.request_ids) AND NOT coalesce(
      request.status IN ('booked', 'active', 'finished') AND interpreter = 'needed' AND language = ANY (line.languages)
      AND starts_at >= (shifts -> 0 ->> 'from')::timestamptz AND starts_at < (shifts -> 0 ->> 'to')::timestamptz, false)))`;

type FollowUp = LineFollowUp & { targetState: DateState };

/** Follows the appointments that lines are booked for, and proposes the cancellation or move that a change calls for. */
@Injectable()
export class LinkedLineService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly states: DateStateReader,
    private readonly orders: OrderService,
    private readonly queue: PlanQueue,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  async processSite(site: Site): Promise<void> {
    const rows = await this.dataSource.query<{ id: string }[]>(SUSPECT_LINES_SQL, [
      site.id,
      toLocalDate(this.clock.now(), site.timeZone),
    ]);
    await runAllThenThrow(rows, ({ id }) =>
      this.dataSource.transaction((manager) => this.checkLine(manager, site, id)),
    );
  }

  async resolveLine(
    manager: EntityManager,
    site: Site,
    { lineId, choice, cost }: EventData<'hire.resolve'>,
  ): Promise<void> {
    const { state, line } = await this.lockLine(manager, site, lineId);
    const followUp = line.appointmentChange && (await this.findFollowUp(manager, state, line));
    if (!followUp) return;
    if (choice === 'keep') await manager.update(OrderLine, line.id, { requestIds: [], byHand: true });
    else if (followUp.summary.kind !== choice)
      throw new CommandRejectedError('The appointment has changed again. Look at the new proposal.');
    else if (followUp.summary.cost > cost)
      throw new CommandRejectedError(
        `This now changes the order by ${formatDollars(followUp.summary.cost, 'auto')}. Confirm that amount.`,
      );
    else await this.applyFollowUp(manager, state, followUp);
    await this.saveChange(manager, state, line, null);
  }

  private async checkLine(manager: EntityManager, site: Site, lineId: string): Promise<void> {
    const { state, line } = await this.lockLine(manager, site, lineId);
    const followUp = await this.findFollowUp(manager, state, line);
    const cancellation = followUp?.summary.kind === 'cancel' && followUp.changes.ended?.at(0);
    // Dragoman cancels a line that it booked itself, provided that this is free.
    if (!cancellation || cancellation.fee > 0 || line.byHand || hasBegun(line, state.now))
      return this.saveChange(manager, state, line, followUp?.summary ?? null);
    await this.applyFollowUp(manager, state, followUp);
    await this.saveChange(manager, state, line, null);
    await this.alerts.notifyTeamChanged(manager, state.evening, [describeCancellation(cancellation)]);
  }

  /** Returns null if the line needs no change. */
  private async findFollowUp(manager: EntityManager, state: DateState, line: OrderLine): Promise<FollowUp | null> {
    const { site, now } = state;
    if (!isWorking(line) || isOver(line, now) || line.requestIds.length === 0) return null;
    const linked = (await findAppointments(manager, site, { ids: line.requestIds })).filter(({ language }) =>
      canInterpret(line, language),
    );
    if (linked.some((appointment) => isWithinLine(line, appointment))) return null;
    const others = line.byHand ? [] : await findAppointments(manager, site, state);
    const successors = others.filter(
      (other) =>
        other.rules.bookAhead &&
        canInterpret(line, other.language) &&
        isWithinLine(line, other) &&
        !state.hires.some((hire) => isWorking(hire) && hire.requestIds.includes(other.id)),
    );
    if (successors.length > 0) {
      await manager.update(OrderLine, line.id, { requestIds: successors.map(({ id }) => id) });
      return null;
    }
    const appointment = linked.find(({ startsAt }) => startsAt > now);
    if (!appointment) return { ...buildFollowUp(state, line), targetState: state };
    const date = toLocalDate(appointment.startsAt, site.timeZone);
    const targetState =
      date === state.date ? state : await this.states.read(manager, site, await lockEvening(manager, site.id, date));
    const coveringLines = targetState.hires.filter(
      (hire) => isWorking(hire) && hire.requestIds.includes(appointment.id) && isWithinLine(hire, appointment),
    );
    const isCovered = coveringLines.length >= appointment.rules.interpreters;
    return { ...buildFollowUp(state, line, isCovered ? undefined : { appointment, state: targetState }), targetState };
  }

  private async applyFollowUp(manager: EntityManager, state: DateState, { changes, rebooking, targetState }: FollowUp) {
    await this.orders.amendOrders(manager, state, changes);
    await this.queue.invalidatePlans(manager, state.evening, true);
    // A pinned block would move the line back at the next plan.
    for (const { line } of changes.moved ?? [])
      await updateEvening(manager, state.evening, withChoice(state.evening, line.interpreterId));
    if (!rebooking) return;
    await this.orders.amendOrders(manager, targetState, { added: [rebooking] });
    await this.queue.invalidatePlans(manager, targetState.evening, true);
  }

  private async saveChange(
    manager: EntityManager,
    { site, now }: DateState,
    line: OrderLine,
    change: AppointmentChange | null,
  ) {
    if (isDeepStrictEqual(change, line.appointmentChange)) return;
    await manager.update(OrderLine, line.id, { appointmentChange: change });
    if (change && line.appointmentChange) return;
    await this.alerts.setAppointmentAlert(
      manager,
      line,
      change && describeAppointmentChange(change, getCancellationFee(line, now), site),
    );
  }

  private async lockLine(manager: EntityManager, site: Site, id: string) {
    const found = await manager.findOneBy(OrderLine, { siteId: site.id, id });
    if (!found) throw new CommandRejectedError('There is no such line.');
    const state = await this.states.read(manager, site, await lockEvening(manager, site.id, found.date));
    return { state, line: state.hires.find((line) => line.id === found.id) ?? found };
  }
}
