import { formatDollars, pluralize } from '#format';
import { getLanguageName } from '#languages';
import { sum } from '#statistics';
import type { Advice, LostCover } from '../advice.types.js';
import { formatCount } from './report-format.js';
import {
  type AdviceAnswer,
  describeInfluence,
  describeSaving,
  describeSavingRange,
  findVariedInput,
  getSavingRange,
} from './saving-range.js';

const listLanguages = (items: { language: string }[]) =>
  [...new Set(items.map(({ language }) => getLanguageName(language)))].join(', ');

export function describeLostCover({ language, hours, isNight }: LostCover): string {
  return `${isNight ? 'Night cover ends: no' : 'No'} ${getLanguageName(language)} staff interpreter would be on shift ${hours}.`;
}

function buildPositionAnswer(advice: Advice): AdviceAnswer {
  const { positions, positionsSaving, unconfirmed } = advice;
  const wage = formatDollars(advice.staffPerHour, 'auto');
  const unconfirmedNote =
    unconfirmed.length > 0
      ? ` ${pluralize(unconfirmed.length, 'other position')} paid on some days, but not when checked on the rest.`
      : '';
  if (!positionsSaving) {
    const detail = `At ${wage} an hour and with the inputs as assumed, no new position would pay for itself.${unconfirmedNote}`;
    return { tone: 'neutral', headline: 'Employ nobody new', detail };
  }
  const { money } = positionsSaving;
  const range = getSavingRange(advice, 'positions', money);
  const decidingInput = findVariedInput(advice, range.decidingInput);
  const people = pluralize(positions.length, 'more interpreter');
  const breakEvenWage = advice.staffPerHour * (1 + money.value / sum(positions.map(({ yearlyWages }) => yearlyWages)));
  return {
    tone: range.low >= 0 ? 'good' : 'neutral',
    headline: decidingInput
      ? `Whether ${people} would save money depends on ${decidingInput.name}`
      : `Employ ${people}: ${range.low < 0 ? 'better service, and ' : ''}${describeSavingRange(range.low, range.high)} a year`,
    detail: [
      decidingInput && `The result is ${describeSavingRange(range.low, range.high)} a year.`,
      `With the inputs as assumed, employing in ${listLanguages(positions)} means ${describeSaving(money.value)} a year after wages of ${wage} an hour, and breaks even at ${formatDollars(breakEvenWage, 0)} an hour.${describeInfluence(advice, 'positions', range)}`,
      `About ${formatCount(sum(positions.map(({ moreInPerson }) => moreInPerson)))} more sessions a year would be in person.${unconfirmedNote}`,
    ]
      .filter(Boolean)
      .join('\n'),
  };
}

function buildShiftAnswer(advice: Advice): AdviceAnswer {
  const { shiftChanges, positions } = advice;
  if (shiftChanges.length === 0)
    return {
      tone: 'neutral',
      headline: 'Keep the present shifts',
      detail: 'None was found to do clearly better at other hours.',
    };
  const sumBounds = (index: number) => sum(shiftChanges.map(({ interval90 }) => interval90[index]));
  const range = getSavingRange(advice, 'shiftChanges', { interval90: [sumBounds(0), sumBounds(1)] });
  const lostNights = shiftChanges.flatMap(({ lostCover }) => lostCover.filter(({ isNight }) => isNight));
  const isShared = shiftChanges.some((change) => positions.some(({ language }) => change.languages.includes(language)));
  const nightNote = lostNights.length > 0 ? `, but night cover in ${listLanguages(lostNights)} ends` : '';
  return {
    tone: lostNights.length > 0 ? 'warning' : range.low >= 0 ? 'good' : 'neutral',
    headline: `Moving ${pluralize(shiftChanges.length, 'shift')} would mean ${describeSavingRange(range.low, range.high)} a year${nightNote}`,
    detail: [
      ...new Set(lostNights.map(describeLostCover)),
      `The same people work the same days, at other hours. With the inputs as assumed, that means ${describeSaving(sum(shiftChanges.map(({ yearlySaving }) => yearlySaving)))} a year.${describeInfluence(advice, 'shiftChanges', range)}`,
      ...(isShared ? ['This may fill the same gaps as the new positions, so the two savings do not add up.'] : []),
    ].join('\n'),
  };
}

export function buildStaffAnswers(advice: Advice): AdviceAnswer[] {
  if (advice.judgesStaff) return [buildPositionAnswer(advice), buildShiftAnswer(advice)];
  const detail = 'That needs more than two weeks, and eight are better.';
  return [{ tone: 'warning', headline: 'The log is too short to say whom to employ', detail }];
}
