import type { Hire, StaffingDecision, TimeInterval } from '../problem/index.js';
import type { UnmetDemand } from './evaluator.js';
import { withHire, withoutHire, type Neighborhood } from './neighborhood.js';

/** A decision that differs from the chosen one in a single hire. The plan's reasons state what each would cost. */
export type Alternative = { hire: Hire; decision: StaffingDecision } & (
  { kind: 'drop' | 'add' } | { kind: 'resize'; interval: TimeInterval }
);

export type EvaluatedAlternative = Alternative & {
  /** In mean daily cost. */
  costChange: number;
};

export const createDrop = (decision: StaffingDecision, hire: Hire): Alternative => ({
  kind: 'drop',
  hire,
  decision: withoutHire(decision, hire),
});

export function listResizes(neighborhood: Neighborhood, decision: StaffingDecision, hire: Hire): Alternative[] {
  const interval = neighborhood.findNearestBlock(hire);
  return interval ? [{ kind: 'resize', hire, interval, decision: withHire(decision, { ...hire, ...interval }) }] : [];
}

/** Returns the most promising new hire of each candidate class. */
export function listAdditions(
  { classes }: Neighborhood,
  decision: StaffingDecision,
  unmetDemand: UnmetDemand[],
): Alternative[] {
  return classes.all
    .flatMap((members) => classes.rankNewHires(members, decision, unmetDemand)[0]?.hire ?? [])
    .map((hire) => ({ kind: 'add', hire, decision: withHire(decision, hire) }));
}
