import type { DayFile, PlayedDay } from '#planning';
import { sum } from '#statistics';
import type { PastVisit } from './past-days.js';

export interface OutcomeTotals {
  sessions: number;
  inPerson: number;
  unserved: number;
  waitMinutes: number;
  hires: number;
  vendors: number;
  overtime: number;
  priced: number;
  /** The part of `hires`, `vendors` and `overtime` that belongs to sessions with a charge in the log. */
  paidForCharged: number;
}

/** A session and its share of the day's cost. */
export interface SessionExpense {
  language: string;
  /** Minutes since midnight. */
  from: number;
  minutes: number;
  paid: number;
  hasCharge: boolean;
  interpreter: string | null;
}

export interface DayOutcome {
  byLanguage: Map<string, OutcomeTotals>;
  total: OutcomeTotals;
  expenses: SessionExpense[];
}

export function sumTallies(tallies: readonly OutcomeTotals[]): OutcomeTotals {
  const total = {
    sessions: 0,
    inPerson: 0,
    unserved: 0,
    waitMinutes: 0,
    hires: 0,
    vendors: 0,
    overtime: 0,
    priced: 0,
    paidForCharged: 0,
  };
  for (const key of Object.keys(total) as (keyof OutcomeTotals)[]) total[key] = sum(tallies.map((tally) => tally[key]));
  return total;
}

export function getPaidAmount({ hires, vendors, overtime }: OutcomeTotals): number {
  return hires + vendors + overtime;
}

/** Splits a simulated day's costs by language. An interpreter's pay is allocated to their sessions by duration. */
export function computeDayOutcome(
  { visits, shifts }: PlayedDay,
  pastVisits: PastVisit[],
  dayFile: DayFile,
  languages: string[],
  chargedShare: number,
): DayOutcome {
  const byLanguage = new Map(languages.map((language) => [language, sumTallies([])]));
  const getTally = (language: string | undefined) => byLanguage.get(language ?? '') ?? [...byLanguage.values()][0];
  const pastVisitsById = new Map(pastVisits.map((visit) => [visit.patient.id, visit]));
  const expenses = visits.map(({ patient, language, mode, minutes, interpreter, ...visit }): SessionExpense => {
    const tally = getTally(language);
    tally.sessions++;
    tally.inPerson += Number(mode === 'on-site');
    tally.unserved += Number(mode === 'none');
    tally.waitMinutes += mode === 'none' ? 0 : visit.waitMinutes;
    tally.vendors += visit.paidToVendor;
    tally.priced += visit.waitingCost + visit.remotePenalty;
    const { minute = 0, hasCharge = false } = pastVisitsById.get(patient) ?? {};
    return { language, from: minute, minutes, paid: visit.paidToVendor, hasCharge, interpreter };
  });
  const computeChargedShare = (language: string | undefined) => {
    const languageExpenses = expenses.filter((expense) => expense.language === language);
    return languageExpenses.filter(({ hasCharge }) => hasCharge).length / (languageExpenses.length || 1);
  };
  for (const { interpreter, fixed, extraTime, overtime } of shifts) {
    const interpreterExpenses = expenses.filter((expense) => expense.interpreter === interpreter);
    const busyMinutes = sum(interpreterExpenses.map(({ minutes }) => minutes));
    const addCharge = (language: string | undefined, share: number) => {
      getTally(language).hires += share * (fixed + extraTime);
      getTally(language).overtime += share * overtime;
    };
    if (busyMinutes === 0) {
      const language = dayFile.interpreters.find(({ id }) => id === interpreter)?.languages[0];
      addCharge(language, 1);
      // An idle hire on a day without sessions has no row to belong to, so it follows the log's overall share.
      const share = expenses.some((expense) => expense.language === language)
        ? computeChargedShare(language)
        : chargedShare;
      getTally(language).paidForCharged += share * (fixed + extraTime + overtime);
    }
    for (const expense of interpreterExpenses) {
      addCharge(expense.language, expense.minutes / busyMinutes);
      expense.paid += ((fixed + extraTime) * expense.minutes) / busyMinutes;
    }
    if (interpreterExpenses.length > 0)
      interpreterExpenses.reduce((latest, expense) => (expense.from > latest.from ? expense : latest)).paid += overtime;
  }
  for (const { language, paid, hasCharge } of expenses) getTally(language).paidForCharged += hasCharge ? paid : 0;
  return { byLanguage, total: sumTallies([...byLanguage.values()]), expenses };
}

/** Returns the fraction of a session in each hour. Hours count from the preceding midnight and can exceed 23. */
export function splitByHour({
  from,
  minutes,
}: Pick<SessionExpense, 'from' | 'minutes'>): [hour: number, share: number][] {
  const [first, last] = [Math.floor(from / 60), Math.floor((from + minutes - 1) / 60)];
  return Array.from({ length: last - first + 1 }, (_, step) => {
    const hour = first + step;
    return [hour, (Math.min(from + minutes, 60 * hour + 60) - Math.max(from, 60 * hour)) / minutes];
  });
}
