import { Between, type EntityManager } from 'typeorm';
import type { DateRange } from '#time';
import { ForecastScoreRow } from '../forecast-score.entity.js';
import { PublishedForecastRow } from '../published-forecast.entity.js';

export * from './bills.js';
export * from './logged-sessions.js';

export function findLatestForecast(manager: EntityManager, siteId: string, date: string) {
  return manager.findOne(PublishedForecastRow, { where: { siteId, date }, order: { version: 'DESC' } });
}

export function listForecastScores(manager: EntityManager, siteId: string, { from, to }: DateRange) {
  return manager.find(ForecastScoreRow, { where: { siteId, date: Between(from, to) }, order: { date: 'ASC' } });
}
