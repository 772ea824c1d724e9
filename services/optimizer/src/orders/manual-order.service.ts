import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type EventData, CommandRejectedError } from '#events';
import { formatDollars } from '#format';
import { getLanguageName } from '#languages';
import { hasCredential } from '#planning';
import { isOpenOn, languageCodeSchema, type Site } from '#reference';
import {
  buildLineCancellation,
  canInterpret,
  containsInstant,
  describeMissingCredential,
  getRuleCredentials,
  getShiftCredentials,
  meetsRequirements,
  isOver,
  isWorking,
  getInterpreterName,
  getRateCardHours,
  subtractIntervals,
} from '#staffing';
import { OrderLine } from '#tables/optimizer';
import { findAppointments } from '../ahead/appointments.js';
import { DateStateReader } from '../date-state.js';
import { updateEvening, lockEvening } from '../evening.store.js';
import { parseBlock } from '../plans/adjustment-rules.js';
import { buildDroppedBlock, withChoice } from '../plans/coordinator-choices.js';
import { PlanQueue } from '../plans/plan-queue.js';
import { formatAttendeeNames, getAttendeeName } from '../order-text.js';
import { deriveLineId } from './order-line.js';
import { OrderService } from './order.service.js';
import { findCheapestLine } from './replacement-lines.js';

/** Books or cancels one order line for the coordinator, without a plan. */
@Injectable()
export class ManualOrderService {
  constructor(
    private readonly states: DateStateReader,
    private readonly orders: OrderService,
    private readonly queue: PlanQueue,
  ) {}

  /** Returns the new line's id. */
  async bookLine(manager: EntityManager, site: Site, command: EventData<'hire.book'>): Promise<string> {
    const { date, language, block, interpreterId, requestId, key } = command;
    if (!languageCodeSchema.safeParse(language).success)
      throw new CommandRejectedError('The language must be a code, such as es.');
    if (!isOpenOn(site, date)) throw new CommandRejectedError(`${site.name} is closed on ${date}.`);
    const evening = await lockEvening(manager, site.id, date);
    const state = await this.states.read(manager, site, evening);
    const lineId = key ? deriveLineId(site.id, date, key, language, block.from, block.to) : undefined;
    if (lineId && (await manager.existsBy(OrderLine, { id: lineId }))) return lineId;
    const shifts = parseBlock(state, block);
    if (subtractIntervals(shifts, getRateCardHours(state)).length > 0)
      throw new CommandRejectedError(`${site.name} is not open for all of those hours.`);
    const appointment = requestId ? (await findAppointments(manager, site, { ids: [requestId] })).at(0) : undefined;
    if (requestId) {
      if (!appointment) throw new CommandRejectedError('This appointment is no longer booked.');
      if (
        !containsInstant(shifts, appointment.startsAt) ||
        !canInterpret({ languages: [language] }, appointment.language)
      )
        throw new CommandRejectedError("The hours and the language must include the appointment's.");
      const linkedLines = state.hires.filter((line) => isWorking(line) && line.requestIds.includes(appointment.id));
      if (linkedLines.length >= appointment.rules.interpreters)
        throw new CommandRejectedError(`${formatAttendeeNames(linkedLines)} is already booked for this appointment.`);
    }
    const person = state.roster.find(({ id }) => id === interpreterId);
    const required = appointment?.rules.credentials ?? getRuleCredentials(site.settings, { language });
    const missing =
      person && required.find((name) => !hasCredential(getShiftCredentials(site, date, person, shifts), name));
    if (missing)
      throw new CommandRejectedError(
        `${person.name} ${describeMissingCredential(person, missing)}, and this shift requires it.`,
      );
    const hire = findCheapestLine(
      state,
      [language],
      shifts,
      (candidate) =>
        candidate.interpreterId === (interpreterId ?? candidate.interpreterId) &&
        (!!interpreterId || !appointment || meetsRequirements(candidate, appointment)),
    );
    if (!hire) {
      const subject = interpreterId
        ? `${getInterpreterName(state.roster, interpreterId)} cannot`
        : 'Nobody on the roster or a rate card can';
      throw new CommandRejectedError(
        `${subject} take ${getLanguageName(language)} from ${block.from} to ${block.to} on ${date}.`,
      );
    }
    const link = appointment && { requestIds: [appointment.id] };
    const [line] = await this.orders.amendOrders(manager, state, {
      added: [{ ...hire, ...link, lineId, byHand: true }],
    });
    await this.queue.invalidatePlans(manager, evening, true);
    await updateEvening(manager, evening, withChoice(evening, hire.interpreterId));
    return line.id;
  }

  async cancelLine(manager: EntityManager, site: Site, { lineId, fee }: EventData<'hire.cancel'>): Promise<void> {
    const found = await manager.findOneBy(OrderLine, { siteId: site.id, id: lineId });
    if (!found) throw new CommandRejectedError('There is no such line.');
    const evening = await lockEvening(manager, site.id, found.date);
    const state = await this.states.read(manager, site, evening);
    const line = state.hires.find(({ id }) => id === found.id) ?? found;
    if (line.status === 'cancelled') return;
    if (!isWorking(line)) throw new CommandRejectedError(`This line has been ${line.status}.`);
    if (isOver(line, state.now)) throw new CommandRejectedError('This shift is over.');
    const cancellation = buildLineCancellation(line, 'not-needed', state.now);
    if (cancellation.fee > fee)
      throw new CommandRejectedError(
        `Cancelling ${getAttendeeName(line)} now costs ${formatDollars(cancellation.fee, 'auto')}. Confirm that fee.`,
      );
    const droppedBlock = line.appointmentChange
      ? null
      : buildDroppedBlock(state.hires.filter(isWorking), line.interpreterId);
    await this.orders.amendOrders(manager, state, { ended: [cancellation] });
    await this.queue.invalidatePlans(manager, evening, true);
    await updateEvening(manager, evening, withChoice(evening, line.interpreterId, { pin: 'out', droppedBlock }));
  }
}
