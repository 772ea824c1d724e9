import type { ConditionRow } from '#tables/console';

export interface Condition extends Pick<ConditionRow, 'siteId' | 'key' | 'audience' | 'summary' | 'detail'> {
  /** How long the condition must persist before its alert fires. */
  graceMs?: number;
}

/** Returns when a condition began, or undefined if it was absent at the previous poll. */
export type OnsetLookup = (siteId: string, key: string) => Date | undefined;
