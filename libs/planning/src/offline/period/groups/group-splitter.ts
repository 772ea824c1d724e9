import { sum } from '#statistics';
import { findConnectedComponents, type EligibilityComponent } from '../../../problem/index.js';
import type { PeriodDay, PeriodScenario } from '../period-day.types.js';

export interface PeriodGroup extends EligibilityComponent {
  /** The visit count over all scenarios. */
  patients: number;
}

/** Splits the demand classes that occur in `scenarios` into groups that share none of `staff`, smallest first. */
export function splitIntoGroups(day: PeriodDay, scenarios: PeriodScenario[], staff: Set<number>): PeriodGroup[] {
  const counts = day.demandClasses.map(() => 0);
  for (const scenario of [day.wholeDay, ...scenarios]) for (const { demandClass } of scenario) counts[demandClass]++;
  const demandClasses = day.demandClasses.map(({ eligible }) => ({
    eligible: eligible.filter((index) => staff.has(index)),
  }));
  return findConnectedComponents(
    { demandClasses },
    [...counts.keys()].filter((index) => counts[index] > 0),
  )
    .map((component) => ({ ...component, patients: sum(component.demandClasses.map((index) => counts[index])) }))
    .sort((left, right) => left.patients - right.patients);
}
