import { formatDollars, formatPercent } from '#format';
import { getLanguageName } from '#languages';
import type { DispatchMode, EvaluateResult, Outcome, ServiceLevel } from '#planning';
import { formatTable } from '../output.js';

const DISPATCH_TITLES: Record<DispatchMode, string> = {
  hindsight: 'Hindsight',
  live: 'Live',
  fast: 'Live (fast rule)',
  plain: 'Live (plain rule)',
};
const CLASS_TITLES: Record<string, string> = {
  emergency: 'Emergency',
  outpatient: 'Outpatient',
  inpatient: 'Inpatient',
};

/** Never rounds up to 100%, which would hide a patient. */
export function formatShare(share: number): string {
  return formatPercent(share < 1 ? Math.min(0.999, share) : share, 1);
}

export function describeCosts({ hindsight, live, blocks }: EvaluateResult): string {
  const outcomes = [hindsight, live].filter((outcome) => outcome !== undefined);
  const buildRow = (title: string, getAmount: (outcome: Outcome) => number) => [
    title,
    ...outcomes.map((outcome) => formatDollars(getAmount(outcome))),
  ];
  const includeIfRemote = (cells: string[]) => (outcomes.some(({ parts }) => parts.remote > 0) ? [cells] : []);
  return formatTable(
    ['Mean daily cost', ...outcomes.map(({ dispatch }) => DISPATCH_TITLES[dispatch])],
    [
      buildRow(blocks ? 'Booked shifts' : 'Fixed', ({ parts }) => parts.fixed),
      buildRow('Overtime', ({ parts }) => parts.overtime),
      buildRow('Extra agency time', ({ parts }) => parts.extraTime),
      ...includeIfRemote(buildRow('Phone and video', ({ money }) => money?.paidToVendors ?? 0)),
      buildRow('Money paid', ({ money }) => money?.paid ?? 0),
      buildRow('Waiting penalty, not paid', ({ parts }) => parts.waiting),
      ...includeIfRemote(buildRow('Remote penalty, not paid', ({ money }) => money?.remotePenalty ?? 0)),
      buildRow('Total with penalties', ({ cost }) => cost),
      buildRow('90th-percentile day', ({ p90Cost }) => p90Cost),
      ['Scenarios', ...outcomes.map(({ scenarios }) => String(scenarios))],
    ],
  );
}

export function describeService({ hindsight, live }: EvaluateResult): string {
  const outcome = live ?? hindsight;
  if (!outcome || outcome.overall.patients === 0) return '';
  const hasRemote = outcome.overall.remote > 0;
  const buildRow = (title: string, level: ServiceLevel) => [
    title,
    level.patients.toFixed(1),
    formatShare(level.served),
    ...(hasRemote ? [formatShare(level.remote)] : []),
    level.meanWaitMinutes.toFixed(1),
    level.p90WaitMinutes.toFixed(0),
  ];
  return formatTable(
    [
      `Service, ${DISPATCH_TITLES[outcome.dispatch].toLowerCase()}`,
      'Patients',
      'Served',
      ...(hasRemote ? ['Remotely'] : []),
      'Mean wait (min)',
      '90% within (min)',
    ],
    [
      buildRow('All', outcome.overall),
      ...Object.entries(outcome.byClass).map(([patientClass, level]) => buildRow(CLASS_TITLES[patientClass], level)),
      ...Object.entries(outcome.byLanguage).map(([language, level]) => buildRow(getLanguageName(language), level)),
    ],
  );
}
