import type { EntityManager } from 'typeorm';
import { addDays } from '#time';

/** The prior fill probability with the agency's full lead time, and the most that short notice takes from it. */
const PRIOR_FILL_PROBABILITY = 0.95;
const MAX_SHORT_NOTICE_PENALTY = 0.35;
/** The prior counts as this many answers. */
const PRIOR_ANSWERS = 10;
const HISTORY_DAYS = 365;

export interface FillHistory {
  agencyId: string;
  language: string;
  early: boolean;
  asked: number;
  filled: number;
}

export function readFillHistory(manager: EntityManager, siteId: string, date: string): Promise<FillHistory[]> {
  return manager.query(
    `SELECT agency_id AS "agencyId", unnest(languages) AS language, early, count(*)::int AS asked,
            count(*) FILTER (WHERE status IN ('accepted', 'replaced'))::int AS filled
     FROM order_line
     WHERE site_id = $1 AND date >= $2 AND agency_id IS NOT NULL AND replaces_line_id IS NULL
       AND (status NOT IN ('ordered', 'cancelled') OR end_reason = 'unanswered')
     GROUP BY 1, 2, 3`,
    [siteId, addDays(date, -HISTORY_DAYS)],
  );
}

/** The probability that an agency fills a line that is ordered `early`, or else at the date's cut-off. */
export function estimateFillProbability(
  answers: readonly FillHistory[],
  { agencyId, language, early }: Omit<FillHistory, 'asked' | 'filled'>,
  leadDays: number,
): number {
  const prior = PRIOR_FILL_PROBABILITY - (early ? 0 : MAX_SHORT_NOTICE_PENALTY * (1 - 1 / leadDays));
  const observed = answers.find(
    (entry) => entry.agencyId === agencyId && entry.language === language && entry.early === early,
  );
  return (prior * PRIOR_ANSWERS + (observed?.filled ?? 0)) / (PRIOR_ANSWERS + (observed?.asked ?? 0));
}
