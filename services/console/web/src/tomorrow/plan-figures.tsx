import { ArrowDown, ArrowUp } from 'lucide-react';
import type { Outcome } from '#api';
import { formatPercent, pluralize, sumBy } from '#format';
import { formatDecimal, formatWholeDollars, EMPTY_VALUE } from '../text/number-format';
import { Figure, Figures } from '../ui/figures';
import { getHiredPartTimers, type PlanProps } from './plan-selectors';

const formatWait = (value: number) => `${formatDecimal(value)} min`;

const getCashCost = ({ money, cost, parts }: Outcome) => money?.paid ?? cost - parts.waiting;

function describePenalties(outcome: Outcome): string {
  return `Plus ${formatWholeDollars(outcome.cost - getCashCost(outcome))} in planning penalties, which are not paid`;
}

export function PlanFigures({ evening, plan }: PlanProps) {
  const { expected } = plan;
  // A manual adjustment fixes the same hires in both plans, so the comparison would always be a tie.
  const averageDay = plan.purpose === 'adjustment' ? null : plan.averageDay;
  const hires = getHiredPartTimers(plan);
  const before = evening.awaitsApproval ? evening.previous : null;
  return (
    <Figures>
      <Figure label="Booked shifts" value={hires.length}>
        {formatWholeDollars(sumBy(hires, ({ fixedCost }) => fixedCost))} for per-diem and agency interpreters, in
        addition to {plan.staff.length} staff
        <Change from={before?.hires.length} to={hires.length} format={String} />
      </Figure>
      <Figure label="Expected cash cost" value={expected ? formatWholeDollars(getCashCost(expected)) : EMPTY_VALUE}>
        {expected ? describePenalties(expected) : 'Not estimated for this plan'}
        <Change from={before?.paid} to={expected ? getCashCost(expected) : undefined} format={formatWholeDollars} />
      </Figure>
      <Figure label="Average wait" value={expected ? formatWait(expected.overall.meanWaitMinutes) : EMPTY_VALUE}>
        {expected && `For about ${pluralize(Math.round(expected.overall.patients), 'patient')}`}
        <Change from={before?.meanWaitMinutes} to={expected?.overall.meanWaitMinutes} format={formatWait} />
      </Figure>
      {averageDay ? (
        <Figure
          label={averageDay.saving <= -0.5 ? 'Extra cost' : 'Saving'}
          value={formatWholeDollars(Math.abs(averageDay.saving))}
        >
          {formatPercent(Math.abs(averageDay.savingShare))} {averageDay.saving < 0 ? 'more' : 'less'} than staffing for
          an average day, including penalties
        </Figure>
      ) : (
        expected && (
          <Figure label="In person" value={formatPercent(expected.overall.served - expected.overall.remote)}>
            {formatPercent(expected.overall.remote)} by phone or video
          </Figure>
        )
      )}
    </Figures>
  );
}

function Change({ from, to, format }: { from?: number | null; to?: number; format: (value: number) => string }) {
  if (from == null || to === undefined || format(from) === format(to)) return null;
  const Arrow = to > from ? ArrowUp : ArrowDown;
  return (
    <span className="plan-change">
      <Arrow aria-hidden />
      {to > from ? 'Up' : 'Down'} from {format(from)}
    </span>
  );
}
