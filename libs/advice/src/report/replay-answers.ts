import { formatDollars } from '#format';
import type { Advice } from '../advice.types.js';
import { formatRoundedDollars, formatShare, formatDollarRange, formatCount } from './report-format.js';
import {
  type AdviceAnswer,
  describeInfluence,
  describeSaving,
  describeSavingRange,
  findVariedInput,
  getSavingRange,
} from './saving-range.js';

function describeService({ replay, log, reallyInPersonShare }: Advice): string {
  const replayed = `In the replay, ${formatShare(replay.dragoman.inPersonShare)} of sessions are in person with the order, and ${formatShare(replay.remoteOnly.inPersonShare)} without it.`;
  if (!log)
    return reallyInPersonShare === null
      ? replayed
      : `${replayed} In the log, ${formatShare(reallyInPersonShare)} were.`;
  if (log.sessionsWithMode === 0) return `${replayed} The log does not say which sessions were in person.`;
  const scope = log.sessionsWithMode < log.sessions ? ' sessions that state a mode' : ' sessions';
  return `${replayed} In the log, ${formatShare(log.inPersonSessions / log.sessionsWithMode)} were: ${formatCount(log.inPersonSessions)} of ${formatCount(log.sessionsWithMode)}${scope}.`;
}

/** Compares two replays with the same staff, so that the result is due to the evening order alone. */
export function buildOrderAnswer(advice: Advice): AdviceAnswer {
  const { remoteOnly: saving, remoteOnlyWithPriced } = advice.savings;
  const range = getSavingRange(advice, 'eveningOrder', saving);
  const { low, high } = range;
  if (low === 0 && high === 0) {
    const cause = advice.canBook
      ? 'No booking would have been worth its price'
      : 'The roster has nobody to book, and no agency has a rate card';
    const headline = 'The evening order would have made no saving';
    return { tone: 'neutral', headline, detail: `${cause}. ${describeService(advice)}` };
  }
  const avoidedPenalties = remoteOnlyWithPriced.value - saving.value;
  const detail = [
    `Against the same staff with phone and video only, and with the inputs as assumed, booking agencies and per-diems each evening means ${describeSaving(saving.value)} a year (90% interval: ${describeSavingRange(...saving.interval90)}).${describeInfluence(advice, 'eveningOrder', range)}`,
    describeService(advice),
    avoidedPenalties > 0 &&
      `The order also avoids ${formatRoundedDollars(avoidedPenalties)} a year in planning penalties for waiting and remote sessions. These are not paid.`,
  ]
    .filter(Boolean)
    .join('\n');
  if (low >= 0)
    return {
      tone: 'good',
      headline: `The evening order would have saved ${formatDollarRange([low, high])} a year`,
      detail,
    };
  if (high <= 0) {
    const headline = `The evening order would have cost ${formatDollarRange([Math.abs(high), -low])} a year more than phone and video`;
    return { tone: 'warning', headline, detail };
  }
  const decidingInput = findVariedInput(advice, range.decidingInput);
  return {
    tone: decidingInput ? 'warning' : 'neutral',
    headline: decidingInput
      ? `Whether the evening order saves money depends on ${decidingInput.name}`
      : 'The evening order would have made no clear saving',
    detail: `The result is ${describeSavingRange(low, high)} a year. ${detail}`,
  };
}

/** Returns no answer for a log without charges. */
export function buildChargeAnswers(advice: Advice): AdviceAnswer[] {
  const { charges, log } = advice;
  if (!charges || !log) return [];
  const { low, high } = getSavingRange(advice, 'assumedOfStaff', charges.assumedOfStaff);
  const headline =
    low >= 0 && high > 0
      ? `The log's charges are ${formatDollarRange([low, high])} a year above the replay: an assumption, not a saving`
      : low < 0 && high <= 0
        ? `The log's charges are ${formatDollarRange([Math.abs(high), -low])} a year below the replay, because of what it assumes`
        : "The log's charges are not clearly above or below the replay";
  const unchargedCount = log.sessions - log.chargedSessions;
  const detail = [
    `${formatCount(log.chargedSessions)} of the log's ${formatCount(log.sessions)} sessions have a charge, ${formatDollars(log.charges)} in all. From ${advice.period.from}, when the replay starts, they come to about ${formatRoundedDollars(charges.logged)} a year.`,
    `For the same sessions the replay pays ${formatRoundedDollars(charges.replayedWithoutOrder)} before anyone is booked. ` +
      'It assumes that staff take every session they can reach, and that the rest go to phone or video at the prices below. No order causes that difference, so do not budget it as a saving.',
    unchargedCount > 0 &&
      `The other ${formatCount(unchargedCount)} sessions have no charge and are not compared. Without an order, the replay pays ${formatRoundedDollars(Math.max(0, advice.replay.remoteOnly.paid - charges.replayedWithoutOrder))} a year for them.`,
  ];
  return [{ tone: 'neutral', headline, detail: detail.filter(Boolean).join('\n') }];
}
