import type { OrderLine } from '#api';
import { GENDERS } from '../text/labels';

export function describeReportLocation({ reportTo: { name, staysThere } }: Pick<OrderLine, 'reportTo'>): string {
  return staysThere ? `${name} (all visits are there)` : name;
}

/** Returns undefined if the line requires nothing besides its language. */
export function describeRequirements({ requires }: Pick<OrderLine, 'requires'>): string | undefined {
  const gender = requires?.gender ? [`Gender: ${GENDERS[requires.gender].toLowerCase()}`] : [];
  return [...(requires?.credential ?? []), ...gender].join(' · ') || undefined;
}
