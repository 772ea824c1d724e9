import type { PastSession } from '#forecast';
import { roundToCents } from '#format';
import { sum } from '#statistics';
import { type Advice, type LogTotals, type ServiceMetrics, STRATEGIES, type Strategy } from './advice.types.js';
import { annualize, estimateAnnualTotal, roundAmount } from './annual-estimate.js';
import { CalibratedEstimator } from './calibrated-estimator.js';
import { type DayOutcome, splitByHour, getPaidAmount, type OutcomeTotals, sumTallies } from './day-outcome.js';
import { computeLogTotals, computeTotalsByLanguage, getLoggedTotal, type LoggedDay } from './log-totals.js';
import type { PastDay } from './past-days.js';

/** A day with each strategy's outcome for each language group. */
export type ReplayedDay = PastDay & Record<Strategy, DayOutcome[]>;

type ReplaySummary = Pick<Advice, 'replay' | 'reallyPaid' | 'charges' | 'savings' | 'byMonth' | 'byLanguage'>;
type AmountSelector = (totals: OutcomeTotals) => number;

const roundToDigits = (value: number, digits: number) => Number(value.toFixed(digits)) || 0;
const getPaidForCharged: AmountSelector = ({ paidForCharged }) => paidForCharged;
const getPaidAndPriced: AmountSelector = (totals) => getPaidAmount(totals) + totals.priced;

function mapStrategies<Value>(getValue: (strategy: Strategy) => Value): Record<Strategy, Value> {
  return Object.fromEntries(STRATEGIES.map((strategy) => [strategy, getValue(strategy)])) as Record<Strategy, Value>;
}

function getTotals(days: ReplayedDay[], strategy: Strategy, language?: string): OutcomeTotals {
  const outcomes = days.flatMap((day) => day[strategy]);
  return sumTallies(
    outcomes.flatMap(({ total, byLanguage }) => (language === undefined ? total : (byLanguage.get(language) ?? []))),
  );
}

function computeServiceMetrics(
  { sessions, inPerson, unserved, waitMinutes }: OutcomeTotals,
  paid: number,
): ServiceMetrics {
  return {
    paid: roundAmount(paid),
    meanWaitMinutes: roundToDigits(waitMinutes / (sessions - unserved || 1), 1),
    inPersonShare: roundToDigits(inPerson / (sessions || 1), 3),
    unservedShare: roundToDigits(unserved / (sessions || 1), 3),
  };
}

/** Session counts and charges come from `loggedDays`. Only the replay's own amounts are scaled up from `days`. */
export function summarizeReplay(days: ReplayedDay[], loggedDays: LoggedDay[], sessions: PastSession[]): ReplaySummary {
  const logByLanguage = computeTotalsByLanguage(sessions);
  const languages = [...logByLanguage.keys()].sort();
  const createGetter = (key: keyof LogTotals) => (day: LoggedDay, language?: string) =>
    getLoggedTotal(day, key, language);
  const [getSessions, getChargedSessions, getCharges] = (['sessions', 'chargedSessions', 'charges'] as const).map(
    createGetter,
  );
  const hasCharges = loggedDays.some((day) => getCharges(day) > 0);
  const hasSampledCharges = days.some((day) => getCharges(day) > 0);
  const allRows = new CalibratedEstimator(days, loggedDays, languages, getSessions);
  const chargedRows = new CalibratedEstimator(days, loggedDays, languages, getChargedSessions, getCharges);
  const estimateAmount = (strategy: Strategy, select: AmountSelector, estimator = allRows) =>
    estimator.estimateTotal((day, language) => select(getTotals([day], strategy, language)));
  const estimateSaving = (baseline: Strategy, select: AmountSelector) =>
    allRows.estimateTotal(
      (day, language) => select(getTotals([day], baseline, language)) - select(getTotals([day], 'dragoman', language)),
    );
  const estimateExcessCharges = (strategy: Strategy) =>
    chargedRows.estimateTotal(
      (day, language) => getCharges(day, language) - getTotals([day], strategy, language).paidForCharged,
    );
  const annualizeLog = (getValue: (day: LoggedDay) => number) => annualize(loggedDays, loggedDays.map(getValue));

  const summarizeLanguage = (language: string): Advice['byLanguage'][number] => {
    const annualizeReplay = (strategy: Strategy, select: AmountSelector, estimator = allRows) =>
      estimator.getWeight(language) *
      annualize(
        days,
        days.map((day) => select(getTotals([day], strategy, language))),
      );
    const isCharged = hasCharges && loggedDays.some((day) => getChargedSessions(day, language) > 0);
    const metrics = mapStrategies((strategy) =>
      computeServiceMetrics(getTotals(days, strategy, language), annualizeReplay(strategy, getPaidAmount)),
    );
    return {
      language,
      log: logByLanguage.get(language) ?? null,
      sessions: roundAmount(annualizeLog((day) => getSessions(day, language))),
      isReplayed: getTotals(days, 'dragoman', language).sessions > 0,
      reallyPaid: isCharged ? roundAmount(annualizeLog((day) => getCharges(day, language))) : null,
      paidForCharged: isCharged ? roundAmount(annualizeReplay('dragoman', getPaidForCharged, chargedRows)) : null,
      ...metrics,
      paidByHour: computePaidByHour(days, language, allRows.getWeight(language)),
    };
  };

  const summarizeMonth = ([month, monthDays]: [string, LoggedDay[]]): Advice['byMonth'][number] => {
    const sample = days.filter(({ date }) => date.startsWith(month));
    const sumOver = (selectedDays: LoggedDay[], getValue: typeof getSessions) =>
      sum(selectedDays.map((day) => getValue(day)));
    const getScale = (getSize: typeof getSessions) => sumOver(monthDays, getSize) / sumOver(sample, getSize);
    const scale = sumOver(sample, getSessions) > 0 ? getScale(getSessions) : 1;
    const { paidForCharged } = getTotals(sample, 'dragoman');
    return {
      month,
      days: monthDays.length,
      log: computeLogTotals(sessions.filter(({ date }) => date.startsWith(month))),
      sessions: sumOver(monthDays, getSessions),
      isReplayed: sample.length > 0,
      reallyPaid:
        hasCharges && sumOver(monthDays, getChargedSessions) > 0 ? roundToCents(sumOver(monthDays, getCharges)) : null,
      paidForCharged: sumOver(sample, getCharges) > 0 ? roundAmount(paidForCharged * getScale(getCharges)) : null,
      ...mapStrategies((strategy) => {
        const totals = getTotals(sample, strategy);
        return computeServiceMetrics(totals, scale * getPaidAmount(totals));
      }),
    };
  };

  const reallyPaid = estimateAnnualTotal(
    loggedDays,
    loggedDays.map((day) => getCharges(day)),
  );
  return {
    replay: mapStrategies((strategy) => {
      const estimatePart = (key: keyof OutcomeTotals) => estimateAmount(strategy, (totals) => totals[key]).value;
      const { value, interval90 } = estimateAmount(strategy, getPaidAmount);
      return {
        ...computeServiceMetrics(getTotals(days, strategy), value),
        interval90,
        paidParts: {
          hires: estimatePart('hires'),
          vendors: estimatePart('vendors'),
          overtime: estimatePart('overtime'),
        },
        priced: estimatePart('priced'),
      };
    }),
    reallyPaid: hasCharges ? reallyPaid : null,
    charges: hasSampledCharges
      ? {
          logged: reallyPaid.value,
          assumedOfStaff: estimateExcessCharges('remoteOnly'),
          replayedWithoutOrder: estimateAmount('remoteOnly', getPaidForCharged, chargedRows).value,
          replayedWithOrder: estimateAmount('dragoman', getPaidForCharged, chargedRows).value,
        }
      : null,
    savings: {
      remoteOnly: estimateSaving('remoteOnly', getPaidAmount),
      remoteOnlyWithPriced: estimateSaving('remoteOnly', getPaidAndPriced),
      meanDay: estimateSaving('meanDay', getPaidAmount),
      meanDayWithPriced: estimateSaving('meanDay', getPaidAndPriced),
      reallyPaid: hasSampledCharges ? estimateExcessCharges('dragoman') : null,
    },
    byMonth: [...Map.groupBy(loggedDays, ({ date }) => date.slice(0, 7))].map(summarizeMonth),
    byLanguage: languages
      .map(summarizeLanguage)
      .filter(({ log, dragoman }) => log?.sessions || dragoman.paid > 0)
      .sort((left, right) => right.sessions - left.sessions),
  };
}

function computePaidByHour(days: ReplayedDay[], language: string, weight: number): number[] {
  const paid = new Array<number>(24).fill(0);
  const expenses = days.flatMap(({ dragoman }) => dragoman.flatMap((outcome) => outcome.expenses));
  for (const expense of expenses.filter((expense) => expense.language === language)) {
    for (const [hour, share] of splitByHour(expense)) paid[hour % 24] += share * expense.paid;
  }
  return paid.map((dollars) => Math.round((weight * dollars * 365.25) / days.length));
}
