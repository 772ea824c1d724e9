import { createHash } from 'node:crypto';
import { getLanguageName, parseProvisionalLanguage } from '#languages';
import type { WriteBack } from '#reference';
import type { ChartEntryRow, ChartOutcome, ResultStatus } from '#tables/ingest';
import { addMinutes } from '#time';

export interface CodedValue {
  code: string;
  text: string;
}

/** The content shared by the ORU and the Observation. A value that does not apply is null. */
export interface ResultContent {
  outcome: CodedValue;
  language: CodedValue | null;
  mode: CodedValue | null;
  interpreter: string | null;
  minutes: number | null;
  start: Date;
  end: Date | null;
}

export const RESULT_NAME = 'Interpreter service';
export const RESULT_COMPONENTS = {
  language: { code: 'LANGUAGE', text: 'Language' },
  mode: { code: 'MODE', text: 'Mode of interpreting' },
  interpreter: { code: 'INTERPRETER-NAME', text: 'Interpreter' },
  minutes: { code: 'MINUTES', text: 'Length of session' },
};

const OUTCOMES = {
  interpreted: 'Interpreted',
  presumed: 'Interpreter assigned; session not confirmed',
  'patient-declined': 'Patient declined an interpreter',
  'bilingual-clinician': 'Bilingual clinician; no interpreter used',
  'no-show': 'Patient did not attend',
  unserved: 'No interpreter was provided',
  withdrawn: 'Entered in error',
};
const MODES = { 'in-person': 'In person', phone: 'Phone', video: 'Video' };
/** The length of MSH-10, and within that of OBR-3. */
const ID_LENGTH = 20;

export function createShortId(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, ID_LENGTH).toUpperCase();
}

/** Returns the result status to send, given what the chart may already hold. Returns null if nothing is to be sent. */
export function getResultStatus(
  { outcome, written, unanswered }: ChartEntryRow,
  writeBack: WriteBack,
): ResultStatus | null {
  const priorStatuses = [written, unanswered].filter((status) => status !== null);
  if (outcome.outcome === 'withdrawn' || (isPresumed(outcome) && writeBack.presumed === 'nothing'))
    return priorStatuses.some((status) => status !== 'withdrawn') || unanswered ? 'withdrawn' : null;
  if (isPresumed(outcome)) return 'preliminary';
  return priorStatuses.some((status) => status !== 'preliminary') ? 'corrected' : 'final';
}

/** A presumed session has its own code and no duration, so it cannot pass as confirmed where the status is hidden. */
export function buildResultContent(outcome: ChartOutcome, status: ResultStatus): ResultContent {
  const { language, mode, interpreterId, interpreterName, vendorName } = outcome;
  const code = status === 'withdrawn' ? status : isPresumed(outcome) ? 'presumed' : outcome.outcome;
  const hasInterpreter = code === 'interpreted' || code === 'presumed';
  const minutes = code === 'interpreted' && outcome.minutes !== null ? Math.round(outcome.minutes) : null;
  const start = new Date(outcome.start ?? outcome.dueAt);
  const person = interpreterName && interpreterId ? `${interpreterName} (${interpreterId})` : null;
  return {
    outcome: { code, text: OUTCOMES[code] },
    language:
      language === 'und' || parseProvisionalLanguage(language)
        ? null
        : { code: language, text: getLanguageName(language) },
    mode: hasInterpreter && mode ? { code: mode, text: MODES[mode] } : null,
    interpreter: hasInterpreter ? (person ?? interpreterName ?? interpreterId ?? vendorName) : null,
    minutes,
    start,
    end: minutes === null ? null : addMinutes(start, minutes),
  };
}

export function isPresumed({ outcome, presumed }: ChartOutcome): boolean {
  return presumed && outcome === 'interpreted';
}
