import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { formatDollars } from '#format';
import type { Site } from '#reference';
import {
  buildReplacementLink,
  canInterpret,
  formatRequirements,
  getClosingTime,
  isOver,
  isReplaced,
  isSick,
  isWorking,
  type NewOrderLine,
} from '#staffing';
import { type Evening, OrderLine } from '#tables/optimizer';
import { CoordinatorAlerts } from '../coordinator-alerts.js';
import { type DateState, DateStateReader } from '../date-state.js';
import { SYSTEM_ACTOR, PlanQueue } from '../plans/plan-queue.js';
import { formatShiftHours, getAttendeeName } from '../order-text.js';
import { addCurrentRequirements } from './line-details.js';
import { OrderService } from './order.service.js';
import { findReplacementLines } from './replacement-lines.js';

export interface StaffingGap {
  /** Lines that have just ended. */
  lost?: OrderLine[];
  /** The team lost capacity for another reason, such as a substitute with fewer languages. */
  isWeakened?: boolean;
  /** Sentences for the coordinator's alert. */
  causes?: string[];
}

/** Replaces interpreters who will not come, and alerts the coordinator. Callers hold the evening's lock. */
@Injectable()
export class ReplacementService {
  constructor(
    private readonly states: DateStateReader,
    private readonly orders: OrderService,
    private readonly queue: PlanQueue,
    private readonly alerts: CoordinatorAlerts,
  ) {}

  async arrangeReplacements(
    manager: EntityManager,
    site: Site,
    evening: Evening,
    { lost = [], isWeakened, causes = [] }: StaffingGap,
  ) {
    const state = await this.states.read(manager, site, evening);
    const isOrdered = evening.status === 'ordered';
    const unfinishedLines = await addCurrentRequirements(
      manager,
      state,
      lost.filter((line) => !isOver(line, state.now)),
    );
    const replacementLines = findReplacementLines(state, unfinishedLines);
    if (replacementLines.size > 0)
      await this.orders.amendOrders(manager, state, { added: [...replacementLines.values()] });
    const remarks = [
      ...causes,
      ...unfinishedLines.map((line) => describeReplacement(line, replacementLines.get(line), state)),
    ];

    await this.queue.invalidatePlans(manager, evening, true);
    const isFullyReplaced = (line: OrderLine) =>
      line.languages.every((code) => canInterpret(replacementLines.get(line) ?? { languages: [] }, code));
    const hasGap = isWeakened || !unfinishedLines.every(isFullyReplaced);
    const isRunQueued = (await this.queue.findQueued(manager, evening))?.purpose === 'run';
    if (hasGap && isOrdered && !isRunQueued && state.now < getClosingTime(site, evening.date)) {
      await this.queue.enqueue(manager, evening, 'replacement', SYSTEM_ACTOR, { cause: remarks.join(' ') || null });
    } else if (remarks.length > 0) await this.alerts.notifyTeamChanged(manager, evening, remarks);
  }

  /** Reorders each line whose sick call was taken back, unless it has been replaced. Returns true if there was one. */
  async restoreReturnedLines(manager: EntityManager, state: DateState): Promise<boolean> {
    const { evening, hires, absences, now } = state;
    const line = hires.find(
      (hire) => hire.awaitsReturn && !isOver(hire, now) && !isSick(absences, hire.interpreterId, hire.substitute),
    );
    if (!line) return false;
    await manager.update(OrderLine, line.id, { awaitsReturn: false });
    const {
      interpreterId,
      interpreterName: name,
      agencyId,
      languages,
      shifts,
      terms,
      substitute,
      byHand,
      requestIds,
    } = line;
    const isRestored =
      !isReplaced(line, hires) &&
      !evening.pinnedOut.includes(interpreterId) &&
      !hires.some((hire) => hire.interpreterId === interpreterId && isWorking(hire));
    if (isRestored) {
      const hire = { interpreterId, name, agencyId, languages, shifts, terms, substitute, byHand, requestIds };
      const { requires, reportTo } = line;
      await this.orders.amendOrders(manager, state, {
        added: [{ ...hire, requires, reportTo, leadDays: 1, replacement: buildReplacementLink(line) }],
      });
      await this.queue.invalidatePlans(manager, evening, true);
    }
    await this.alerts.notifyReturn(manager, line, isRestored);
    await this.restoreReturnedLines(manager, await this.states.read(manager, state.site, evening));
    return true;
  }
}

function describeReplacement(
  line: OrderLine,
  replacementLine: NewOrderLine | undefined,
  { site, agencies }: DateState,
): string {
  const lineDescription = `${getAttendeeName(line)} (${formatShiftHours(line.shifts, site)}${line.byHand ? ', added by a coordinator' : ''})`;
  const requirements = formatRequirements(line.requires);
  if (!replacementLine)
    return `${lineDescription} is not coming, and nobody else${requirements && ` who meets the requirements (${requirements})`} can take those hours at a similar price.`;
  const agency = agencies.find(({ id }) => id === replacementLine.agencyId);
  return `${lineDescription} is not coming. The shift has gone to ${replacementLine.name}${agency ? ` of ${agency.name}` : ''}, for ${formatDollars(replacementLine.terms.fixedCost + replacementLine.terms.surcharge, 'auto')}.`;
}
