import { type Distribution, Random, sample, sum } from '#statistics';
import { addDays } from '#time';
import { createFilledArray, HOURS_PER_DAY, getWeekdayIndex } from '../calendar.js';
import { type SessionClass, toWholeMinutes } from '../day-record.js';
import type { PastSession } from './history-days.js';

/** Demand with known parameters, for checking what the forecaster recovers and what that is worth. */
export interface SyntheticDemand {
  from: string;
  days: number;
  /** Arrivals on an average day. */
  perDay: Record<string, number>;
  minutes: Distribution;
  class?: SessionClass;
  /** Factors from Sunday on. */
  weekdays?: number[];
  /** Weights of the 24 hours. */
  hours?: number[];
  busyDayCv?: number;
  /** A further factor for a language on the day with this index. */
  trend?: (language: string, day: number) => number;
}

export function generateSyntheticSessions(demand: SyntheticDemand, seed: number): PastSession[] {
  const {
    from,
    days,
    perDay,
    class: kind = 'emergency',
    hours = createFilledArray(HOURS_PER_DAY, 1),
    busyDayCv = 0,
  } = demand;
  const random = new Random(seed, 'synthetic history', kind);
  const cumulative = hours.map((_, hour) => sum(hours.slice(0, hour + 1)) / sum(hours));
  const sessions: PastSession[] = [];
  for (let day = 0; day < days; day++) {
    const date = addDays(from, day);
    const busy = sample({ distribution: 'gamma', mean: 1, sd: busyDayCv }, random);
    const factor = busy * (demand.weekdays?.[getWeekdayIndex(date)] ?? 1);
    for (const [language, rate] of Object.entries(perDay)) {
      for (
        let remaining = random.poisson(rate * factor * (demand.trend?.(language, day) ?? 1));
        remaining > 0;
        remaining--
      ) {
        const draw = random.next();
        const hour = cumulative.findIndex((share) => draw <= share);
        const minutes = toWholeMinutes(sample(demand.minutes, random));
        sessions.push({ date, hour, language, class: kind, minutes, bookedMinutes: null, noShow: null });
      }
    }
  }
  return sessions;
}
