import { formatDollars } from '#format';
import { sum } from '#statistics';
import type { Advice, SavingKey } from '../advice.types.js';
import { type AdviceTable, formatRoundedDollars } from './report-format.js';

const SAVING_TITLES: Record<SavingKey, string> = {
  eveningOrder: 'Evening order',
  positions: 'New positions',
  shiftChanges: 'Moved shifts',
  assumedOfStaff: 'Charges above the replay',
};

export function buildSensitivityTable(advice: Advice): AdviceTable {
  const { inputs = [], ranges, replayedDays } = advice.sensitivity ?? {};
  const keys = (Object.keys(SAVING_TITLES) as SavingKey[]).filter((key) => ranges?.[key]);
  const formatSavings = (savings: Record<SavingKey, number | null>) =>
    keys.map((key) => formatRoundedDollars(savings[key] ?? 0));
  const assumedSavings = formatSavings({
    eveningOrder: advice.savings.remoteOnly.value,
    positions: advice.positionsSaving?.money.value ?? null,
    shiftChanges: sum(advice.shiftChanges.map(({ yearlySaving }) => yearlySaving)),
    assumedOfStaff: advice.charges?.assumedOfStaff.value ?? null,
  });
  const rows = inputs.flatMap(({ name, assumed, variations }) =>
    variations.map(({ value, savings }) => [
      name[0].toUpperCase() + name.slice(1),
      assumed,
      value,
      ...formatSavings(savings),
    ]),
  );
  return {
    id: 'sensitivity',
    title: 'If an assumption is wrong',
    about: `Cash saved in a year, with one input changed at a time. A negative amount is a cost. Each change was measured on ${replayedDays} days.`,
    header: ['Input', 'Assumed', 'Changed to', ...keys.map((key) => SAVING_TITLES[key])],
    textColumns: 3,
    rows: rows.length > 0 ? [['All inputs as assumed', '', '', ...assumedSavings], ...rows] : [],
  };
}

export function buildChargeTable({ charges }: Advice): AdviceTable {
  // Rounding before subtracting makes the printed rows add up.
  const [logged, withoutOrder, withOrder] = [
    charges?.logged,
    charges?.replayedWithoutOrder,
    charges?.replayedWithOrder,
  ].map((dollars = 0) => 100 * Math.round(dollars / 100));
  const rows: [string, string, number][] = [
    ['Charges', 'The log', logged],
    ['Change from what the replay assumes of staff and prices', 'Assumed', withoutOrder - logged],
    ['Change from the evening order', 'Replayed', withOrder - withoutOrder],
    ['Paid with Dragoman', 'The sum of the rows above', withOrder],
  ];
  return {
    id: 'charges',
    title: "From the log's charges to the replay",
    about:
      'For a year, and only for the sessions that have a charge in the log. If other sessions have none, only a part of the evening order appears here.',
    header: ['Step', 'Source', 'Amount'],
    textColumns: 2,
    rows: charges ? rows.map(([step, source, dollars]) => [step, source, formatDollars(dollars || 0, 0)]) : [],
  };
}
