import { formatDollars, formatPercent } from '#format';
import { getLanguageName } from '#languages';
import type { CostParts, SensitivityResult, Sweep, SweepParameter, SweepPoint } from '#planning';

export const SWEEP_TITLES: Record<SweepParameter, string> = {
  overtimeRate: 'Overtime rate',
  fixedCost: 'Fixed cost of a shift',
  extraTimeRate: 'Extra-time rate',
  waitingPenalty: 'Waiting penalty',
  emergencyRate: 'Emergency arrival rate',
};

const PART_NAMES: Record<keyof CostParts, string> = {
  fixed: 'Fixed',
  waiting: 'Waiting',
  overtime: 'Overtime',
  extraTime: 'Extra time',
  remote: 'Remote',
};
const SERVED_NAMES = { emergency: 'ED served', outpatient: 'Outpatients served' } as const;

/** One quantity at each step of a sweep. */
export interface Series {
  name: string;
  values: number[];
}

export const formatStepLabel = ({ factor }: SweepPoint): string => `+${formatPercent(factor - 1)}`;

/** `languageSets` may hold more than this sweep hires, so that several sweeps share an order. */
export function buildHireSeries({ points }: Sweep, languageSets: string[]): Series[] {
  return languageSets.map((set) => ({
    name: set.split('+').map(getLanguageName).join(' + '),
    values: points.map(({ hiresByLanguage }) => hiresByLanguage[set] ?? 0),
  }));
}

export function getLanguageSets(sweeps: Sweep[]): string[] {
  return [
    ...new Set(sweeps.flatMap(({ points }) => points.flatMap(({ hiresByLanguage }) => Object.keys(hiresByLanguage)))),
  ].sort();
}

export function buildCostSeries({ points }: Sweep): Series[] {
  return (Object.keys(PART_NAMES) as (keyof CostParts)[])
    .filter((part) => part !== 'remote' || points.some(({ outcome }) => outcome.parts.remote > 0))
    .map((part) => ({ name: PART_NAMES[part], values: points.map(({ outcome }) => outcome.parts[part]) }));
}

export function buildWaitSeries({ points }: Sweep): Series {
  return { name: 'Mean wait', values: points.map(({ outcome }) => outcome.overall.meanWaitMinutes) };
}

/** In percent, for the classes that have patients. */
export function buildServedSeries({ points }: Sweep): Series[] {
  return (['emergency', 'outpatient'] as const)
    .filter((patientClass) => points.some(({ outcome }) => outcome.byClass[patientClass]))
    .map((patientClass) => ({
      name: SERVED_NAMES[patientClass],
      values: points.map(({ outcome }) => 100 * (outcome.byClass[patientClass]?.served ?? 1)),
    }));
}

export function buildSweepTable(sweep: Sweep): { header: string[]; rows: string[][] } {
  const toColumns = (series: Series[], format: (value: number) => string) =>
    series.map(({ name, values }) => ({ name, cells: values.map(format) }));
  const { points } = sweep;
  const columns = [
    { name: 'Change', cells: points.map(formatStepLabel) },
    ...toColumns(
      [
        { name: 'Shifts', values: points.map(({ hires }) => hires.length) },
        ...buildHireSeries(sweep, getLanguageSets([sweep])),
      ],
      String,
    ),
    ...toColumns(
      [{ name: 'Cost', values: points.map(({ outcome }) => outcome.cost) }, ...buildCostSeries(sweep)],
      (amount) => formatDollars(amount, 0),
    ),
    ...toColumns([{ ...buildWaitSeries(sweep), name: 'Wait (min)' }], (minutes) => minutes.toFixed(1)),
    ...toColumns(buildServedSeries(sweep), (percent) => formatPercent(percent / 100, 1)),
  ];
  return {
    header: columns.map(({ name }) => name),
    rows: points.map((_, step) => columns.map(({ cells }) => cells[step])),
  };
}

export function buildSensitivityNotes({ sweeps, dispatch, seed, timedOut }: SensitivityResult): string[] {
  const [{ sampled, points }] = sweeps;
  const { scenarios } = points[0].outcome;
  const hasRateSweep = sweeps.some(({ parameter }) => parameter === 'emergencyRate');
  const basis = dispatch === 'live' ? 'under live dispatch' : 'scheduled with hindsight; a real day costs more';
  const notes = [
    `Each step is planned afresh. Figures are means of ${scenarios} ${sampled ? `sampled days (seed ${seed})` : 'listed days'}, ${basis}.`,
    'Waiting includes the penalty for patients never served. The mean wait is among those served.',
    !sampled &&
      hasRateSweep &&
      'The arrival-rate sweep samples from the forecast, since listed days have no rate to raise.',
    !hasRateSweep && 'The arrival rate is not swept, because the day file has no forecast.',
    timedOut && 'The time limit cut some steps short: they show the best plan found by then.',
  ];
  return notes.filter((note) => typeof note === 'string');
}
