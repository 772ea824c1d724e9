import { getLanguageName } from '#languages';
import { findMissingCredentials } from '#planning/terms';
import type { Interpreter } from '#reference';
import { describeMissingCredential, findMissingRuleCredentials, getShiftCredentials } from './credentials.js';
import { isWorking } from './duties.js';
import type { OrderLineData, Substitute } from './duty.types.js';
import {
  type CandidatePool,
  type HireCandidate,
  listRosterCandidates,
  canInterpret,
  isQualified,
} from './hire-candidates.js';
import { canTakeOver } from './line-requirements.js';
import { intersectIntervals } from './time-intervals.js';
import { isPartTimer } from './terms.js';
import { isWithinWeeklyCap } from './weekly-cap.js';

/** Returns a function that lists the roster's substitutes for a line. Each must be free for part of its hours. */
export function createSubstituteFinder(pool: CandidatePool): (line: OrderLineData) => HireCandidate[] {
  const candidates = listRosterCandidates(pool);
  return (line) =>
    candidates.filter(
      (candidate) =>
        isWorking(line) &&
        candidate.agencyId === line.agencyId &&
        line.languages.some((language) => isQualified(pool, candidate, language)) &&
        canTakeOver(pool, { ...candidate, shifts: line.shifts }, line) &&
        intersectIntervals(line.shifts, candidate.available).length > 0 &&
        isWithinWeeklyCap(pool, candidate.interpreterId, intersectIntervals(line.shifts, candidate.available)),
    );
}

/** Explains why `person` is not among the substitutes for a line. */
export function explainIneligibleSubstitute(
  pool: CandidatePool,
  line: OrderLineData,
  person: Interpreter | undefined,
): string {
  const { hires = [] } = pool;
  if (!person?.active || !isPartTimer(person) || person.agencyId !== line.agencyId) {
    return "the substitute is not among this agency's interpreters on the roster";
  }
  if (hires.some((otherLine) => otherLine.interpreterId === person.id && isWorking(otherLine))) {
    return `${person.name} is already ordered for this date`;
  }
  if (!line.languages.some((language) => canInterpret(person, language))) {
    return `${person.name} is not listed for ${line.languages.map((code) => getLanguageName(code)).join(' or ')}`;
  }
  const credentials = getShiftCredentials(pool.site, pool.date, person, line.shifts);
  const unmet = explainUnmetRequirement(
    pool,
    line,
    { ...person, gender: person.gender ?? undefined, credentials },
    person,
  );
  if (unmet) return unmet;
  if (!canTakeOver(pool, { ...person, interpreterId: person.id, shifts: line.shifts }, line))
    return `${person.name} does not work at ${line.reportTo?.name ?? pool.site.name}`;
  return `${person.name} is not available then`;
}

/** Explains which requirement of `line` a substitute lacks, or returns undefined. `person` is their roster entry. */
export function explainUnmetRequirement(
  { site }: CandidatePool,
  line: OrderLineData,
  { name, gender, credentials }: Pick<Substitute, 'name' | 'gender' | 'credentials'>,
  person?: Interpreter,
): string | undefined {
  const missingByLanguage = line.languages
    .filter((language) => !person || canInterpret(person, language))
    .map((language) => findMissingRuleCredentials(site.settings, language, credentials));
  const missing = [
    ...findMissingCredentials(credentials, line.requires),
    ...(missingByLanguage.some(({ length }) => length === 0) ? [] : missingByLanguage.flat()),
  ].at(0);
  if (missing && person) return `${name} ${describeMissingCredential(person, missing)}, and the line requires it`;
  if (missing) return `it requires ${missing}, so list that among the credentials of ${name}, or send someone else`;
  const required = line.requires?.gender;
  return required && required !== gender
    ? `it requires an interpreter whose gender is ${required}, which is not what is stated for ${name}`
    : undefined;
}

type ChainedLine = OrderLineData & { id: string; replacesLineId: string | null };

/** Follows substitutions from the roster back to the line that the hospital ordered. */
export function findOriginalLine<Line extends ChainedLine>(line: Line, lines: readonly Line[]): Line {
  const replacedLine = lines.find(({ id }) => id === line.replacesLineId);
  return replacedLine ? findOriginalLine(replacedLine, lines) : line;
}

/** True if `line` names someone other than the interpreter whom the hospital ordered. */
export function isSubstituted(line: ChainedLine, lines: readonly ChainedLine[]): boolean {
  return line.substitute !== null || findOriginalLine(line, lines).interpreterId !== line.interpreterId;
}
