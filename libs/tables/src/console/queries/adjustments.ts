import { Between, type EntityManager } from 'typeorm';
import type { DateRange } from '#time';
import { PayAdjustmentRow } from '../pay-adjustment.entity.js';

export function listAdjustments(manager: EntityManager, siteId: string, { from, to }: DateRange) {
  return manager.find(PayAdjustmentRow, {
    where: { siteId, date: Between(from, to) },
    order: { date: 'ASC', createdAt: 'ASC', id: 'ASC' },
  });
}
