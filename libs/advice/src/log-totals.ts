import type { PastSession } from '#forecast';
import { roundToCents } from '#format';
import { sum } from '#statistics';
import type { LogTotals } from './advice.types.js';

export interface LoggedDay {
  date: string;
  totalsByLanguage: Map<string, LogTotals>;
}

/** Counts rows of the log. No-shows are excluded, and a blank charge is unknown rather than zero. */
export function computeLogTotals(sessions: readonly PastSession[]): LogTotals {
  const held = sessions.filter(({ noShow }) => !noShow);
  const charges = held.flatMap(({ charge }) => charge ?? []);
  return {
    sessions: held.length,
    sessionsWithMode: held.filter(({ mode }) => mode).length,
    inPersonSessions: held.filter(({ mode }) => mode === 'in-person').length,
    chargedSessions: charges.length,
    charges: roundToCents(sum(charges)),
  };
}

export function computeTotalsByLanguage(sessions: readonly PastSession[]): Map<string, LogTotals> {
  const groups = Map.groupBy(sessions, ({ language }) => language);
  return new Map([...groups].map(([language, rows]) => [language, computeLogTotals(rows)]));
}

export function getLoggedTotal({ totalsByLanguage }: LoggedDay, key: keyof LogTotals, language?: string): number {
  if (language !== undefined) return totalsByLanguage.get(language)?.[key] ?? 0;
  return sum([...totalsByLanguage.values()].map((totals) => totals[key]));
}
