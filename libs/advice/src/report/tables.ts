import { formatDollars, pluralize } from '#format';
import { getLanguageName } from '#languages';
import { type Advice, type LogTotals, type StrategyBreakdown, STRATEGIES, type Strategy } from '../advice.types.js';
import {
  type AdviceTable,
  formatRoundedDollars,
  formatMonth,
  formatShare,
  formatDollarRange,
  STRATEGY_NAMES,
  formatCount,
} from './report-format.js';
import { buildChargeTable, buildSensitivityTable } from './audit-tables.js';
import { describeLostCover } from './staff-answers.js';

function formatLoggedShare(log: LogTotals | null): string {
  return log?.sessionsWithMode ? formatShare(log.inPersonSessions / log.sessionsWithMode) : '';
}

function buildBreakdownTable<Row extends StrategyBreakdown>(
  { charges, log }: Advice,
  rows: Row[],
  chargeTitle: string,
  leadingColumns: [title: string, format: (row: Row) => string][],
) {
  type Column = (typeof leadingColumns)[number];
  const ifReplayed = (format: Column[1]) => (row: Row) => (row.isReplayed ? format(row) : 'Not sampled');
  const joinStrategies = (format: (metrics: Row[Strategy]) => string) =>
    ifReplayed((row) => STRATEGIES.map((strategy) => format(row[strategy])).join(' / '));
  const paidTitles = { dragoman: 'Dragoman', meanDay: 'Mean day', remoteOnly: 'Phone and video' };
  const chargeColumns: Column[] = [
    [chargeTitle, ({ reallyPaid }) => (reallyPaid === null ? '' : formatDollars(reallyPaid, 0))],
    [
      'Dragoman, same sessions',
      ifReplayed(({ paidForCharged }) => (paidForCharged === null ? '' : formatRoundedDollars(paidForCharged))),
    ],
  ];
  const modeColumns: Column[] = [['In person in the log', (row) => formatLoggedShare(row.log)]];
  const columns: Column[] = [
    ...leadingColumns,
    ...STRATEGIES.map((strategy): Column => [
      paidTitles[strategy],
      ifReplayed((row) => formatRoundedDollars(row[strategy].paid)),
    ]),
    ['In person', joinStrategies(({ inPersonShare }) => formatShare(inPersonShare))],
    ['Wait in minutes', joinStrategies(({ meanWaitMinutes }) => meanWaitMinutes.toFixed(1))],
    ...(log?.sessionsWithMode ? modeColumns : []),
    ...(charges ? chargeColumns : []),
  ];
  return {
    textColumns: 1,
    header: columns.map(([title]) => title),
    rows: rows.map((row) => columns.map(([, format]) => format(row))),
  };
}

export function buildAdviceTables(advice: Advice): AdviceTable[] {
  const { replay, log } = advice;
  const order = 'Shares and mean waits are in the order Dragoman, mean day, phone and video.';
  const tables: AdviceTable[] = [
    buildSensitivityTable(advice),
    buildChargeTable(advice),
    {
      id: 'positions',
      title: 'Whom to employ',
      about:
        'One row for each person, the largest saving first. Savings are for a year, after wages. The whole saving adds planning penalties for waiting and remote sessions, which are not paid.',
      header: [
        'Language',
        'Shift',
        'Wages',
        'Cash saved',
        'Its interval',
        'Whole saving',
        '90% interval',
        'More in person',
      ],
      textColumns: 2,
      rows: advice.positions.map((position) => [
        getLanguageName(position.language),
        position.shift,
        formatRoundedDollars(position.yearlyWages),
        formatRoundedDollars(position.yearlyMoneySaving),
        formatDollarRange(position.moneyInterval90),
        formatRoundedDollars(position.yearlySaving),
        formatDollarRange(position.interval90),
        formatCount(position.moreInPerson),
      ]),
    },
    {
      id: 'shifts',
      title: 'Shifts that would do better at other hours',
      about: 'With the present roster and no new positions.',
      header: ['Interpreter', 'Now', 'Better', 'Cover that ends', 'Yearly saving', '90% interval'],
      textColumns: 4,
      rows: advice.shiftChanges.map((change) => [
        `${change.name} (${change.languages.map(getLanguageName).join(', ')})`,
        change.presentShift,
        change.shift,
        change.lostCover.map(describeLostCover).join(' ') || (log ? 'None' : 'Not checked'),
        formatRoundedDollars(change.yearlySaving),
        formatDollarRange(change.interval90),
      ]),
    },
    {
      id: 'replay',
      title: 'The same days, run in different ways',
      about:
        'For a year, with the present roster. Paid means agencies, per-diems, phone, video and overtime; staff wages are the same in all.',
      header: [
        'Way',
        'Paid',
        '90% interval',
        'In person',
        'Unserved',
        'Wait in minutes',
        'Planning penalties, not paid',
      ],
      textColumns: 1,
      rows: [
        ...STRATEGIES.map((strategy) => {
          const { paid, interval90, inPersonShare, unservedShare, meanWaitMinutes, priced } = replay[strategy];
          return [
            STRATEGY_NAMES[strategy],
            formatRoundedDollars(paid),
            formatDollarRange(interval90),
            formatShare(inPersonShare),
            formatShare(unservedShare),
            meanWaitMinutes.toFixed(1),
            formatRoundedDollars(priced),
          ];
        }),
        ...(log?.sessionsWithMode ? [['The log itself', '', '', formatLoggedShare(log), '', '', '']] : []),
      ],
    },
    {
      id: 'months',
      title: 'By month',
      about: `Sessions and money on each month's days from ${advice.period.from}, when the replay starts. ${order}`,
      ...buildBreakdownTable(advice, advice.byMonth, 'Charges in the log', [
        ['Month', ({ month, days }) => `${formatMonth(month)} (${pluralize(days, 'day')})`],
        ['Sessions', ({ sessions }) => formatCount(sessions)],
      ]),
    },
    {
      id: 'languages',
      title: 'By language',
      about: `Money is for a year. ${order}`,
      ...buildBreakdownTable(advice, advice.byLanguage, 'Charges, scaled to a year', [
        ['Language', ({ language }) => getLanguageName(language)],
        [
          log ? 'Sessions in the log' : 'Sessions a year, estimated',
          (row) => formatCount(row.log?.sessions ?? row.sessions),
        ],
      ]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
