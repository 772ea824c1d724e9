import type { Identifier } from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import type { PatientRecord } from './state.types.js';
import type { IdentityKeys } from './identifier-hasher.js';

/**
 * Scores by identifier role. `same` applies if the patient has the message's identifier, and `other` if the patient has
 * a different one from the same authority. The highest score decides, so different record numbers mean different
 * patients, whatever else they share.
 */
const EVIDENCE_SCORES = {
  resource: { same: 10, other: 6 },
  record: { same: 7, other: 8 },
  /** Senders put the record number first. */
  first: { same: 4, other: 5 },
  untyped: { same: 2, other: 3 },
  other: { same: 1, other: 0 },
};
const LOOSE_KEY_MATCH_SCORE = 4;
/** Caps the score of a conflict that is inferred from the scheme, because the assigning authority is unknown. */
const MAX_SCHEME_CONFLICT_SCORE = 6;

/** Returns the strength of the match between a message's identifiers and `patient`, or 0 for no match. */
export function scorePatientMatch(identityKeys: IdentityKeys, patient: PatientRecord): number {
  const { keys, identifiers, looseKeys, scheme } = identityKeys;
  const { sharedKeys = [], issuers } = patient;
  const hasKey = keys.map((key) => patient.keys.includes(key) || sharedKeys.includes(key));
  const hasLooseMatch = patient.looseKeys.some(([key, keyScheme]) => keyScheme !== scheme && looseKeys.includes(key));
  let [matchScore, conflictScore] = [hasLooseMatch ? LOOSE_KEY_MATCH_SCORE : 0, 0];
  identifiers.forEach((identifier, index) => {
    const evidence = getEvidenceScores(identifier, index);
    const isAmbiguous = sharedKeys.includes(keys[index]) && keys.some((key) => !sharedKeys.includes(key));
    if (hasKey[index] && !isAmbiguous) matchScore = Math.max(matchScore, evidence.same);
    if (identifiers.some(({ system }, otherIndex) => hasKey[otherIndex] && system === identifier.system)) return;
    if (issuers.includes(sanitizeText(identifier.system))) conflictScore = Math.max(conflictScore, evidence.other);
    if (
      patient.hasUnknownIssuers &&
      evidence.other >= EVIDENCE_SCORES.first.other &&
      patient.schemes.includes(scheme)
    ) {
      conflictScore = Math.max(conflictScore, Math.min(evidence.other, MAX_SCHEME_CONFLICT_SCORE));
    }
  });
  return matchScore > conflictScore ? matchScore : 0;
}

export function listIssuers({ identifiers }: IdentityKeys): string[] {
  return identifiers.flatMap(({ system, role }) => (role === 'other' ? [] : [sanitizeText(system)]));
}

/** True if both patients have an identifier from the same assigning authority. */
export function hasCommonIssuer(left: PatientRecord, right: PatientRecord): boolean {
  return left.issuers.some((issuer) => right.issuers.includes(issuer));
}

function getEvidenceScores({ role }: Identifier, index: number) {
  return EVIDENCE_SCORES[role === 'untyped' && index === 0 ? 'first' : (role ?? 'record')];
}
