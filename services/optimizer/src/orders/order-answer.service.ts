import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type EventData, CommandRejectedError } from '#events';
import type { Site } from '#reference';
import { buildReplacementLink, isWorking } from '#staffing';
import { AgencyOrder, OrderLine } from '#tables/optimizer';
import { DateStateReader } from '../date-state.js';
import { lockEvening } from '../evening.store.js';
import { PlanQueue } from '../plans/plan-queue.js';
import { type AnswerEffect, evaluateAnswer } from './answer-rules.js';
import { ReplacementService } from './replacement.service.js';
import { OrderPublisher } from './order-publisher.js';
import { OrderService } from './order.service.js';
import { createOrderLine, isAwaited } from './order-line.js';

/** Records the answers of an agency or a per-diem, and arranges replacements for declined lines. */
@Injectable()
export class OrderAnswerService {
  constructor(
    private readonly states: DateStateReader,
    private readonly queue: PlanQueue,
    private readonly publisher: OrderPublisher,
    private readonly orders: OrderService,
    private readonly replacements: ReplacementService,
  ) {}

  async recordPerDiemAnswer(
    manager: EntityManager,
    site: Site,
    { lineId, interpreterId, answer, by }: EventData<'offer.answered'>,
  ) {
    const line = await manager.findOneBy(OrderLine, { siteId: site.id, id: lineId, interpreterId });
    if (line?.agencyId !== null) throw new CommandRejectedError('There is no such offer.');
    await this.recordAnswers(manager, site, {
      orderId: line.orderId,
      answers: [{ lineId, answer, substitute: null }],
      by,
    });
  }

  async recordAnswers(
    manager: EntityManager,
    site: Site,
    { orderId, answers, by }: EventData<'hire.answered'>,
  ): Promise<void> {
    const found = await manager.findOneBy(AgencyOrder, { siteId: site.id, id: orderId });
    if (!found) throw new CommandRejectedError('There is no such order.');
    const evening = await lockEvening(manager, site.id, found.date);
    const order = await manager.findOneByOrFail(AgencyOrder, { id: orderId });
    const state = await this.states.read(manager, site, evening);
    const lines = [...state.hires];
    const answered = { answeredAt: state.now, answeredBy: by };

    const effects: (AnswerEffect & { line: OrderLine })[] = [];
    for (const answer of answers) {
      const line = lines.find(({ id }) => id === answer.lineId.toLowerCase());
      if (line?.orderId !== order.id) throw new CommandRejectedError('This order has no such line.');
      const effect = evaluateAnswer(answer, line, { ...state, hires: lines });
      if (!effect) continue;
      effects.push({ ...effect, line });
      const endedAt = isWorking({ ...line, ...effect.changes }) ? null : state.now;
      await manager.update(OrderLine, line.id, { ...answered, ...effect.changes, endedAt });
      Object.assign(line, effect.changes);
      if (!effect.standIn) continue;

      // The shift, price, place and requirements stay as ordered, whoever comes.
      const { shifts, terms, byHand, early, requestIds, requires, reportTo } = line;
      const replacement = buildReplacementLink(line);
      const added = createOrderLine(
        order,
        lines,
        { ...effect.standIn, shifts, terms, requestIds, requires, reportTo, replacement },
        state.now,
      );
      lines.push(Object.assign(added, answered, { status: 'accepted', replacesLineId: line.id, byHand, early }));
      await manager.insert(OrderLine, added);
    }
    if (effects.length === 0) return;
    // An undone name or acceptance is awaited again.
    if (!order.awaitedSince && lines.some((line) => line.orderId === orderId && isAwaited(line)))
      await manager.update(AgencyOrder, orderId, { awaitedSince: state.now, remindedAt: null });
    await this.orders.stopWaitingIfAnswered(manager, order);
    await this.publisher.publishTeam(manager, evening);

    const lost = effects.map(({ line }) => line).filter(({ status }) => status === 'declined');
    const isWeakened = effects.some(({ losesLanguage }) => losesLanguage);
    if (lost.length > 0 || isWeakened)
      await this.replacements.arrangeReplacements(manager, site, evening, { lost: [...new Set(lost)], isWeakened });
    else
      await this.queue.invalidatePlans(
        manager,
        evening,
        effects.some(({ standIn }) => standIn),
      );
  }
}
