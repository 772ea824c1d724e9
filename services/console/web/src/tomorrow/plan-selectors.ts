import type { Evening, Plan } from '#api';
import { sumBy } from '#format';
import { getKeys } from '../text/labels';
import { formatWholeDollars } from '../text/number-format';

export interface PlanProps {
  evening: Evening;
  plan: Plan;
}

export const CHANGE_KINDS = { add: 'to add', move: 'to move', cancel: 'to cancel' };

export const getHiredPartTimers = ({ partTimers }: Plan) => partTimers.filter(({ hired }) => hired);

/** As in "2 to add, 1 to cancel, with $120 in cancellation fees". */
export function summarizeOrderChanges(changes: Evening['changes']): string {
  const counts = getKeys(CHANGE_KINDS).flatMap((kind) => {
    const count = changes.filter((change) => change.kind === kind).length;
    return count > 0 ? [`${count} ${CHANGE_KINDS[kind]}`] : [];
  });
  const fees = sumBy(changes, ({ fee }) => fee);
  return [...counts, ...(fees > 0 ? [`with ${formatWholeDollars(fees)} in cancellation fees`] : [])].join(', ');
}
