import { formatPercent } from '#format';
import type { Sweep, SweepParameter } from '#planning';

const TITLES: Record<SweepParameter, string> = {
  overtimeRate: 'Overtime rate',
  fixedCost: 'Fixed cost of a shift',
  extraTimeRate: 'Extra-time rate',
  waitingPenalty: 'Cost of waiting',
  emergencyRate: 'ED arrivals',
};

export function describeSweep({ parameter, points }: Sweep) {
  return {
    title: TITLES[parameter],
    points: points.map(({ factor, hires, hiresByLanguage, outcome }) => ({
      factor,
      label: factor === 1 ? 'As now' : `+${formatPercent(factor - 1)}`,
      cost: outcome.cost,
      parts: outcome.parts,
      hires: hires.length,
      hiresByLanguage,
      meanWaitMinutes: outcome.overall.meanWaitMinutes,
      emergenciesServed: outcome.byClass.emergency?.served ?? null,
    })),
  };
}
