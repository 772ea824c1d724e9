// Splits the difference between a plan and its outcome in two, by running the plan's simulator on the realized day.
import { playDay } from '#planning';
import { sumBy } from '#format';
import { getRequestRules } from '#staffing';
import { computeMean, computeStandardError } from '#statistics';
import { getMinutesBetween, toLocalTime } from '#time';
import { formatShare, printTable } from './planning-harness.mjs';

/** Each maps a day's totals to a numerator and, for a ratio, its denominator. */
const MEASURES = {
  Patients: ({ patients }) => [patients],
  'Paid in all, $': ({ paid }) => [paid],
  'Paid to interpreters, $': ({ paid, paidToVendors }) => [paid - paidToVendors],
  'Paid to vendors, $': ({ paidToVendors }) => [paidToVendors],
  'Mean wait, minutes': ({ meanWaitMinutes, patients }) => [meanWaitMinutes * patients, patients],
  'Share by phone or video': ({ remoteShare, patients }) => [remoteShare * patients, patients],
  'Paid plus planning penalties, $': ({ paid, waiting, remotePenalty }) => [paid + waiting + remotePenalty],
};

/** Converts the dispatcher's visits to the input of `playDay`. Bookings with equal time and terms are interchangeable. */
export function buildRealDay({ settings, timeZone }, dayFile, visits) {
  const sessions = visits
    .filter(({ state }) => state === 'served')
    .map(({ class: visitClass, language, directions, dueAt, startedAt, closedAt }) => {
      const rules = getRequestRules(settings, { ...directions, language });
      const [at, minutes] = [toLocalTime(dueAt, timeZone), getMinutesBetween(startedAt, closedAt)];
      const key = [at, language, rules.placeId, rules.inPersonOnly, rules.remoteByRule].join();
      return { key, patient: { class: visitClass, language, at, minutes } };
    });
  const [outpatientMinutes, noShows] = [{}, []];
  for (const { id, at, language, place, inPersonOnly = false, remotePenaltyPerMinute } of dayFile.outpatients) {
    const bookingKey = [at, language, place, inPersonOnly, remotePenaltyPerMinute === 0].join();
    const index = sessions.findIndex(({ key, patient }) => key === bookingKey && patient.class === 'outpatient');
    if (index < 0) noShows.push(id);
    else outpatientMinutes[id] = sessions.splice(index, 1)[0].patient.minutes;
  }
  const emergencies = sessions.map(({ patient }, index) => ({ id: `unannounced-${index}`, ...patient }));
  return { outpatientMinutes, noShows, emergencies };
}

function simulateDay({ dayFile, team, realDay }) {
  const { visits, shifts } = playDay(dayFile, team, realDay);
  const paidToVendors = sumBy(visits, ({ paidToVendor }) => paidToVendor);
  return {
    patients: visits.length,
    paid: paidToVendors + sumBy(shifts, ({ fixed, overtime, extraTime }) => fixed + overtime + extraTime),
    paidToVendors,
    waiting: sumBy(visits, ({ waitingCost }) => waitingCost),
    remotePenalty: sumBy(visits, ({ remotePenalty }) => remotePenalty),
    meanWaitMinutes: computeMean(visits.filter(({ mode }) => mode !== 'none').map(({ waitMinutes }) => waitMinutes)),
    remoteShare: visits.filter(({ mode }) => mode === 'remote').length / visits.length,
  };
}

function getOutcomes(day) {
  const { planned, actual, cash, vendorCash } = day.spending;
  // A plan states all cash, and `actual` omits the estimated part.
  const happened = { ...actual, paid: cash.total, paidToVendors: vendorCash.total };
  return { stated: planned, simulated: simulateDay(day), happened };
}

function formatMeasure(outcomes, getTerms) {
  // Weighted so that the mean over days is the daily mean, or for a ratio the ratio of totals.
  const getValues = (source) => {
    const terms = outcomes.map((outcome) => getTerms(outcome[source]));
    const denominator = computeMean(terms.map(([, value = 1]) => value));
    const mean = computeMean(terms.map(([numerator]) => numerator)) / denominator;
    return terms.map(([numerator, value = 1]) => mean + (numerator - mean * value) / denominator);
  };
  const [stated, simulated, happened] = ['stated', 'simulated', 'happened'].map(getValues);
  const formatDifference = (from, to) => {
    const differences = to.map((value, index) => (value - from[index]) / computeMean(stated));
    return `${formatShare(computeMean(differences))} ± ${formatShare(computeStandardError(differences))}`;
  };
  return [
    ...[stated, simulated, happened].map((values) => Number(computeMean(values).toPrecision(4))),
    formatDifference(stated, simulated),
    formatDifference(simulated, happened),
    formatDifference(stated, happened),
  ];
}

export function printReport(days) {
  const outcomes = days.map(getOutcomes);
  const formatOutcome = ({ patients, paidToVendors, meanWaitMinutes }) =>
    `${patients.toFixed(0)} patients, $${paidToVendors.toFixed(0)} to vendors, ${meanWaitMinutes.toFixed(2)} min`;
  printTable(
    ['Seed', 'Date', 'Stated', 'Simulated', 'Happened'],
    days.map(({ seed, spending }, index) => [
      seed,
      spending.date,
      ...Object.values(outcomes[index]).map(formatOutcome),
    ]),
  );
  printTable(
    ['Per day', 'Stated', 'Simulated', 'Happened', 'Demand', 'Dispatch', 'Both'],
    Object.entries(MEASURES).map(([name, getTerms]) => [name, ...formatMeasure(outcomes, getTerms)]),
  );
  const visits = days.flatMap((day) => day.visits);
  const counts = Object.entries(Object.groupBy(visits, ({ state }) => state));
  console.log(`Visits: ${counts.map(([state, { length }]) => `${length} ${state}`).join(', ')}.`);
}
