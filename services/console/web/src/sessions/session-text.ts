import type { SessionEvidence, SessionRecord } from '#api';
import { MODES } from '../text/labels';
import type { TimeFormatter } from '../text/time-format';

export const OUTCOMES: Record<NonNullable<SessionRecord['outcome']>, string> = {
  interpreted: 'The session took place',
  'patient-declined': 'The patient declined an interpreter',
  'bilingual-clinician': 'The clinician spoke the language',
  'no-show': 'The patient did not come',
  unserved: 'The patient had no interpreter',
};

const EVIDENCE_SOURCES: Record<SessionEvidence['kind'], string> = {
  'check-in': 'Check-in',
  'check-out': 'Check-out',
  unit: 'The unit',
  coordinator: 'Coordinator',
  'vendor-bill': 'Vendor’s bill',
};

export function formatEvidenceSources(evidence: Pick<SessionEvidence, 'kind'>[]): string {
  return [...new Set(evidence.map(({ kind }) => EVIDENCE_SOURCES[kind]))].join(', ');
}

export function formatProvider({
  mode,
  interpreterId,
  interpreterName,
  vendor,
}: NonNullable<SessionRecord['provider']>) {
  return interpreterName ?? interpreterId ?? (vendor ? `${vendor.name} (${mode})` : MODES[mode]);
}

export function formatTimes(clock: TimeFormatter, start?: string | null, end?: string | null): string | null {
  if (start && end) return clock.formatIntervals([{ from: start, to: end }]);
  if (start) return `From ${clock.formatTime(start)}`;
  return end ? `Until ${clock.formatTime(end)}` : null;
}
